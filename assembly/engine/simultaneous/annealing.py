"""Simulated annealing on some of a pool's forms.

The energy is the square of how far the forms are from what the objective aims at. Rules may be broken on the way, at
penalties that rise for as long as they stay broken.
"""

from typing import NamedTuple

import numpy as np

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import below, uniform
from assembly.engine.compute.references import by_reference
from assembly.engine.problem import Floats, Ints
from assembly.engine.simultaneous.layout import Layout
from assembly.engine.simultaneous.moves import draw_move
from assembly.engine.simultaneous.state import (
    BROKEN,
    LEAST_PENALTY,
    NONE,
    OVERLAP,
    STIMULI,
    USES,
    WORK,
    State,
    miss,
    sparse_miss,
    toggle,
    whole,
)

# At each review, a penalty is multiplied by the first if its rule is broken, and by the second if not, up to the third.
RISE, DECAY, MOST_PENALTY = 1.15, 0.995, 1e4
# Moves for each place between two reviews. A short round has fewer, so that it still has some ten temperatures.
MOVES_PER_REVIEW = 10
# Penalties have their full weight by this share of a round, so that the round ends on valid forms.
FULL_WEIGHT, STRICT_FROM = 20.0, 0.6
# In units of the temperature. No move that costs more is taken often enough to be worth a logarithm.
PROHIBITIVE_COST = 15.0


@by_reference
class Aim(NamedTuple):
    """For each of the objective's rows, the range that costs nothing and the weight of a step outside it."""

    lower: Floats
    upper: Floats
    weight: Floats


class Schedule(NamedTuple):
    # The first temperature and the last.
    hot: float
    cold: float
    # Penalties start at this share of their full weight, which lets forms pass through broken rules.
    lenience: float
    work: int
    # Whether items only move between forms, so that the pool as a whole keeps the same ones.
    trades_only: bool


@helper(forceinline=True)
def _energy(aim: Aim, row: int, total: float) -> float:
    return (aim.weight[row] * max(aim.lower[row] - total, total - aim.upper[row], 0.0)) ** 2


@helper(forceinline=True)
def _merit(layout: Layout, state: State, aim: Aim, form: int) -> float:
    """A higher power than the energy's, since it is the worst row that counts in the end."""
    total = 0.0
    for row in range(layout.aims):
        total += _energy(aim, row, state.sums[form, row]) ** 4
    return total


@helper(forceinline=True)
def _dense_broken(layout: Layout, state: State, form: int) -> int:
    broken = 0
    for row in range(layout.aims, layout.dense.shape[1]):
        broken += miss(layout, row, state.sums[form, row]) > 0
    return broken


@helper(forceinline=True)
def _dense_change(layout: Layout, state: State, aim: Aim, form: int, sign: float) -> tuple[float, float]:
    """In the form's energy, and in its penalties."""
    energy = penalties = 0.0
    for row in range(layout.aims):
        total = state.sums[form, row]
        energy += _energy(aim, row, total + sign * state.change[row]) - _energy(aim, row, total)
    for row in range(layout.aims, layout.dense.shape[1]):
        total = state.sums[form, row]
        missed = miss(layout, row, total + sign * state.change[row]) - miss(layout, row, total)
        penalties += state.penalty[form, row] * missed
    return energy, penalties


@helper(forceinline=True)
def _exchange(layout: Layout, state: State, form: int, partner: int, outs: Ints, ins: Ints) -> float:
    """Every unit leaves before any enters, so that no form outgrows its room."""
    cost = 0.0
    for turn in range(4):
        holder = form if turn % 2 == 0 else partner
        for unit in outs if turn in (0, 3) else ins:
            if holder != NONE:
                cost += toggle(layout, state, holder, whole(unit))
    return cost


@helper(forceinline=True)
def _revised(penalty: float, is_broken: bool) -> float:
    return min(penalty * RISE, MOST_PENALTY) if is_broken else max(penalty * DECAY, LEAST_PENALTY)


