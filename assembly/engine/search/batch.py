"""One thread's share of a round: forms that meet the rules and fit the pool as it stood when the round began."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Index, screen
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import uniform
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.form_rules import Rules, meets_rules
from assembly.engine.problem import Forms, Ints
from assembly.engine.search.draw import adopt_form, draw_form
from assembly.engine.search.repair import repair
from assembly.engine.search.state import Draft, Preferences
from assembly.engine.search.tuning import ROUND, TabuSettings


class Batch(NamedTuple):
    forms: Forms
    # Valid forms that clash with one of the run's own forms and no other.
    near_misses: Forms
    # How many drafts were begun, met the rules, and were then mended against the pool.
    drafted: int
    valid: int
    mending_tried: int
    mended: int
    drafting_work: int
    work: int


def make_batch(
    rules: Rules,
    preferences: Preferences,
    drafting: TabuSettings,
    mending: TabuSettings | None,
    draft: Draft,
    index: Index,
    count: int,
    budget: int,
) -> Batch:
    """Up to `count` forms within about `budget` of work. With `mending`, drafts that clash with the pool are mended."""
    draft.work[0] = 0
    forms = np.empty((count, rules.length), dtype=np.int32)
    valid, drafted = _draft_forms(rules, preferences, drafting, draft, index, forms, budget)
    drafting_work = int(draft.work[0])
    forms, fits = forms[:valid], np.ones(valid, dtype=bool)
    screen(index, forms, fits)
    draft.work[0] += valid * index.size * rules.length // COMPARED_AT_ONCE
    near_misses = np.empty((ROUND.most_near_misses, rules.length), dtype=np.int32)
    tried = mended = missed = 0
    if mending is not None:
        tried, mended, missed = _mend_forms(rules, preferences, mending, draft, index, forms, fits, near_misses, budget)
    return Batch(forms[fits], near_misses[:missed], drafted, valid, tried, mended, drafting_work, int(draft.work[0]))


@helper(forceinline=True)
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@kernel
def _draft_forms(
    rules: Rules,
    preferences: Preferences,
    settings: TabuSettings,
    draft: Draft,
    index: Index,
    forms: Forms,
    budget: int,
) -> tuple[int, int]:
    valid = drafted = 0
    while valid < len(forms) and draft.work[0] < budget and drafted < ROUND.drafts_per_form * len(forms):
        drafted += 1
        if (
            draw_form(rules, preferences, draft, index, uniform(draft.stream) < settings.from_pool_share)
            and repair(rules, preferences, settings, draft, index, np.bool_(False), ROUND.overrun * budget)
            and meets_rules(rules, draft.form, draft.sums)
        ):
            _copy(draft.form, forms[valid])
            valid += 1
    return valid, drafted


@kernel
def _mend_forms(
    rules: Rules,
    preferences: Preferences,
    settings: TabuSettings,
    draft: Draft,
    index: Index,
    forms: Forms,
    fits: NDArray[np.bool_],
    near_misses: Forms,
    budget: int,
) -> tuple[int, int, int]:
    tried = mended = missed = 0
    for form in range(len(forms)):
        if fits[form] or (tried and draft.work[0] > budget):
            continue
        tried += 1
        adopt_form(rules, draft, forms[form])
        if repair(rules, preferences, settings, draft, index, np.bool_(True), ROUND.overrun * budget):
            if meets_rules(rules, draft.form, draft.sums):
                _copy(draft.form, forms[form])
                fits[form] = True
                mended += 1
        elif draft.near_miss[0] >= 0 and missed < len(near_misses) and meets_rules(rules, draft.near_miss, draft.sums):
            _copy(draft.near_miss, near_misses[missed])
            missed += 1
    return tried, mended, missed
