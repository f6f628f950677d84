"""The headers and cells here are those that Moodle 4.5 writes for the sample form."""

import csv
import io

import pytest
from django.core.management import CommandError

from itembank.kinds import KINDS
from itembank.models import PoolItem
from itembank.responses.faults import Unreadable
from itembank.responses.marking import Key
from itembank.responses.moodle_cells import from_response, is_question
from tests.assembly.runs.helpers import command
from tests.itembank.exchange.sample import every_kind
from tests.itembank.results.conftest import results

HEAD = ["Last name", "First name", "Email address", "Status", "Started", "Completed", "Duration", "Grade/10.00"]
MARKS = ["0.63", "0.63", "1.25", "1.25", "1.88", "0.63", "0.63", "1.25", "1.88", "0.00"]
GRADES = [*HEAD, *(f"Q. {number} /{marks}" for number, marks in enumerate(MARKS, 1))]
RESPONSES = [*HEAD, *(f"Response {number}" for number in range(1, 11))]
BOTH = r"\(x^2\) and BOLD; [a blue square]"
RIGHT = ["f(y) > 5; _or_ less", BOTH, "-3", "2; 4", "4; 2", "москва", "0,3", "42", "3", "yes"]
PARTLY = ["103 & -5%", r"\(x^2\) and BOLD", "4", "2", "4", "NA", "'-205", "-", "-", "-"]
RIGHT_GRADES = [*MARKS[:8], "Requires grading", "-"]
PARTLY_GRADES = ["0.00", "0.31", "0.00", "0.63", "0.94", "0.00", "0.63", "-", "-", "-"]


def row(name, cells, state="Finished", started="2 January 2027  2:15 PM"):
    return ["N", "Candidate", name, state, started, "-", "-", "5.00" if state == "Finished" else "-", *cells]


@pytest.fixture
def load(db, tmp_path):
    every_kind()
    command("publish_pool", "kinds")

    def load(*rows, options=(), delimiter=","):
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        (file := tmp_path / "report.csv").write_text(text.getvalue(), "utf-8-sig")
        return "".join(command("import_responses", file, "--pool=kinds", "--form=1", *options))

    return load


def raws():
    return {name: (one["raw"], one["flag"]) for name, one in results(pool="kinds").items()}


@pytest.mark.parametrize("order", [1, -1])
def test_both_reports_give_the_same_results_in_either_order(load, order):
    average = ["Overall average", *[""] * 6, "5.00", *PARTLY_GRADES]
    reports = [
        [RESPONSES, row("a@x.org", RIGHT), row("b@x.org", PARTLY), row("c@x.org", ["-"] * 10, "In progress")],
        [GRADES, row("a@x.org", RIGHT_GRADES), row("b@x.org", PARTLY_GRADES), average],
    ]
    notes = ""
    for report in reports[::order]:
        notes += load(*report)
        # The essay "3" is no score.
        assert raws() == {"a@x.org": ("13", "pending"), "b@x.org": ("2", "")}
    assert "not finished are left out: c@x.org" in notes and "counts as 0: multiple, whole" in notes
    load(GRADES, row("a@x.org", [*RIGHT_GRADES[:8], "1.25", "-"]))
    assert raws()["a@x.org"] == ("15", "")
    # Moodle shows no grade for a pretest item, which is no omission.
    assert "pretest,2," in command("item_statistics", "kinds")[0]


@pytest.mark.parametrize(
    ("rows", "refusal"),
    [
        ([RESPONSES, row("a@x.org", [RIGHT[2], *RIGHT[1:]])], 'has no option "-3". Are the quiz'),
        ([RESPONSES, row("a@x.org", ["B", *RIGHT[1:]])], 'has no option "B"'),
        ([GRADES, row("a@x.org", [*RIGHT_GRADES[:8], "0.94", "-"])], "takes whole scores"),
        ([[*GRADES[:-2], "Q. 9 /0.00", "Q. 10 /1.88"], row("a@x.org", RIGHT_GRADES)], "out of proportion"),
        ([GRADES, row("a@x.org", ["-"] * 10, "Never submitted")], "no finished attempts"),
        ([RESPONSES, row("a@x.org", RIGHT), row("a@x.org", RIGHT)], "add an attempt column"),
    ],
)
def test_a_report_that_does_not_fit_the_form_is_refused(load, rows, refusal):
    with pytest.raises(CommandError, match=refusal):
        load(*rows)


def test_attempts_are_numbered_by_when_they_began(load):
    first = row("a@x.org", RIGHT, started="January 2 2027  11:00 AM")
    load(RESPONSES, row("a@x.org", PARTLY), first)
    abandoned = row("a@x.org", RIGHT, "Never submitted", "1 January 2027  9:00 AM")
    assert "2 unchanged" in load(RESPONSES, row("a@x.org", PARTLY), first, abandoned)
    lines = command("export_results", "kinds")[0].splitlines()[1:]
    assert sorted(line.split(",")[1:4] for line in lines) == [["1", "1", "13"], ["2", "1", "2"]]


