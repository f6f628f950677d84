"""The first draft of a form: its stimuli, then items drawn by the chances that the pool's exposure asks for."""

import numpy as np

from assembly.engine.clique import Index
from assembly.engine.compiled import Dice, below, helper, uniform
from assembly.engine.problem import Floats, Ints
from assembly.engine.search.rules import Rules, add_to_sums, outside
from assembly.engine.search.state import BARRED, Draft, Steering

STIMULUS_MOVES = 400


@helper
def draw_form(rules: Rules, steering: Steering, draft: Draft, index: Index, borrow: bool) -> bool:
    """If `borrow`, start from a form of the pool: where valid forms are rare, they lie near one another."""
    model = index.forms[below(draft.dice, index.size)] if borrow and index.size else draft.form[:0]
    if len(rules.stimulus_items) and not _choose_stimuli(rules, steering, draft, model):
        return False
    open_items(rules, draft)
    filled = 0
    for item in rules.anchors:
        filled = _take(rules, draft, item, filled)
    for item in model:
        if item >= 0 and uniform(draft.dice) < 0.5 and draft.closed[item] + steering.price[item] < BARRED / 2:
            filled = _take(rules, draft, item, filled)
    misses = 0
    while filled < rules.length and misses < 50 * rules.length:
        item = _pick(draft.dice, steering.item_chances)
        if draft.closed[item] == 0 and (misses > 4 * rules.length or _has_room(rules, draft, item)):
            filled = _take(rules, draft, item, filled)
        else:
            misses += 1
    for item in range(len(draft.closed) if filled < rules.length else 0):
        if draft.closed[item] + steering.price[item] < BARRED / 2:
            filled = _take(rules, draft, item, filled)
    draft.work[0] += 40 * (rules.length + misses) + len(draft.closed) // 8
    return filled == rules.length


@helper
def adopt_form(rules: Rules, draft: Draft, form: Ints) -> None:
    """Take up a valid form again, with its anchors first."""
    draft.chosen_stimuli[:] = False
    for item in form:
        if rules.stimulus_of[item] >= 0:
            draft.chosen_stimuli[rules.stimulus_of[item]] = True
    open_items(rules, draft)
    for place in range(len(form)):
        _place(rules, draft, form[place], place)


@helper
def open_items(rules: Rules, draft: Draft) -> None:
    draft.sums[:] = 0.0
    draft.closed[:] = 0.0
    stimuli = len(rules.stimulus_items)
    for stimulus in range(stimuli):
        least = rules.stimulus_items[stimulus, 0] if draft.chosen_stimuli[stimulus] else 0
        draft.lower[len(draft.lower) - stimuli + stimulus] = least
    for item in range(len(draft.closed) if stimuli else 0):
        if rules.stimulus_of[item] >= 0 and not draft.chosen_stimuli[rules.stimulus_of[item]]:
            draft.closed[item] = BARRED


@helper(forceinline=True)
def _pick(dice: Dice, totals: Floats) -> int:
    """A binary search with no branch to mispredict."""
    mark, first, span = uniform(dice) * totals[len(totals) - 1], 0, len(totals)
    while span > 1:
        half = span >> 1
        first += half * (totals[np.uint64(first + half - 1)] <= mark)
        span -= half
    return first


@helper(forceinline=True)
def _has_room(rules: Rules, draft: Draft, item: int) -> bool:
    """Whether every count that the item adds to is still short of its upper bound."""
    for entry in range(rules.starts[item], rules.starts[item + 1]):
        row = rules.entry_row[entry]
        if rules.entry_weight[entry] == 1 and draft.sums[row] + 1 > rules.upper[row] >= 0.5:
            return False
    return True


@helper(forceinline=True)
def _place(rules: Rules, draft: Draft, item: int, place: int) -> None:
    draft.form[place] = item
    draft.closed[item] = BARRED
    add_to_sums(rules, draft.sums, item, 1.0)


