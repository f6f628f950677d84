"""Tabu search on one form: swap an item out and the best-priced item in, until nothing is broken."""

import numpy as np

from assembly.engine.cliques.clique import Index, holds, survey
from assembly.engine.compute.compiling import helper
from assembly.engine.compute.random_numbers import below, uniform
from assembly.engine.form_rules import Rules, add_to_sums, outside
from assembly.engine.problem import Ints
from assembly.engine.search.state import BARRED, NOISE_OFFSETS, Draft, Preferences, TabuSettings

# Moves allowed after any progress, however many faults are left.
SPARE_MOVES = 4
# A place that has changed rests for up to so many moves, or fewer in a short form.
LONGEST_REST = 4.0
# Even exposure must not keep the search from a valid form, so its weight fades with each move.
EVENNESS_FADING = 0.97
# The share of a penalty's rise that is lost in each move.
PENALTY_DECAY = 0.04


@helper
def repair(
    rules: Rules,
    preferences: Preferences,
    settings: TabuSettings,
    draft: Draft,
    index: Index,
    against_pool: bool,
    budget: int,
) -> bool:
    """Meets the rules and, if `against_pool`, the overlap limit. Gives up past `budget` of work."""
    for row in range(len(draft.penalty)):
        draft.penalty[row] = _first_penalty(rules, settings, row)
    draft.settled_until[:] = 0
    draft.recent[:] = -1
    draft.near_miss[0] = -1
    evenness, fewest_faults, last_move, move = settings.evenness, len(draft.sums) + len(draft.surveyed), 0, 0
    while True:
        broken, cost = _list_broken(rules, draft)
        over = full = 0
        if against_pool:
            over, full = survey(index, draft.form, draft.surveyed, draft.flags)
            draft.work[0] += index.size * rules.length // 800 + (over + full) * rules.length
        if broken == 0 and over == 0:
            return True
        if broken + over < fewest_faults:
            fewest_faults = broken + over
            last_move = move + settings.patience * 2 // (1 + fewest_faults) + SPARE_MOVES
        if move > last_move or draft.work[0] > budget:
            return False
        if broken == 0 and over == 1 and draft.surveyed[0] >= index.fixed:
            for place in range(rules.length):
                draft.near_miss[place] = draft.form[place]
        _rank_leavers(rules, preferences, settings, draft, broken, move, evenness)
        if against_pool:
            _count_conflicts(draft, index, len(rules.anchors), over, full)
        place, item, after = _best_swap(rules, preferences, settings, draft, index, over, full, evenness)
        _swap(rules, draft, place, item, move)
        _adjust_penalties(rules, settings, draft, broken, after >= cost)
        evenness *= EVENNESS_FADING
        move += 1


@helper(forceinline=True)
def _first_penalty(rules: Rules, settings: TabuSettings, row: int) -> float:
    """Counts stay lenient: it often takes two swaps to pass from one way of meeting them to another."""
    return settings.count_strictness if rules.is_count[row] else settings.strictness * rules.scale[row]


@helper(forceinline=True)
def _list_broken(rules: Rules, draft: Draft) -> tuple[int, float]:
    broken, cost = 0, 0.0
    for row in range(len(draft.sums)):
        miss = outside(draft.sums[row], draft.lower[row], rules.upper[row])
        draft.broken_rows[broken] = row
        broken += miss > 0
        cost += draft.penalty[row] * miss
    draft.work[0] += 50 + 2 * len(draft.sums)
    return broken, cost


