"""The numbers by which a Reed-Solomon code is designed and drawn from. None decides whether a form is valid."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND, SECOND


class Effort(NamedTuple):
    # Each spare slot adds ways to make a codeword valid. A sample is scanned with all, and the rest with the best.
    spare_slots: int
    kept_swaps: int
    # What even exposure may cost for each form, and in all.
    evenness_work: int
    most_evenness_work: int


USUAL, THOROUGH = Effort(2, 32, 25_000, 10 * SECOND), Effort(6, 64, 50_000, 50 * SECOND)


class DesignTuning(NamedTuple):
    # Shapes that are annealed briefly and measured. More would delay the first forms.
    tried_shapes: int = 6
    # Fields are tried from this share of the depth that the target shares suggest: smaller ones can leave items out.
    order_to_depth: float = 0.75
    # A field much larger than the slots are deep leaves too many codewords with an empty place.
    most_order_to_depth: float = 1.3
    spare_order: int = 2
    # Every annealing cools through these temperatures, in so many stages.
    temperatures: tuple[float, float] = (0.5, 0.004)
    stages: int = 12
    # The moves of the brief one. The best shapes then get more: so many for each form wanted, within limits.
    trial_moves: int = 240_000
    finalists: int = 2
    moves_for_a_form: int = 2
    final_moves: tuple[int, int] = (600_000, 2_400_000)
    # One swap changes too little of a longer form than this to be worth a spare slot.
    longest_with_spares: int = 64
    # It is ample if it holds this many times the forms wanted, and gives them within this much work.
    spare: float = 1.5
    affordable_work: int = 15 * SECOND
    # Annealing raises the forms held by about this factor at best, and is not worth it for fewer than so many.
    best_gain: int = 4
    worthwhile_forms: int = 1000
    # A pool of so many forms, with so many seconds, gets the thorough effort if its peak would be above so many times
    # the least. That is also tried without the items that give more than these shares of an upper bound.
    thorough_forms: int = 300_000
    thorough_seconds: float = 45
    fair_peak: float = 1.47
    outliers: tuple[float, ...] = (0.8, 0.73, 0.67, 0.62, 0.57, 0.52)


class AllocationTuning(NamedTuple):
    # The variance of an even spread between bounds that are 1 from the centre.
    bounds_variance: float = 1 / 3
    # A cell may be in this many times an even share of the codewords, even if the target shares are all lower.
    least_headroom: float = 1.05
    # The part of the moves that pass some share from one cell to another, and the most passed, in even shares.
    share_moves: float = 0.15
    largest_step: float = 0.3
    # What a point's part in the variance costs, squared. Higher gives evener exposure, and fewer codewords.
    dominance_charge: float = 0.7
    # Nearer a bound than leaves this much room, the mean is charged at this rate, which leads it back inside.
    least_room: float = 0.1
    outside_charge: float = 12


class ScanTuning(NamedTuple):
    # Rows that are summed for all constant terms at once. Codewords that pass them are screened one by one on
    # further rows, up to so many in all, and then checked in full.
    prefilter_rows: int = 6
    screened_rows: int = 70
    # Those sums are kept in 16 bits. A row's bounds are so many units apart, or stand for at least this much of the
    # deviation of its weights: rounding then lets few through, and so does a sum that wraps round.
    units_in_bounds: int = 2048
    narrowest: float = 0.25
    # A kernel cannot allocate, so one call finds about this many forms at most.
    forms_in_a_call: int = 20_000


class SourceTuning(NamedTuple):
    # A code is measured on codewords of this many items in all, or until so many are valid, in scans that double.
    pilot_items: int = 40_000_000
    pilot_forms: int = 20_000
    pilot_planes: int = 8
    # Of the valid ones, about this many are compared with the forms that the pool must keep.
    pilot_comparisons: int = 1000
    # A job takes about a tenth of a second, and its answer stays small enough to send.
    job_work: int = 120 * MILLISECOND
    job_forms: int = 200_000
    # Jobs that are scanned at a time, at most: enough for several machines to have work.
    most_jobs: int = 8
    # The work to walk past a codeword, to try one swap on it, and to look at one item of a valid one.
    codeword_work: float = 10
    swap_work: float = 0.35
    item_work: int = 8
    # Even exposure may take this share of a limit on time.
    share_of_time: float = 0.25
    # Exposure aims at this share of the cap at most, so that the cap holds wherever the run stops.
    share_of_cap: float = 0.98
    # Thinning is adjusted after this many valid codewords at most.
    portion: int = 20_000
    # It eases off while it keeps too few to finish with some to spare, and tightens otherwise. Old portions fade.
    easing: float = 1.004
    spare: float = 1.06
    fading: float = 0.7
    # The code is spent after so many portions in a row that gave less than this share of the expected forms.
    most_poor_portions: int = 40
    poor_share: float = 0.02


class ThinningTuning(NamedTuple):
    # How many uses, summed over its items, a codeword may be further ahead of their share than the average one is:
    # a few, or this part of an item's due, so that chance seldom rules one out.
    tolerated_uses: float = 6.0
    tolerated_part: float = 0.001
    # A scan goes by prices that soon grow stale, so it allows this many times as much.
    stale_tolerance: float = 2
    # The average takes a pass over all items, so it is renewed only after this many forms.
    forms_between_averages: int = 32
    # A young pool cannot keep the cap, and may be this many uses ahead until it can.
    young_pool_uses: int = 40
    # A sample is thinned so many times over to settle the prices, and as often again to measure the share kept.
    passes: int = 2
    # Halvings in the search for the least peak.
    peak_steps: int = 6


DESIGN, ALLOCATION, SCAN = DesignTuning(), AllocationTuning(), ScanTuning()
SOURCE, THINNING = SourceTuning(), ThinningTuning()
