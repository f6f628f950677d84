"""Conflicts that no single form has, and the changes that end them."""

from dataclasses import asdict

import pytest

from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.stored import snapshot_for
from assembly.diagnosis import apply_edits, check_blueprint, suggest_bounds
from itembank.errors import UserError
from tests.assembly.runs.few import with_stimuli, without_parameters
from tests.factories import make_bank

pytestmark = pytest.mark.django_db
ALIKE = {"objective": {"kind": "alike"}}
ALGEBRA = {"name": "algebra", "kind": "count", "where": 'topic == "algebra"'}


def checked(bank, **keys):
    spec = BlueprintSpec.from_dict({"length": 10, "max_overlap": 0, **keys})
    return spec, check_blueprint(spec, snapshot_for(spec, bank), seconds=600)


@pytest.mark.parametrize(
    ("keys", "in_conflict", "finding", "change"),
    [
        ({"forms": 7, **ALIKE}, {"max_overlap"}, "at most 6 forms", "number of forms from 7 to 6"),
        ({"forms": 5, "rules": [{**ALGEBRA, "min": 5}], **ALIKE}, {"max_overlap", "rules.0"}, "at most 4", "5 to 4"),
        ({"forms": 5, "uses": {"min": 1}}, {"uses"}, "at least 6 forms", "length from 10 to 12"),
        ({"forms": 4, "uses": 1, "length": {"min": 5, "max": 12}}, {"uses"}, "at least 5", "length from 12 to 15"),
        (
            {"forms": 6, "uses": {"min": 1}, "max_overlap": 9, "rules": [{**ALGEBRA, "max": 3}]},
            {"uses", "rules.0"},
            "at least 7",
            "from 3 to 4",
        ),
        ({"uses": 1, "rules": [{**ALGEBRA, "max": 2}]}, {"uses", "rules.0"}, "No number of forms", "from 2 to 4"),
        ({"uses": {"max": 1}, "max_overlap": 9, "length": 40}, {"uses"}, "at most 1 form", "uses from 1 to 2"),
        (
            {"forms": 4, "max_overlap": 9, "max_shared_stimuli": 0, "length": 16, **ALIKE},
            {"max_shared_stimuli"},
            "at most 3 forms",
            "shared stimuli from 0 to 1",
        ),
    ],
)
def test_the_conflict_is_named_and_every_change_ends_it(keys, in_conflict, finding, change):
    bank = with_stimuli(make_bank(), 6)
    spec, diagnosis = checked(bank, **keys)
    (conflict,) = diagnosis.conflicts
    assert set(conflict.keys) - {"length", "forms"} == in_conflict
    assert finding in conflict.finding and change in diagnosis.message, diagnosis.message
    for offer in diagnosis.changes:
        edited = apply_edits(spec, map(asdict, offer.edits))
        assert check_blueprint(edited, snapshot_for(edited, bank), seconds=600, quick=True).verdict == "feasible"


def test_a_range_of_lengths_is_in_conflict_only_as_a_whole():
    bank, rules = make_bank(), [{"kind": "count", "each": "topic", "min": 4}]
    assert checked(bank, length={"min": 8, "max": 12}, rules=rules)[1].verdict == "feasible"
    message = checked(bank, length={"min": 8, "max": 11}, rules=rules)[1].message
    assert "A form has 8 to 11 items" in message and "Raise the maximum of the length from 11 to 12" in message


def test_with_no_number_of_forms_the_check_says_which_would_do():
    diagnosis = checked(make_bank(), uses=1, length={"min": 10, "max": 20})[1]
    assert diagnosis.verdict == "feasible" and "takes from 3 to 6 forms" in diagnosis.message


def test_too_few_keys_of_one_letter_are_counted():
    bank = make_bank()
    bank.items.filter(code="I001").update(key=["B"])
    message = checked(bank, rules=[{"kind": "count", "each": "key", "min": 2}])[1].message
    assert "at least 2 items where key is B; 1 is active" in message


def test_items_without_parameters_are_offered_or_their_lack_explained():
    bank = make_bank()
    bank.items.filter(code__gt="I005").update(model="", a=None, b=None)
    assert "without parameters too, and it has 55 more" in checked(bank)[1].message
    bank = without_parameters(bank)
    assert "need no parameters if the blueprint has no bounds" in checked(bank, pass_mark=0)[1].message
    spec, diagnosis = checked(bank)
    assert diagnosis.verdict == "feasible"
    with pytest.raises(UserError, match="Bounds need parameters"):
        suggest_bounds(spec, snapshot_for(spec, bank))


def test_an_objective_on_an_unknown_or_blank_attribute_is_refused():
    bank = make_bank()
    with pytest.raises(UserError, match='The objective: No item has an attribute "tim"'):
        checked(bank, objective={"kind": "minimax", "totals": [{"attribute": "tim", "target": 1}]})
    bank.items.filter(code="I002").update(attributes={})
    with pytest.raises(UserError, match="The objective: .* blank for I002. Fill it in.$"):
        checked(bank, objective={"kind": "alike", "totals": [{"attribute": "time"}]})


def test_suggested_bounds_keep_the_rest_of_the_blueprint():
    spec = BlueprintSpec.from_dict({"length": {"min": 18, "max": 20}, "max_overlap": 6, "uses": {"max": 50}})
    suggestion = suggest_bounds(spec, snapshot_for(spec, make_bank(items=200)))
    assert suggestion.verdict == "feasible" and suggestion.spec.information
    assert (suggestion.spec.min_length, suggestion.spec.max_uses) == (18, 50)
