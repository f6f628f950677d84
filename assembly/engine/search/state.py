"""What one thread of the search is told, and its working space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import WORDS, Words, zero_words
from assembly.engine.compute.compiling import Dice, new_dice
from assembly.engine.problem import Floats, Ints
from assembly.engine.search.rules import Rules, Singles

BARRED = 1e20
# The most forms at or over the overlap limit that one move takes into account.
SURVEYED = 8192
# The most forms that a choice of stimuli keeps away from.
SPREAD_FORMS = 50_000
# Moves for which an item that has left may not return.
TENURE = 6


class Spreading(NamedTuple):
    """What keeps a draft's stimuli away from those of the pool's forms."""

    # For each stimulus and form, the items that a draft with that stimulus shares with the form on average.
    overlap: Singles
    # The items that each stimulus gives on average, and that all of a form's stimuli give.
    items_given: Floats
    items_needed: float
    limit: float
    moves: int


class Steering(NamedTuple):
    """Which items the pool wants more of."""

    # Running totals of the chances that a draw takes each item, and each stimulus.
    item_chances: Floats
    stimulus_chances: Floats
    # What it costs to swap an item in; BARRED for one that may not be used.
    price: Singles
    # How many stimuli a form holds, on average.
    stimuli_per_form: float
    spreading: Spreading


class Tactic(NamedTuple):
    # Swaps without progress before a draft with one fault is given up; with more faults it gets fewer.
    patience: int
    # Items considered for leaving, and for entering, in each move.
    leavers: int
    entrants: int
    # What a broken rule costs at first, against 1 for each item too many shared with a form.
    strictness: float
    count_strictness: float
    # The share that its cost rises by in a move that gains nothing, and the share of the rise that fades in each move.
    bump: float
    decay: float
    noise: float
    # The weight of even exposure.
    thrift: float
    # The share of drafts that start from a form of the pool.
    borrowing: float = 0.0


class Draft(NamedTuple):
    """The form in the making."""

    dice: Dice
    form: Ints
    # The last version that met every rule and clashed with one form only; near_miss[0] is -1 if there was none.
    near_miss: Ints
    sums: Floats
    lower: Floats
    # Grows for a row that stays broken, which pushes the search out of local minima.
    penalty: Floats
    broken_rows: Ints
    # BARRED for items that are in the form, have just left it, or belong to a stimulus that it lacks.
    closed: Singles
    recent: Ints
    # The move at which each place may next change.
    settled_until: Ints
    urge: Floats
    chosen_stimuli: NDArray[np.bool_]
    stimulus_sums: Floats
    expected_overlap: Singles
    # For each item, how many forms at or over the limit hold it; the last place soaks up padding.
    crowding: Singles
    surveyed: Ints
    flags: Words
    cost: Singles
    cost_bits: Ints
    noise: Singles
    # Roughly nanoseconds, but counted, so that choices do not depend on the clock.
    work: NDArray[np.int64]


def new_draft(rules: Rules, rng: np.random.Generator) -> Draft:
    items, rows = len(rules.stimulus_of), len(rules.lower)
    cost = _aligned(items)
    return Draft(
        dice=_own_line(new_dice(rng)),
        form=np.zeros(rules.length, dtype=np.int32),
        near_miss=np.zeros(rules.length, dtype=np.int32),
        sums=_own_line(np.zeros(rows)),
        lower=rules.lower.copy(),
        penalty=_own_line(np.zeros(rows)),
        broken_rows=_own_line(np.zeros(rows, dtype=np.int32)),
        closed=_aligned(items),
        recent=_own_line(np.zeros(TENURE, dtype=np.int32)),
        settled_until=_own_line(np.zeros(rules.length, dtype=np.int32)),
        urge=_own_line(np.zeros(rules.length)),
        chosen_stimuli=_own_line(np.zeros(len(rules.stimulus_items), dtype=bool)),
        stimulus_sums=_own_line(np.zeros(len(rules.stimulus_weights) + 2)),
        expected_overlap=_aligned(SPREAD_FORMS),
        crowding=_aligned(items + 1),
        surveyed=np.zeros(SURVEYED, dtype=np.int32),
        flags=zero_words(WORDS),
        cost=cost,
        cost_bits=cost.view(np.int32),
        noise=rng.random(items + 4096, dtype=np.float32),
        work=_own_line(np.zeros(1, dtype=np.int64)),
    )


def _aligned(count: int) -> Singles:
    return zero_words(count // 2 + 1).view(np.float32)[:count]


def _own_line(values: NDArray) -> NDArray:  # type: ignore[type-arg]
    """Padded, since threads that write to one cache line slow each other down."""
    return np.pad(values, 64)[64:-64]
