"""Marking, and numeric answers from the editor to a result."""

import pytest
from django.core.management import CommandError
from hypothesis import given
from hypothesis import strategies as st

from itembank.groups import COORDINATORS
from itembank.kinds import KINDS, NUMERIC
from itembank.models import Item
from itembank.pools.printing import print_context
from tests.assembly.runs.helpers import command
from tests.itembank.admin.pages import Page, address, client_in
from tests.itembank.exchange.sample import ITEMS, SCORES, every_kind
from tests.itembank.results.conftest import results


def test_every_kind_has_a_class_and_a_sample():
    assert list(KINDS) == Item.Kind.values and {one["kind"] for one in ITEMS.values()} == KINDS.keys()


@pytest.mark.parametrize("code", SCORES)
def test_the_samples_scores_are_ours(code):
    item, kind = ITEMS[code], KINDS[ITEMS[code]["kind"]]
    answers = {text: ",".join(text) if kind.is_choice else text for text in SCORES[code]}
    points = len(item.get("steps", "1"))
    assert {text: kind.score(item["key"], answer, points) for text, answer in answers.items()} == SCORES[code]


@pytest.mark.parametrize(
    ("typed", "stored", "right", "wrong"),
    [
        (
            "3,14 +- 0,01",
            "3.14 ± 0.01",
            ["3.13", "3,15", " +3.140 ", "３．１４", "314e-2"],
            ["3.1299", "314", "3.14 m"],
        ),
        ("-200+/-5%", "-200 ± 5%", ["−190", "-210"], ["200", "-210.001"]),
        ("0.1 to 0.3", "0.2 ± 0.1", [".1", "0,3"], ["0.30000000000000004", "1/5", ""]),
        ("1234.5", "1234.5", ["1,234.5", "1.234,5", "1 234,5"], ["1,2345", "12,34.5"]),
        ("1000", "1000", ["1e3", "1 000"], ["1,000", "1.000"]),
        ("103", "103", ["103.0", "١٠٣"], ["10³", "nan", "1_03"]),
        ("6.02e23 ± 1e21", "6.02e+23 ± 1e+21", ["6,03E23"], ["6.04e23", "1e999"]),
    ],
)
def test_a_number_is_marked_with_a_point_or_a_comma(typed, stored, right, wrong):
    assert NUMERIC.key_from([typed]) == [stored] and not NUMERIC.faults([], [stored])
    assert [NUMERIC.score([stored], text, 1) for text in right + wrong] == [1] * len(right) + [0] * len(wrong)


@pytest.mark.parametrize("typed", ["pi", "1 +- -1", "2 to 1", "5%", "1,000", "1 +- 2 +- 3"])
def test_a_key_that_is_no_number_is_a_fault(typed):
    assert typed in NUMERIC.faults([], NUMERIC.key_from([typed]))[0]


@given(st.decimals(-(10**6), 10**6, places=4), st.decimals(0, 100, places=3))
def test_the_limits_are_exact(centre, tolerance):
    key, step = NUMERIC.key_from([f"{centre} +- {tolerance}"]), tolerance.from_float(2**-20)
    answers = (centre - tolerance - step, centre - tolerance, centre + tolerance, centre + tolerance + step)
    assert [NUMERIC.score(key, str(answer), 1) for answer in answers] == [0, 1, 1, 0] and NUMERIC.key_from(key) == key


def test_a_numeric_item_is_edited_printed_marked_and_rescored(db, tmp_path):
    pool = every_kind()
    item, client = pool.bank.items.get(code="numeric"), client_in(COORDINATORS, "c")
    assert "is not a number with a tolerance" in Page(client, address(item)).submit(numbers="about 3").text
    Page(client, address(item)).submit(numbers="2,5 +- 0,1\r\n\r\n9")
    item.refresh_from_db()
    assert item.key == ["2.5 ± 0.1", "9"]
    assert print_context(pool.stored_forms.get(), keys=True)["rows"][6][2] == item.key
    command("publish_pool", "kinds")
    (file := tmp_path / "r.csv").write_text("candidate;numeric\na;2,6\nb;3,5\nc;3\nd;9\n")
    options = ("import_responses", file, "--pool=kinds", "--form=1", "--answers")
    with pytest.raises(CommandError, match="both a code and a right answer"):
        command(*options, "--omitted", "9")
    command(*options)
    command("set_scoring", "kinds", "--reason", "Also right.", "--accept", "numeric=3,5")
    assert {name: one["raw"] for name, one in results(pool="kinds").items()} == {"a": "1", "b": "1", "c": "0", "d": "1"}
