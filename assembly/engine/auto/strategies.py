"""Every strategy of `auto`, and when it applies. No condition reads a clock, so a seed chooses alike on any machine."""

from collections.abc import Callable
from typing import NamedTuple

from assembly.engine.auto.code_start import Coding, code_is_due, suits_code
from assembly.engine.auto.state import State
from assembly.engine.auto.steps import AllAtOnce, Listing, Packing, Searching, Solving, Step, Walking
from assembly.engine.compute.work import MILLISECOND, SECOND
from assembly.engine.packing.packer import can_pack
from assembly.engine.running.limits import MOST_SELECTIONS, selections

# Search spreads exposure more evenly than the walk. So the walk waits until search has been measured, and then starts
# only if a valid draft takes so much work, and the rest of the pool so much.
SLOW_DRAFT_WORK, SLOW_POOL_WORK = 100_000, 3 * SECOND
DRAFTING_MEASURED = 300 * MILLISECOND
# The walk's forms resemble those that it starts from, so it needs a fair sample.
FORMS_BEFORE_A_WALK = 200


class Strategy(NamedTuple):
    # As a run reports it.
    name: str
    step: type[Step]
    # Whether it can work on this problem. Asked once.
    suits: Callable[[State], bool]
    # Whether it may have the next turn. Asked before each.
    is_due: Callable[[State], bool] = lambda state: True
    # The turn goes to the strategy with the lowest weight × recent work for a form. A weight of 0 always wins.
    weight: float = 1
    # The work that a form is assumed to take before the strategy's first turn.
    first_cost: int = 0


def adds_forms(state: State) -> bool:
    return state.adds_forms


def drafts_are_slow(state: State) -> bool:
    searcher, size = state.searcher, len(state.builder.clique)
    each = searcher.drafting_work / max(1, searcher.valid_drafts)
    is_slow = each > SLOW_DRAFT_WORK and each * (state.control.target - size) > SLOW_POOL_WORK
    is_measured = searcher.drafting_work >= DRAFTING_MEASURED and size >= FORMS_BEFORE_A_WALK
    return state.has_walked or (is_slow and is_measured)


def _may_replace_pool(state: State) -> bool:
    """A strategy that brings a whole pool of its own knows nothing of limits on uses or on shared stimuli."""
    return state.adds_forms and state.problem.max_uses is None and state.problem.max_shared_stimuli is None


def bank_is_very_small(state: State) -> bool:
    problem = state.problem
    return _may_replace_pool(state) and problem.max_exposure is None and selections(problem) <= MOST_SELECTIONS


def forms_are_disjoint(state: State) -> bool:
    return _may_replace_pool(state) and can_pack(state.problem, state.searcher.rules)


# A tie goes to the first. The last two suit few problems, and are far better than the rest on those.
STRATEGIES = (
    Strategy("all-at-once", AllAtOnce, lambda state: not state.adds_forms, weight=0),
    Strategy("code", Coding, suits_code, code_is_due, weight=0),
    Strategy("search", Searching, adds_forms),
    Strategy("walk", Walking, adds_forms, drafts_are_slow),
    Strategy("integer-program", Solving, adds_forms, first_cost=200 * MILLISECOND),
    Strategy("clique-search", Listing, bank_is_very_small, weight=0.1, first_cost=MILLISECOND),
    Strategy("packing", Packing, forms_are_disjoint, weight=0.1, first_cost=20 * MILLISECOND),
)
