import threading

import pytest
from django.contrib.auth.models import Permission, User
from django.db import connection

from itembank.models import Bank, Item, Pool, ProposedChange, Stimulus
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import ITEMS, Page, address, client_in

ADD = ITEMS + "add/"
REVERT = "(//a[.='Revert to this version'])[last()]"


def stored(item):
    return Item.objects.filter(pk=item.pk).values().get()


def change(item, **values):
    Item.objects.filter(pk=item.pk).update(**values)


@pytest.mark.parametrize(
    ("typed", "options", "key"),
    [
        ({"kind": "single", "options": ["3", "", "4", ""], "options-right": "2"}, ["3", "4"], ["B"]),
        (
            {"kind": "multiple", "options": ["2", "3\r\nx", "4"], "options-right": [0, 2]},
            ["2", "3\nx", "4"],
            ["A", "C"],
        ),
        ({"kind": "short", "options": ["left over"], "answers": "four\r\n\r\n 4 \r\n4"}, [], ["four", "4"]),
        ({"kind": "open", "guide": "One point\r\nfor a proof"}, [], ["One point\nfor a proof"]),
        ({"stem": "", "content_reference": "Q/17", "options": ["", "", ""], "options-right": 2}, [], ["C"]),
    ],
)
def test_a_writer_writes_each_kind_of_item(writer, bank, typed, options, key):
    page = Page(writer, ADD).submit({"stem": "2 + 2?", "status": "review", "attributes:topic": "a | b"} | typed)
    assert not page.errors
    item = bank.items.get(code="I007")
    assert (item.options, item.key, item.status, item.attributes) == (options, key, "review", {"topic": ["a", "b"]})
    assert item.history.get().history_user.username == "writer"


@pytest.mark.parametrize(
    "values",
    [
        {"stem": "  two\r\nlines \n", "options": [" a\nb ", "", "c"], "key": ["C", "A"], "a": 0.1 + 0.2},
        {"kind": "", "stem": "", "options": [], "key": ["E"]},
        {"kind": "", "options": [], "key": ["42"], "c": 0.0},
        {"kind": "open", "options": ["stray"], "key": ["one", "two"], "model": "GRM", "b": None, "steps": [-1e-7, 2]},
        {"attributes": {'a "b"\n.c': ["x|y", "NA", "two\nlines", "back\\"], "7": ["007"], " id ": [" 1"]}},
    ],
)
def test_saving_changes_only_what_was_edited(writer, reviewer, item, values):
    change(item, **values)
    before = stored(item)
    assert not Page(writer, address(item)).submit().errors
    assert stored(item) == before and not item.history.exists()
    assert not Page(reviewer, address(item)).submit(code="new").errors
    assert stored(item) == before | {"code": "new", "version": 2}


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"code": "I002"}, "I002 is taken"),
        ({"options-right": []}, "Mark the correct option"),
        ({"options-right": [0, 1]}, "one correct option"),
        ({"options-right": 3}, "Option D is marked as correct, but has no text"),
        ({"options": ["x"] * 53}, "52 options at most"),
        ({"options": ["a\0", "b"]}, "Null characters"),
        ({"stem": r"$\frac{1$"}, "cannot be read"),
        ({"stem": "![map](map.png)"}, "no image named “map.png”"),
        ({"stem": ""}, "Write the question"),
        ({"kind": "short"}, "at least one accepted answer"),
        ({"a": "-1"}, "must be above 0"),
        ({"b": "nan"}, "Enter a number"),
        ({"c": "0.2"}, "A 2PL item has no c"),
        ({"model": ""}, "Choose the model"),
        ({"model": "GRM", "b": "", "steps": "1, 0"}, "must increase"),
        ({"model": "GRM", "b": "", "steps": "0,5 1,5"}, "decimal point"),
        ({"enemies": "I002, I099"}, "no item I099"),
        ({"enemies": "I001"}, "its own enemy"),
        ({"attributes-name": "B", "attributes-value": "1"}, "an item's own fields"),
        ({"attributes-name": "", "attributes-value": "1"}, "a name"),
        ({"attributes-name": "TOPIC", "attributes-value": "1"}, "“topic” is given twice"),
        ({"status": "draft"}, "valid choice"),
        ({"status": "retired"}, "valid choice"),
    ],
)
def test_a_mistake_is_named_and_nothing_typed_is_lost(writer, item, typed, error):
    before = stored(item)
    page = Page(writer, address(item)).submit({"attributes:time": "99"} | typed)
    assert error in page.errors
    assert page.values["attributes:time"] == ["99"]
    assert stored(item) == before


def test_only_a_draft_may_be_unfinished(writer, bank):
    page = Page(writer, ADD).submit(stem="Half a thought", status="review")
    assert "at least two options" in page.errors and "Half a thought" in page.texts("//*[@id='preview']")[0]
    assert not page.submit(status="draft").errors
    assert "Still to do" in Page(writer, address(bank.items.get(code="I007"))).text


