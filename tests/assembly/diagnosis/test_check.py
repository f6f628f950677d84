import json
from dataclasses import replace

import numpy as np
import pytest

from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec, SpecError
from assembly.diagnosis import apply_edits, changes, check_blueprint
from assembly.diagnosis.conflicts import irreducible
from assembly.diagnosis.subproblem import Answer, Clock, Subproblem
from assembly.snapshot import Snapshot
from itembank.conditions import one_of
from itembank.models import Stimulus
from tests.assembly.blueprints import plain

GEOMETRY = 'topic == "geometry"'


def blueprint(*rules, length=10, max_overlap=4, **settings):
    return BlueprintSpec(length, max_overlap, rules=rules, **settings)


def check(bank, spec, **options):
    return check_blueprint(spec, Snapshot.of_bank(bank), **{"seconds": 600, **options})


def edits(diagnosis):
    return [[(edit.key, edit.field, edit.new) for edit in change.edits] for change in diagnosis.changes]


def anchors(*numbers):
    return RuleSpec("anchors", "include", where=one_of("id", [f"I{number:03}" for number in numbers]))


def set_status(bank, status, numbers):
    bank.items.filter(code__in=[f"I{number:03}" for number in numbers]).update(status=status)


def test_a_rule_that_asks_for_more_than_is_active(bank):
    set_status(bank, "draft", range(2, 20, 3))
    set_status(bank, "retired", range(20, 33, 3))
    rules = RuleSpec("time", "sum", attribute="time", max=2000), RuleSpec("shapes", "count", where=GEOMETRY, min=12)
    diagnosis = check(bank, blueprint(*rules, length=20))
    assert diagnosis.message.splitlines()[:8] == [
        "Proved impossible: no form can meet this blueprint.",
        "",
        "The conflict:",
        '  - Rule "shapes" asks for at least 12 items where topic is geometry; '
        "9 are active and calibrated (6 more are drafts and 5 are retired).",
        "  To meet the rule, the bank needs usable items: 3 more where topic is geometry.",
        "",
        "The smallest change found:",
        '  - Lower the minimum of rule "shapes" from 12 to 9. That leaves little room for a pool.',
    ]
    assert json.loads(json.dumps(diagnosis.as_dict()))["changes"][0]["edits"] == [
        {"key": "rules.1", "field": "min", "old": 12, "new": 9}
    ]


def test_information_out_of_reach(bank):
    diagnosis = check(bank, blueprint(information=[BoundSpec(0, 0.1), BoundSpec(2, 30, 40)]))
    best = sum(sorted(plain.information([item], 2) for item in bank.items.all())[-10:])
    assert [conflict.keys for conflict in diagnosis.conflicts] == [["information.1"]]
    above, below = np.ceil(best * 100) / 100, np.floor(best * 100) / 100
    assert diagnosis.conflicts[0].finding == f"In a form of 10 items, information at 2.0 can reach {above:g} at most."
    assert edits(diagnosis) == [[("information.1", "min", below)]]
    assert "would leave room for up to 3 forms" in diagnosis.changes[0].text


def test_rules_that_overfill_a_form_offer_each_way_out(bank):
    each = RuleSpec("every topic", "count", each="topic", min=3)
    diagnosis = check(bank, blueprint(each, RuleSpec("shapes", "count", where=GEOMETRY, min=6)))
    assert diagnosis.conflicts[0].keys == ["rules.0", "rules.1", "length"]
    assert diagnosis.conflicts[0].finding == "That takes at least 12 items."
    assert edits(diagnosis) == [[("length", "length", 12)], [("rules.0", "min", 2)], [("rules.1", "min", 4)]]


def test_separate_conflicts_are_all_named_and_mended_together(bank):
    rules = RuleSpec("quick", "mean", attribute="time", max=20), RuleSpec("shapes", "count", where=GEOMETRY, min=21)
    diagnosis = check(bank, spec := blueprint(*rules, length=25, max_overlap=24))
    assert sorted(conflict.keys for conflict in diagnosis.conflicts) == [["rules.0"], ["rules.1"]]
    (change,) = diagnosis.as_dict()["changes"]
    assert check(bank, apply_edits(spec, change["edits"])).verdict == "feasible"


def test_a_bank_too_small_for_one_form(bank):
    diagnosis = check(bank, blueprint(length=61))
    assert diagnosis.conflicts[0].finding == "The bank has only 60 active, calibrated items."
    assert edits(diagnosis) == [[("length", "length", 60)]]
    bank.items.all().delete()
    empty = check(bank, blueprint())
    assert (empty.verdict, empty.message) == ("impossible", "The bank is empty. Import or write items first.")


