"""Printed forms, voided candidates and earlier revisions. Forms 1 and 3 hold I001; form 1 is I003, I001, I002."""

import pytest

from assembly.pools import delete_pool, recheck_pool
from itembank.errors import UserError
from itembank.models import AuditEntry, Item, Pool, Reservation, Stimulus
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.blocking import block_item, restore_item
from itembank.pools.delivery.edits import accept_edits, pending_edits
from itembank.pools.delivery.grouping import moved_items
from itembank.pools.delivery.key_corrections import key_as_shown
from itembank.pools.delivery.publishing import close_pool, publish_pool, set_reuse
from itembank.pools.delivery.reserving import reserve_forms
from itembank.pools.delivery.voiding import void_assignment
from tests.assembly.runs.helpers import built_pool
from tests.callers import FORMS
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address
from tests.itembank.delivery.test_frozen_content import accept, content

pytestmark = pytest.mark.database
ALL_A = {"name": "keys", "kind": "count", "where": 'key == "A"', "min": 3}


def edit(code="I001", /, **values):
    Item.objects.filter(code=code).update(**values)


def key_of(exam, name):
    return content(exam.form(name), "I001")["key"]


def tick(page, name, words):
    [stamp] = page.tree.xpath(f"//label[contains(., '{words}')]/input[@name='{name}']/@value")
    return {name: stamp}


@pytest.mark.parametrize("rewritten", ["item", "stimulus"])
@pytest.mark.parametrize("at_once", [False, True])
def test_a_correction_is_for_one_revision_and_can_be_undone(exam, coordinator, at_once, rewritten):
    edit(stimulus=Stimulus.objects.create(bank=exam.bank, code="own", text="First."))
    accept(coordinator, exam)
    exam.ask("x"), exam.ask("without the item")
    if rewritten == "item":
        edit(stem="Another question?", key=["B"])
    Stimulus.objects.filter(code="own").update(text="First." if rewritten == "item" else "Second.")
    accept(coordinator, exam)
    before = key_of(exam, "y")
    edit(key=["C"])
    page = Page(coordinator, exam.page("edits"))
    assert "also shown earlier versions" in page.text
    if at_once:
        page = page.post(tick(page, "accept", "I001") | tick(page, "correct", "The key was wrong"))
    else:
        page = accept(coordinator, exam)
        page = page.post({"correct": page.tree.xpath("//input[@name='correct']/@value")[-1]})
    assert (key_of(exam, "x"), key_of(exam, "y")) == (["A"], ["C"]) and "More than the key has changed" in page.text
    assert "still have an earlier key for: I001" in page.messages
    undo = tick(page, "undo", "Undo")
    assert "changed for 1 attempt" in page.post(undo).messages and "changed meanwhile" in page.post(undo).messages
    assert (key_of(exam, "x"), key_of(exam, "y")) == (["A"], before)
    assert AuditEntry.objects.filter(action="undo_correction").count() == 1


def test_each_undo_takes_back_one_correction_and_a_stale_tick_does_nothing(exam, coordinator):
    exam.ask("x")
    edit(key=["B"])
    stale = tick(accept(coordinator, exam), "correct", "A to B")
    edit(key=["C"])
    page = Page(coordinator, exam.page("edits"))
    page = page.post(stale | tick(page, "accept", "I001"))
    assert key_of(exam, "x") == ["B"] and "changed meanwhile" in page.post(stale).messages
    page = page.post(tick(page, "correct", "B to C"))
    for key in "BA":
        page = page.post(tick(page, "undo", "Undo"))
        assert key_of(exam, "x") == [key]
    assert "Undo" not in page.text


@pytest.mark.parametrize(
    ("options", "key"),
    [(["1", "2.", "3"], ["B"]), (["3", "2.", "1"], ["B"]), (["1", "22", "3"], None), (["2.", "1.", "3"], None)],
)
def test_a_key_that_moves_to_a_reworded_option_is_offered_or_explained(exam, coordinator, options, key):
    exam.ask("x")
    old = Item.objects.get(code="I001")
    edit(options=options, key=["B"])
    assert key_as_shown(old, Item.objects.get(code="I001")) == key
    assert ("cannot be corrected" in accept(coordinator, exam, correct=True).text) == (key is None)
    assert key_of(exam, "x") == (key or ["A"])


