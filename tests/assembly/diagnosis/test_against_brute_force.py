"""Every claim of a diagnosis, checked by listing all the forms of a tiny bank."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

from assembly.diagnosis import apply_edits, check_blueprint
from tests.assembly.blueprints import plain

SEEDS = range(80)


@pytest.fixture(scope="module")
def cases():
    found = []
    for seed in SEEDS:
        spec, snapshot = plain.random_case(seed)
        diagnosis = check_blueprint(spec, snapshot, seconds=600)
        found.append((spec, snapshot, plain.every_selection(spec, snapshot), diagnosis))
    return found


def test_the_verdict_is_right_and_the_form_is_valid(cases):
    for spec, snapshot, selections, diagnosis in cases:
        assert diagnosis.verdict == ("impossible" if all(selections.values()) else "feasible"), spec
        if diagnosis.verdict == "feasible":
            assert not selections[tuple(sorted(map(snapshot.codes.index, diagnosis.form)))]
    assert min(Counter(diagnosis.verdict for *_, diagnosis in cases).values()) > 20


def test_a_conflict_leaves_no_form_and_needs_each_of_its_rules(cases):
    sizes = Counter()
    for spec, _, selections, diagnosis in cases:
        assert bool(diagnosis.conflicts) == (diagnosis.verdict == "impossible")
        for conflict in diagnosis.conflicts:
            keys = set(conflict.keys) - {"length"}
            assert conflict.minimal
            assert all(keys & broken for broken in selections.values()), spec
            for key in keys:
                assert any(not (keys - {key}) & broken for broken in selections.values()), (spec, key)
            sizes[len(keys)] += 1
    assert sizes[1] and sizes[2]


def test_each_change_gives_a_form_and_no_smaller_one_does(cases):
    fields = Counter()
    for spec, snapshot, _, diagnosis in cases:
        assert bool(diagnosis.changes) == (diagnosis.verdict == "impossible"), spec
        for change in diagnosis.as_dict()["changes"]:
            edits = change["edits"]
            assert plain.valid_forms(apply_edits(spec, edits), snapshot), (spec, change)
            for edit in edits:
                fields[edit["field"]] += 1
                others = [other for other in edits if other is not edit]
                assert not plain.valid_forms(apply_edits(spec, others), snapshot), (spec, change)
                if edit["field"] != "enabled":
                    step = 1 if isinstance(edit["new"], int) else max(0.011 * abs(edit["new"]), 1e-6)
                    step = min(step, abs(edit["new"] - edit["old"]))
                    smaller = {**edit, "new": edit["new"] + (step if edit["new"] < edit["old"] else -step)}
                    assert not plain.valid_forms(apply_edits(spec, [*others, smaller]), snapshot), (spec, change)
    assert {"min", "max", "enabled", "length"} <= set(fields)


def test_what_information_can_reach_is_never_understated(cases):
    checked = 0
    for spec, snapshot, selections, diagnosis in cases:
        for conflict in diagnosis.conflicts:
            claim = re.search(r"information at (\S+) (can reach|cannot go below) (\d+(?:\.\d+)?)", conflict.finding)
            if claim:
                theta, limit = float(claim[1]), float(claim[3])
                own = f"information.{[bound.theta for bound in spec.information].index(theta)}"
                for form in (form for form, broken in selections.items() if not broken & set(conflict.keys) - {own}):
                    value = plain.information([snapshot.items[item] for item in form], theta)
                    assert value <= limit if claim[2] == "can reach" else value >= limit
                    checked += 1
    assert checked


def test_the_ceiling_holds_for_real_forms(cases):
    for spec, _, selections, diagnosis in cases:
        if diagnosis.room and diagnosis.room.ceiling < 2 - 1e-6:
            forms = [set(form) for form, broken in selections.items() if not broken]
            assert all(one & other for one, other in combinations(forms, 2)), spec


def test_a_cap_is_refused_just_below_the_least_possible_exposure(cases):
    for spec, snapshot, _, diagnosis in [case for case in cases if case[3].room][:15]:
        least = diagnosis.room.least_exposure
        assert check_blueprint(replace(spec, max_exposure=min(1, least + 1e-4)), snapshot, seconds=600).form
        if "include" not in [rule.kind for rule in spec.rules]:
            refusal = check_blueprint(replace(spec, max_exposure=least - 0.001), snapshot, seconds=600)
            assert "max_exposure" in refusal.conflicts[0].keys
