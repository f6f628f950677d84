"""Form 1 is I003, I001, I002, and form 2 is I004, I006, I005. Every key is A."""

import threading

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError
from django.db import connection

from itembank.errors import UserError
from itembank.groups import COORDINATORS
from itembank.models import (
    Assignment,
    AuditEntry,
    FrozenContent,
    Item,
    Pool,
    ReplacedResponse,
    ResponseRecord,
    Result,
    Upload,
)
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.edits import accept_edits, pending_edits
from itembank.pools.delivery.key_corrections import correct_keys, open_corrections
from itembank.pools.delivery.reserving import reserve_forms
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.delivery.voiding import void_assignment
from itembank.responses import sheets
from itembank.results import importing
from itembank.results.rescoring import changing_results
from tests.assembly.runs.helpers import command
from tests.callers import as_user, with_token
from tests.factories import make_bank
from tests.itembank.results.conftest import raws, results, small_pool

pytestmark = pytest.mark.database
HEAD = "candidate,form,item_1,item_2,item_3\n"
PAPER = HEAD + "ada,1,A,A,A\nbo,2,A,B,C\n"


def state():
    models = (Assignment, ResponseRecord, Result, ReplacedResponse, AuditEntry)
    counts = (
        Pool.objects.values_list("used_count", "left_count").get(),
        [item.exposure_count for item in Item.objects.order_by("pk")],
    )
    return [sorted(model.objects.values_list()) for model in models], counts


def accept_all(pool):
    accept_edits(pool=pool, stamps={edit.stamp for edit in pending_edits(pool)})


def test_a_file_records_a_paper_sitting_and_sending_it_again_changes_nothing(pool, load, monkeypatch):
    monkeypatch.setattr(importing, "USES_AT_ONCE", 1)
    monkeypatch.setattr(sheets, "ENTRIES_AT_ONCE", 3)
    empty = state()
    assert "2 new" in load(PAPER, "--answers", "--dry-run") and state() == empty
    assert "2 new" in load(PAPER, "--answers")
    assert sorted(pool.assignments.values_list("candidate", "form__number", "offline")) == [
        ("ada", 1, True),
        ("bo", 2, True),
    ]
    rows, first = results(), state()
    assert list(rows["ada"]) == ["candidate", "attempt", "form", "raw", "theta", "se", "scaled", "passed", "flag"]
    assert [(row["raw"], row["passed"], row["flag"]) for row in rows.values()] == [
        ("3", "yes", "perfect"),
        ("1", "no", ""),
    ]
    assert first[1] == ((2, 3), [1] * 6 + [0] * 3)
    for again in (
        (PAPER, "--answers"),
        (HEAD + "bo,2,1,2,3\nada,,a,,\n", "--answers"),
        (HEAD + "ada,1,1,1,1\nbo,2,1,0,0\n",),
    ):
        assert "2 unchanged" in load(*again) and state() == first


def test_a_different_answer_is_stored_only_once_confirmed_and_the_earlier_one_is_kept(pool, load):
    load(PAPER, "--answers")
    other = HEAD + "cy,3,A,A,A\nbo,2,A,A,C\n"
    with pytest.raises(CommandError, match='"bo", attempt 1, item I006: B on record, A in the file'):
        load(other, "--answers")
    assert raws() == {"ada": "3", "bo": "1"} and not pool.assignments.filter(candidate="cy").exists()
    assert "bo" in AuditEntry.objects.get(action="response_conflict").detail
    assert "1 new, 0 completed, 1 different" in load(other, "--answers", "--replace", "--reason=Misread by the scanner")
    assert raws() == {"ada": "3", "bo": "2", "cy": "3"}
    assert "Candidates: bo. Misread by the scanner" in AuditEntry.objects.get(action="replace_responses").detail
    assert ReplacedResponse.objects.get().cells == '["A","B","C"]'


def test_a_file_with_a_fault_stores_nothing(pool, load):
    before = state()
    for line, message in (
        ("cy,3,A,A,D", "row 4: Item I004"),
        ("cy,9,A,A,A", "numbered from 1 to 5"),
        ("ada,3,A,A,A", "in row 2 too"),
    ):
        with pytest.raises(CommandError, match=f"Nothing was imported(?s:.*){message}"):
            load(f"{PAPER}{line}\n", "--answers")
    with pytest.raises(CommandError, match="given twice for attempt 1"):
        load("candidate,attempt,form,item_1\nada,,1,1\nada,1,1,0\n")
    assert state() == before


