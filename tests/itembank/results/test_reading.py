"""What a response file means, where that is not plain."""

import pytest
from django.core.management import CommandError

from itembank.models import Item
from tests.assembly.runs.helpers import command
from tests.factories import make_bank, make_pool
from tests.itembank.results.conftest import results, small_pool, table

pytestmark = pytest.mark.django_db
HEAD = "candidate,Q1,Q2,Q3,Q4\n"
MOODLE = (
    "Surname,Email address,State,Grade/4.00,Q. 1 /1.00,Q. 2 /1.00,Q. 3 /1.00,Q. 4 /1.00\n"
    "One,c@example.org,Finished,2.00,1.00,0.00,1.00,-\nOverall average,,,2.00,1.00,0.00,0.50,0.00\n"
)


@pytest.fixture
def score(run):
    """Against four items whose keys are B, C, A and D, of five options."""
    for item, key in zip(make_bank("f", items=4).items.order_by("pk"), "BCAD", strict=True):
        Item.objects.filter(pk=item.pk).update(
            code=f"Q{item.code[-1]}", key=[key], options=["red", "blue", "NA", "4", "-"]
        )

    def score(content, *options):
        return {
            row["candidate"]: row
            for row in table(run("score_responses", content, "--bank=f", "--pass-mark=0", *options))
        }

    return score


@pytest.mark.parametrize(
    ("content", "refusal", "options", "raw"),
    [
        (
            HEAD + "P1,B,C,A,C\nP2,b,a,a,c\n",
            "^The cells of r.csv, .* give --answers.$",
            "--answers",
            {"P1": 3, "P2": 2},
        ),
        (HEAD + "P1,2,3,1,3\nP2,2,1,5,4\n", "give --answers", "--answers", {"P1": 3, "P2": 2}),
        (HEAD + "P1,blue,NA,Red,4\nP2,blue,-,red,red\n", "give --answers", "--answers", {"P1": 4, "P2": 2}),
        (HEAD + "P1,1,9,.,0\n", "give --omitted 9 or --not-presented 9", "--omitted 9 .", {"P1": 1}),
        ("Q1,Q2,Q3,Q4\n1,0,1,0\n1,1,1,0\n", "--map candidate=row", "--map candidate=row", {"1": 2, "2": 3}),
        ("candidate,Q1,Q2,gender,total\nP1,1,0,1,1\n", '--ignore "gender"', "--ignore gender total", {"P1": 1}),
        (
            '"file","score","Roll","q1","q2","q3","q4"\n"s.png","2.0","1001","B","C","","AD"\n',
            "--map candidate=COLUMN",
            "--answers --map candidate=Roll --ignore score --blank wrong",
            {"1001": 2},
        ),
        (
            "10001   bcad\n10002   b ac\n",
            "Give --map candidate=1-8 responses=9-12 --answers",
            "--map candidate=1-8 responses=9-12 --answers --blank wrong",
            {"10001": 4, "10002": 2},
        ),
        (
            "candidate,item,points,correct\nP1,Q1,1,0\nP1,Q2,1,1\n",
            '"points" and "correct"',
            "--map score=correct",
            {"P1": 1},
        ),
        ("id,username,item,score\n1,u,Q1,1\n2,u,Q2,1\n", '"id" and "username"', "--map candidate=username", {"u": 2}),
        (
            "student_id,student,item,score\n1,Same,Q1,1\n2,Same,Q3,0\n",
            "--map candidate=student_id or --map candidate=student",
            "--map candidate=student_id",
            {"1": 1, "2": 0},
        ),
        ("candidate,item,response\nP1,Q1,True\n", "answers or scores", "--map score=response", {"P1": 1}),
    ],
)
def test_a_refusal_names_the_options_that_read_the_file(score, content, refusal, options, raw):
    with pytest.raises(CommandError, match=refusal):
        score(content)
    rows = score(content, *options.split())
    assert {name: int(row["raw"]) for name, row in rows.items()} == raw and all(row["passed"] for row in rows.values())


