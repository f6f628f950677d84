"""One policy gives the tables, the printed keys, the fairness figures, the API's scores and the results."""

import math
import re
from itertools import product

import numpy as np
import pytest
from django.core.management import CommandError

from itembank import irt
from itembank.models import AuditEntry, Item, Pool
from itembank.scoring import estimate_abilities
from tests.assembly.runs.helpers import command
from tests.callers import with_token
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, address
from tests.itembank.results.conftest import results, small_pool, table


def change(*options):
    return command("set_scoring", "pool", "--reason=For a test", *options)[0]


def cut_of(sitting, codes, mark=0.4):
    return math.ceil(sum(irt.probabilities(sitting.items[code], mark, scale=1.7)[0, 1] for code in codes))


def tables():
    return {(row["form"], row["raw"]): row for row in table(command("export_pool", "pool", "--format=tables")[0])}


def by_hand(sitting, drop="", credit="", accept=""):
    found = {}
    for name, (_form, answers) in sitting.people.items():
        counted = {code: one for code, one in answers.items() if code != drop}
        raw = sum(one == "A" or code == credit or (code, one) == (accept, "C") for code, one in counted.items())
        found[name] = (str(raw), "yes" if raw >= cut_of(sitting, counted) else "no")
    return found


@pytest.mark.database
@pytest.mark.parametrize("action", ["", "drop", "credit", "accept"])
def test_every_way_to_a_result_gives_the_one_that_is_calculated_by_hand(sitting, run, coordinator, action):
    code, before = sitting.forms[0][2], by_hand(sitting)
    expected = by_hand(sitting, **{action: code} if action else {})
    if action:
        option, stored = (f"--{action}", code + "=c" * (action == "accept")), results()
        changed = sum(before[name][1] != expected[name][1] for name in before)
        assert (
            changed
            and f"Decisions that would change: {changed} " in change(*option, "--dry-run")
            and results() == stored
        )
        assert f"Decisions changed: {changed} " in change(*option) and "already" in change(*option)
        assert re.match(f"Item {code}: .* Reason: For a test", AuditEntry.objects.get(action="set_scoring").detail)
    change("--transform", 50, 200, "--round", 10, "--limits", 100, 300)
    stored, printed = results(), tables()
    assert {name: (row["raw"], row["passed"]) for name, row in stored.items()} == expected
    for row in table(run("score_responses", sitting.text, "--pool=pool", "--answers")):
        line = printed[row["form"], row["raw"]]
        assert row == stored[row["candidate"]] and float(row["scaled"]) == float(line["scaled"])
        assert (
            (row["passed"] == "yes") == (int(row["raw"]) >= int(line["raw_pass_mark"])) == (float(row["scaled"]) >= 220)
        )
    assert {float(row["scaled"]) for row in stored.values()} <= set(range(100, 301, 10))

    cut, token = (
        cut_of(sitting, [one for one in sitting.forms[0] if (action, one) != ("drop", code)]),
        with_token(sitting.pool),
    )
    assert token.get(f"pools/{sitting.pool.pk}/forms/1/table/").json()["raw_pass_mark"] == cut
    key = Page(coordinator, address(sitting.pool, "forms/1/key")).text
    assert f"The raw cut score on this form is {cut}," in key
    assert {"": "", "drop": "Dropped", "credit": "Credited to all", "accept": "Also accepts C"}[action] in key
    figures = Pool.objects.get().summary["fairness"]["pass_mark"]
    assert figures["hardest"]["raw_mark"] == int(printed[str(figures["hardest"]["form"]), "0"]["raw_pass_mark"])
    command("verify_pool", "pool")
    assert Pool.objects.get().summary["fairness"]["pass_mark"] == figures
    if action != "accept":
        records = [
            {"candidate": name, "scores": [int(one == "A") for one in sat[1].values()]}
            for name, sat in sitting.people.items()
        ]
        answer = token.post(f"pools/{sitting.pool.pk}/scores/", {"records": records}).json()["records"]
        assert {one["candidate"]: (str(one["raw"]), "yes" if one["passed"] else "no") for one in answer} == expected
    if action:
        change("--restore", code)
        assert {name: (row["raw"], row["passed"]) for name, row in results().items()} == before


