import re
from dataclasses import replace

import numpy as np
import pytest

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.reach import reach
from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec
from assembly.diagnosis import check_blueprint, suggest_bounds
from assembly.engine import linear, without_impossible_items
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import one_of
from itembank.errors import UserError
from itembank.irt import expected_score
from tests.assembly.blueprints import plain
from tests.factories import make_bank

SPEC = BlueprintSpec(10, 4)
PROMISE = "differ by at most 0.6 points in expected score, and by at most 30% in information"


def suggest(bank, spec=SPEC, **options):
    return suggest_bounds(spec, Snapshot.of_bank(bank), seconds=600, **options)


def assert_bounds_around(spec, items, share, tolerance=0.06):
    for bound in spec.information:
        centre = plain.information(items, bound.theta) * share
        assert (bound.min, bound.max) == pytest.approx((centre * (1 - tolerance), centre * (1 + tolerance)), rel=0.012)
    for bound in spec.expected_score:
        centre = expected_score([item.parameters for item in items], bound.theta, scale=1.7).sum() * share
        assert (bound.min, bound.max) == pytest.approx((max(0, centre - 0.25), centre + 0.25), abs=0.02)


def ends_of(spec, measure="information"):
    bounds = spec.whole_form_bounds(measure)
    return bounds[0].theta, bounds[-1].theta


def change(bank, **values):
    """Each of the `values` gives a parameter from the item."""
    items = list(bank.items.order_by("pk"))
    for item in items:
        for name, value in values.items():
            setattr(item, name, value(item))
    bank.items.bulk_update(items, values)


def test_bounds_from_the_bank_lie_around_its_average_form_and_can_be_met(bank):
    suggestion = suggest(bank)
    assert (ends_of(suggestion.spec), ends_of(suggestion.spec, "expected_score")) == ((-2, 2), (-3, 3))
    assert_bounds_around(suggestion.spec, bank.items.all(), 10 / 60)
    assert (suggestion.verdict, suggestion.as_asked) == ("feasible", True)
    assert f"At any ability from -3 to 3, two forms within them {PROMISE} from -2 to 2." in suggestion.message
    diagnosis = check_blueprint(suggestion.spec, Snapshot.of_bank(bank), seconds=600)
    assert diagnosis.form and not diagnosis.warnings


@pytest.mark.django_db
@pytest.mark.parametrize("seed", [1, 2])
def test_no_form_can_stray_between_the_points_on_a_bank_with_steep_items(seed):
    """A linear program looks for the worst forms, also at abilities that the proof never visits."""
    bank, rng = make_bank(items=400, seed=seed), np.random.default_rng(seed)
    change(bank, a=lambda item: 2 ** rng.normal())
    suggestion, snapshot = suggest(bank, BlueprintSpec(20, 8)), Snapshot.of_bank(bank)
    assert PROMISE in suggestion.message
    low, high = ends_of(suggestion.spec)
    assert high - low >= 2 and len(suggestion.spec.information) > 2 * (high - low) + 1
    problem = without_impossible_items(build_problem(suggestion.spec, snapshot))
    model = linear.highs_model(*linear.column_bounds(problem), linear.form_constraints(problem), integer=False)

    def least(curve):
        model.changeColsCost(400, np.arange(400, dtype=np.int32), curve)
        model.run()
        return model.getObjectiveValue()

    for anywhere, theta in zip(rng.uniform(-3, 3, 40), rng.uniform(low, high, 40), strict=True):
        (scores,), (information,) = snapshot.measure("expected_score", anywhere), snapshot.measure("information", theta)
        assert -least(-scores) - least(scores) <= 0.6
        assert -least(-information) / least(information) <= 1.3


def test_bounds_follow_the_other_rules_and_replace_impossible_ones(bank):
    spec = replace(SPEC, rules=[RuleSpec("easy", "exclude", where="b > 0")], information=[BoundSpec(0.5, 99)])
    easy = bank.items.filter(b__lte=0)
    assert_bounds_around(suggest(bank, spec, thetas=[0.5]).spec, easy, 10 / len(easy))


def test_a_bound_with_a_condition_is_kept_and_met(bank):
    own = BoundSpec(0, 2, where='topic == "algebra"')
    suggestion = suggest(bank, replace(SPEC, information=[own, BoundSpec(0, 99)]))
    assert [bound for bound in suggestion.spec.information if bound.where] == [own]
    assert suggestion.verdict == "feasible"