def test_a_conflict_that_only_whole_stimuli_have(bank):
    for number, item in enumerate(bank.items.order_by("pk")):
        item.stimulus = Stimulus.objects.get_or_create(bank=bank, code=f"S{number // 6}")[0]
        item.save()
    diagnosis = check(bank, blueprint(RuleSpec("sets", "per-stimulus", min=4, max=4)))
    assert (diagnosis.verdict, diagnosis.conflicts[0].keys) == ("impossible", ["rules.0", "length"])
    assert [("rules.0", "max", 5)] in edits(diagnosis) or [("rules.0", "min", 3)] in edits(diagnosis)


def test_anchors_that_are_enemies_in_the_bank(bank):
    bank.items.get(code="I001").enemies.add(bank.items.get(code="I003"))
    bank.items.get(code="I005").enemies.add(bank.items.get(code="I006"))
    assert [demand.text for demand in check(bank, blueprint(anchors(1, 2, 3))).conflicts[0].demands] == [
        'Rule "anchors" puts I001 and I003 in every form.',
        "The bank's enemies allow a form only one item of each of these sets: (I001 and I003).",
    ]


def test_anchors_above_the_overlap_limit(bank):
    spec = blueprint(anchors(1, 2, 3, 4, 5, 6))
    diagnosis = check(bank, spec, quick=True)
    assert diagnosis.conflicts[0].keys == ["rules.0", "max_overlap"]
    assert "6 anchors, so no second form can exist" in diagnosis.message
    assert edits(diagnosis)[0] == [("max_overlap", "max_overlap", 6)]
    assert check(bank, spec, forms=1).verdict == "feasible"
    assert "a pool holds at most 13 forms" in check(bank, replace(spec, max_overlap=6)).warnings[0]


def test_a_cap_below_the_least_possible_exposure(bank):
    spec = blueprint(RuleSpec("shapes", "count", where=GEOMETRY, min=5), max_exposure=0.2)
    diagnosis = check(bank, spec, quick=True)
    assert diagnosis.conflicts[0].keys == ["rules.0", "max_exposure"]
    assert diagnosis.conflicts[0].finding == "The least possible peak exposure is 25%."
    assert sorted(edits(diagnosis)) == [[("max_exposure", "max_exposure", 0.25)], [("rules.0", "min", 4)]]
    assert "barely above the least possible" in check(bank, replace(spec, max_exposure=0.25)).warnings[0]


def test_anchors_are_exempt_from_the_cap_but_what_they_bring_along_is_not(bank):
    assert check(bank, blueprint(anchors(1), max_exposure=0.2)).verdict == "feasible"
    pair = RuleSpec("pair", "all-or-none", where='id in ("I001", "I002")')
    (conflict,) = check(bank, blueprint(anchors(1), pair, max_exposure=0.2)).conflicts
    assert conflict.keys == ["rules.0", "rules.1", "max_exposure"]
    assert conflict.finding.startswith("The rules put I002 in every form.")


def test_a_cap_that_so_few_forms_cannot_keep(bank):
    spec = blueprint(max_exposure=0.18)
    assert "Ask for at least 6 forms" in check(bank, spec, forms=5).message
    assert check(bank, spec, forms=6).verdict == "feasible"