def test_the_chance_of_passing_is_that_of_every_pattern_under_the_policy(sitting):
    def exact(form, passes):
        items = [sitting.items[code] for code in sitting.forms[form - 1]]
        patterns, chances = np.array(list(product((0, 1), repeat=8))), irt.expected_score(items, 0.4, scale=1.7)[0]
        return np.where(patterns, chances, 1 - chances).prod(axis=1) @ passes(items, patterns)

    hardest = sitting.pool.summary["fairness"]["pass_mark"]["hardest"]
    by_raw = exact(
        hardest["form"],
        lambda items, patterns: patterns.sum(axis=1) >= cut_of(sitting, sitting.forms[hardest["form"] - 1]),
    )
    assert hardest["chance_by_own_mark"] == pytest.approx(by_raw, abs=1e-4)
    change("--decide=ability")
    fairness = Pool.objects.get().summary["fairness"]
    by_ability = exact(
        hardest["form"], lambda items, patterns: estimate_abilities(items, patterns, scale=1.7).theta >= 0.4
    )
    assert fairness["pass_mark"]["hardest"]["chance_by_own_mark"] == pytest.approx(by_ability, abs=0.02)
    assert len(fairness["findings"]) == 4 and "ability estimate decides" in fairness["findings"][-1]


def test_where_the_ability_decides_no_table_says_who_passes(sitting, coordinator):
    change("--decide=ability", "--method=map", "--prior", 0.5, 2, "--transform", 10, 50, "--round", 1)
    for name, row in list(results().items())[:40]:
        answers = sitting.people[name][1]
        items, scores = [sitting.items[code] for code in answers], [[one == "A" for one in answers.values()]]
        (theta,) = estimate_abilities(items, scores, scale=1.7, method="map", prior=(0.5, 2)).theta
        assert float(row["theta"]) == pytest.approx(theta, abs=1e-3)
        assert (row["passed"] == "yes") == (theta >= 0.4) == (float(row["scaled"]) >= 54)
    assert {row["raw_pass_mark"] for row in tables().values()} == {""}
    assert "does not say who passes" in Page(coordinator, address(sitting.pool, "forms/1/key")).text


def test_tables_follow_the_prior_or_do_without_one(sitting):
    usual = float(tables()["1", "4"]["theta"])
    change("--prior", 2, 1)
    assert float(tables()["1", "4"]["theta"]) > usual + 0.2
    change("--method=ml")
    items = [sitting.items[code] for code in sitting.forms[0]]
    assert irt.expected_score(items, float(tables()["1", "4"]["theta"]), scale=1.7).sum() == pytest.approx(4, abs=0.002)


def test_an_earlier_pool_keeps_its_rule_and_tables_and_options_work_as_they_did(sitting, run):
    def scored(*options):
        return table(run("score_responses", sitting.text, "--pool=pool", "--answers", *options))

    by_raw, with_option = scored(), scored("--pass-mark=0.4")
    assert "the ability decides" in run.notes and with_option != by_raw
    assert [row["passed"] for row in scored("--transform", 100, 500)] == [row["passed"] for row in by_raw]
    Pool.objects.update(scoring={})
    assert scored() == with_option == scored("--method=eap")
    assert all((row["passed"] == "yes") == (float(row["theta"]) >= 0.4) for row in with_option)
    change("--drop", sitting.forms[1][0])
    assert all(
        (int(row["raw"]) >= int(row["raw_pass_mark"])) == (float(row["theta"]) >= 0.4) for row in tables().values()
    )
    change("--decide=raw", "--restore", sitting.forms[1][0])
    assert scored() == by_raw


