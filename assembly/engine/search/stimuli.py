"""Chooses the stimuli of a draft, before any of its items."""

import numpy as np

from assembly.engine.compute.compiling import helper
from assembly.engine.compute.random_numbers import below, pick, uniform
from assembly.engine.form_rules import Rules, Singles, outside
from assembly.engine.search.state import BARRED, Draft, OverlapForecast, Preferences

# Moves toward stimuli that meet their rules, and then away from the pool's own choices of stimuli.
MOVES, AVOIDING_MOVES = 400, 150
# The chance of taking a move that is worse, to leave a dead end.
WORSE_CHANCE = 0.03
# What each item too many or too few weighs against a broken row.
LENGTH_WEIGHT = 0.25


@helper
def choose_stimuli(rules: Rules, preferences: Preferences, draft: Draft) -> bool:
    """Add, drop and swap stimuli until they meet their own rules and can supply a form's items."""
    chosen, stream = draft.chosen_stimuli, draft.stream
    chosen[:] = False
    draft.stimulus_sums[:] = 0.0
    for item in rules.anchors:
        _choose(rules, draft, rules.stimulus_of[item])
    for _ in range(int(preferences.stimuli_per_form + uniform(stream))):
        _choose(rules, draft, pick(stream, preferences.stimulus_chances))
    loose = 0
    for item in range(len(rules.stimulus_of)):
        loose += rules.stimulus_of[item] < 0 and preferences.price[item] < BARRED / 2
    gap = _stimulus_gap(rules, draft, loose)
    for _ in range(MOVES):
        if gap == 0:
            break
        # A quarter of the moves only drop, a quarter only add, and the rest swap.
        kind = below(stream, 4)
        entering = pick(stream, preferences.stimulus_chances) if kind != 0 else -1
        leaving = _any_chosen(rules, draft) if kind != 1 else -1
        if entering >= 0 and chosen[entering]:
            continue
        _toggle(rules, draft, entering, leaving)
        after = _stimulus_gap(rules, draft, loose)
        if after <= gap or uniform(stream) < WORSE_CHANCE:
            gap = after
        else:
            _toggle(rules, draft, entering, leaving)
        draft.work[0] += 60 + len(chosen)
    draft.work[0] += 2 * len(rules.stimulus_of)
    if gap == 0 and len(preferences.forecast.overlap):
        _move_away_from_pool(rules, preferences, draft, loose)
    return gap == 0


@helper
def _move_away_from_pool(rules: Rules, preferences: Preferences, draft: Draft, loose: int) -> None:
    """No swap of items can repair a form that shares too much of its stimuli with others."""
    forecast, given = preferences.forecast, 1e-9
    overlap, expected = forecast.overlap, draft.expected_overlap[: forecast.overlap.shape[1]]
    expected[:] = 0.0
    for stimulus in range(len(overlap)):
        if draft.chosen_stimuli[stimulus]:
            given += forecast.items_given[stimulus]
            for form in range(len(expected)):
                expected[form] += overlap[stimulus, form]
    excess = _excess(forecast, expected, overlap[0], overlap[0], given)
    for _ in range(AVOIDING_MOVES):
        entering, leaving = pick(draft.stream, preferences.stimulus_chances), _any_chosen(rules, draft)
        if excess == 0 or leaving < 0:
            return
        if draft.chosen_stimuli[entering]:
            continue
        _toggle(rules, draft, entering, leaving)
        after, given_after = excess, given + forecast.items_given[entering] - forecast.items_given[leaving]
        if _stimulus_gap(rules, draft, loose) == 0:
            after = _excess(forecast, expected, overlap[entering], overlap[leaving], given_after)
            draft.work[0] += len(expected) // 8
        if after < excess:
            excess, given = after, given_after
            for form in range(len(expected)):
                expected[form] += overlap[entering, form] - overlap[leaving, form]
        else:
            _toggle(rules, draft, entering, leaving)
        draft.work[0] += 100 + len(draft.chosen_stimuli) + 4 * len(rules.stimulus_weights)


@helper(fastmath=True)
def _excess(forecast: OverlapForecast, expected: Singles, entering: Singles, leaving: Singles, given: float) -> float:
    """Stimuli that usually give few items must give more when they come together, and so overlap more."""
    stretch, limit, excess = np.float32(forecast.items_needed / given), np.float32(forecast.limit), np.float32(0)
    for form in range(len(expected)):
        excess += max(stretch * (expected[form] + entering[form] - leaving[form]) - limit, np.float32(0)) ** 2
    return float(excess)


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
            if below(draft.stream, seen) == 0:
                found = stimulus
    for item in rules.anchors:
        if rules.stimulus_of[item] == found:
            return -1
    return found


@helper
def _stimulus_gap(rules: Rules, draft: Draft, loose: int) -> float:
    rows, sums = len(rules.stimulus_weights), draft.stimulus_sums
    gap = LENGTH_WEIGHT * outside(float(rules.length), sums[rows], sums[rows + 1] + loose)
    for row in range(rows):
        miss = outside(sums[row], rules.stimulus_bounds[0, row], rules.stimulus_bounds[1, row])
        gap += np.log1p(miss) if miss else 0.0
    return gap
