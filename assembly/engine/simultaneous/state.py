"""One thread's pool, and what putting a unit into a form or taking it out does to the rules."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import RandomStream, new_stream
from assembly.engine.compute.references import by_reference
from assembly.engine.problem import Floats, Ints
from assembly.engine.simultaneous.layout import Layout

# In units of the temperature, what a broken rule costs at least.
LEAST_PENALTY = 2.0
# A bound on a sum counts as broken by this many typical swaps at least, however narrowly it is missed.
LEAST_MISS = 0.1
NONE = -1
# numba compiles a function again for each width of integer that it is given, so all are made one width.
whole: Any = np.int64
# Places in `State.counters` and in `State.pool_penalty`.
BROKEN, WORK = 0, 1
OVERLAP, STIMULI, USES = 0, 1, 2


@by_reference
class State(NamedTuple):
    stream: RandomStream
    # For each form: its units, how many there are, and a sum of their `keys`, by which repeated forms are noticed.
    members: Ints
    counts: Ints
    digest: NDArray[np.int64]
    keys: NDArray[np.int64]
    # For each unit, its place in each form or NONE; and the forms that hold it.
    place: NDArray[np.int16]
    uses: Ints
    # For each form and row.
    sums: Floats
    penalty: NDArray[np.float32]
    pool_penalty: Floats
    # For each pair of forms.
    overlap: Ints
    shared_stimuli: Ints
    # How many rules are broken, dense rows apart; and the work done.
    counters: NDArray[np.int64]
    # A move: the units that leave a form, those that enter it, and what that does to the dense rows.
    leavers: Ints
    entrants: Ints
    change: Floats
    best_members: Ints
    best_counts: Ints


def empty_state(layout: Layout, forms: int, length: int, rng: np.random.Generator) -> State:
    units, dense = layout.dense.shape
    anchored = int((layout.base[dense : dense + layout.stimuli] > 0).sum())
    state = State(
        stream=new_stream(rng),
        members=np.zeros((forms, length), dtype=np.int32),
        counts=np.zeros(forms, dtype=np.int32),
        digest=np.zeros(forms, dtype=np.int64),
        keys=rng.integers(2**52, size=[units]),
        place=np.full((units, forms), NONE, dtype=np.int16),
        uses=np.zeros(units, dtype=np.int32),
        sums=np.tile(layout.base, (forms, 1)),
        penalty=np.full((forms, len(layout.base)), LEAST_PENALTY, dtype=np.float32),
        pool_penalty=np.full(16, LEAST_PENALTY),
        overlap=np.zeros((forms, forms), dtype=np.int32),
        shared_stimuli=np.full((forms, forms), anchored, dtype=np.int32),
        counters=np.zeros(16, dtype=np.int64),
        leavers=np.zeros(length + 16, dtype=np.int32),
        entrants=np.zeros(length + 16, dtype=np.int32),
        change=np.zeros(dense + 8),
        best_members=np.zeros((forms, length), dtype=np.int32),
        best_counts=np.zeros(forms, dtype=np.int32),
    )
    pairs = forms * (forms - 1) // 2
    state.counters[BROKEN] = (
        forms * _rows_broken(layout, layout.base[None])[0, dense:].sum()
        + np.count_nonzero(layout.min_uses)
        + pairs * (layout.may_repeat + (0 <= layout.max_shared_stimuli < anchored))
    )
    return state


def _rows_broken(layout: Layout, sums: Floats) -> NDArray[np.bool_]:
    is_broken = (sums < layout.lower) | (sums > layout.upper)
    stimuli = slice(layout.dense.shape[1], layout.dense.shape[1] + layout.stimuli)
    is_broken[:, stimuli] &= sums[:, stimuli] > 0
    return is_broken


def forms_broken(layout: Layout, state: State) -> NDArray[np.bool_]:
    """Those that break a rule by themselves or in a pair."""
    is_broken = np.count_nonzero(_rows_broken(layout, state.sums), axis=1) > 0
    others = np.eye(len(is_broken)) == 0
    for shared, limit in ((state.overlap, layout.max_overlap), (state.shared_stimuli, layout.max_shared_stimuli)):
        is_broken |= ((shared > limit) & others).any(axis=1) & (limit >= 0)
    return is_broken | ((state.digest[:, None] == state.digest) & others).any(axis=1)


@helper(forceinline=True)
def miss(layout: Layout, row: int, total: float) -> float:
    """By how many typical swaps a sum misses its row's bounds."""
    outside = max(layout.lower[row] - total, total - layout.upper[row])
    return max(outside * layout.scale[row], LEAST_MISS) if outside > 0 else 0.0


@helper(forceinline=True)
def sparse_miss(layout: Layout, row: int, total: float) -> float:
    """A stimulus is also content to give no item."""
    missed = miss(layout, row, total)
    return min(missed, total) if row < layout.dense.shape[1] + layout.stimuli else missed