@helper(forceinline=True)
def _rank_leavers(
    rules: Rules,
    preferences: Preferences,
    settings: TabuSettings,
    draft: Draft,
    broken: int,
    move: int,
    evenness: float,
) -> None:
    """For each place, what the broken rows would gain if a typical item took it."""
    noise = draft.noise[below(draft.stream, NOISE_OFFSETS) :]
    for place in range(rules.length):
        # The rank is an estimate, so it gets more noise than an entrant's cost does.
        gain = 4 * settings.noise * noise[place] + evenness * preferences.price[draft.form[place]]
        draft.leave_gain[place] = -BARRED if place < len(rules.anchors) or draft.settled_until[place] > move else gain
    sparse = False
    for row in draft.broken_rows[:broken]:
        if row >= len(rules.dense):
            sparse = True
            break
        total, weights = draft.sums[row] + rules.extent[row, 1], rules.dense[row]
        lower, upper, penalty = draft.lower[row], rules.upper[row], draft.penalty[row]
        if rules.is_on_domain[row]:
            # Only an item of the same domain will do, and any of its places may be the one to change.
            gain = penalty * outside(draft.sums[row], lower, upper)
            for place in range(rules.length):
                draft.leave_gain[place] += gain * (weights[np.uint32(draft.form[place])] != 0)
            continue
        for place in range(rules.length):
            draft.leave_gain[place] -= penalty * outside(total - weights[np.uint32(draft.form[place])], lower, upper)
    for place in range(rules.length if sparse else 0):
        draft.leave_gain[place] -= _sparse_change(rules, draft, draft.form[place], -1.0)
    draft.work[0] += rules.length * (2 + broken + 15 * sparse)


@helper(forceinline=True)
def _sparse_change(rules: Rules, draft: Draft, item: int, times: float) -> float:
    change = 0.0
    for entry in range(rules.sparse_starts[item], rules.starts[item + 1]):
        row = np.uint32(rules.entry_row[entry])
        total, lower, upper = draft.sums[row], draft.lower[row], rules.upper[row]
        after = outside(total + times * rules.entry_weight[entry], lower, upper)
        change += draft.penalty[row] * (after - outside(total, lower, upper))
    return change


@helper(forceinline=True)
def _add_conflicts(draft: Draft, index: Index, row: int) -> None:
    spare = np.uint32(len(draft.conflicts) - 1)
    for item in index.forms[row]:
        draft.conflicts[min(np.uint32(item), spare)] += np.float32(1)


@helper
def _count_conflicts(draft: Draft, index: Index, anchors: int, over: int, full: int) -> None:
    draft.conflicts[:] = 0.0
    for row in draft.surveyed[:over]:
        _add_conflicts(draft, index, row)
    for place in range(anchors, len(draft.form)):
        draft.leave_gain[place] += draft.conflicts[draft.form[place]]
    for row in draft.surveyed[len(draft.surveyed) - full :]:
        _add_conflicts(draft, index, row)


@helper(fastmath=True)
def _best_swap(
    rules: Rules,
    preferences: Preferences,
    settings: TabuSettings,
    draft: Draft,
    index: Index,
    over: int,
    full: int,
    evenness: float,
) -> tuple[int, int, float]:
    """The place, the item to put there, and the cost of the rules afterwards less the overlap that it saves."""
    best, best_place, best_item, best_plain = BARRED / 2, -1, -1, 0.0
    width = min(settings.entrants, len(draft.cost))
    for _ in range(settings.leavers):
        place = 0
        for other in range(rules.length):
            if draft.leave_gain[other] > draft.leave_gain[place]:
                place = other
        if draft.leave_gain[place] < -BARRED / 2:
            break
        draft.leave_gain[place] = -BARRED
        leaver = draft.form[place]
        # Clipped, so that items near either end are seen as often as the rest, and aligned to 16 floats.
        first = min(max(below(draft.stream, len(draft.cost) + width) - width, 0) & ~15, len(draft.cost) - width)
        if first > len(draft.cost) - width - 16:
            first = len(draft.cost) - width
        _price_entrants(preferences, settings, draft, first, width, evenness)
        base = _price_overlap(draft, index, leaver, first, width, over, full)
        add_to_sums(rules, draft.sums, leaver, -1.0)
        _price_rules(rules, draft, first, width)
        add_to_sums(rules, draft.sums, leaver, 1.0)
        spot = cheapest(draft.cost_bits, width)
        rebate = evenness * preferences.price[leaver]
        if base + draft.cost[spot] - rebate < best:
            best, best_place, best_item = base + draft.cost[spot] - rebate, place, first + spot
            best_plain = base + draft.cost[spot] - evenness * preferences.price[best_item]
    return best_place, best_item, best_plain


@helper(fastmath=True, forceinline=True)
def _price_entrants(
    preferences: Preferences, settings: TabuSettings, draft: Draft, first: int, width: int, evenness: float
) -> None:
    price, closed = preferences.price[first:], draft.closed[first:]
    noise = draft.noise[below(draft.stream, NOISE_OFFSETS) :]
    # Never quite nothing, so that barred items stay barred.
    weight, jitter = np.float32(evenness + 1e-6), np.float32(settings.noise)
    for spot in range(width):
        barred = np.float32(BARRED) if price[spot] > np.float32(BARRED / 2) else closed[spot]
        draft.cost[spot] = barred + weight * price[spot] + jitter * noise[spot]


