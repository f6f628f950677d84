"""What one thread of the search is told, and its working space."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import WORDS, Words, zero_words
from assembly.engine.compute.random_numbers import RandomStream, new_stream
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles
from assembly.engine.problem import Floats, Ints
from assembly.engine.search.tuning import STIMULI, TABU

# The cost of an item that may not be used: above any real cost, and small enough for float32 to add a few.
BARRED = 1e20

Number = TypeVar("Number", bound=np.generic)


@by_reference
class OverlapForecast(NamedTuple):
    """What keeps a draft's stimuli away from those of the pool's forms."""

    # For each stimulus and form, the items that a draft with that stimulus shares with the form on average.
    overlap: Singles
    # The items that each stimulus gives on average, and that all of a form's stimuli give.
    items_given: Floats
    items_needed: float
    limit: float
    moves: int


@by_reference
class Preferences(NamedTuple):
    """Which items the pool wants more of."""

    # Running totals of the chances that a draw takes each item, and each stimulus.
    item_chances: Floats
    stimulus_chances: Floats
    # What it costs to swap an item in; BARRED for one that may not be used.
    price: Singles
    # How many stimuli a form holds, on average.
    stimuli_per_form: float
    forecast: OverlapForecast


@by_reference
class Draft(NamedTuple):
    """The form in the making."""

    stream: RandomStream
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
    # For each place, what would be gained if its item left.
    leave_gain: Floats
    chosen_stimuli: NDArray[np.bool_]
    stimulus_sums: Floats
    expected_overlap: Singles
    # For each item, how many forms at or over the limit hold it; the last place soaks up padding.
    conflicts: Singles
    surveyed: Ints
    flags: Words
    cost: Singles
    cost_bits: Ints
    noise: Singles
    # Its first place counts the work done.
    work: NDArray[np.int64]


def new_draft(rules: Rules, rng: np.random.Generator) -> Draft:
    items, rows = len(rules.stimulus_of), len(rules.lower)
    cost = _aligned(items)
    return Draft(
        stream=padded(new_stream(rng)),
        form=np.zeros(rules.length, dtype=np.int32),
        near_miss=np.zeros(rules.length, dtype=np.int32),
        sums=padded(np.zeros(rows)),
        lower=rules.lower.copy(),
        penalty=padded(np.zeros(rows)),
        broken_rows=padded(np.zeros(rows, dtype=np.int32)),
        closed=_aligned(items),
        recent=padded(np.zeros(TABU.tenure, dtype=np.int32)),
        settled_until=padded(np.zeros(rules.length, dtype=np.int32)),
        leave_gain=padded(np.zeros(rules.length)),
        chosen_stimuli=padded(np.zeros(len(rules.stimulus_items), dtype=bool)),
        stimulus_sums=padded(np.zeros(len(rules.stimulus_weights) + 2)),
        expected_overlap=_aligned(STIMULI.most_forms),
        conflicts=_aligned(items + 1),
        surveyed=np.zeros(TABU.most_surveyed, dtype=np.int32),
        flags=zero_words(WORDS),
        cost=cost,
        cost_bits=cost.view(np.int32),
        noise=rng.random(items + TABU.entrant_noise_offsets, dtype=np.float32),
        work=padded(np.zeros(1, dtype=np.int64)),
    )


def _aligned(count: int) -> Singles:
    return zero_words(count // 2 + 1).view(np.float32)[:count]


def padded(values: NDArray[Number]) -> NDArray[Number]:
    """Threads that write to one cache line slow each other down."""
    return np.pad(values, 64)[64:-64]
