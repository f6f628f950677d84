import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import exclusions_to_freeze, match_count
from assembly.blueprints.spec import BlueprintSpec, RuleSpec, SpecError
from assembly.engine import verify
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.models import Item, Stimulus
from tests.assembly.blueprints import plain
from tests.assembly.pools.helpers import findings_of
from tests.factories import make_bank


def accepted(problem, form):
    return verify(problem, [form], threads=1).ok


def blueprint(*rules, length=4, **settings):
    return BlueprintSpec(length, length, rules=rules, **settings)


def test_the_compiler_and_the_check_accept_just_the_forms_that_a_plain_reading_does():
    decided = Counter()
    for seed in range(150):
        spec, snapshot = plain.random_case(seed)
        selections = plain.every_selection(spec, snapshot)
        try:
            problem = build_problem(spec, snapshot)
        except SpecError as error:
            assert "I9 is retired" in str(error)
            assert all(selections.values())
            continue
        # A pool keeps only the usable items, and must read its blueprint as the bank did.
        frozen = Snapshot(snapshot.items, snapshot.scale)
        exclusions = exclusions_to_freeze(spec, snapshot)
        of_pool = build_problem(spec, frozen, exclusions=exclusions)
        # The forms that one rule at most decides are the telling ones.
        for form in sorted(selections, key=lambda form: (len(selections[form]) > 1, hash(form)))[:12]:
            broken = selections[form]
            assert accepted(problem, form) == accepted(of_pool, form) == (not broken), (seed, form, broken)
            presented = Presentation(spec, snapshot).present(np.array([form]))
            lines = findings_of(spec, snapshot, presented).values
            assert {line.key for line in lines if not line.met} == broken, (seed, form)
            assert findings_of(spec, frozen, presented, exclusions).verification.ok == (not broken), (seed, form)
            if len(broken) == 1 and (key := min(broken)).startswith("rules."):
                rule = spec.rules[int(key[6:])]
                decided[rule.kind, rule.what] += 1
    assert len(decided) == 15


@pytest.mark.parametrize("seed", range(12))
def test_a_form_is_presented_by_stimulus_and_then_by_item(seed):
    rng = random.Random(seed)
    snapshot = plain.random_bank(rng)
    spec = blueprint(
        RuleSpec("by time", "order", attribute="time"),
        RuleSpec("by words", "order", "stimulus", attribute="words"),
        length=6,
    )
    forms = np.array([rng.sample(range(9), 6) for _ in range(20)], dtype=np.int32)
    presented = Presentation(spec, snapshot).present(forms)

    def place(number):
        item = snapshot.items[number]
        return int(item.stimulus_attributes.get("words", [999])[0]), int(item.attributes["time"][0])

    for given, form in zip(forms.tolist(), presented.tolist(), strict=True):
        assert sorted(form) == sorted(given)
        assert list(map(place, form)) == sorted(map(place, given))
    assert not Presentation(spec, snapshot).out_of_order(presented).any()
    unsorted = {row for row, form in enumerate(forms) if list(map(place, form)) != sorted(map(place, form))}
    assert set(np.flatnonzero(Presentation(spec, snapshot).out_of_order(forms).any(axis=1))) == unsorted


def test_a_stimulus_keeps_its_items_together_with_no_order_rule():
    snapshot = plain.random_bank(random.Random(0))
    snapshot.items[8].stimulus_code = "S1"
    spec, apart = blueprint(length=3), np.array([[0, 1, 8]], dtype=np.int32)
    assert Presentation(spec, snapshot).present(apart).tolist() == [[0, 8, 1]]
    messages = [breach.message for breach in findings_of(spec, snapshot, apart).verification.breaches]
    assert "Form 1 does not keep the items of stimulus S1 together." in messages


@pytest.mark.django_db
class TestOnABank:
    def test_only_active_calibrated_items_are_used(self):
        bank = make_bank(items=6)
        for code, status in (("I001", "draft"), ("I002", "review"), ("I003", "retired")):
            bank.items.filter(code=code).update(status=status)
        bank.items.filter(code="I004").update(model="", a=None, b=None)
        assert build_problem(blueprint(length=2), Snapshot.of_bank(bank)).item_names == ("I005", "I006")

    def test_enemies_and_stimuli_come_from_the_rows(self):
        bank = make_bank(items=6)
        first, second, third = bank.items.order_by("pk")[:3]
        first.enemies.add(third)
        second.stimulus = Stimulus.objects.create(bank=bank, code="S", attributes={"genre": ["poem"]})
        second.save()
        no_poems = RuleSpec("no poems", "exclude", "stimulus", 'genre == "poem"')
        problem = build_problem(blueprint(no_poems), Snapshot.of_bank(bank))
        assert (problem.enemies, problem.excluded) == (((0, 2),), (1,))

    def test_an_item_is_left_out_only_above_the_limit_on_deliveries(self):
        bank = make_bank(items=6)
        bank.items.filter(code="I001").update(exposure_count=100)
        bank.items.filter(code="I002").update(exposure_count=101)
        assert build_problem(blueprint(max_deliveries=100), Snapshot.of_bank(bank)).excluded == (1,)

    @pytest.mark.parametrize(
        ("rule", "message"),
        [
            ({"where": 'topik == "algebra"'}, 'No item has an attribute "topik". Did you mean "topic"?'),
            ({"where": 'topic == "algbra"'}, 'No item has topic "algbra". Did you mean "algebra"?'),
            ({"each": "tiem"}, 'No item has an attribute "tiem". Did you mean "time"?'),
            ({"where": "time == 44"}, 'No item has time "44". The nearest is "40".'),
            ({"what": "stimulus"}, "It is about stimuli, and the bank has none."),
            ({"kind": "sum", "attribute": "topic"}, 'It needs one number under "topic" for each match, but I001'),
        ],
    )
    def test_a_rule_that_does_not_fit_the_bank_is_named(self, rule, message):
        rule = RuleSpec(**{"name": "mine", "kind": "count", "min": 1, **rule})
        with pytest.raises(SpecError) as caught:
            build_problem(blueprint(rule), Snapshot.of_bank(make_bank(items=9)))
        assert str(caught.value).startswith(f'Rule "mine": {message}')

    def test_a_value_that_only_retired_items_have_is_no_misspelling(self):
        bank = make_bank(items=3)
        bank.items.filter(code="I001").update(status=Item.Status.RETIRED)
        assert match_count(RuleSpec("r", "count", where='topic == "algebra"', min=1), Snapshot.of_bank(bank)) == 0

    def test_a_blank_is_never_summed_as_zero(self):
        bank = make_bank(items=6)
        bank.items.filter(code="I002").update(attributes={})
        snapshot, total = Snapshot.of_bank(bank), RuleSpec("time", "sum", attribute="time", max=200)
        with pytest.raises(SpecError, match="blank for I002"):
            build_problem(blueprint(total), snapshot)
        assert build_problem(blueprint(total, RuleSpec("x", "exclude", where="time is blank")), snapshot).excluded == (
            1,
        )
        assert build_problem(blueprint(replace(total, enabled=False)), snapshot).rows.names == ()

    def test_an_empty_bank_says_why(self):
        bank = make_bank(items=2)
        bank.items.update(status=Item.Status.DRAFT)
        with pytest.raises(UserError, match=r"no active, calibrated item \(a draft: 2\)"):
            build_problem(blueprint(), Snapshot.of_bank(bank))
