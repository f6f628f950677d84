from dataclasses import replace

import numpy as np
import pytest

from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec
from assembly.diagnosis import check_blueprint, reach, suggest_bounds
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from tests.assembly.blueprints import plain

SPEC = BlueprintSpec(10, 4)


def suggest(bank, spec=SPEC, **options):
    return suggest_bounds(spec, Snapshot.of_bank(bank), seconds=600, **options)


def assert_bounds_around(bounds, items, share, tolerance=0.06):
    for bound in bounds:
        centre = plain.information(items, bound.theta) * share
        assert (bound.min, bound.max) == pytest.approx((centre * (1 - tolerance), centre * (1 + tolerance)), rel=0.012)


def test_bounds_from_the_bank_lie_around_its_average_form_and_can_be_met(bank):
    suggestion = suggest(bank)
    assert [bound.theta for bound in suggestion.information] == [-2, -1, 0, 1, 2]
    assert_bounds_around(suggestion.information, bank.items.all(), 10 / 60)
    assert suggestion.as_dict()["verdict"] == "feasible"
    assert check_blueprint(replace(SPEC, information=suggestion.information), Snapshot.of_bank(bank), seconds=600).form


def test_bounds_follow_the_other_rules_and_replace_impossible_ones(bank):
    spec = replace(SPEC, rules=[RuleSpec("easy", "exclude", where="b > 0")], information=[BoundSpec(0.5, 99)])
    (bound,), easy = suggest(bank, spec).information, bank.items.filter(b__lte=0)
    assert bound.theta == 0.5
    assert_bounds_around([bound], easy, 10 / len(easy))


def test_the_points_are_where_the_bank_measures(bank):
    for item in bank.items.all():
        item.b += 3
        item.save()
    assert [bound.theta for bound in suggest(bank).information] == [1, 2, 3, 4, 5]


def test_bounds_from_a_reference_form_whose_items_are_retired(bank):
    form = list(bank.items.order_by("pk")[:10])
    bank.items.filter(code="I001").update(status="retired")
    suggestion = suggest(bank, reference=[item.code for item in form], thetas=[1, -1], tolerance=0.1)
    assert [bound.theta for bound in suggestion.information] == [-1, 1]
    assert_bounds_around(suggestion.information, form, 1, 0.1)


def test_a_reference_form_that_cannot_be_matched_says_so(bank):
    suggestion = suggest(bank, reference=list(bank.items.values_list("code", flat=True)))
    assert suggestion.verdict == "impossible"
    assert "It has 60 items, and the blueprint's length is 10. No form can meet them" in suggestion.message


def test_bounds_are_widened_until_a_short_form_fits(bank):
    suggestion = suggest(bank, replace(SPEC, length=1), tolerance=0.04)
    assert suggestion.verdict == "feasible"
    assert "No form was found within narrower bounds" in suggestion.message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": ["I001", "J002"]}, '"J002" is not in the bank. Did you mean "I002"'),
        ({"reference": ["I001", "I001"]}, "more than once"),
        ({"tolerance": 6}, "0.06 means 6%"),
        ({"thetas": [float("nan")]}, "theta must be from"),
        ({"thetas": range(51)}, "the limit is 50"),
        ({"spec": replace(SPEC, length=61)}, "mend the other rules first"),
    ],
)
def test_a_mistake_is_explained(bank, options, message):
    with pytest.raises(UserError, match=message):
        suggest(bank, **options)


def test_reach_is_that_of_the_best_and_worst_forms():
    snapshot = plain.random_case(0)[1]
    rules = [RuleSpec("in", "include", where='id == "I4"'), RuleSpec("out", "exclude", "stimulus", 'id == "S2"')]
    snapshot.items[4].stimulus_code = ""
    for item in snapshot.items:
        item.enemy_ids = []
    spec = BlueprintSpec(3, 3, rules=rules)
    forms = [[snapshot.items[item] for item in form] for form in plain.valid_forms(spec, snapshot)]
    values = np.array([[plain.information(form, theta) for theta in (-1, 2)] for form in forms])
    faulty = replace(spec, rules=[*rules, RuleSpec("misspelt", "exclude", where="nothing > 1")])
    assert np.allclose(reach(faulty, snapshot, [-1, 2]), [values.min(axis=0), values.mean(axis=0), values.max(axis=0)])
    assert not np.any(reach(spec, Snapshot([], None), [0, 1]))
