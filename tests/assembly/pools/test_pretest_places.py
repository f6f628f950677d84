"""Where pretest items stand after a replacement, and the check of those places."""

from itertools import groupby

import numpy as np
import pytest

from assembly.pools.checking import check_forms
from assembly.pools.reading import read_in_full
from assembly.pools.terms import Terms
from tests.assembly.pools.test_replacing import offered, replace
from tests.assembly.runs.few import forms_of, pool_of, with_stimuli
from tests.factories import make_bank

pytestmark = pytest.mark.django_db
BY_TIME = [{"kind": "order", "attribute": "time"}]


def with_pretest(bank):
    bank.items.filter(code__gt="I045").update(model="", a=None, b=None)
    return bank


def times(form):
    return [int(item.attributes["time"][0]) for item in form]


def test_pretest_items_are_placed_again_under_an_order_rule():
    pool = pool_of(with_pretest(make_bank()), forms=1, rules=BY_TIME, field_test={"count": 4})
    for _ in range(5):
        (before,) = forms_of(pool)
        position = 1 + next(place for place, item in enumerate(before) if item.model)
        new = max(offered(pool, 1, position), key=lambda item: times([item]))
        replace(pool, new, 1, position)
        (after,) = forms_of(pool)
        assert times(after) == sorted(times(after)) and set(after) ^ set(before) == {new, before[position - 1]}


def test_the_check_refuses_exactly_the_places_that_break_the_order():
    pool = pool_of(with_pretest(make_bank()), forms=3, rules=BY_TIME, field_test={"count": 3})
    terms = Terms.of_pool(pool)
    moved = [
        np.insert(np.delete(form, old), new, form[old])
        for form in read_in_full(pool, terms.snapshot)
        for old in np.flatnonzero(form >= len(terms.snapshot))
        for new in range(len(form))
    ]
    values = [times(terms.snapshot.in_full.items[item] for item in form) for form in moved]
    assert check_forms(terms, np.array(moved)).broken.tolist() == [each != sorted(each) for each in values]


def test_the_check_refuses_a_pretest_item_inside_a_set():
    pair = 'id in ("I001", "I002")'
    rules = [{"kind": "include", "where": pair}, {"kind": "all-or-none", "where": pair}]
    pool = pool_of(with_pretest(make_bank()), forms=1, max_overlap=2, rules=rules, field_test={"count": 1})
    terms = Terms.of_pool(pool)
    *scored, pretest = sorted(read_in_full(pool, terms.snapshot)[0])
    forms = np.array([np.insert(scored, place, pretest) for place in range(3)])
    assert check_forms(terms, forms).broken.tolist() == [False, True, False]


def test_with_stimuli_too_what_is_dealt_and_what_is_replaced_pass_the_check():
    bank = with_stimuli(make_bank(), 4)
    bank.items.filter(pk__in=bank.items.order_by("pk").values_list("pk", flat=True)[::3]).update(
        model="", a=None, b=None
    )
    keys = {"length": {"min": 6, "max": 8}, "max_overlap": 5, "field_test": {"count": 4}}
    pool = pool_of(bank, forms=12, rules=BY_TIME, **keys)
    for number in range(1, 7):
        position = 1 + next(place for place, item in enumerate(forms_of(pool)[number - 1]) if item.model)
        replace(pool, offered(pool, number, position)[-number], number, position)
    for form in forms_of(pool):
        runs = [stimulus for stimulus, _ in groupby(item.stimulus_id for item in form)]
        assert len(runs) == len(set(runs))
