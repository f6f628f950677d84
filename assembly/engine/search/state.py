"""What one thread of the search is told, and its working space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import WORDS, Words, zero_words
from assembly.engine.compute.parts import cache_padded
from assembly.engine.compute.random_numbers import RandomStream, new_stream
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles
from assembly.engine.problem import Floats, Ints

# Noise is read from a table at one of so many offsets, which is quicker than drawing it.
NOISE_OFFSETS = 4096
# Moves for which an item that has left may not return.
TABU_TENURE = 6
# The most forms at or over the overlap limit that one move takes into account.
MOST_SURVEYED = 8192
# Past so many forms × stimuli, a forecast of overlap costs more than it saves.
MOST_FORECAST_CELLS = 5_000_000
# The cost of an item that may not be used: above any real cost, and small enough for float32 to add a few.
BARRED = 1e20


class TabuSettings(NamedTuple):
    """How one tabu search is run."""

    # Swaps without progress before a draft with one fault is given up; with more faults it gets fewer.
    patience: int
    # Items considered for leaving, and for entering, in each move.
    leavers: int
    entrants: int
    # What a broken bound and a broken count cost at first, against 1 for each item too many shared with a form.
    strictness: float
    count_strictness: float
    # The share by which that cost rises in a move that gains nothing.
    penalty_rise: float
    # Added to each cost at random, so that ties and near ties fall differently each time.
    noise: float
    # The weight of even exposure.
    evenness: float


@by_reference
class OverlapForecast(NamedTuple):
    """What keeps a draft's stimuli away from those of the pool's forms."""

    # For each stimulus and form, the items that a draft with that stimulus shares with the form on average.
    overlap: Singles
    # The items that each stimulus gives on average, and that all of a form's stimuli give.
    items_given: Floats
    items_needed: float
    limit: float


@by_reference
class Preferences(NamedTuple):
    """Which items the pool wants more of."""

    # A draft first takes an item from each of so many equal parts of the items, which are in this order.
    parts: int
    order: Ints
    # Running totals of the chances that a draw takes each of those items, and each stimulus.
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
    items, rows, stimuli = len(rules.stimulus_of), len(rules.lower), len(rules.stimulus_items)
    cost = _aligned(items)
    return Draft(
        stream=new_stream(rng),
        form=np.zeros(rules.length, dtype=np.int32),
        near_miss=np.zeros(rules.length, dtype=np.int32),
        sums=cache_padded(np.zeros(rows)),
        lower=rules.lower.copy(),
        penalty=cache_padded(np.zeros(rows)),
        broken_rows=cache_padded(np.zeros(rows, dtype=np.int32)),
        closed=_aligned(items),
        recent=cache_padded(np.zeros(TABU_TENURE, dtype=np.int32)),
        settled_until=cache_padded(np.zeros(rules.length, dtype=np.int32)),
        leave_gain=cache_padded(np.zeros(rules.length)),
        chosen_stimuli=cache_padded(np.zeros(stimuli, dtype=bool)),
        stimulus_sums=cache_padded(np.zeros(len(rules.stimulus_weights) + 2)),
        expected_overlap=_aligned(MOST_FORECAST_CELLS // stimuli if stimuli else 0),
        conflicts=_aligned(items + 1),
        surveyed=np.zeros(MOST_SURVEYED, dtype=np.int32),
        flags=zero_words(WORDS),
        cost=cost,
        cost_bits=cost.view(np.int32),
        noise=rng.random(items + NOISE_OFFSETS, dtype=np.float32),
        work=cache_padded(np.zeros(1, dtype=np.int64)),
    )


def _aligned(count: int) -> Singles:
    return zero_words(count // 2 + 1).view(np.float32)[:count]
