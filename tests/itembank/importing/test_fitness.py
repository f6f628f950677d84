"""An import activates what the Activate action would, and nothing else."""

import pytest
from django.core.management import CommandError

from itembank.groups import COORDINATORS
from itembank.models import Bank, Item
from tests.assembly.runs.helpers import command
from tests.itembank.admin.pages import ITEMS, Page, address, client_in

pytestmark = pytest.mark.django_db

HEAD = "id,stem,option1,option2,key,stimulus,stimulus_text,content_reference"
FIT = ["good,Q?,x,y,A,,,", "elsewhere,A summary,,,,,,lms:7"]
UNFIT = ["no-key,Q?,x,y,,,,", "one-option,Q?,x,,A,,,", "formula,$\\frac{$ ?,x,y,A,,,", "image,![a cat](c.png),x,y,A,,,"]
UNFIT += ["passage,Q?,x,y,A,S,![a dog](d.png),"]


@pytest.fixture
def load(tmp_path):
    def load(lines, *options):
        (file := tmp_path / "items.csv").write_text("\n".join(lines))
        return "".join(command("import_bank", file, "--bank", "b", "--scale", 1, *options))

    return load


def active():
    return set(Item.objects.filter(status="active").values_list("code", flat=True))


@pytest.mark.parametrize(
    ("column", "cell", "options"), [("b", "0.5", []), ("status", "active", []), ("t", "x", ["--activate"])]
)
def test_an_unfit_item_stays_a_draft(load, column, cell, options):
    said = load([f"{HEAD},{column}", *(f"{row},{cell}" for row in FIT + UNFIT)], *options)
    assert active() == {"good", "elsewhere"} and "not activated: no-key, one-option, formula, image, passage" in said
    Page(client_in(COORDINATORS, "c"), ITEMS).act("activate", Item.objects.all())
    assert active() == {"good", "elsewhere"}


@pytest.mark.parametrize(
    "lines", [["id,stem,b", "A,Q?,0"], ["id,stem,option1,option2,b", "A,Q?,x,y,0"], ["id,key,b", "A,C,0"]]
)
def test_a_bank_without_keys_or_without_text_is_not_judged(load, lines):
    load(lines)
    assert active() == {"A"} and not Page(client_in(COORDINATORS, "c"), ITEMS + "?review=unfit").codes


def test_an_active_item_is_not_made_unfit_and_one_that_is_unfit_stays_active_and_is_listed(load):
    load([f"{HEAD},b", *(f"{row},0" for row in FIT + UNFIT[:1])])
    with pytest.raises(CommandError, match="The item is active"):
        load(["id,stem", "good,![a cat](c.png)"], "--on-conflict=update")
    Item.objects.update(status="active")
    load(["id,stem,b,status", "no-key,Other?,1,active"], "--on-conflict=update")
    client = client_in(COORDINATORS, "c")
    assert len(active()) == 3 and Page(client, ITEMS + "?review=unfit").codes == ["no-key"]
    assert "no-key: Mark the correct" in Page(client, address(Bank.objects.get())).text
