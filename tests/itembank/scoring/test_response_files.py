import csv
import io
import unicodedata

import openpyxl
import pytest
from django.core.management import CommandError

from itembank.models import Pool
from itembank.pools.delivery import conversion
from itembank.pools.delivery.usage import Use, report_usage
from itembank.responses import splitting, table
from itembank.scoring import estimate_abilities
from tests.assembly.runs.helpers import command
from tests.callers import make_exam

pytestmark = pytest.mark.django_db

# Form 1 is I003, I001, I002, and form 2 is I004, I006, I005.
LONG = "candidate,item,score\nJosé,I001,1\nJosé,I002,0\nbo,I004,0\nJosé,I003,1\nbo,I005,1\nbo,I006,0\n"
WIDE = "candidate,I001,I002,I003,I004,I005,I006\nJosé,1,0,1,,,\nbo,NA,NA,NA,0,1,0\n"


@pytest.fixture(autouse=True)
def exam(db):
    exam = make_exam()
    uses = [Use(unicodedata.normalize("NFD", "José"), 1), Use("bo", 2), Use("cy", 1), Use("cy", 3, attempt=2)]
    report_usage(pool=exam.pool, uses=uses)
    return exam


@pytest.fixture
def score(tmp_path):
    def run(content, *arguments):
        (file := tmp_path / "r.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        out, run.notes = command("score_responses", file, *(arguments or ["--pool=pool"]))
        return list(csv.DictReader(io.StringIO(out)))

    return run


def workbook(text):
    book = openpyxl.Workbook()
    for row in csv.reader(text.splitlines()):
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_results_come_in_order_of_first_mention_from_frozen_or_present_parameters(exam, score):
    items = [item.parameters for item in exam.bank.items.order_by("pk")[:6]]
    scores = [[1, 0, 1, None, None, None], [None, None, None, 0, 1, 0]]
    expected = estimate_abilities(items, scores, scale=1.7, method="map", prior=(-0.5, 2))
    options = ["--method=map", "--prior", -0.5, 2, "--transform", 10, 50, "--pass-mark", expected.theta.mean()]
    by_bank = score(LONG, "--bank=bank", *options)
    exam.bank.items.update(b=2)
    rows = score(LONG, "--pool=pool", *options)
    assert list(rows[0]) == ["candidate", "raw", "theta", "se", "scaled", "flag", "passed", "attempt", "form"]
    assert [(row["candidate"], row["raw"], row["form"]) for row in rows] == [("José", "2", "1"), ("bo", "1", "2")]
    for row, other, theta, se in zip(rows, by_bank, expected.theta, expected.se, strict=True):
        assert [float(row[key]) for key in ("theta", "se", "scaled")] == pytest.approx(
            [theta, se, 50 + 10 * theta], abs=1e-3
        )
        assert row["passed"] == ("yes" if theta > expected.theta.mean() else "no") and other.items() <= row.items()
    assert score(LONG, "--bank=bank", *options) != by_bank


@pytest.mark.parametrize(
    "content",
    [
        WIDE,
        WIDE.replace("candidate", ""),
        WIDE.replace("candidate,", "").replace(",,,", ",NA,NA,NA").replace(",", " "),
        "Student ID,item_1,item_2,item_3\nJosé,1,1,0\nbo,0,0,1\n",
        LONG.replace(",", ";").replace(";1\n", ";1,0\n").replace("\n", "\r\n").encode("cp1252"),
        LONG.replace(",", "\t").encode("utf-16"),
        LONG.replace("\n", "\r"),
        "sep=|\n" + LONG.replace(",", "|"),
        "\ufeffSpring sitting\n\n" + LONG.replace("candidate,item,score", " Person , Item ID , Points "),
        LONG.replace(",1\n", ",TRUE\n").replace("bo,I005", "\ncandidate,item,score\nbo,I005") + "bo,I009,NA\n",
        LONG.replace("José,", '"José" ,').replace("\n", ",\n"),
        "".join(f"{f'{n},' * bool(n)}{line}\n" for n, line in enumerate(LONG.splitlines())),
        WIDE.replace("I00", "i00"),
        WIDE.replace("candidate,", "candidate,name,").replace("José,", "José,J. Díaz,").replace("bo,", "bo,,"),
        f"```\n{LONG}```\n",
        workbook(LONG),
        workbook("\nA title\n" + WIDE),
    ],
    ids=lambda value: "",
)
def test_a_file_is_read_however_it_was_saved(score, content, monkeypatch):
    expected = score(LONG)
    monkeypatch.setattr(table, "ROWS_AT_ONCE", 2)
    monkeypatch.setattr(table, "TITLE_ROWS", 3)
    assert score(content) == expected
    monkeypatch.setattr(splitting, "FIRST_PIECE", 70)
    monkeypatch.setattr(splitting, "PIECE", 12)
    assert score(content) == expected


def test_what_is_missing_or_extreme_is_flagged(score):
    rows = score(
        "candidate,form,item_1,item_2,item_3\na,1,1,1,1\nb,2,0,0,0\n=c,4,1,,0\nd,5,,,\n", "--pool=pool", "--method=ml"
    )
    assert [(row["candidate"], row["flag"], row["theta"]) for row in rows if row["flag"] != "incomplete"] == [
        ("a", "perfect", "6.0000"),
        ("b", "zero", "-6.0000"),
        ("d", "absent", ""),
    ]
    assert rows[2]["candidate"] == "'=c" and "ignored, and not counted as wrong): 1" in score.notes


def test_attempts_are_kept_apart_and_the_pools_pass_mark_is_used(exam, score):
    Pool.objects.update(blueprint={**exam.pool.blueprint, "pass_mark": 0})
    rows = score("candidate,attempt,item_1,item_2,item_3\ncy,2,1,1,1\ncy,1,0,0,0\n")
    assert [(row["attempt"], row["form"], row["passed"]) for row in rows] == [("2", "3", "yes"), ("1", "1", "no")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LONG + "Bo,I004,1\n", 'row 8: Candidate "Bo" has had no form of the pool'),
        (LONG + "a b,I004,1\na\xa0b,I005,1\n", "row 9: .* differs from an earlier one only in its spaces"),
        (LONG + ",I004,1\n", "row 8: It names no candidate"),
        (LONG + "\nbo,I04,1\n", 'row 9: The pool "pool" has no item "I04". Did you mean'),
        (LONG + "bo,I001,1\n", 'row 8: Item I001 is not on form 2, which candidate "bo" was given'),
        (LONG + "bo,I004,0\n", 'row 8: Candidate "bo" has a second score for item I004'),
        (LONG + "cy,I001,0\n", "row 8: .* has had 2 attempts. Add an attempt column"),
        *(
            (LONG.replace("I005,1", f"I005,{bad}"), "row 6: Item I005 needs a whole-number score from 0 to 1")
            for bad in ("2", "-1", "0.5", "B", "100%", "1e99")
        ),
        (LONG.replace("I005,1", "I005,1,0"), "row 6: It has more cells"),
        (LONG.replace("bo,I005", '"bo,I005'), "Row 6 has a quotation mark"),
        (WIDE.replace("NA,0", "0"), "row 3: It has fewer cells"),
        (WIDE + "bo,,,,1,1,1\n", 'has 1 error.\nr.csv, row 4: Candidate "bo" is in row 3 too'),
        (WIDE.replace("I006", "total"), 'row 1: The pool "pool" has no item "total"'),
        (WIDE.replace("I006", "I005"), "row 3: .* second score for item I005"),
        ("candidate,form,item_1\nbo,1,1\n", "row 2: .* was given form 2, not form 1"),
        ("candidate,form,item_1\nnew,6,1\n", "row 2: .* numbered from 1 to 5"),
        ("candidate,attempt,item_1\nbo,first,1\n", "row 2: The attempt must be a whole number"),
        ("candidate,attempt,item_1\nbo,2,1\n", "row 2: .* no form of the pool on attempt 2"),
        ("candidate,item_4\nbo,1\n", 'no item "item_4"'),
        ("candidate,item\nbo,I001\n", "no column of scores"),
        ("item,score\nI001,1\n", "no column of candidates"),
        ("candidate,item,score,score\nbo,I004,1,0\n", 'Two columns are called "score"'),
        ("candidate,item,score\n", "no candidates"),
        ("candidate\nbo\n", "holds no score"),
        ("\n", "is empty"),
        (LONG + "bo,I009,1\n" * 50, "has 99 errors(?s:.*)and 69 more"),
    ],
    ids=lambda value: "",
)
@pytest.mark.parametrize("first_piece", [45, 1000])
def test_a_fault_is_refused_by_row_and_nothing_is_written(score, tmp_path, monkeypatch, content, message, first_piece):
    monkeypatch.setattr(splitting, "FIRST_PIECE", first_piece)
    monkeypatch.setattr(splitting, "PIECE", 12)
    with pytest.raises(CommandError, match=message):
        score(content, "--pool=pool", "--output", tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_a_header_is_matched_loosely_only_where_it_can_mean_one_item(exam, score):
    for old, new in (("I001", "12"), ("I002", "ab"), ("I003", "AB")):
        exam.bank.items.filter(code=old).update(code=new)
    assert score("candidate,X12,AB\nz,1,0\n", "--bank=bank") == score("candidate,12,AB\nz,1,0\n", "--bank=bank")
    with pytest.raises(CommandError, match='no item "Ab"'):
        score("candidate,12,Ab\nz,1,0\n", "--bank=bank")


def test_a_bank_scores_retired_items_but_not_uncalibrated_ones(exam, score):
    exam.bank.items.update(status="retired")
    assert len(score(WIDE, "--bank=bank")) == 2
    exam.bank.items.filter(code="I005").update(model="", a=None, b=None)
    with pytest.raises(CommandError, match="row 6: Item I005 is not calibrated"):
        score(LONG, "--bank=bank")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method=eap"], "exactly one of"),
        (["--pool=pool", "--bank=bank"], "exactly one of"),
        (["--pool=pool", "--transform", "nan", 1], "slope above 0"),
        (["--pool=pool", "--pass-mark=inf"], "must be a number"),
        (["--pool=pool", "--output", "FILE"], "would overwrite the responses"),
    ],
)
def test_a_mistaken_option_is_explained(score, tmp_path, arguments, message):
    with pytest.raises(CommandError, match=message):
        score(LONG, *(tmp_path / "r.csv" if argument == "FILE" else argument for argument in arguments))


