import math
import re
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.diagnosis import suggest_bounds
from assembly.engine import MILLISECOND, sample_forms
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import one_of
from itembank.irt import probabilities
from itembank.models import PoolItem


def snapshot_of(parameters):
    return Snapshot([PoolItem(item_id=n, code=f"I{n}", **each) for n, each in enumerate(parameters)], 1.7, [])


def simulated(model, count=300):
    rng = np.random.default_rng(0)

    def item(model):
        a, b = rng.lognormal(-0.1, 0.3), rng.normal()
        if model in ("GPCM", "GRM"):
            return {"model": model, "a": 0.7 * a, "steps": [b - 0.6, b, b + 0.7]}
        return {"model": model, "a": a, "b": b, "c": rng.uniform(0.1, 0.3) if model == "3PL" else None}

    return snapshot_of(item(["3PL", "3PL", "GPCM", "GRM"][n % 4] if model == "mixed" else model) for n in range(count))


def with_chances(chances):
    """Items that a candidate of ability 0 answers rightly with these chances."""
    return snapshot_of({"model": "1PL", "b": math.log(1 / chance - 1) / 1.7} for chance in chances)


def suggest(snapshot, length, mark, **options):
    return suggest_bounds(BlueprintSpec(length, length - 1, pass_mark=mark), snapshot, seconds=600, **options)


def bound_at_the_cut(spec):
    (bound,) = (bound for bound in spec.expected_score if bound.theta == spec.pass_mark)
    return bound


def outcomes(spec, snapshot):
    """The raw cut scores and the chances of passing on many forms, by multiplying out the items' chances."""
    forms = sample_forms(build_problem(spec, snapshot), 600, 2000 * MILLISECOND, lambda: False).forms
    assert len(forms) == 600
    of_items = [probabilities(item, spec.pass_mark, scale=1.7)[0] for item in snapshot.parameters]
    totals = [reduce(np.convolve, [of_items[item] for item in form]) for form in forms]
    raws = [math.ceil(total @ np.arange(len(total))) for total in totals]
    return set(raws), np.array([total[raw:].sum() for total, raw in zip(totals, raws, strict=True)])


def assert_message_is_true(suggestion, raws, chances):
    (raw,) = raws
    assert f"Every form within the bounds has a raw cut score of {raw}." in suggestion.message
    least, most = map(int, re.search(r"passes about (\d+)% to (\d+)%", suggestion.message).groups())
    assert 0 <= 100 * chances.min() - least < 3 and 0 <= most - 100 * chances.max() < 3


@pytest.mark.parametrize(
    ("model", "length", "mark", "options"),
    [
        ("2PL", 12, -1.2, {}),
        ("2PL", 12, 1.4, {}),
        ("3PL", 25, 0.37, {}),
        ("mixed", 16, 0.8, {}),
        ("3PL", 20, 1, {"thetas": [-1, 0]}),
        ("2PL", 20, 0.5, {"score_tolerance": 3, "tolerance": 0.3}),
    ],
)
def test_all_forms_have_one_raw_cut_that_a_borderline_candidate_reaches_half_the_time(model, length, mark, options):
    snapshot = simulated(model)
    suggestion = suggest(snapshot, length, mark, **options)
    raws, chances = outcomes(suggestion.spec, snapshot)
    assert suggestion.as_asked and 0.45 <= chances.min() < chances.max() <= 0.55
    assert_message_is_true(suggestion, raws, chances)
    # The raw cut is one of the two that are nearest to what the bank's average form would need.
    assert abs(raws.pop() - 0.5 - length * snapshot.measure("expected_score", mark).mean()) < 0.75


def test_widened_tolerances_leave_the_bound_at_the_cut_between_two_whole_numbers():
    snapshot = simulated("2PL", 40)
    spec = BlueprintSpec(6, 3, pass_mark=0.3)
    suggestion = suggest_bounds(spec, snapshot, abilities=[-2, 2], tolerance=0.01, seconds=600)
    bound = bound_at_the_cut(suggestion.spec)
    assert max(each.max - each.min for each in suggestion.spec.expected_score) > 0.7
    assert math.floor(bound.min) == math.floor(bound.max) and bound.max - bound.min < 0.25


def test_the_further_raw_cut_is_taken_if_the_bank_cannot_reach_the_nearer():
    """The average form expects 5.1 points, but the easiest only 5.4."""
    snapshot = with_chances([*np.linspace(0.53, 0.54, 80), *np.linspace(0.38, 0.44, 20)])
    suggestion = suggest(snapshot, 10, 0, thetas=[0])
    raws, chances = outcomes(suggestion.spec, snapshot)
    assert raws == {5} and 0.45 <= chances.min() < chances.max() <= 0.55


def test_a_bank_that_can_reach_neither_keeps_one_raw_cut_and_states_the_real_chance():
    snapshot = with_chances(np.linspace(0.49, 0.53, 60))
    suggestion = suggest(snapshot, 10, 0, thetas=[0])
    raws, chances = outcomes(suggestion.spec, snapshot)
    assert raws == {6} and chances.max() < 0.45 and (suggestion.verdict, suggestion.as_asked) == ("feasible", False)
    assert re.search(
        r"raw cut score of 6\. .* about 3\d% to 4\d% .* To keep that within 45% to 55%", suggestion.message
    )


def test_a_cut_score_that_no_item_measures_gets_the_usual_bounds_and_says_so():
    suggestion = suggest(simulated("2PL"), 10, 40)
    bound = bound_at_the_cut(suggestion.spec)
    assert (bound.min, bound.max, suggestion.verdict, suggestion.as_asked) == (9.75, 10.25, "feasible", False)
    assert "No bounds were found that give every form the same raw cut score" in suggestion.message


@pytest.mark.parametrize(
    ("expected", "limits", "raw"), [(5.9, (5.65, 5.999), 6), (6.1, (6.001, 6.35), 7), (5.9995, (5.75, 5.999999), 6)]
)
def test_a_reference_form_is_not_moved_and_all_forms_keep_its_raw_cut(expected, limits, raw):
    snapshot = with_chances([*[expected / 10] * 10, *np.linspace(0.4, 0.8, 80)])
    suggestion = suggest(snapshot, 10, 0, thetas=[0], reference=snapshot.codes[:10])
    bound, (raws, chances) = bound_at_the_cut(suggestion.spec), outcomes(suggestion.spec, snapshot)
    assert ((bound.min, bound.max), raws) == (limits, {raw})
    assert_message_is_true(suggestion, raws, chances)
    assert "not within 45% to 55%, because the bounds follow the reference form" in suggestion.message


def test_anchor_items_stay_while_the_others_make_the_chance_even():
    snapshot = simulated("3PL")
    anchors = RuleSpec("anchors", "include", where=one_of("id", snapshot.codes[:8]))
    spec = replace(BlueprintSpec(16, 14, pass_mark=0.6), rules=[anchors])
    raws, chances = outcomes(suggest_bounds(spec, snapshot, seconds=600).spec, snapshot)
    assert len(raws) == 1 and 0.45 <= chances.min() < chances.max() <= 0.55
