"""One thread's share of a round: forms that meet the rules and fit the pool as it stood when the round began."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Index, screen
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.form_rules import Rules, meets_rules
from assembly.engine.problem import Forms, Ints
from assembly.engine.search.draw import adopt_form, draw_form
from assembly.engine.search.repair import repair
from assembly.engine.search.state import Draft, Preferences, TabuSettings

# A form that is begun may take a batch to so many times its budget.
OVERRUN = 4
# Drafts for each form asked for, after which a batch ends however little work they took.
DRAFTS_PER_FORM = 200
# Each costs a removal from the pool, which is done on one thread.
MOST_NEAR_MISSES = 16


class Batch(NamedTuple):
    forms: Forms
    # Valid forms that clash with one of the run's own forms and no other.
    near_misses: Forms
    # How many drafts met the rules, were then repaired against the pool, and with success.
    valid: int
    repairs_tried: int
    repaired: int
    drafting_work: int
    work: int


def make_batch(
    rules: Rules,
    preferences: Preferences,
    drafting: TabuSettings,
    repairing: TabuSettings | None,
    draft: Draft,
    index: Index,
    count: int,
    budget: int,
) -> Batch:
    """Up to `count` forms within about `budget` of work. `repairing` is for drafts that clash with the pool."""
    draft.work[0] = 0
    forms = np.empty((count, rules.length), dtype=np.int32)
    valid = _draft_forms(rules, preferences, drafting, draft, index, forms, budget)
    drafting_work = int(draft.work[0])
    forms, fits = forms[:valid], np.ones(valid, dtype=bool)
    screen(index, forms, fits)
    draft.work[0] += valid * index.size * rules.length // COMPARED_AT_ONCE
    near_misses = np.empty((MOST_NEAR_MISSES, rules.length), dtype=np.int32)
    tried = repaired = missed = 0
    if repairing is not None:
        tried, repaired, missed = _repair_forms(
            rules, preferences, repairing, draft, index, forms, fits, near_misses, budget
        )
    return Batch(forms[fits], near_misses[:missed], valid, tried, repaired, drafting_work, int(draft.work[0]))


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
) -> int:
    valid = drafted = 0
    while valid < len(forms) and draft.work[0] < budget and drafted < DRAFTS_PER_FORM * len(forms):
        drafted += 1
        if (
            draw_form(rules, preferences, draft)
            and repair(rules, preferences, settings, draft, index, np.bool_(False), OVERRUN * budget)
            and meets_rules(rules, draft.form, draft.sums)
        ):
            _copy(draft.form, forms[valid])
            valid += 1
    return valid


@kernel
def _repair_forms(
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
    tried = repaired = missed = 0
    for form in range(len(forms)):
        if fits[form] or (tried and draft.work[0] > budget):
            continue
        tried += 1
        adopt_form(rules, draft, forms[form])
        if repair(rules, preferences, settings, draft, index, np.bool_(True), OVERRUN * budget):
            if meets_rules(rules, draft.form, draft.sums):
                _copy(draft.form, forms[form])
                fits[form] = True
                repaired += 1
        elif draft.near_miss[0] >= 0 and missed < len(near_misses) and meets_rules(rules, draft.near_miss, draft.sums):
            _copy(draft.near_miss, near_misses[missed])
            missed += 1
    return tried, repaired, missed
