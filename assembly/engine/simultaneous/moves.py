"""Draws a move: units that leave a form and units that enter it, perhaps in exchange with a partner form."""

from assembly.engine.compute.compiling import helper
from assembly.engine.compute.random_numbers import below, uniform
from assembly.engine.problem import Ints
from assembly.engine.simultaneous.layout import Layout
from assembly.engine.simultaneous.state import BROKEN, NONE, State, whole

# The share of entrants that come from the leaver's neighbours, and from another form. The rest come from the bank.
NEIGHBOUR_SHARE, PARTNER_SHARE = 0.45, 0.3
# The share of moves that exchange a second pair, that only add or drop, and that exchange whole stimuli.
DOUBLE_SHARE, RESIZE_SHARE, STIMULUS_SHARE = 0.1, 0.15, 0.1
# Of the rest, the share that stay within the leaver's stimulus.
SIBLING_SHARE = 0.4
# Further units drawn to make up for bundles of unequal size.
MOST_ADDITIONS = 6


@helper(forceinline=True)
def draw_move(layout: Layout, state: State, subset: Ints, candidates: Ints, form: int) -> tuple[int, int, int]:
    """The partner or NONE, and how many `leavers` and `entrants` there are. With none of either, there is no move."""
    stream, source = state.stream, uniform(state.stream)
    leaver = _any_member(state, form)
    partner = whole(subset[below(stream, len(subset))])
    if leaver != NONE and source < NEIGHBOUR_SHARE:
        entrant = whole(layout.neighbours[leaver, below(stream, layout.neighbours.shape[1])])
        partner = NONE
    elif partner != form and source < NEIGHBOUR_SHARE + PARTNER_SHARE:
        entrant = _any_member(state, partner)
    else:
        entrant, partner = whole(candidates[below(stream, len(candidates))]), NONE
    kind, whole_stimuli = uniform(stream), False
    if layout.stimuli and leaver != NONE:
        whole_stimuli = kind > 1 - STIMULUS_SHARE
        if not whole_stimuli and layout.stimulus_of[leaver] != NONE and uniform(stream) < SIBLING_SHARE:
            entrant, partner = _any_sibling(layout, state, leaver), NONE
    if entrant != NONE and partner == NONE and state.uses[entrant] >= layout.max_uses:
        partner = _holder(state, subset, entrant)

    leaving = entering = whole(0)
    resizes = (layout.may_resize or state.counters[BROKEN] > 0) and kind < RESIZE_SHARE
    if not resizes or kind < RESIZE_SHARE / 2:
        leaving = _with_leaver(state, partner, leaver, leaving)
    if not resizes or kind >= RESIZE_SHARE / 2:
        entering = _with_entrant(layout, state, form, partner, entrant, entering)
    if not resizes and not (leaving and entering):
        return NONE, 0, 0
    if whole_stimuli:
        leaving, entering = _with_stimuli(layout, state, form, partner)
    elif not resizes and (layout.may_resize or kind < RESIZE_SHARE + DOUBLE_SHARE):
        is_double = kind < RESIZE_SHARE + DOUBLE_SHARE
        leaving, entering = _with_more(layout, state, candidates, form, partner, is_double)
    room = state.members.shape[1]
    if state.counts[form] + entering - leaving > room:
        return NONE, 0, 0
    if partner != NONE and state.counts[partner] + leaving - entering > room:
        return NONE, 0, 0
    return partner, leaving, entering


@helper(forceinline=True)
def _any_member(state: State, form: int) -> int:
    return whole(state.members[form, below(state.stream, state.counts[form])]) if state.counts[form] else NONE


@helper(forceinline=True)
def _any_sibling(layout: Layout, state: State, unit: int) -> int:
    units, stimulus = layout.stimulus_units, layout.stimulus_of[unit]
    first = units.starts[stimulus]
    return whole(units.keys[first + below(state.stream, units.starts[stimulus + 1] - first)])


@helper(forceinline=True)
def _holder(state: State, subset: Ints, unit: int) -> int:
    """A form of the subset that holds the unit, or NONE."""
    at = below(state.stream, len(subset))
    for _ in range(len(subset)):
        if state.place[unit, subset[at]] != NONE:
            return whole(subset[at])
        at = at + 1 if at + 1 < len(subset) else 0
    return NONE


@helper(forceinline=True)
def _with_unit(units: Ints, count: int, unit: int) -> int:
    for at in range(count):
        if units[at] == unit:
            return count
    units[count] = unit
    return min(count + 1, len(units) - 1)


@helper(forceinline=True)
def _with_leaver(state: State, partner: int, unit: int, leaving: int) -> int:
    if unit == NONE or (partner != NONE and state.place[unit, partner] != NONE):
        return leaving
    return _with_unit(state.leavers, leaving, unit)


@helper(forceinline=True)
def _with_entrant(layout: Layout, state: State, form: int, partner: int, unit: int, entering: int) -> int:
    if unit == NONE or state.place[unit, form] != NONE:
        return entering
    is_free = state.uses[unit] < layout.max_uses if partner == NONE else state.place[unit, partner] != NONE
    return _with_unit(state.entrants, entering, unit) if is_free else entering


@helper
def _with_more(
    layout: Layout, state: State, candidates: Ints, form: int, partner: int, is_double: bool
) -> tuple[int, int]:
    """Adds to a move of one unit each way, until as many items leave as enter."""
    leaving = entering = whole(1)
    surplus = whole(layout.size[state.entrants[0]] - layout.size[state.leavers[0]])
    for _ in range(MOST_ADDITIONS):
        if surplus > 0 or is_double:
            unit, before, is_double = _any_member(state, form), leaving, False
            leaving = _with_leaver(state, partner, unit, leaving)
            surplus -= layout.size[unit] * (leaving - before)
        elif surplus < 0:
            unit, before = whole(candidates[below(state.stream, len(candidates))]), entering
            if partner != NONE:
                unit = _any_member(state, partner)
            elif leaving > entering:
                near = layout.neighbours[state.leavers[entering]]
                unit = whole(near[below(state.stream, len(near))])
            entering = _with_entrant(layout, state, form, partner, unit, entering)
            surplus += layout.size[unit] * (entering - before)
    return leaving, entering


@helper
def _with_stimuli(layout: Layout, state: State, form: int, partner: int) -> tuple[int, int]:
    """Widens a move of one unit each way to their stimuli."""
    leaving = entering = whole(1)
    units, old, new = layout.stimulus_units, layout.stimulus_of[state.leavers[0]], layout.stimulus_of[state.entrants[0]]
    if old != NONE and old != new:
        for unit in units.keys[units.starts[old] : units.starts[old + 1]]:
            if state.place[unit, form] != NONE:
                leaving = _with_leaver(state, partner, whole(unit), leaving)
    if new != NONE and old != new:
        siblings = units.keys[units.starts[new] : units.starts[new + 1]]
        wanted = max(leaving, int(layout.lower[layout.dense.shape[1] + new] + 0.5))
        first = below(state.stream, len(siblings))
        for step in range(len(siblings)):
            if partner != NONE or entering < wanted:
                unit = siblings[(first + step) % len(siblings)]
                entering = _with_entrant(layout, state, form, partner, whole(unit), entering)
    return leaving, entering