def test_a_pool_without_parameters_takes_a_raw_cut_that_moves_with_a_dropped_item(db, load, coordinator):
    (bank := make_bank(items=6)).items.update(model="", a=None, b=None)
    pool = small_pool(bank, [range(5), range(1, 6)])
    load("candidate,form,item_1,item_2,item_3,item_4,item_5\nada,1,0,1,1,1,0\nbo,2,0,1,1,1,0\n")
    for refused in ("--pass-mark=0", "--decide=ability", "--raw-cut=6"):
        with pytest.raises(CommandError, match="without parameters|top score of a form"):
            change(refused)
    assert "2 to fail" in change("--raw-cut=5") and "Decisions changed: 0" in change("--drop=I001")
    assert "2 to pass" in change("--raw-cut=3", "--credit=I006")
    assert [(row["raw"], row["passed"]) for row in results().values()] == [("3", "yes"), ("4", "yes")]
    change("--raw-cut=5")
    assert "raw cut score on this form is 4." in Page(coordinator, address(pool, "forms/1/key")).text


def test_scores_that_cannot_be_marked_again_are_counted(pool, load):
    load("candidate,form,item_1,item_2,item_3\nada,1,1,0,1\nbo,2,1,0,1\n")
    assert "further accepted answer: 1. Those scores cannot be marked again" in change("--accept", "I001=B")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--drop I099", 'no item "I099"'),
        ("--drop I009", "in none of the pool's forms"),
        ("--drop I001 --credit I001", "only one of these"),
        ("--drop I001 I002 I003", "nothing to score"),
        ("--accept I001=D", "options A to C"),
        ("--accept I001=BC", "takes one option"),
        ("--accept I001", "ITEM=ANSWERS"),
        ("--pass-mark 18", "is an ability"),
        ("--raw-cut 2", "as an ability"),
        ("--round 1", "slope and intercept"),
        ("--transform 10 50 --limits 50 80", "the cut score is 50"),
        ("--transform 10 50 --round 0", "step above 0"),
        ("--prior 0 900", "too wide"),
        ("--drop I001 --reason=", "Give a reason"),
    ],
)
def test_a_mistaken_change_is_refused(pool, options, message):
    with pytest.raises(CommandError, match=message):
        change(*options.split())
    assert Pool.objects.get().scoring == pool.scoring


def test_short_and_multiple_answers_are_accepted_whole(db, load):
    (bank := make_bank(items=3)).items.filter(code="I001").update(kind="short", key=["one"])
    Item.objects.filter(code="I002").update(kind="multiple", key=["A", "B"])
    small_pool(bank, [range(3)])
    load('candidate,form,I001,I002,I003\nada,1,"1,0",AC,B\nbo,1,x=1,C,B\n', "--answers")
    change("--accept", r"I001=1\,0, X=1", "I002=A,C")
    assert [row["raw"] for row in results().values()] == ["2", "1"]


@pytest.mark.database
def test_a_release_stays_as_it_was_and_the_next_lists_the_differences(sitting, tmp_path):
    first = results()
    assert "Release 1 has 400 results" in command("release_results", "pool")[0]
    change("--drop", code := sitting.forms[0][2])
    change("--restore", code)
    assert "Nothing has changed since release 1" in command("release_results", "pool")[0]
    change("--credit", code)
    second, said = results(), command("release_results", "pool", "--output", file := tmp_path / "changes.csv")[0]
    changed = {name for name in first if first[name] != second[name]}
    decided = [name for name in first if first[name]["passed"] != second[name]["passed"]]
    assert f"0 added, {len(changed)} changed, {len(decided)} with another decision" in said
    rows = table(file.read_text())
    assert {row["candidate"] for row in rows} == changed and [
        row["candidate"] for row in rows[: len(decided)]
    ] == decided
    assert (rows[0]["passed_before"], rows[0]["passed_after"]) == ("no", "yes")
    assert (results("--release=1"), results("--release=2")) == (first, second)
    assert AuditEntry.objects.filter(action="release_results").count() == 2
