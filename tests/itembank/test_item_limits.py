"""The limits on an item are the same by every route, and hold only for what is new."""

import pytest

from itembank.content.limits import MAX_NAME, MAX_OPTIONS, MAX_TEXT
from itembank.errors import UserError
from itembank.linking import sync_bank
from itembank.models import Bank, Item, Stimulus
from tests.itembank.admin.pages import Page, address
from tests.itembank.importing.conftest import load  # noqa: F401

FILES = {
    "stem": (lambda more: f"id,stem\nQ,{'x' * (MAX_TEXT + more)}", "200,001 characters"),
    "guide": (lambda more: f"id,stem,kind,key\nQ,Why?,open,{'x' * (MAX_TEXT + more)}", "200,001 characters"),
    "options": (lambda more: f"id,stem,options\nQ,Which?,y|{'x' * (MAX_TEXT - 1 + more)}", "200,001 characters"),
    "count": (lambda more: f"id,stem,options\nQ,Which?,{'|'.join(map(str, range(MAX_OPTIONS + more)))}", "52 options"),
    "stimulus": (lambda more: f"id,stem,stimulus,stimulus_text\nQ,Why?,S,{'x' * (MAX_TEXT + more)}", "200,001 char"),
    "attribute": (lambda more: f"id,stem,attribute:{'x' * (MAX_NAME + more)}\nQ,Why?,a", "100 characters"),
    "moodle": (
        lambda more: (
            "<quiz><question type='essay'><name><text>Q</text></name><questiontext><text>"
            f"{'x' * (MAX_TEXT + more)}</text></questiontext></question></quiz>"
        ),
        "200,001 characters",
    ),
}


@pytest.mark.parametrize(("file", "message"), FILES.values(), ids=FILES)
def test_a_file_may_reach_each_limit_and_not_pass_it(load, file, message):  # noqa: F811
    assert message in load.refusal(file(1))
    assert list(load(file(0))) == ["Q"]


def test_skipping_invalid_rows_stores_no_text_that_is_too_long(load):  # noqa: F811
    load(FILES["stimulus"][0](1), "--skip-invalid")
    assert Stimulus.objects.get().text == ""


def test_the_editor_has_the_same_limit(load, admin_client):  # noqa: F811
    item = load("id,stem\nQ,Why?")["Q"]
    assert "200000" in str(Page(admin_client, address(item)).submit(stem="x" * (MAX_TEXT + 1)).errors)


def test_a_stored_item_past_the_limits_is_exported_and_imported_again(load):  # noqa: F811
    load("id,stem,stimulus,b\nQ,Why?,S,0")
    Item.objects.update(stem="x" * (MAX_TEXT + 1), attributes={"n" * (MAX_NAME + 1): ["old"]})
    Stimulus.objects.update(text="y" * (MAX_TEXT + 1))
    item = load(load.export().replace("old", "new"))["Q"]
    assert (len(item.stem), *item.attributes.values()) == (MAX_TEXT + 1, ["new"])


def test_a_linked_table_has_the_same_limit(db, settings):
    Stimulus.objects.create(bank=Bank.objects.create(name="host"), code="Q", text="x" * (MAX_TEXT + 1))
    link = {"model": "itembank.Stimulus", "scale": 1, "fields": {"id": "code", "stem": "text"}}
    settings.ITEMBANK = {"SOURCES": {"linked": link}}
    with pytest.raises(UserError, match="200,001 characters"):
        sync_bank(bank=Bank(name="linked"))
