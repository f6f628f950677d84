"""Chooses the stimuli of a draft, before any of its items."""

import numpy as np

from assembly.engine.compute.compiling import below, helper, pick, uniform
from assembly.engine.problem import Ints
from assembly.engine.search.rules import Rules, Singles, outside
from assembly.engine.search.state import BARRED, Draft, Spreading, Steering

STIMULUS_MOVES = 400


@helper
def choose_stimuli(rules: Rules, steering: Steering, draft: Draft, model: Ints) -> bool:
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
        _choose(rules, draft, pick(dice, steering.stimulus_chances))
    loose = 0
    for item in range(len(rules.stimulus_of)):
        loose += rules.stimulus_of[item] < 0 and steering.price[item] < BARRED / 2
    gap = _stimulus_gap(rules, draft, loose)
    for _ in range(STIMULUS_MOVES):
        if gap == 0:
            break
        kind = below(dice, 4)
        entering = pick(dice, steering.stimulus_chances) if kind != 0 else -1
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
    if gap == 0 and steering.spreading.moves:
        _move_away_from_pool(rules, steering, draft, loose)
    return gap == 0


@helper
def _move_away_from_pool(rules: Rules, steering: Steering, draft: Draft, loose: int) -> None:
    """No swap of items can mend a form that shares too much of its stimuli with others."""
    spreading, given = steering.spreading, 1e-9
    overlap, expected = spreading.overlap, draft.expected_overlap[: spreading.overlap.shape[1]]
    expected[:] = 0.0
    for stimulus in range(len(overlap)):
        if draft.chosen_stimuli[stimulus]:
            given += spreading.items_given[stimulus]
            for form in range(len(expected)):
                expected[form] += overlap[stimulus, form]
    crowding = _crowding(spreading, expected, overlap[0], overlap[0], given)
    for _ in range(spreading.moves):
        entering, leaving = pick(draft.dice, steering.stimulus_chances), _any_chosen(rules, draft)
        if crowding == 0 or leaving < 0:
            return
        if draft.chosen_stimuli[entering]:
            continue
        _toggle(rules, draft, entering, leaving)
        after, given_after = crowding, given + spreading.items_given[entering] - spreading.items_given[leaving]
        if _stimulus_gap(rules, draft, loose) == 0:
            after = _crowding(spreading, expected, overlap[entering], overlap[leaving], given_after)
            draft.work[0] += len(expected) // 8
        if after < crowding:
            crowding, given = after, given_after
            for form in range(len(expected)):
                expected[form] += overlap[entering, form] - overlap[leaving, form]
        else:
            _toggle(rules, draft, entering, leaving)
        draft.work[0] += 100 + len(draft.chosen_stimuli) + 4 * len(rules.stimulus_weights)


@helper(fastmath=True)
def _crowding(spreading: Spreading, expected: Singles, entering: Singles, leaving: Singles, given: float) -> float:
    """Stimuli that usually give few items must give more when they come together, and so overlap more."""
    stretch, limit, crowding = np.float32(spreading.items_needed / given), np.float32(spreading.limit), np.float32(0)
    for form in range(len(expected)):
        crowding += max(stretch * (expected[form] + entering[form] - leaving[form]) - limit, np.float32(0)) ** 2
    return float(crowding)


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
        gap += np.log1p(miss) if miss else 0.0
    return gap
