"""The numbers that the walk is tuned by. None decides whether a form is valid."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND


class WalkTuning(NamedTuple):
    # Rows that an entrant is screened on before the exact check: one or two vectors' worth.
    screened_rows: int = 16
    # Cards tried for one item, and for one set, before it is left where it is.
    item_tries: int = 300
    set_tries: int = 10_000
    # A round's deck has so many cards for each item of its forms, within limits: it must fit the processor's cache.
    cards_per_place: int = 1
    cards: tuple[int, int] = (4096, 32_768)
    # Forms that clash with the pool are mended once less than this share fit it as they are.
    crowded_below: float = 0.3
    # Replacements before a form is given up, the noise in choosing what to replace, and the forms looked at for that.
    mending_moves: int = 40
    mending_noise: float = 1.5
    most_surveyed: int = 256
    # (item, form) pairs in a nanosecond, for an index that is too large for the processor's cache.
    compared_at_once: int = 500
    # For one thread: short enough for a prompt stop, and long enough that reading the pool's index is a small part.
    work: int = 300 * MILLISECOND
    # Batches are sized to take this share of that, so that few are cut short.
    share_of_work: float = 0.8
    first_batch: int = 64
    largest_batch: int = 4096


WALK = WalkTuning()