@helper
def _take(rules: Rules, draft: Draft, item: int, filled: int) -> int:
    """Put the item in the next place, and the rest of its bundle after it once the anchors are in."""
    while filled < rules.length and draft.closed[item] == 0:
        _place(rules, draft, item, filled)
        filled += 1
        if filled > len(rules.anchors):
            item = rules.bundle_next[item]
    return filled


@helper
def _choose_stimuli(rules: Rules, steering: Steering, draft: Draft, model: Ints) -> bool:
    """Add, drop and swap stimuli until they meet their own rules and can supply a form's items."""
    chosen, dice = draft.chosen_stimuli, draft.dice
    chosen[:] = False
    draft.stimulus_sums[:] = 0.0
    dropped = rules.stimulus_of[model[below(dice, len(model))]] if len(model) else -1
    for item in model:
        _choose(rules, draft, rules.stimulus_of[item] if item >= 0 and rules.stimulus_of[item] != dropped else -1)
    for item in rules.anchors:
        _choose(rules, draft, rules.stimulus_of[item])
    for _ in range(1 if len(model) else int(steering.stimuli_per_form + uniform(dice))):
        _choose(rules, draft, _pick(dice, steering.stimulus_chances))
    loose = 0
    for item in range(len(rules.stimulus_of)):
        loose += rules.stimulus_of[item] < 0 and steering.price[item] < BARRED / 2
    gap = _stimulus_gap(rules, draft, loose)
    for _ in range(STIMULUS_MOVES):
        if gap == 0:
            break
        kind = below(dice, 4)
        entering = _pick(dice, steering.stimulus_chances) if kind != 0 else -1
        leaving = _any_chosen(rules, draft) if kind != 1 else -1
        if entering >= 0 and chosen[entering]:
            continue
        _toggle(rules, draft, entering, leaving)
        after = _stimulus_gap(rules, draft, loose)
        if after <= gap or uniform(dice) < 0.03:
            gap = after
        else:
            _toggle(rules, draft, entering, leaving)
        draft.work[0] += 60 + len(chosen)
    draft.work[0] += 2 * len(rules.stimulus_of)
    return gap == 0


@helper
def _choose(rules: Rules, draft: Draft, stimulus: int) -> None:
    if stimulus >= 0 and not draft.chosen_stimuli[stimulus]:
        _toggle(rules, draft, np.int64(stimulus), np.int64(-1))


@helper
def _toggle(rules: Rules, draft: Draft, first: int, second: int) -> None:
    rows = len(rules.stimulus_weights)
    for stimulus in (first, second):
        if stimulus >= 0:
            draft.chosen_stimuli[stimulus] = not draft.chosen_stimuli[stimulus]
            sign = 1.0 if draft.chosen_stimuli[stimulus] else -1.0
            for row in range(rows):
                draft.stimulus_sums[row] += sign * rules.stimulus_weights[row, stimulus]
            draft.stimulus_sums[rows] += sign * rules.stimulus_items[stimulus, 0]
            draft.stimulus_sums[rows + 1] += sign * rules.stimulus_items[stimulus, 1]


@helper
def _any_chosen(rules: Rules, draft: Draft) -> int:
    """A chosen stimulus that holds no anchor, or -1."""
    found, seen = -1, 0
    for stimulus in range(len(draft.chosen_stimuli)):
        if draft.chosen_stimuli[stimulus]:
            seen += 1
            if below(draft.dice, seen) == 0:
                found = stimulus
    for item in rules.anchors:
        if rules.stimulus_of[item] == found:
            return -1
    return found


@helper
def _stimulus_gap(rules: Rules, draft: Draft, loose: int) -> float:
    rows, sums = len(rules.stimulus_weights), draft.stimulus_sums
    gap = 0.25 * outside(float(rules.length), sums[rows], sums[rows + 1] + loose)
    for row in range(rows):
        miss = outside(sums[row], rules.stimulus_bounds[0, row], rules.stimulus_bounds[1, row])
        gap += np.log1p(miss)
    return gap
