"""The numbers that simultaneous assembly is tuned by. They decide how good a pool is, and never whether it is valid."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND


class LayoutTuning(NamedTuple):
    # Each unit's nearest others: so many that count toward the same rules, and as many of any sort.
    neighbours: int = 12
    # They are looked for among this many units at a time, since the cost is the square of that.
    block: int = 2500
    # Forms × rows, past which one thread's sums would take more than a gigabyte.
    most_cells: int = 60_000_000


class MoveTuning(NamedTuple):
    # Where the entrant comes from: the leaver's neighbours, another form, or else the whole bank.
    neighbour_share: float = 0.45
    partner_share: float = 0.3
    # The share of moves that exchange a second pair, that only add or drop, and that exchange whole stimuli.
    double_share: float = 0.1
    resize_share: float = 0.15
    stimulus_share: float = 0.1
    # Of the rest, the share that stay within the leaver's stimulus.
    sibling_share: float = 0.4
    # Further units drawn to make up for bundles of unequal size.
    most_additions: int = 6


class PenaltyTuning(NamedTuple):
    # In units of the temperature: what a broken rule costs at least, and at most.
    least: float = 2.0
    most: float = 1e4
    # At each review it is multiplied by the first if the rule is broken, and by the second if not.
    rise: float = 1.15
    decay: float = 0.995
    # A bound on a sum counts as broken by this many typical swaps at least, however narrowly it is missed.
    least_miss: float = 0.1
    # Moves for each place of the forms in hand between two reviews.
    moves_per_review: int = 10
    # A short round has a move between reviews for so much of its work, which gives it some ten temperatures.
    work_for_a_move: int = 1000
    # By this share of a round, penalties have their full weight, so that the round ends on valid forms.
    strict_from: float = 0.6
    strictness: float = 20.0


class RoundTuning(NamedTuple):
    # For each thread, between two looks at the clock and at the other threads' results.
    turn_work: int = 100 * MILLISECOND
    # For each place of the forms in hand: the work of the shortest round, and the factors of the longer ones.
    place_work: int = 10_000
    lengthenings: tuple[int, ...] = (1, 4, 16, 64)
    # Forms in hand, beside all of them.
    sizes: tuple[int, ...] = (1, 2, 3, 6)
    # The first temperature, as a multiple of the mean form's energy, and how far it falls.
    heats: tuple[float, ...] = (0.003, 0.03, 0.3, 3.0, 30.0)
    cooling: float = 30.0
    leniences: tuple[float, ...] = (1.0, 0.05)
    # The chance of a choice follows its recent gains for its work, but never falls below this share of the best.
    least_chance: float = 0.1
    fading: float = 0.98
    # Until the pool is valid: forms in hand, lenience and lengthening. It goes down the list while nothing is mended.
    mendings: tuple[tuple[int, float, int], ...] = ((1, 1, 1), (4, 1, 1), (16, 0.05, 1), (16, 0.05, 4), (16, 0.05, 32))
    mending_heat: float = 0.1
    # Turns for which forms only trade the items that the solver has chosen for the pool.
    trading_turns: int = 3
    # Forms aim at this share of the gap that they may have, and the weight of that aim moves by this factor.
    gap_aimed_at: float = 0.7
    likeness_step: float = 1.3


class SolverTuning(NamedTuple):
    # The integer program is tried with so many item columns at most, for so long at first and then twice as long.
    most_columns: int = 3000
    first_seconds: float = 0.5
    # It gets about this share of the time, or most of it where it has few columns.
    share: float = 0.2
    few_columns: int = 400
    # With a bound on the loss above this, it is the choice of items that limits the pool.
    limited_loss: float = 1e-3
    # The linear program may take this share of the run's time.
    relaxation_share: float = 0.3
    # A pool is proved best within this share of its value, as in most solvers.
    proved_gap: float = 1e-6
    # Drafts are dealt so that each is expected to share too much with this many others.
    clashes_per_draft: float = 2.0
    # A thread takes over another's pool once its own is this many times as far from the bound.
    far_behind: float = 1.5
    # Without an objective: the work for each place before a smaller pool is tried, and before a run gives up.
    attempt_place_work: int = MILLISECOND
    hopeless_work: int = 60_000 * MILLISECOND


LAYOUT, MOVES, PENALTY = LayoutTuning(), MoveTuning(), PenaltyTuning()
ROUND, SOLVER = RoundTuning(), SolverTuning()