@pytest.mark.parametrize(
    ("shift", "abilities", "measured", "scored"),
    [(2, None, (0, 3), (-3, 3)), (6, None, (4, 8), (3, 9)), (2, [-2, 3], (0, 3), (-2, 3))],
)
def test_scores_are_held_for_all_candidates_and_information_where_the_bank_measures(
    db, shift, abilities, measured, scored
):
    bank = make_bank(items=200)
    change(bank, b=lambda item: 0.6 * item.b + shift)
    spec = suggest(bank, abilities=abilities).spec
    assert (ends_of(spec), ends_of(spec, "expected_score")) == (measured, scored)
    assert suggest(bank, spec, abilities=abilities).spec == spec


def test_a_tighter_tolerance_gives_a_closer_promise(db):
    assert "differ by at most 0.2 points" in suggest(make_bank(items=400), score_tolerance=0.09).message


@pytest.mark.parametrize(("mark", "ends"), [(0.37, (-2, 2)), (2.2, (-2, 2.5)), (40, (-2, 40))])
def test_a_pass_mark_gets_a_point_of_its_own(db, mark, ends):
    spec = suggest(make_bank(items=200), replace(SPEC, pass_mark=mark)).spec
    assert ends_of(spec) == ends and spec.pass_mark == mark
    assert all(mark in [bound.theta for bound in bounds] for bounds in (spec.information, spec.expected_score))


def test_the_blueprints_own_points_are_kept_and_widen_the_range(db):
    spec = suggest(make_bank(items=300), replace(SPEC, information=[BoundSpec(-2.5, 99), BoundSpec(0.3, 99)])).spec
    assert ends_of(spec) == (-2.5, 2) and 0.3 in [bound.theta for bound in spec.expected_score]


def test_a_stated_range_is_kept(bank):
    suggestion = suggest(bank, abilities=[-0.3, 1])
    assert ends_of(suggestion.spec) == (-0.3, 1) and "still judged from -3 to 3" in suggestion.message
    assert (
        "from -0.3 to 1, two forms within them differ by at most 0.6 points in expected score and 30%"
        in suggestion.message
    )


def test_bounds_from_a_reference_form_whose_items_are_retired(bank):
    form = list(bank.items.order_by("pk")[:10])
    bank.items.filter(code="I001").update(status="retired")
    suggestion = suggest(bank, reference=[item.code for item in form], thetas=[1, -1], tolerance=0.1)
    assert [bound.theta for bound in suggestion.spec.information] == [-1, 1]
    assert_bounds_around(suggestion.spec, form, 1, 0.1)
    assert "only at the points that you gave" in suggestion.message and "differ by at most" not in suggestion.message


def test_a_reference_form_that_cannot_be_matched_says_so(bank):
    suggestion = suggest(bank, reference=list(bank.items.values_list("code", flat=True)))
    assert suggestion.verdict == "impossible"
    assert "has 60 items, and the blueprint's length is 10. No form can meet them" in suggestion.message
    assert "differ by at most" not in suggestion.message


def test_a_bank_that_cannot_be_fair_says_what_it_can_do_and_what_it_would_take(bank):
    suggestion = suggest(bank, replace(SPEC, length=2, max_overlap=0))
    assert (suggestion.verdict, suggestion.as_asked) == ("feasible", False)
    assert re.search(r"differ by at most .* cannot supply .* from -3 to 3\. You would need more", suggestion.message)


def test_rules_that_stand_in_the_way_of_fairness_are_named_as_the_cause(db):
    few = RuleSpec("few", "exclude", where=one_of("id", [f"I{n:03}" for n in range(1, 15)], negated=True))
    suggestion = suggest(make_bank(items=300), BlueprintSpec(5, 0, rules=[few]))
    assert "Without the content rules it could" in suggestion.message


def test_bounds_that_could_not_be_proved_make_no_promise(bank, settings):
    settings.ITEMBANK = {"MAX_ABILITY_POINTS": 9}
    rng = np.random.default_rng(0)
    bank = make_bank("steep", items=400)
    change(bank, a=lambda item: 2 ** rng.normal())
    suggestion = suggest(bank, BlueprintSpec(20, 8))
    assert len(suggestion.spec.information) <= 9
    assert "may differ more between the points" in suggestion.message and "differ by at most" not in suggestion.message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": ["I001", "J002"]}, '"J002" is not in the bank. Did you mean "I002"'),
        ({"reference": ["I001", "I001"]}, "more than once"),
        ({"tolerance": 6}, "0.06 means 6%"),
        ({"score_tolerance": 0}, "in points"),
        ({"abilities": [2, -2]}, "lower end of the ability range first"),
        ({"abilities": [-2, 2], "thetas": [0]}, "not both"),
        ({"thetas": [float("nan")]}, "theta must be from"),
        ({"thetas": range(51)}, "the limit is 50"),
        ({"spec": replace(SPEC, length=61)}, "fix the other rules first"),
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