def with_questions(order):
    header = [*HEAD, *(f"{name} {n}" for n in range(1, 11) for name in ("Question", "Response", "Right answer"))]
    asked = (rf"Look:\nQuestion {n}: is \(\frac{{1}}{{2}}\) of g(n) SMALL?: a; b".replace("\\n", " ") for n in order)
    return header, row("a@x.org", [text for three in zip(asked, PARTLY, RIGHT, strict=True) for text in three])


def test_an_id_number_names_the_candidate_unless_two_people_have_it(load):
    header, cells = with_questions(range(10))
    other = row("b@x.org", cells[len(HEAD) :], started="3 January 2027  2:15 PM")
    with pytest.raises(CommandError, match='Several people are called "007"'):
        load(["ID number", *header], ["007", *cells], ["007", *other])
    assert "does not show the questions" not in load(["ID number", *header], ["007", *cells])
    assert raws() == {"007": ("2", "")}


def test_the_text_of_the_questions_shows_another_order(load):
    with pytest.raises(CommandError, match="question 7 is not item numeric"):
        load(*with_questions([0, 1, 2, 3, 4, 5, 7, 6, 8, 9]))


def test_questions_that_differ_in_a_sign_are_told_apart():
    key = Key("X", KINDS["numeric"], [], [["12"]], 1, stem="What is $7 + 5$?")
    assert [is_question(key, rf"What is \(7 {sign} 5\)?") for sign in "+-"] == [True, False]


def test_moodles_grade_never_replaces_an_answer(load):
    load(RESPONSES, row("b@x.org", PARTLY))
    command("set_scoring", "kinds", "--reason", "Also right.", "--accept", "single=D")
    assert "differs from our mark" in load(GRADES, row("b@x.org", PARTLY_GRADES)) and raws()["b@x.org"][0] == "3"


def test_an_open_response_without_parameters_is_never_given_its_scaled_grade(load):
    PoolItem.objects.filter(code="open").update(model="", a=None, steps=[], field_test=True)
    PoolItem.objects.filter(code="pretest").update(field_test=False, model="1PL", b=0)
    with pytest.raises(CommandError, match="what a point is worth"):
        load([*HEAD, "Q. 9 /2.50"], row("a@x.org", ["2.50"]))
    load([*HEAD, "Q. 1 /2.50", "Q. 9 /2.50"], row("a@x.org", ["0.00", "2.50"]))
    assert "open,1,1" in command("item_statistics", "kinds")[0]


def test_reports_in_another_language_with_decimal_commas(load):
    head = ["Nachname", "Vorname", "E-Mail-Adresse", "Status", "Begonnen", "Beendet", "Dauer", "Bewertung/10,00"]
    grades = [f"F {number} /{marks.replace('.', ',')}" for number, marks in enumerate(MARKS, 1)]
    cells = [text.replace(".", ",") for text in PARTLY_GRADES]
    start = ["N", "C", "b@x.org", "Beendet", "2. Januar 2027 14:15", "-", "-", "2,50"]
    load(head + grades, start + cells, ["Gesamtdurchschnitt", *[""] * 6, "2,50", *cells], delimiter=";")
    assert "1 completed" in load(head + [f"Antwort {n}" for n in range(1, 11)], start + PARTLY)
    assert raws() == {"b@x.org": ("2", "")}


def test_another_file_with_a_total_and_numbered_columns_is_no_report(load):
    header = ["candidate", "Total/16", *(f"Question {number}" for number in range(1, 11))]
    load(header, ["a", "9", *"1121100031"], options=["--ignore", "Total/16"])
    assert raws() == {"a": ("9", "")}


@pytest.mark.parametrize(
    ("kind", "options", "text", "letters"),
    [
        ("single", ["B", "A"], "A", "B"),
        ("single", ["Co", "CO"], "CO", "B"),
        ("single", ["true", "false"], "False", "B"),
        ("multiple", ["a; b", "c", "d"], "a; b; d", "A,C"),
        ("multiple", ["a; b", "a", "b"], "a; b", None),
        ("single", ["10[3]{.sup}", "103"], "103", None),
        ("single", ["**a**", "A"], "A", None),
        ("single", ["+", "-"], "-", None),
    ],
)
def test_a_choice_is_found_by_its_text_or_refused(kind, options, text, letters):
    key = Key("X", KINDS[kind], options, [["A"]], 1)
    if letters:
        assert from_response(key, text) == letters
    else:
        with pytest.raises(Unreadable, match="could be several answers"):
            from_response(key, text)