@pytest.mark.parametrize("options", ["", "--map candidate=B --ignore Grade/4.00"])
def test_moodles_grades_need_no_option(score, options):
    assert {name: row["raw"] for name, row in score(MOODLE, *options.split()).items()} == {"c@example.org": "2"}


def test_columns_that_agree_need_no_choice(score):
    assert list(score("student_id,examinee,item,points,resp\n1,a,Q1,1,B\n1,a,Q2,0,A\n2,b,Q1,0,C\n")) == ["a", "b"]


def test_a_dash_is_an_omission(score):
    rows = score(HEAD + "P1,1.00,-,-,-\nP2,1.00,0.00,0.00,0.00\n")
    assert rows["P1"] | {"candidate": "P2"} == rows["P2"] and rows["P1"]["passed"] == "no"


@pytest.mark.parametrize(
    "content", [HEAD + "P1,1,,NA,\n", "candidate,item,score\nP1,Q1,1\nP1,Q2,\nP1,Q3,NA\nP1,Q4,.\n"]
)
def test_nobody_passes_or_fails_until_blanks_are_explained(score, run, content):
    found = [score(content, *options)["P1"] for options in ([], ["--blank=wrong"], ["--blank=skip"])]
    assert [(row["passed"], row["flag"]) for row in found] == [("", "incomplete"), ("no", ""), ("yes", "perfect")]
    score(content)
    assert "--blank wrong" in run.notes


def test_a_few_right_answers_and_many_blanks_do_not_pass_in_a_pool(run):
    small_pool(make_bank(items=20), [range(20)], pass_mark=0)
    content = "candidate,item,score\n" + "".join(f"P1,I00{n},1\n" for n in range(1, 5))
    found = [
        table(run("score_responses", content, "--pool=pool", "--form=1", *more))[0] for more in ([], ["--blank=wrong"])
    ]
    assert [(row["raw"], row["passed"], row["flag"]) for row in found] == [("4", "", "incomplete"), ("4", "no", "")]


def test_names_as_r_writes_them_are_found(score):
    for old, new in (("Q1", "Item 1"), ("Q2", "A01-00"), ("Q3", "7 up")):
        Item.objects.filter(code=old).update(code=new)
    assert score('"","Item.1","A01.00","X7.up"\n"1",1,0,1\n')["1"]["raw"] == "2"


def test_scores_that_may_count_from_1_get_a_warning(score, run):
    Item.objects.update(model="GRM", b=None, steps=[-1, 0, 1, 2])
    for content, warns in (("P1,1,1,1,1\nP2,4,3,2,4\n", True), ("P1,1,0,1,1\nP2,4,3,2,4\n", False)):
        score(HEAD + content)
        assert ("no score is 0" in run.notes) == warns


def test_a_bank_says_which_items_did_not_count_in_their_pool(score, run):
    make_pool(Item.objects.first().bank, [range(4)]).items.filter(code="Q4").update(field_test=True)
    assert score(HEAD + "P1,1,1,0,1\n")["P1"]["raw"] == "3" and "pretest items in a pool: Q4" in run.notes


def test_moodles_numbers_are_positions_in_a_pool_and_its_marks_must_be_the_items(score, load):
    small_pool(Item.objects.first().bank, [[3, 2, 1, 0]])
    options = ("--form=1", "--map", "candidate=Email address", "--ignore", "Grade/4.00")
    with pytest.raises(CommandError, match='Q3 has a top score of 1, but its column is "Q. 2 /2.00"'):
        load(MOODLE.replace("2 /1.00", "2 /2.00"), *options)
    load(MOODLE, *options)
    assert (
        results("--by=time")["c@example.org"]["raw:60"] == "1"
        and results("--by=time")["c@example.org"]["raw:30"] == "0"
    )