@helper(forceinline=True)
def _add_to_row(layout: Layout, state: State, form: int, row: int, weight: float) -> float:
    total = state.sums[form, row]
    before, after = sparse_miss(layout, row, total), sparse_miss(layout, row, total + weight)
    state.sums[form, row] = total + weight
    state.counters[BROKEN] += whole(after > 0) - whole(before > 0)
    return state.penalty[form, row] * (after - before)


@helper(forceinline=True)
def _add_to_pair(state: State, shared: Ints, limit: int, form: int, other: int, amount: int) -> int:
    """Returns by how much further the pair is over its limit."""
    before, after = max(shared[form, other] - limit, 0), max(shared[form, other] + amount - limit, 0)
    shared[form, other] += amount
    shared[other, form] += amount
    state.counters[BROKEN] += whole(after > 0) - whole(before > 0)
    return after - before


@helper
def _toggle_stimulus(layout: Layout, state: State, form: int, row: int, sign: int) -> float:
    cost, rows, stimulus = 0.0, layout.stimulus_rows, row - layout.dense.shape[1]
    for entry in range(rows.starts[stimulus], rows.starts[stimulus + 1]):
        cost += _add_to_row(layout, state, form, rows.keys[entry], sign * rows.weights[entry])
    for other in range(len(state.counts) if layout.max_shared_stimuli >= 0 else 0):
        if other != form and state.sums[other, row] > 0:
            over = _add_to_pair(state, state.shared_stimuli, layout.max_shared_stimuli, form, other, sign)
            cost += state.pool_penalty[STIMULI] * over
    state.counters[WORK] += 20 + 2 * len(state.counts) * (layout.max_shared_stimuli >= 0)
    return cost


@helper
def toggle(layout: Layout, state: State, form: int, unit: int) -> float:
    """Takes the unit out of the form, or puts it in. Returns the change in penalties. It leaves dense rows alone."""
    place, sign = state.place[unit, form], 1
    if place == NONE:
        state.members[form, state.counts[form]], state.place[unit, form] = unit, state.counts[form]
    else:
        last, sign = state.members[form, state.counts[form] - 1], -1
        state.members[form, place], state.place[last, form] = last, place
        state.place[unit, form] = NONE
    state.counts[form] += sign

    short = max(layout.min_uses[unit] - state.uses[unit], 0)
    state.uses[unit] += sign
    now_short = max(layout.min_uses[unit] - state.uses[unit], 0)
    state.counters[BROKEN] += whole(now_short > 0) - whole(short > 0)
    cost = state.pool_penalty[USES] * (now_short - short)

    sparse, after_stimuli = layout.sparse, layout.dense.shape[1] + layout.stimuli
    for entry in range(sparse.starts[unit], sparse.starts[unit + 1]):
        row = whole(sparse.keys[entry])
        was_held = state.sums[form, row] > 0
        cost += _add_to_row(layout, state, form, row, sign * sparse.weights[entry])
        if row < after_stimuli and was_held != (state.sums[form, row] > 0):
            cost += _toggle_stimulus(layout, state, form, row, sign)
    state.counters[WORK] += 15 + 6 * (sparse.starts[unit + 1] - sparse.starts[unit])

    digest = state.digest[form]
    state.digest[form] += sign * state.keys[unit]
    for other in range(len(state.counts) if layout.max_overlap >= 0 else 0):
        if other != form and state.place[unit, other] != NONE:
            over = _add_to_pair(state, state.overlap, layout.max_overlap, form, other, sign * layout.size[unit])
            cost += state.pool_penalty[OVERLAP] * over
    for other in range(len(state.counts) if layout.may_repeat else 0):
        repeats = whole(state.digest[other] == state.digest[form]) - whole(state.digest[other] == digest)
        state.counters[BROKEN] += repeats * (other != form)
        cost += state.pool_penalty[OVERLAP] * repeats * (other != form)
    state.counters[WORK] += len(state.counts) * ((layout.max_overlap >= 0) + layout.may_repeat)
    return cost


@kernel
def set_forms(layout: Layout, state: State, forms: Ints, members: Ints, counts: Ints) -> None:
    """Gives each of the `forms` the units that `members` has for it. Dense rows are summed afresh."""
    for form in forms:
        while state.counts[form]:
            toggle(layout, state, whole(form), whole(state.members[form, state.counts[form] - 1]))
        for row in range(layout.dense.shape[1]):
            state.sums[form, row] = layout.base[row]
        for unit in members[form, : counts[form]]:
            toggle(layout, state, whole(form), whole(unit))
            for row in range(layout.dense.shape[1]):
                state.sums[form, row] += layout.dense[unit, row]
