"""The numbers that the search is tuned by. They decide how soon a form is found, and never whether it is valid."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND


class TabuSettings(NamedTuple):
    """How one tabu search is run. `Searcher` adapts `patience` and `from_pool_share` as it goes."""

    # Swaps without progress before a draft with one fault is given up; with more faults it gets fewer.
    patience: int
    # Items considered for leaving, and for entering, in each move.
    leavers: int
    entrants: int
    # What a broken rule costs at first, against 1 for each item too many shared with a form.
    strictness: float
    count_strictness: float
    # The share that its cost rises by in a move that gains nothing, and the share of the rise that fades in each move.
    penalty_rise: float
    penalty_decay: float
    # Added to each cost at random, so that ties and near ties fall differently each time.
    noise: float
    # The weight of even exposure.
    evenness: float
    # The share of drafts that start from a form of the pool.
    from_pool_share: float = 0.0


# A fresh draft is cheap, so it gets a few quick moves.
DRAFTING = TabuSettings(
    patience=30,
    leavers=2,
    entrants=256,
    strictness=1.0,
    count_strictness=1.0,
    penalty_rise=1.0,
    penalty_decay=0.03,
    noise=0.05,
    evenness=0.2,
)
# A form is mended from a valid draft, and does best if it hardly ever leaves its bounds.
MENDING = TabuSettings(
    patience=250,
    leavers=3,
    entrants=2048,
    strictness=60.0,
    count_strictness=1.5,
    penalty_rise=0.33,
    penalty_decay=0.05,
    noise=0.4,
    evenness=0.05,
)


class BindingTuning(NamedTuple):
    # The time to anneal a code grows as the cube of the rows.
    most_rows: int = 16
    # A sum is taken to stay within this many standard deviations, which stands in for a missing bound.
    reach: int = 3
    # A row whose bounds are this many standard deviations apart hardly binds. None counts as narrower than the second.
    loosest: float = 5.5
    narrowest: float = 1e-3


class StrataTuning(NamedTuple):
    # Slots are filled by category if a random form would meet that family of counts less often than this.
    chance_without_strata: float = 0.1
    # A category offers this many times the items that its share asks for, since parts never fill slots exactly.
    spare_items: float = 1.15


class RoundTuning(NamedTuple):
    # For one thread, so that a stop is answered promptly. A form that is begun may take it to so many times that.
    work: int = 30 * MILLISECOND
    overrun: int = 4
    # Forms for one thread: this many at most, and a little more than the last round could finish.
    largest_batch: int = 1024
    batch_growth: float = 1.2
    # The pool is this many times a round's forms at least, since exposure is corrected only between rounds.
    pool_to_round: int = 16
    # Drafts for each form asked for, after which a batch ends however cheap they were.
    drafts_per_form: int = 200
    # Each costs a removal from the pool, which is done on one thread.
    most_near_misses: int = 16
    # The pool is crowded, and mending pays, once less than this share of valid drafts fit it as they are.
    crowded_below: float = 0.4
    # Valid forms are rare if less than the first share of so many drafts succeed, and stay so up to the second.
    drafts_judged: int = 50
    rare_below: float = 0.05
    common_above: float = 0.3
    # Where they are rare, this share of drafts start from a form of the pool.
    from_pool_share: float = 0.5
    # Stimuli leave few items to swap in, so mending must be free to pass through broken rules.
    strictness_with_stimuli: float = 2.0


class ExposureTuning(NamedTuple):
    # Every usable item aims at this much of an even share at least: the shares come from a relaxation.
    least_share: float = 0.02
    # An item's surplus is counted in units of so many rounds' uses, and a little more for when rounds are small.
    unit_rounds: int = 2
    unit_uses: float = 0.3
    # The surplus that counts: below, so that no item swamps the draws, and above, for its chance and for its price.
    most_behind: int = 2
    most_ahead_for_chance: int = 6
    most_ahead_for_price: int = 20
    # An item that has since been barred counts as this price, so that it leaves first and swamps no sum.
    highest_price: int = 100
    # Even exposure is a wish and must not keep the search from a valid form, so its weight fades by this each move.
    fading: float = 0.97


class DrawTuning(NamedTuple):
    # The share of its items that a draft keeps of the form that it starts from.
    kept_share: float = 0.5
    # Failed draws for each place: before full counts are ignored, and before the rest is filled in order.
    careful_misses: int = 4
    most_misses: int = 50


class TabuTuning(NamedTuple):
    # Moves for which an item that has left may not return.
    tenure: int = 6
    # A place that has changed rests for up to this many moves: one more for every so many places of the form.
    longest_rest: float = 4.0
    places_per_rest: int = 4
    # Moves allowed after any progress, however many faults are left.
    spare_moves: int = 4
    # The most forms at or over the overlap limit that one move takes into account.
    most_surveyed: int = 8192
    # Noise is read from a table at a random offset, which is quicker than drawing it.
    entrant_noise_offsets: int = 4096
    leaver_noise_offsets: int = 2048
    # Leavers are ranked by an estimate, and so get this many times the noise of entrants.
    leaver_noise: int = 4


class PatienceTuning(NamedTuple):
    # Each about twice the last, since finer steps could not be told apart.
    settings: tuple[int, ...] = (15, 30, 60, 120, 250, 500, 1000, 2000, 4000)
    # One round in so many tries a neighbouring setting.
    trial_rounds: int = 4
    # Earlier rounds count this much less each time, since the best setting changes as the pool fills.
    fading: float = 0.8
    # Successes that have faded below this count as none.
    no_success: float = 0.01


class StimulusTuning(NamedTuple):
    # Moves toward stimuli that meet their rules, and the chance of taking one that is worse, to leave a dead end.
    moves: int = 400
    worse_chance: float = 0.03
    # What each item too many or too few weighs against a broken row.
    length_weight: float = 0.25
    # Moves away from the pool's own choices of stimuli.
    avoiding_moves: int = 150
    # Real overlap scatters about its average, so a draft keeps the average to this share of the limit.
    safe_share: float = 0.92
    # Past so many forms, or forms × stimuli, a forecast costs more than it saves.
    most_forms: int = 50_000
    most_cells: int = 5_000_000
    # A forecast is renewed once the pool has changed by one form in so many.
    stale_one_in: int = 200


ROUND, EXPOSURE, DRAW = RoundTuning(), ExposureTuning(), DrawTuning()
TABU, PATIENCE, STIMULI = TabuTuning(), PatienceTuning(), StimulusTuning()
BINDING, STRATA = BindingTuning(), StrataTuning()
