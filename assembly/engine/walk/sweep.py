"""One pass over a valid form, which replaces each item or set by the first entrant that keeps it valid."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import WORDS, Words, zero_words
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.parts import cache_padded
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles, add_to_sums, keeps_stimulus_rows, meets_rules
from assembly.engine.problem import Floats, Forms, Ints
from assembly.engine.search.state import MOST_SURVEYED
from assembly.engine.walk.layout import SCREENED_ROWS, Candidates, Layout

# Candidates tried for one item, and for one set, before it is left where it is.
ITEM_TRIES, SET_TRIES = 300, 10_000


@by_reference
class Walker(NamedTuple):
    """One thread's working space."""

    stream: RandomStream
    sums: Floats
    # Of the screened rows, without the leavers.
    rest: Singles
    # Items and sets that may not enter, since the form holds them or held them when the pass began.
    is_closed: NDArray[np.bool_]
    is_set_closed: NDArray[np.bool_]
    is_done: NDArray[np.bool_]
    # Those of the leavers.
    places: Ints
    # For repair: a changed copy of the form, the forms that it clashes with, and how many of them hold each place.
    trial: Ints
    surveyed: Ints
    conflicts: Ints
    flags: Words
    # Its first place counts the work done.
    work: NDArray[np.int64]


def new_walker(rules: Rules, layout: Layout, rng: np.random.Generator) -> Walker:
    arrays: tuple[NDArray[Any], ...] = (
        new_stream(rng),
        np.zeros(len(rules.lower)),
        np.zeros(len(layout.lower), dtype=np.float32),
        *(np.zeros(size, dtype=bool) for size in (len(layout.set_of), len(layout.set_sizes) + 1, rules.length)),
        *(np.zeros(size, dtype=np.int32) for size in (rules.length, rules.length, MOST_SURVEYED, rules.length)),
        zero_words(WORDS),
        np.zeros(1, dtype=np.int64),
    )
    return Walker._make(map(cache_padded, arrays))


@kernel
def sweep_forms(rules: Rules, layout: Layout, candidates: Candidates, walker: Walker, forms: Forms, budget: int) -> int:
    """Sweeps each form in place, within `budget` of work. Moves the valid ones to the front, and counts them."""
    valid = 0
    for row in range(len(forms)):
        if walker.work[0] > budget:
            break
        form = forms[row]
        adopt(rules, layout, walker, form)
        first = below(walker.stream, len(form))
        for step in range(len(form)):
            place = (first + step) % len(form)
            if not walker.is_done[place]:
                replace_at(rules, layout, candidates, walker, form, place)
        for place in range(len(form)):
            forms[valid, place] = form[place]
        valid += meets_rules(rules, form, walker.sums)
        walker.work[0] += 100 * len(form) + 2 * len(walker.sums) + len(walker.is_closed) // 16
    return valid


@helper
def adopt(rules: Rules, layout: Layout, walker: Walker, form: Ints) -> None:
    walker.sums[:] = 0.0
    walker.rest[:] = 0
    walker.is_closed[:] = False
    walker.is_set_closed[:] = False
    for item in rules.anchors:
        walker.is_closed[item] = True
    for place in range(len(form)):
        walker.is_done[place] = walker.is_closed[form[place]]
        add_to_sums(rules, walker.sums, form[place], 1.0)
        _enter(layout, walker, form[place], np.float32(1))


@helper(fastmath=True)
def _enter(layout: Layout, walker: Walker, item: int, times: np.float32) -> None:
    walker.is_closed[item] = walker.is_set_closed[layout.set_of[item]] = True
    for row in range(SCREENED_ROWS):
        walker.rest[row] += times * layout.weights[np.uint32(item), row]


@helper
def replace_at(rules: Rules, layout: Layout, candidates: Candidates, walker: Walker, form: Ints, place: int) -> None:
    """The item at `place`, with the others of its set."""
    own_set, count = layout.set_of[form[place]], 0
    for other in range(place if own_set < 0 else 0, place + 1 if own_set < 0 else len(form)):
        if layout.set_of[form[other]] == own_set:
            walker.places[count], walker.is_done[other] = other, True
            _enter(layout, walker, form[other], np.float32(-1))
            count += 1
    # A form that the run started from may hold more items of a set than are usable now.
    stratum = layout.stratum_of[form[place]] if own_set < 0 else count * (count <= layout.set_members.shape[1])
    first, end = candidates.starts[stratum], candidates.starts[stratum + 1]
    entrant = first + below(walker.stream, end - first)
    for _ in range(min(end - first, ITEM_TRIES if own_set < 0 else SET_TRIES)):
        entrant = entrant + 1 if entrant + 1 < end else first
        walker.work[0] += 4
        if _passes_screen(layout, candidates, walker, entrant):
            item = candidates.items[entrant, 0]
            is_closed = walker.is_closed[item] if own_set < 0 else walker.is_set_closed[layout.set_of[item]]
            if not is_closed and _swap_if_valid(rules, walker, form, candidates.items[entrant, :count]):
                break
    for other in walker.places[:count]:
        _enter(layout, walker, form[other], np.float32(1))


@helper(fastmath=True, forceinline=True)
def _passes_screen(layout: Layout, candidates: Candidates, walker: Walker, entrant: int) -> bool:
    misses = np.int32(0)
    for row in range(SCREENED_ROWS):
        total = walker.rest[row] + candidates.weights[np.uint64(entrant), row]
        misses |= np.int32((total < layout.lower[row]) | (total > layout.upper[row]))
    return bool(misses == 0)


@helper
def _swap_if_valid(rules: Rules, walker: Walker, form: Ints, entrants: Ints) -> bool:
    for nth in range(len(entrants)):
        add_to_sums(rules, walker.sums, form[walker.places[nth]], -1.0)
        add_to_sums(rules, walker.sums, entrants[nth], 1.0)
    is_valid = True
    for nth in range(len(entrants)):
        for item in (form[walker.places[nth]], entrants[nth]):
            for row in rules.entry_row[rules.starts[item] : rules.starts[item + 1]]:
                at = np.uint32(row)
                is_valid &= (rules.lower[at] <= walker.sums[at]) & (walker.sums[at] <= rules.upper[at])
    if is_valid and rules.stimulus_of[entrants[0]] != rules.stimulus_of[form[walker.places[0]]]:
        is_valid = keeps_stimulus_rows(rules, walker.sums)
        walker.work[0] += len(rules.stated_rows) * len(rules.stimulus_items)
    for nth in range(len(entrants)):
        if is_valid:
            form[walker.places[nth]] = entrants[nth]
        else:
            add_to_sums(rules, walker.sums, form[walker.places[nth]], 1.0)
            add_to_sums(rules, walker.sums, entrants[nth], -1.0)
    walker.work[0] += 120 * len(entrants)
    return is_valid