@helper
def _review_penalties(layout: Layout, state: State, subset: Ints) -> None:
    overlaps = shares = lacks = False
    for form in subset:
        for row in range(layout.aims, len(layout.base)):
            total = state.sums[form, row]
            missed = miss(layout, row, total) if row < layout.dense.shape[1] else sparse_miss(layout, row, total)
            state.penalty[form, row] = _revised(state.penalty[form, row], missed > 0)
        for other in range(len(state.counts) if state.counters[BROKEN] else 0):
            if other != form:
                overlaps |= 0 <= layout.max_overlap < state.overlap[form, other]
                overlaps |= state.digest[form] == state.digest[other]
                shares |= 0 <= layout.max_shared_stimuli < state.shared_stimuli[form, other]
    for unit in range(len(state.uses) if state.counters[BROKEN] else 0):
        lacks |= state.uses[unit] < layout.min_uses[unit]
    for limit, is_broken in ((OVERLAP, overlaps), (STIMULI, shares), (USES, lacks)):
        state.pool_penalty[limit] = _revised(state.pool_penalty[limit], is_broken)
    state.counters[WORK] += 3 * len(subset) * len(layout.base) + len(state.uses) // 2


@helper
def _keep(state: State, subset: Ints) -> None:
    for form in subset:
        state.best_counts[form] = state.counts[form]
        for place in range(state.counts[form]):
            state.best_members[form, place] = state.members[form, place]
    state.counters[WORK] += len(subset) * state.members.shape[1] // 4


@kernel
def anneal(layout: Layout, state: State, aim: Aim, subset: Ints, candidates: Ints, schedule: Schedule) -> float:
    """Cools the forms in `subset`, and leaves the best valid ones met in `best_members`.

    Returns their merit, or infinity if none were valid. A merit of 0 ends it early.
    """
    began, places, dense = state.counters[WORK], 1, layout.dense.shape[1]
    merit, dense_broken, best = 0.0, 0, np.inf
    for form in subset:
        places += state.counts[form]
    coldness = strictness = 1.0
    moves_left, has_changed = 0, True
    while best > 0:
        if moves_left == 0:
            done = (state.counters[WORK] - began) / schedule.work
            if done >= 1:
                break
            if done:
                _review_penalties(layout, state, subset)
            moves_left = min(MOVES_PER_REVIEW * places, 1 + schedule.work // 1000)
            coldness = 1 / (schedule.hot * (schedule.cold / schedule.hot) ** done)
            strictness = FULL_WEIGHT * schedule.lenience ** max(0.0, 1 - done / STRICT_FROM)
            # Afresh, since a running sum of high powers loses its digits.
            merit, dense_broken = 0.0, 0
            for form in subset:
                merit += _merit(layout, state, aim, form)
                dense_broken += _dense_broken(layout, state, form)
        if has_changed and merit < best and state.counters[BROKEN] + dense_broken == 0:
            merit = 0.0
            for form in subset:
                merit += _merit(layout, state, aim, form)
            if merit < best:
                best = merit
                _keep(state, subset)
        moves_left, has_changed = moves_left - 1, False
        state.counters[WORK] += 30 + 3 * dense

        form = whole(subset[below(state.stream, len(subset))])
        partner, leaving, entering = draw_move(layout, state, subset, candidates, form)
        if leaving + entering == 0 or (schedule.trades_only and partner == NONE):
            continue
        outs, ins = state.leavers[:leaving], state.entrants[:entering]
        for row in range(dense):
            state.change[row] = 0.0
        for unit in outs:
            for row in range(dense):
                state.change[row] -= layout.dense[unit, row]
        for unit in ins:
            for row in range(dense):
                state.change[row] += layout.dense[unit, row]
        energy, penalties = _dense_change(layout, state, aim, form, 1.0)
        if partner != NONE:
            more_energy, more_penalties = _dense_change(layout, state, aim, partner, -1.0)
            energy, penalties = energy + more_energy, penalties + more_penalties
        cost = energy * coldness + penalties * strictness
        # While the other rules hold, they can only add to the cost.
        if state.counters[BROKEN] == 0 and cost > PROHIBITIVE_COST:
            continue
        allowed = -np.log(1 - uniform(state.stream))
        if state.counters[BROKEN] == 0 and cost > allowed:
            continue
        if cost + strictness * _exchange(layout, state, form, partner, outs, ins) > allowed:
            _exchange(layout, state, form, partner, ins, outs)
            continue
        has_changed = True
        for holder, sign in ((form, 1.0), (partner, -1.0)):
            if holder != NONE:
                merit -= _merit(layout, state, aim, holder)
                dense_broken -= _dense_broken(layout, state, holder)
                for row in range(dense):
                    state.sums[holder, row] += sign * state.change[row]
                merit += _merit(layout, state, aim, holder)
                dense_broken += _dense_broken(layout, state, holder)
    return best