def test_blanks_and_open_responses_can_come_later(db, load):
    bank = make_bank(items=9)
    bank.items.filter(code="I002").update(kind="open", key=[], model="GPCM", b=None, steps=[-1, 1])
    small_pool(bank, pass_mark=0)
    first = HEAD + "ada,1,A,A,\nbo,2,A,,A\ncy,3,,,\n"
    load(HEAD + "di,1,,,\nada,1,A,,\n", "--answers")
    assert results()["di"]["flag"] == "absent"
    command("erase_responses", "--candidate=di", "--reason=x")

    def standing():
        return [(row["raw"], row["passed"], row["flag"]) for row in results().values()]

    load(first, "--answers")
    assert standing() == [("2", "", "pending"), ("2", "", "incomplete"), ("", "", "absent")]
    assert "2 completed" in load(first, "--answers", "--blank=wrong")
    assert standing() == [("2", "", "pending"), ("2", "yes", ""), ("0", "no", "zero")]
    assert "1 completed" in load("candidate,item,score\nada,I002,2\n", "--blank=wrong")
    assert "3 unchanged" in load(first, "--answers", "--blank=wrong") and standing()[0] == ("4", "yes", "perfect")


def test_a_wide_file_explains_only_the_blanks_of_its_own_columns(pool, load):
    load("candidate,form,item_1,item_2\nada,1,A,\n", "--answers", "--blank=wrong")
    assert results()["ada"]["passed"] == ""
    load("candidate,I002\nada,A\n", "--answers")
    assert (results()["ada"]["raw"], results()["ada"]["flag"]) == ("2", "")


def test_each_answer_is_marked_by_the_key_of_the_version_that_was_seen(pool, load):
    assign_form(pool=pool, candidate="early")
    printed = reserve_forms(pool=pool, count=2).forms.order_by("number").last()
    Item.objects.filter(code="I001").update(options=["3", "2", "1"], key=["C"])
    accept_all(pool)
    assert printed.number == 3 and report_usage(pool=pool, uses=[Use("late", 1)]).recorded
    load("candidate,form,I001\nearly,,A\npaper,3,A\nlate,,A\n", "--answers")
    assert raws() == {"early": "1", "late": "0", "paper": "1"}
    # C now is what A was, so accepting A now accepts what was C.
    command("set_scoring", "pool", "--accept", "I001=A", "--reason=Ambiguous")
    load("candidate,form,I001\nother,3,C\nwrong,3,B\n", "--answers")
    assert raws() == {"early": "1", "late": "1", "paper": "1", "other": "1", "wrong": "0"}


@pytest.mark.parametrize("edit", [{"stem": "Which is not right?"}, {"options": ["1", "Not 2", "3"]}])
def test_an_accepted_answer_holds_only_for_the_wording_that_it_was_accepted_for(pool, load, edit):
    def accept(*options):
        return command("set_scoring", "pool", "--reason=Ambiguous", "--accept", *options)[0]

    load(HEAD + "early,1,B,B,C\n", "--answers")
    assert "Also accepts B (“2”)" in accept("I001=B") and raws() == {"early": "1"}
    Item.objects.filter(code="I001").update(**edit)
    accept_all(pool)
    load(HEAD + "late,1,B,B,C\n", "--answers", "--revision=2")
    assert raws() == {"early": "1", "late": "0"}
    with pytest.raises(CommandError, match="has been reworded.*: 1, 2"):
        accept("I001=B")
    with pytest.raises(CommandError, match="no revision 3"):
        accept("I001=B", "--revision=3")
    assert "already" in accept("I001=B", "--revision=1")
    assert "as revision 2 asks it" in accept("I001=B", "--revision=2") and raws() == {"early": "1", "late": "1"}


def test_an_accepted_option_that_has_moved_is_not_accepted_twice(pool):
    command("set_scoring", "pool", "--reason=x", "--accept", "I001=B")
    Item.objects.filter(code="I001").update(options=["1", "3", "2"])
    accept_all(pool)
    assert "already" in command("set_scoring", "pool", "--reason=x", "--accept", "I001=C")[0]
    said = command("set_scoring", "pool", "--reason=x", "--accept", "I001=B")[0]
    assert "B (“2”), as revision 1 asks it; B (“3”), as revision 2 asks it" in said


def test_the_revision_of_an_unreserved_paper_form_is_not_guessed_where_its_keys_moved(pool, load):
    Item.objects.filter(code="I001").update(options=["3", "2", "1"], key=["C"])
    accept_all(pool)
    with pytest.raises(CommandError, match=r'1 error(?s:.*)"ada" had form 1 on paper.*--revision N'):
        load(PAPER, "--answers")
    record = {"candidate": "cy", "form": 1, "answers": ["A"] * 3}
    token, at = with_token(pool), f"pools/{pool.pk}/responses/"
    assert 'with "revision"' in token.post(at, {"records": [record]}).json()["detail"]
    with pytest.raises(CommandError, match="the pool's latest is 2"):
        load(PAPER, "--answers", "--revision=3")
    assert not pool.assignments.exists()
    load(PAPER, "--answers", "--revision=1")
    token.post(at, {"records": [record | {"revision": 2}]})
    assert raws() == {"ada": "3", "bo": "1", "cy": "2"} and "2 unchanged" in load(PAPER, "--answers")
    with pytest.raises(CommandError, match="was given revision 1, not revision 2"):
        load(PAPER, "--answers", "--revision=2")