def test_the_command_reproduces_the_official_enem_scores(test_data):
    folder = test_data / "scoring"
    command("import_bank", folder / "enem-2022-items.csv", "--bank=enem", "--scale=1")
    out, _ = command(
        "score_responses", folder / "enem-2022-responses.csv", "--bank=enem", "--transform", 129.635, 500.03
    )
    official = csv.DictReader((folder / "enem-2022-official.csv").read_text().splitlines())
    assert {row["candidate"]: float(row["scaled"]) for row in csv.DictReader(out.splitlines())} == pytest.approx(
        {row["candidate"]: float(row["official"]) for row in official}, abs=0.1
    )


@pytest.mark.database
@pytest.mark.django_db(transaction=True)
def test_many_forms_are_read_over_two_connections(score, monkeypatch):
    expected = score(LONG)
    monkeypatch.setattr(conversion, "MANY_FORMS", 2)
    assert score(LONG) == expected


@pytest.mark.parametrize("saved", [str, workbook])
def test_a_file_may_have_a_column_for_each_item_besides_the_usual_limit(score, settings, saved):
    settings.ITEMBANK = {"MAX_COLUMNS": 3}

    def file(remarks):
        return saved(f"candidate,I001{''.join(f',note{n}' for n in range(remarks))}\nbo,1{',x' * remarks}\n")

    # The bank has 9 items.
    assert score(file(10), "--bank=bank")[0]["raw"] == "1"
    with pytest.raises(CommandError, match="limit of 12 columns"):
        score(file(11), "--bank=bank")