def test_an_edit_that_would_part_a_stimulus_is_refused(exam, coordinator):
    edit("I002", stimulus=exam.stimulus)
    assert "form 1 would separate" in accept(coordinator, exam).messages
    edit("I001", stimulus=exam.stimulus)
    assert "2 edits were accepted" in accept(coordinator, exam).messages
    Pool.objects.update(verification={"ok": True, "forms": 5, "pairs": 10})
    assert "no longer hold: I001, I002." in Page(coordinator, exam.page("change")).text


def test_a_move_before_publishing_is_refused_until_the_item_is_blocked_and_a_new_id_is_no_move(db):
    bank = make_bank(items=9)
    edit("I003", stimulus=(stimulus := Stimulus.objects.create(bank=bank, code="renamed", text="Read.")))
    pool = make_pool(bank, FORMS)
    pool.items.filter(code="I003").update(stimulus_code="S")
    Pool.objects.update(verification={"ok": True})
    assert not moved_items(pool)
    pool.items.filter(code="I003").update(stimulus_code="renamed")
    edit("I002", stimulus=stimulus)
    for deed in (publish_pool, reserve_forms):
        with pytest.raises(UserError, match="Form 1 would separate .* I002"):
            deed(pool=pool)
    block_item(pool=pool, item=(item := pool.items.get(code="I002")))
    publish_pool(pool=pool)
    with pytest.raises(UserError, match="Form 1 would separate"):
        restore_item(pool=pool, item=item)


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_voided_candidate_has_still_seen_the_items(db, is_deleted):
    bank, forms = make_bank(items=9), [[0, 1, 2], [0, 1, 3], [6, 7, 8]]
    pool = make_pool(bank, forms, status="published")
    assign_form(pool=pool, candidate="x")
    void_assignment(assignment=pool.assignments.get(), reason="A power cut.")
    if is_deleted:
        delete_pool(pool=Pool.objects.get())
        pool = make_pool(bank, forms, status="published")
    assert assign_form(pool=pool, candidate="x").assignment.form.number == 3


def test_a_voided_form_is_not_reused_for_its_candidate_and_a_second_void_says_so(coordinator):
    pool = make_pool(make_bank(items=9), [[0, 1, 2]], status="published")
    set_reuse(pool=pool, reuse_forms=True)
    assign_form(pool=pool, candidate="x"), assign_form(pool=pool, candidate="y")
    pages = [Page(coordinator, address(pool.assignments.get(candidate="x"), "void")) for _tab in range(2)]
    pages[0].submit(reason="A power cut.")
    assert "voided already" in pages[1].submit(reason="The same.").messages
    with pytest.raises(UserError, match="this candidate has had it"):
        assign_form(pool=pool, candidate="x")


def test_blocking_lists_the_paper_to_pull_and_other_pools_and_keeps_the_keys(exam, coordinator, staff):
    make_pool(exam.bank, FORMS, name="autumn", status="published")
    key = reserve_forms(pool=exam.pool, count=3).pk
    page = Page(coordinator, exam.page("withdrawals")).submit(item="I001")
    assert f"reservation {key}, forms 1, 3." in page.messages and "still deliver the item: autumn" in page.messages
    assert "forms 1, 3." in page.texts("//*[@id='as-to-pull']")[0] and "I001 in “autumn”" in page.text
    assert staff.post(f"{exam.at}/items/{Item.objects.get(code='I001').pk}/block/").json()["reserved_forms"] == [1, 3]
    assert "Withdrawn: 2" in Page(coordinator, exam.page("change")).text
    assert "pull their printed copies: 1, 3." in Page(coordinator, exam.page("pack")).text
    keys, booklets = (Page(coordinator, exam.page(f"pack/{key}/{part}")) for part in ("keys", "booklets"))
    assert keys.text.count("Answer key ·") == 3 and keys.text.count("This form is withdrawn") == 2
    assert booklets.texts("//*[@class='itembank-form-name']") == ["Form 2"]
    for more, numbers in (({}, [b"2"]), ({"as_issued": "on"}, [b"1", b"2", b"3"])):
        file = b"".join(coordinator.get(exam.page(f"reservations/{key}"), {"format": "wide", **more}))
        assert [line[:1] for line in file.splitlines()[1:]] == numbers
    assert [exam.token.get(f"{exam.at}/forms/1/{query}").status_code for query in ("", "?revision=1")] == [410, 200]


