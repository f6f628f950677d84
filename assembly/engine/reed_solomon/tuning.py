"""The numbers by which a Reed-Solomon code is designed and drawn from. None decides whether a form is valid."""

from typing import NamedTuple

from assembly.engine.compute.work import SECOND


class DesignTuning(NamedTuple):
    # Shapes that are annealed briefly and measured. More would delay the first forms.
    tried_shapes: int = 8
    # Fields are tried from this share of the depth that the target shares suggest: smaller ones can leave items out.
    order_to_depth: float = 0.75
    # A field much larger than the slots are deep leaves too many codewords with an empty place.
    most_order_to_depth: float = 1.3
    spare_order: int = 2
    # The brief annealing, and its first and last temperatures.
    trial_moves: int = 400_000
    trial_temperatures: tuple[float, float] = (1.0, 0.02)
    # The best shape is annealed further in stages, each of which halves its temperature: few if it is already ample.
    stage_moves: int = 600_000
    stage_temperatures: tuple[float, float] = (0.1, 0.004)
    stages_if_ample: int = 3
    stages: int = 8
    # It is ample if it holds this many times the forms wanted, and gives them within this much work.
    spare: float = 1.5
    affordable_work: int = 15 * SECOND
    # Annealing raises the forms held by about this factor at best, and is not worth it for fewer than so many.
    best_gain: int = 4
    worthwhile_forms: int = 1000


class AllocationTuning(NamedTuple):
    # The time for a move grows as the cube of the rows. Any others are left to the scan.
    most_rows: int = 16
    # A sum is taken to stay within this many standard deviations, which stands in for a missing bound.
    reach: int = 3
    # A row whose bounds are this many standard deviations apart hardly binds. None counts as narrower than the second.
    loosest: float = 5.5
    narrowest: float = 1e-3
    # A move that is worse by this many temperatures is refused without a draw.
    hopeless_move: int = 15


class ScanTuning(NamedTuple):
    # Rows that are summed for all constant terms at once. Codewords that pass them are screened one by one on
    # further rows, up to so many in all, and then checked in full.
    prefilter_rows: int = 6
    screened_rows: int = 70
    # A kernel cannot allocate, so one call finds about this many forms at most.
    forms_in_a_call: int = 20_000


class SourceTuning(NamedTuple):
    # A code is measured on this many codewords at most, in scans that double from so many planes.
    pilot_codewords: int = 1_000_000
    pilot_planes: int = 8
    # Of the valid ones, about this many are compared with the forms that the pool must keep.
    pilot_comparisons: int = 1000
    # A job takes about a tenth of a second, and its answer stays small enough to send.
    job_codewords: int = 12_000_000
    job_forms: int = 100_000
    # Jobs offered to other machines at a time, so that several have work.
    shared_jobs: int = 12
    # The work to walk past a codeword, and to look at a valid one.
    codeword_work: int = 12
    valid_codeword_work: int = 250
    # What even exposure may cost for each form, and in all.
    evenness_work: int = 25_000
    most_evenness_work: int = 5 * SECOND
    # Exposure aims at this share of the cap at most, so that the cap holds wherever the run stops.
    share_of_cap: float = 0.99
    # Thinning is adjusted after this many valid codewords.
    portion: int = 4000
    # It first aims below the estimated peak, and eases off while it keeps too few to finish with some to spare.
    first_aim: float = 0.9
    easing: float = 1.01
    spare: float = 1.15
    # The code is spent after so many portions in a row that gave less than this share of the expected forms.
    most_poor_portions: int = 200
    poor_share: float = 0.02


class ThinningTuning(NamedTuple):
    # How many uses, summed over its items, a codeword may be further ahead of their share than the average one is.
    tolerated_uses: float = 6.0
    # That average takes a pass over all items, so it is renewed only after this many forms.
    forms_between_averages: int = 8
    # A young pool cannot keep the cap, and may be this many uses ahead until it can.
    young_pool_uses: int = 3
    # Steps of the estimates of the share kept and of the least peak: enough for three figures.
    share_steps: int = 60
    peak_steps: int = 12


DESIGN, ALLOCATION, SCAN = DesignTuning(), AllocationTuning(), ScanTuning()
SOURCE, THINNING = SourceTuning(), ThinningTuning()