@pytest.mark.parametrize("edit", [{"options": ["1", "3", "2"]}, {"stem": "Which is not right?"}])
def test_no_import_guesses_a_revision_even_of_scores_or_with_the_same_key(pool, load, run, edit):
    Item.objects.filter(code="I001").update(**edit)
    accept_all(pool)
    for file in ((PAPER, "--answers"), (scores := "candidate,form,item,score\nada,1,I002,1\n",)):
        with pytest.raises(CommandError, match="--revision N"):
            load(*file)
    records = [{"candidate": "ada", "form": 1, "scores": [None, None, 1]}]
    assert with_token(pool).post(f"pools/{pool.pk}/responses/", {"records": records}).status_code == 400
    assert not pool.assignments.exists() and "ada,1," in run("score_responses", scores, "--pool=pool")


def test_credit_goes_only_to_those_who_had_the_item_and_explains_no_blank(pool, load):
    load(HEAD + "had,1,A,B,B\nnot,1,A,N,B\nblank,1,A,,B\n", "--answers", "--not-presented=N")
    before = results()
    command("set_scoring", "pool", "--reason=x", "--credit=I001")
    assert raws()["had"] == "2" and results()["not"] == before["not"] and results()["blank"]["passed"] == ""


@pytest.mark.parametrize("line", ["set_scoring pool --reason=x --drop=I001", "release_results pool"])
def test_nothing_changes_if_the_list_of_changes_cannot_be_written(pool, load, tmp_path, line):
    load(PAPER, "--answers")
    before = state()
    for output in (tmp_path, tmp_path / "no folder" / "changes.csv"):
        with pytest.raises(CommandError, match="so nothing was changed"):
            command(*line.split(), "--output", output)
    assert state() == before


def test_rows_with_one_cell_too_many_are_not_taken_for_rs_row_names(pool, load):
    with pytest.raises(CommandError, match="one cell more than the header"):
        load("candidate,item_1,item_2,item_3\nann,1,1,1,0\nbob,0,0,1,0\n", "--form=1")
    load('"candidate","item_1","item_2","item_3"\n"1","ann",1,1,0\n"2","bob",0,1,0\n', "--form=1")
    assert raws() == {"ann": "2", "bob": "1"}


def test_correcting_a_key_marks_stored_answers_again_and_undoing_it_does_too(pool, load):
    load(HEAD + "ada,1,A,B,B\nbo,1,A,A,B\n", "--answers")
    before = results()
    Item.objects.filter(code="I001").update(key=["B"])
    accept_all(pool)
    assert results() == before
    correct_keys(pool=pool, stamps=[one.stamp for one in open_corrections(pool)])
    assert raws() == {"ada": "2", "bo": "1"}
    correct_keys(pool=pool, stamps=[one.stamp for one in open_corrections(pool) if one.is_undo])
    assert results() == before and not FrozenContent.objects.exclude(corrected_key__isnull=True).exists()


def test_erasing_leaves_no_response_or_result_and_then_the_assignment_can_be_voided(pool, load):
    load(PAPER, "--answers")
    load(HEAD + "bo,2,C,C,C\n", "--answers", "--replace", "--reason=x")
    command("release_results", "pool")
    Upload.objects.create(user=User.objects.create(), role=f"pool {pool.pk}", data=b"bo")
    given = pool.assignments.get(candidate="bo")
    with pytest.raises(UserError, match="Erase them first"):
        void_assignment(assignment=given, reason="Wrong form")
    with pytest.raises(CommandError, match="nothing was erased"):
        command("erase_responses", "--candidate=Bo", "--reason=Asked")
    command("erase_responses", "--candidate=bo", "--reason=Asked")
    assert list(results()) == list(results("--release=1")) == ["ada"]
    assert not any(
        model.objects.filter(assignment=given).exists() for model in (ResponseRecord, Result, ReplacedResponse)
    )
    assert not Upload.objects.exists() and "Candidate bo" in AuditEntry.objects.get(action="erase_responses").detail
    void_assignment(assignment=given, reason="Wrong form")
    command("erase_responses", "--pool=pool", "--all", "--reason=Kept long enough")
    assert not (Result.objects.exists() or ResponseRecord.objects.exists()) and pool.assignments.count() == 1