@pytest.mark.parametrize(
    ("item", "marks"),
    [
        (
            {"kind": "single", "key": ["B"]},
            {"B": 1, "b": 1, "2": 1, "2.0": 1, "A": 0, "AB": 0, "B,C": 0, "*": 0, "-": 0},
        ),
        ({"kind": "single", "key": ["B"], "steps": [0, 1]}, {"B": 2, "A": 0}),
        ({"kind": "multiple", "key": ["A", "C"]}, {"AC": 1, "c,a": 1, "1 3": 1, "13": 1, "A": 0, "ABC": 0}),
        ({"kind": "multiple", "key": ["A", "C"], "steps": [0, 1]}, {"AC": 2, "A": 1, "ABC": 1, "AB": 0, "B": 0}),
        ({"kind": "multiple", "key": ["A", "C"], "steps": [0, 1, 2]}, {"AC": 3, "A": 0}),
        ({"kind": "short", "key": ["Москва", "NA", "1,5"]}, {"москва": 1, " МОСКВА ": 1, "na": 1, "1,5": 1, "1.5": 0}),
        ({"kind": "open", "key": [], "steps": [0, 1, 2]}, {"0": 0, "3": 3}),
        ({"kind": "", "key": ["D"], "options": []}, {"d": 1, "4": 1, "A": 0}),
    ],
)
def test_answers_earn_what_our_qti_gives_them(score, item, marks):
    Item.objects.filter(code="Q1").update(**item, **({"model": "GPCM", "b": None} if "steps" in item else {}))
    content = "candidate,item,answer\n" + "".join(f'p{place},Q1,"{text}"\n' for place, text in enumerate(marks))
    assert [int(row["raw"]) for row in score(content, "--answers").values()] == list(marks.values())


@pytest.mark.parametrize(
    ("change", "cell", "message"),
    [
        ({}, "F", 'options A to E, and "F" is none of them. If it is a code, give --omitted F'),
        ({}, "0", '"0" is none of them'),
        ({}, "99", "--omitted 99"),
        ({"kind": "open", "key": []}, "An essay", "It is an open response"),
        ({"kind": "", "key": []}, "A", "has no key here"),
    ],
)
def test_an_answer_that_cannot_be_marked_is_refused(score, change, cell, message):
    Item.objects.filter(code="Q1").update(**change)
    with pytest.raises(CommandError, match=f"row 2: Item Q1 .*{message}"):
        score(f"{HEAD}P1,{cell},C,A,D\n", "--answers")


def test_the_public_answers_of_sat12_give_the_published_figures(test_data, tmp_path, load):
    (blueprint := tmp_path / "b.toml").write_text("length = 32\nmax_overlap = 31\n")
    command("import_bank", (folder := test_data / "sittings") / "sat12-items.csv", "--bank=b")
    command("assemble", blueprint, "--bank=b", "--pool=pool", "--forms=1")
    command("publish_pool", "pool")
    load(
        (folder / "sat12-answers.csv").read_bytes(), "--answers", "--form=1", "--map", "candidate=row", "--omitted", "8"
    )
    assert sum(int(row["raw"]) for row in results().values()) == 10_921
    command("set_scoring", "pool", "--accept", "Item.32=C", "--reason=Miskeyed")
    assert sum(int(row["raw"]) for row in results().values()) == 10_921 + 266


def test_the_public_answers_of_a_licensing_exam_are_marked(test_data, run):
    command("import_bank", (folder := test_data / "sittings") / "credential-items.csv", "--bank=b", "--scale=1")
    options = [
        "--bank=b",
        "--answers",
        "--blank=wrong",
        "--not-presented=N",
        "--ignore",
        *(f"L{n}" for n in range(171, 201)),
    ]
    rows = table(run("score_responses", (folder / "credential-answers.csv").read_bytes(), *options))
    assert (len(rows), sum(int(row["raw"]) for row in rows)) == (1636, 201_739)