def test_earlier_pools_that_leave_no_form(bank):
    earlier = np.arange(60, dtype=np.int32).reshape(3, 20)
    form = check(bank, blueprint(), earlier=earlier).form
    assert max(np.bincount([(int(code[1:]) - 1) // 20 for code in form])) == 4
    diagnosis = check(bank, blueprint(max_overlap=3), earlier=earlier)
    assert diagnosis.conflicts[0].keys[0] == "earlier_pools"
    assert [("max_overlap", "max_overlap", 4)] in edits(diagnosis)


def test_a_form_that_misses_by_the_solvers_tolerance_is_no_form(bank):
    best = max(plain.information([item], 0) for item in bank.items.all())
    verdicts = [check(bank, blueprint(length=1, information=[BoundSpec(0, best + more)])).verdict for more in (0, 3e-8)]
    assert verdicts == ["feasible", "impossible"]


def test_running_out_of_time_proves_nothing(bank):
    diagnosis = check(bank, blueprint(length=61), seconds=1e-9)
    assert (diagnosis.verdict, diagnosis.conflicts, diagnosis.changes) == ("unknown", [], [])
    assert "none was proved impossible" in diagnosis.message


def test_limits_are_not_given_up_for_want_of_time(bank, monkeypatch):
    spec = blueprint(RuleSpec("geometry", "count", where=GEOMETRY, min=4), information=[BoundSpec(0, 50, 60)])
    subproblem, offered = Subproblem(spec, Snapshot.of_bank(bank), ()).of(spec), []
    for late in (Subproblem.relaxation, lambda self, clock: Answer("unknown")):
        first = iter([Subproblem.relaxation])
        with monkeypatch.context() as patch:
            patch.setattr(Subproblem, "relaxation", lambda *args, late=late, first=first: next(first, late)(*args))
            offered.append(list(changes._loosened(subproblem, subproblem.keys, Clock(600))))
    assert len(offered[0]) == 1
    assert offered[1] == []


def test_a_conflict_is_not_called_minimal_while_in_doubt():
    def verdict(rules):
        return "impossible" if {2, 5, 7} <= set(rules) else "unknown" if {2, 5} <= set(rules) else "feasible"

    assert irreducible(list(range(9)), verdict) == ([2, 5, 7], False)


def test_the_room_and_the_rule_that_binds(bank):
    rules = RuleSpec("shapes", "count", where=GEOMETRY, min=5), RuleSpec("time", "sum", attribute="time", max=900)
    room = check(bank, blueprint(*rules)).room
    assert (room.usable_items, room.ceiling, room.least_exposure) == (60, pytest.approx(4), pytest.approx(0.25))
    assert [(remark.key, remark.text.split("active. ")[1]) for remark in room.binding] == [
        ("rules.0", "Without it the ceiling would be 6.00. Write more items where topic is geometry.")
    ]
    assert "No rule is binding" in check(bank, blueprint()).message
    assert check(bank, blueprint(), quick=True).room is None


@pytest.mark.parametrize(
    ("spec", "warning"),
    [
        (blueprint(RuleSpec("r", "exclude", where="b > 9")), "matches no usable item, so it has no effect"),
        (blueprint(RuleSpec("r", "count", each="topic", min=1)), 'ignores topic "geometry"'),
        (blueprint(RuleSpec("r", "all-or-none", where='id in ("I001", "I002")')), "I002 is retired, so the rest"),
        (blueprint(RuleSpec("r", "include", where='id < "I003"')), "includes only 1 item: I002 is retired"),
        (blueprint(length=25), "only one form, since any two share at least 10 items"),
    ],
)
def test_what_is_probably_not_meant_is_pointed_out(bank, spec, warning):
    set_status(bank, "retired", range(2, 61, 3))
    diagnosis = check(bank, spec)
    assert diagnosis.verdict == "feasible"
    assert [warning in text for text in diagnosis.warnings if not text.startswith("Raw scores")] == [True]


def test_a_change_is_not_applied_to_a_blueprint_that_has_moved_on():
    edit = {"key": "rules.0", "field": "min", "old": 12, "new": 9}
    for spec in (blueprint(), blueprint(RuleSpec("r", "count", min=11))):
        with pytest.raises(SpecError, match="Check it again"):
            apply_edits(spec, [edit])


def test_the_compiled_search_finds_a_form_where_the_solver_finds_none_in_time(bank, monkeypatch):
    monkeypatch.setattr(Subproblem, "_whole_form", lambda *arguments: Answer("unknown"))
    spec = blueprint(RuleSpec("shapes", "count", where=GEOMETRY, min=5), information=[BoundSpec(0, 4.9, 5)])
    earlier = np.arange(60, dtype=np.int32).reshape(6, 10)
    diagnosis = check(bank, replace(spec, max_overlap=2), earlier=earlier)
    form = bank.items.filter(code__in=diagnosis.form)
    assert diagnosis.verdict == "feasible" and 4.9 <= plain.information(form, 0) <= 5
    assert form.filter(attributes__topic=["geometry"]).count() >= 5
    assert np.bincount([(int(code[1:]) - 1) // 10 for code in diagnosis.form]).max() <= 2


def test_the_check_names_implausible_items_unless_they_are_excluded(bank):
    bank.items.filter(code="I007").update(b=11.4)
    bank.items.filter(code="I009").update(a=0.05)
    diagnosis = check(bank, blueprint())
    assert [item["id"] for item in diagnosis.implausible_items] == ["I007", "I009"]
    assert "I007 (b = 11.4) and I009 (a = 0.05)" in diagnosis.message
    assert "implausible" not in check(bank, blueprint(RuleSpec("r", "exclude", where="b > 8 or a < 0.1"))).message


def test_a_bound_with_a_condition_is_named_in_a_conflict(bank):
    diagnosis = check(bank, blueprint(information=[BoundSpec(0, 1), BoundSpec(0, 50, where=GEOMETRY)]))
    assert [conflict.keys for conflict in diagnosis.conflicts] == [["information.1"]]
    assert "Information at 0.0 where topic is geometry must be at least 50" in diagnosis.message
    with pytest.raises(SpecError, match='Information at 0.0 where .*"topik"'):
        check(bank, blueprint(information=[BoundSpec(0, 1, where='topik == "geometry"')]))