def test_a_token_sends_responses_and_reads_results_only_if_granted_that(pool):
    at, token = f"pools/{pool.pk}", with_token(pool, assign_only=True)
    for name in ("ada", "bo"):
        token.post(f"{at}/assignments/", {"candidate": name})
    records = [{"candidate": "ada", "answers": ["a", 1, ""]}, {"candidate": "bo", "scores": [1, None, 0]}]
    counts = {"new": 2, "completed": 0, "replaced": 0, "unchanged": 0, "not_final": 1}
    assert token.post(f"{at}/responses/", {"records": records}).json() == counts
    assert token.post(f"{at}/responses/", {"records": records}).json()["unchanged"] == 2
    assert token.get(f"{at}/results/").status_code == as_user("view_pool").get(f"{at}/results/").status_code == 403
    reader = with_token(pool, reads_results=True)
    first = reader.get(f"{at}/results/?page_size=1").json()
    rows = first["results"] + reader.get(first["next"]).json()["results"]
    assert [(row["raw"], row["passed"], row["flag"]) for row in rows] == [(2, True, ""), (1, None, "incomplete")]
    assert [list(row) for row in rows] == [list(row) for row in results().values()]
    assert reader.get(f"{at}/results/?release=1").status_code == 404
    assert reader.get(f"{at}/results/?candidate=bo").json()["results"] == rows[1:]
    assert AuditEntry.objects.filter(action="export", actor__startswith="token").count() == 1

    assert token.post(f"{at}/responses/", {"records": records, "blank": "wrong"}).json()["completed"] == 1
    other = {"records": [{"candidate": "ada", "answers": ["B", "A", "A"]}]}
    refused = token.post(f"{at}/responses/", other)
    assert (refused.status_code, refused.json()["code"], raws()["ada"]) == (409, "response_conflict", "2")
    assert token.post(f"{at}/responses/", other | {"replace_reason": "x"}).status_code == 403
    assert as_user(group=COORDINATORS).post(f"{at}/responses/", other | {"replace_reason": "x"}).json()["replaced"] == 1
    on_paper = {"records": [{"candidate": "cy", "form": 5, "answers": [["A"], "A", "A"]}]}
    assert token.post(f"{at}/responses/", on_paper).status_code == 403
    assert reader.post(f"{at}/responses/", on_paper).json()["new"] == 1 and raws()["cy"] == "3"


@pytest.mark.parametrize(
    ("record", "field", "message"),
    [
        ({"candidate": "nobody", "answers": ["A"] * 3}, "candidate", "has had no form"),
        ({"candidate": "ada", "answers": ["A"] * 3}, "candidate", "given twice"),
        ({"answers": ["A"] * 2}, "answers", "Give 3 entries"),
        ({"answers": ["A", "D", "A"]}, "answers.1", "options A to C"),
        ({"answers": ["A", True, "A"]}, "answers.1", "Give a text"),
        ({"answers": ["A", "\ud800", "A"]}, "answers.1", "Give a text"),
        ({"scores": [1, 1, 2]}, "scores.2", "from 0 to 1"),
        ({}, "", "either answers or scores"),
    ],
)
def test_a_mistaken_record_is_named_and_nothing_is_stored(pool, record, field, message):
    for name in ("ada", "bo"):
        assign_form(pool=pool, candidate=name)
    records = [{"candidate": "ada", "answers": ["A"] * 3}, {"candidate": "bo"} | record]
    [problem] = with_token(pool).post(f"pools/{pool.pk}/responses/", {"records": records}).json()["problems"]
    assert problem["field"] == f"records.1.{field}".rstrip(".") and message in problem["message"]
    assert not ResponseRecord.objects.exists()


def in_thread(work, found):
    def run():
        try:
            found.append(work())
        finally:
            connection.close()

    (thread := threading.Thread(target=run)).start()
    return thread


@pytest.mark.django_db(transaction=True)
@pytest.mark.only_on("postgresql", "mysql")
def test_an_assignment_does_not_wait_for_an_import_but_another_import_does(pool, load):
    load(PAPER, "--answers")
    token, done, at = with_token(pool), [], f"pools/{pool.pk}/responses/"
    assign_form(pool=pool, candidate="cy")
    with changing_results(pool):
        load("candidate,item_1,item_2,item_3\ncy,A,A,A\n", "--answers")
        in_thread(lambda: assign_form(pool=Pool.objects.get(), candidate="di").is_new, done).join(30)
        rival = in_thread(
            lambda: token.post(at, {"records": [{"candidate": "cy", "scores": [0, 0, 0]}]}).status_code, done
        )
        rival.join(0.3)
        assert done == [True]
    rival.join(30)
    assert done == [True, 409] and raws()["cy"] == "3"