def test_a_released_reservation_keeps_the_keys_of_its_booklets(exam, coordinator):
    key = reserve_forms(pool=exam.pool, count=3).pk
    edit(options=["3", "2", "1"], key=["C"])
    accept(coordinator, exam)
    Page(coordinator, exam.page(f"reservations/{key}/release")).submit()
    for page in (f"pack/{key}/keys", "forms/1/key"):
        assert set(Page(coordinator, exam.page(page)).texts("//tr[td = 'I001']/td[2]")) == {"A"}
    assert key_of(exam, "online") == ["C"]
    exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "late", "form": 3}]})
    assert key_of(exam, "late") == ["A"] and "Revision 1" in Page(coordinator, exam.page("forms/1")).text


@pytest.mark.parametrize("status", ["ready", "closed"])
def test_saving_the_home_page_and_the_pack_tell_of_a_key_that_the_paper_lacks(exam, coordinator, status):
    key = reserve_forms(pool=exam.pool, count=1).pk
    Pool.objects.update(status=status)
    saved = Page(coordinator, address(Item.objects.get(code="I001"))).submit({"options-right": "1"})
    assert "earlier content until a coordinator accepts the change: pool" in saved.messages
    assert "“pool” still has the old one" in Page(coordinator, "/admin/").text
    pages = [exam.page(page) for page in ("pack", f"pack/{key}/keys", "forms/1/key")]
    assert all("another key for these items: I001" in Page(coordinator, page).text for page in pages)
    accept(coordinator, exam, correct=True)
    assert not any("another key" in Page(coordinator, page).text for page in pages)


def test_reserving_asks_for_a_count_and_is_refused_once_the_pool_is_closed(exam, coordinator):
    export, pack = (Page(coordinator, exam.page(page)) for page in ("export", "pack"))
    assert "Forms left: 5" in export.submit(reserve="on").errors
    assert "how many" in pack.submit(count="", then="reserve").errors
    close_pool(pool=exam.pool)
    assert "is closed" in export.submit(reserve="on", first=1).text and not Reservation.objects.exists()


def test_a_stale_wording_or_question_before_publishing_is_shown_again(exam, coordinator):
    Pool.objects.update(status="ready")
    pack, publish = (Page(coordinator, exam.page(page)) for page in ("pack", "publish"))
    Pool.objects.update(wording={"title": "Theirs"}, needs_recheck=True)
    assert "Theirs" in pack.submit(title="Mine", then="reserve").texts("//*[@id='as-stale']")[0]
    assert "Needs re-checkingNoYes" in publish.submit().text
    assert Pool.objects.filter(status="ready", wording={"title": "Theirs"}, reserved_count=0).exists()


def test_the_pack_warns_first_names_a_single_question_and_says_that_a_proof_is_cut(exam, coordinator, monkeypatch):
    assert "For question 1 " in Page(coordinator, exam.page("pack/proof/booklets")).text
    Pool.objects.update(revision=0)
    edit(stem="")
    assert "such as I001" in Page(coordinator, exam.page("pack")).text
    Reservation.objects.create(pool=exam.pool, revision=0, form_count=1).forms.add(exam.pool.forms.get(number=1))
    assert "Not ready: reservation" in Page(coordinator, exam.page("pack")).text
    monkeypatch.setattr("itembank.exporting.print_pack.MOST_FORMS", 2)
    for part in ("booklets", "keys"):
        assert "first 2 of the pool’s 5 forms" in Page(coordinator, exam.page(f"pack/proof/{part}")).text


def test_a_reservation_with_a_reported_form_cannot_be_called_unissued(exam, coordinator):
    key = reserve_forms(pool=exam.pool, count=2).pk
    exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "x", "form": 1}]})
    assert (
        "have been issued"
        in Page(coordinator, exam.page(f"reservations/{key}/release")).submit(is_unissued="on").errors
    )


def test_blocking_by_an_id_that_has_passed_to_another_item_says_so(exam, coordinator):
    edit("I001", code="old")
    edit("I002", code="I001")
    assert (
        "To block that one too, give I002" in Page(coordinator, exam.page("withdrawals")).submit(item="I001").messages
    )


def test_an_accepted_key_that_breaks_a_rule_on_keys_is_found_by_a_recheck(coordinator):
    bank = make_bank(items=9)
    pool = built_pool(bank, forms=2, length=3, max_overlap=0, information=[], rules=[ALL_A])
    publish_pool(pool=pool)
    edit(pool.forms.get(number=2).memberships.get(position=1).item.code, key=["C"])
    assert recheck_pool(pool=pool).outside == 0
    accept_edits(pool=pool, stamps=[one.stamp for one in pending_edits(pool)])
    assert "Violates the blueprint" in Page(coordinator, address(pool, "forms/2")).text
    assert recheck_pool(pool=pool).examples == [2]