def test_a_draft_that_forms_still_hold_must_stay_whole(reviewer, bank, item):
    make_pool(bank, [[0, 1]])
    assert "Mark the correct" in Page(reviewer, address(item)).submit({"options-right": []}, status="draft").errors


def test_activating_takes_its_own_permission(writer, reviewer, item):
    change(item, status="review")
    assert "valid choice" in Page(writer, address(item)).submit(status="active").errors
    assert "valid choice" in Page(writer, ADD).submit(content_reference="x", status="active").errors
    assert not Page(reviewer, address(item)).submit(status="active").errors
    assert stored(item)["status"] == "active"


def test_parameters_wait_for_the_banks_scale_constant(writer):
    Bank.objects.create(name="new")
    assert "no scale constant D" in Page(writer, ADD).submit(code="x", model="1PL", b="0").errors


def test_recalibrating_marks_pools_and_doubts_an_odd_value(reviewer, bank, item):
    pool, other = make_pool(bank, [[0, 1]]), make_pool(bank, [[2, 3]], name="other")
    Page(reviewer, address(item)).submit(stem="Reworded")
    assert not Pool.objects.filter(needs_recheck=True)
    page = Page(reviewer, address(item)).submit(b="61")
    assert "implausibly far" in page.messages and "re-checking" in page.messages
    assert list(Pool.objects.filter(needs_recheck=True)) == [pool] != [other]


def test_the_page_shows_curves_pools_exposure_stimulus_and_enemies(writer, bank, item):
    make_pool(bank, [[0, 1], [0, 2], [1, 2], [3, 4]], status="published")
    stimulus = Stimulus.objects.create(bank=bank, code="S1", text="A **passage**")
    change(item, exposure_count=12, stimulus=stimulus, a=1, b=0)
    item.enemies.add(bank.items.get(code="I004"))
    page = Page(writer, address(item))
    assert page.texts("//dd") == ["Delivered 12 times", "S1", "I004", "pool (published): in 2 of 4 forms (50.0%)"]
    assert page.texts("//*[@id='preview']//strong[.='passage']") and "in a published pool" in page.text
    # At its difficulty, the chance is a half and the information D²a²/4.
    assert page.texts("//figure//tr[th='0']/td") == ["0.5", "0.7225"]


def test_the_second_of_two_editors_is_told_and_loses_nothing(coordinator, reviewer, item):
    mine = Page(coordinator, address(item))
    Page(reviewer, address(item)).submit(stem="Theirs")
    refused = mine.submit(stem="Mine").submit()
    assert "someone else changed this" in refused.errors and refused.values["stem"] == ["Mine"]
    assert "reviewer" in refused.texts("//*[@class='itembank-version']")[0]
    consent = refused.tree.xpath("//input[@name='overwrite']/@value")
    Page(reviewer, address(item)).submit(stem="Theirs again")
    refused = refused.submit(overwrite=consent)
    assert stored(item)["stem"] == "Theirs again"
    refused.submit(overwrite=refused.tree.xpath("//input[@name='overwrite']/@value"))
    assert stored(item)["stem"] == "Mine"


def test_a_change_without_history_is_noticed_but_a_delivery_is_no_conflict(writer, item):
    page = Page(writer, address(item))
    change(item, exposure_count=5)
    assert not page.submit(stem="Edited").errors and stored(item)["exposure_count"] == 5
    page = Page(writer, address(item))
    change(item, b=2.5)
    assert "someone else" in page.submit(stem="Again").errors


@pytest.mark.database
@pytest.mark.django_db(transaction=True)
def test_of_saves_at_the_same_moment_one_wins(writer, reviewer, item):
    pages, together, errors = [Page(one, address(item)) for one in (writer, reviewer)], threading.Barrier(2), []

    def save(page):
        together.wait()
        errors.append(page.submit(stem=f"By {id(page)}").errors)
        connection.close()

    threads = [threading.Thread(target=save, args=[page]) for page in pages]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert sorted(map(bool, errors)) == [False, True]
    # The writer's save is proposed, and the reviewer's is stored.
    assert (ProposedChange.objects.count(), stored(item)["version"]) in ((1, 1), (0, 2))


def test_enemies_are_mutual_and_in_both_histories(writer, bank, item):
    other = bank.items.get(code="I002")
    opened_before = Page(writer, address(other))
    Page(writer, address(item)).submit(enemies="I002, I003")
    assert "Enemies added: I001." in opened_before.submit(stem="Stale").text
    Page(writer, address(item)).submit(enemies="I003")
    assert not other.enemies.exists()
    assert "Enemies removed: I002." in Page(writer, address(item, "history")).text