@helper(fastmath=True, forceinline=True)
def _price_overlap(draft: Draft, index: Index, leaver: int, first: int, width: int, over: int, full: int) -> float:
    """Entering costs 1 for each form at or over the limit that holds the item, unless the leaver makes room in it."""
    if over + full == 0:
        return 0.0
    conflicts = draft.conflicts[first:]
    for spot in range(width):
        draft.cost[spot] += conflicts[spot]
    for row in draft.surveyed[len(draft.surveyed) - full :]:
        if holds(index, row, leaver):
            for item in index.forms[row]:
                if np.uint64(item - first) < np.uint64(width):
                    draft.cost[np.uint64(item - first)] -= np.float32(1)
    relief = 0.0
    for row in draft.surveyed[:over]:
        relief += holds(index, row, leaver)
    draft.work[0] += 7 * full
    return -relief


@helper(fastmath=True, forceinline=True)
def _price_rules(rules: Rules, draft: Draft, first: int, width: int) -> None:
    """Add what each entrant would leave broken to `draft.cost`."""
    cost, passes = draft.cost, 3
    for row in range(len(rules.dense)):
        short, room = draft.lower[row] - draft.sums[row], rules.upper[row] - draft.sums[row]
        if short > rules.extent[row, 0] or room < rules.extent[row, 2]:
            weights, penalty = rules.dense[row, first:], np.float32(draft.penalty[row])
            least, most = np.float32(short), np.float32(room)
            for spot in range(width):
                cost[spot] += penalty * max(max(least - weights[spot], weights[spot] - most), np.float32(0))
            passes += 1
    draft.work[0] += 60 + passes * (10 + width // 16)
    if len(rules.dense) == len(draft.sums):
        return
    common, entries = 0.0, 0
    for row in range(len(rules.dense), len(draft.sums)):
        common += draft.penalty[row] * outside(draft.sums[row], draft.lower[row], rules.upper[row])
    for spot in range(width):
        item = first + spot
        if rules.sparse_starts[item] < rules.starts[item + 1] and cost[spot] < BARRED / 2:
            cost[spot] += common + _sparse_change(rules, draft, item, 1.0)
            entries += rules.starts[item + 1] - rules.sparse_starts[item]
        else:
            cost[spot] += common
    draft.work[0] += width + len(draft.sums) + 3 * entries


@helper(forceinline=True)
def cheapest(bits: Ints, width: int) -> int:
    """Floats that are not negative sort as their bits do, and integer minima vectorise."""
    least, spot = np.int32(2**31 - 1), np.int32(0)
    for other in range(width):
        least = min(least, bits[other])
    for other in range(width):
        spot = max(spot, np.int32(other) if bits[other] == least else np.int32(0))
    return int(spot)


@helper(forceinline=True)
def _swap(rules: Rules, draft: Draft, place: int, item: int, move: int) -> None:
    turn = move % len(draft.recent)
    if draft.recent[turn] >= 0:
        draft.closed[draft.recent[turn]] = 0.0
    draft.recent[turn] = -1
    if place >= 0:
        draft.recent[turn] = draft.form[place]
        add_to_sums(rules, draft.sums, draft.form[place], -1.0)
        add_to_sums(rules, draft.sums, item, 1.0)
        draft.form[place] = item
        draft.closed[item] = BARRED
        longest = min(LONGEST_REST, 1 + rules.length / LONGEST_REST)
        draft.settled_until[place] = move + 1 + int(uniform(draft.stream) * longest)


@helper(forceinline=True)
def _adjust_penalties(rules: Rules, settings: TabuSettings, draft: Draft, broken: int, stuck: bool) -> None:
    for row in range(len(draft.penalty)):
        draft.penalty[row] += PENALTY_DECAY * (_first_penalty(rules, settings, row) - draft.penalty[row])
    if stuck:
        for row in draft.broken_rows[:broken]:
            draft.penalty[row] += settings.penalty_rise * _first_penalty(rules, settings, row)