def test_history_tells_who_changed_what_and_reverts_all_but_status(writer, reviewer, bank):
    first = {
        "stem": "First",
        "options": ["x", "y"],
        "options-right": 0,
        "attributes-name": "rare",
        "attributes-value": 1,
    }
    Page(writer, ADD).submit(first)
    item = bank.items.get(code="I007")
    Page(reviewer, address(item)).submit({"options-right": 1, "attributes:rare": ""}, stem="Second", status="active")
    page = Page(reviewer, address(item, "history"))
    assert page.texts("//*[@class='itembank-version']//strong") == ["reviewer", "writer"]
    assert page.texts("//*[@class='itembank-version']//tbody//td") == [
        *("Draft", "Active", "First", "Second", "A", "B", "1", "–")
    ]
    earlier = page.follow(REVERT)
    assert stored(item)["stem"] == "Second"
    assert not earlier.submit().errors
    item.refresh_from_db()
    assert (item.stem, item.key, item.attributes, item.status) == ("First", ["A"], {"rare": ["1"]}, "active")
    assert "Reverted to the version of" in Page(writer, address(item, "history")).text


def test_the_first_edit_of_an_item_without_history_can_be_reverted(reviewer, item):
    Page(reviewer, address(item)).submit(stem="Edited")
    Page(reviewer, address(item, "history")).follow(REVERT).submit()
    assert stored(item)["stem"] == "What is 0 + 1?"


def test_a_version_outlives_its_stimulus(coordinator, bank, item):
    stimulus = Stimulus.objects.create(bank=bank, code="S1")
    Page(coordinator, address(item)).submit(stimulus=stimulus.pk)
    Page(coordinator, address(item)).submit(stimulus="")
    stimulus.delete()
    page = Page(coordinator, address(item, "history"))
    assert "(since deleted)" in page.text
    assert not page.follow("//a[.='Revert to this version']").submit().errors


def test_with_several_banks_the_writer_chooses_one_and_stays_in_it(writer, bank):
    other = make_bank("other", items=1)
    stranger = Stimulus.objects.create(bank=bank, code="S1")
    page = Page(writer, ADD).follow("//a[.='other']")
    assert "valid choice" in page.submit(stimulus=stranger.pk).errors
    assert page.submit(_addanother="1").values["code"] == ["I003"]
    assert other.items.count() == 2


def test_mapped_fields_are_read_only(settings, reviewer, item):
    link = {"model": "auth.Group", "fields": {"id": "name", "b": "pk", "status": "pk"}, "attributes": {"topic": "name"}}
    settings.ITEMBANK = {"SOURCES": {"bank": link}}
    before = stored(item)
    page = Page(reviewer, address(item))
    assert not {"code", "a", "b", "status"} & set(page.values) and "Retire" not in page.texts("//a")
    page.submit({"attributes:topic": "forged", "attributes:time": "1"}, code="x", b="3", status="draft", stem="Ours")
    assert stored(item) == before | {"stem": "Ours", "attributes": {"topic": ["algebra"], "time": ["1"]}, "version": 2}
    assert "linked table" in Page(reviewer, ITEMS).act("retire", [item], confirmed="yes").messages
    assert stored(item)["status"] == "active"
    assert "new items are written there: bank" in Page(reviewer, ADD).text


def test_the_preview_shows_what_is_typed_and_saves_nothing(writer, item):
    before, values = stored(item), Page(writer, address(item)).values
    text = writer.post(ITEMS + "preview/", values | {"stem": "$x^2$", "options-right": [], "a": "x"}).text
    assert "<msup>" in text and "Mark the correct option" in text
    assert stored(item) == before


def test_a_viewer_reads_but_cannot_write(item):
    viewer = client_in(None, "viewer")
    User.objects.get(username="viewer").user_permissions.add(Permission.objects.get(codename="view_item"))
    page = Page(viewer, address(item))
    assert "What is 0 + 1?" in page.text and "stem" not in page.values
    for url in (address(item), ITEMS + "preview/", address(item, "retire")):
        assert viewer.post(url, {"object": item.pk, "confirmed": "yes"}).status_code == 403


@pytest.mark.parametrize("page", ["{}/change/", "{}/history/", "{}/retire/", "add/", "", "preview/"])
def test_staff_without_permission_see_nothing(client, item, page):
    url, stranger = ITEMS + page.format(item.pk), client_in(None, "stranger")
    assert stranger.post(url, {"object": item.pk}).status_code == 403
    assert client.post(url).url.startswith("/admin/login/")


@pytest.mark.parametrize(
    ("values", "typed"),
    [
        ({"stem": "x" * 200_001}, {"stem": "y" * 200_001}),
        ({"options": list(map(str, range(60)))}, {"options": list(map(str, range(61)))}),
    ],
    ids=["stem", "options"],
)
def test_limits_on_size_apply_to_what_is_typed_and_not_to_what_is_stored(writer, reviewer, item, values, typed):
    change(item, **values)
    assert not Page(reviewer, address(item)).submit(code="new").errors
    assert stored(item).items() >= (values | {"code": "new"}).items()
    assert "at most" in Page(writer, address(item)).submit(typed).errors
