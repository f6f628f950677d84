"""What the strategies of one run share: the problem as they see it, the pool so far, and how the run ends."""

import math
from dataclasses import replace

import numpy as np

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.compute.work import SECOND
from assembly.engine.linear_code.code import read_linear_code
from assembly.engine.presolve import without_impossible_items
from assembly.engine.problem import Forms, Problem, by_length
from assembly.engine.programs import exposure
from assembly.engine.programs.pool import relax
from assembly.engine.reed_solomon.code import read_reed_solomon
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_FORMS_AT_ONCE
from assembly.engine.sampling import at_one_length
from assembly.engine.search.searcher import Searcher

# Up to this size, moving all forms at once finds larger pools; past it, adding them one by one is far quicker.
SMALL_POOL = MOST_FORMS_AT_ONCE // 2
# For the linear program that tells whether a larger pool can exist. If that takes longer, one is assumed to.
SIZING_WORK = 10 * SECOND


class State:
    def __init__(self, problem: Problem, start: Forms, control: Control) -> None:
        self.problem, self.start, self.control = problem, start, control
        # The pool and why the run ended, once it has.
        self.outcome: tuple[Forms, StopReason] | None = None
        one_length = None if _is_small(problem, start, control) else _for_adding(problem, start, control)
        # Whether the pool can be built one form at a time. If not, it has none of the attributes below.
        self.adds_forms = one_length is not None
        if one_length is not None:
            self._prepare(without_impossible_items(one_length), np.ascontiguousarray(start[:, : one_length.length]))

    def _prepare(self, problem: Problem, start: Forms) -> None:
        self.problem, control, least_peak = problem, self.control, exposure.least_peak(problem)
        if least_peak is None or (least_peak > (problem.max_exposure or 1) + 1e-9 and not len(start)):
            control.notes.append("Not even fractions of items could meet the rules and the exposure cap.")
            self.outcome = start, StopReason.MAXIMAL
            return
        self.least_peak, self.builder = least_peak, PoolBuilder(problem, start, control)
        self.searcher = Searcher(problem, exposure.target_shares(problem, least_peak), control.rng, control.threads)
        # The recent work of search for each form, which other strategies must beat.
        self.search_cost = 0.0
        self.has_walked = self.has_tried_codes = self.has_compared_exposure = False
        stored = control.stored_code
        self.known_code = read_reed_solomon(problem, stored) or read_linear_code(problem, stored)
        # The node limit of the integer program.
        self.nodes = 100
        # Why the pool cannot be larger, once a strategy has proved that.
        self.proof = ""
        self._most_forms = _most_forms(self.builder, least_peak)

    def end_turn(self, phase: str, work: int) -> None:
        """Reports progress, and sets `outcome` if the run must end."""
        if not self.adds_forms:
            return
        builder = self.builder
        if reason := builder.reason_to_stop(phase, work):
            self.outcome = builder.best(), reason
        elif self.proof or builder.best_size >= self._most_forms:
            by_relaxation = f"Linear programming shows that no pool holds more than {self._most_forms:,}."
            self.control.notes.append(self.proof or by_relaxation)
            self.outcome = builder.best(), StopReason.MAXIMAL


def _is_small(problem: Problem, start: Forms, control: Control) -> bool:
    """Whether all forms must be assembled at once, or are few enough to gain by it."""
    if problem.objective is not None or (problem.needs_exact_size and not len(start)):
        return True
    if (problem.min_length, problem.max_uses, problem.max_shared_stimuli) == (None, None, None):
        return False
    if control.target <= SMALL_POOL:
        return True
    uncapped = replace(problem, max_exposure=None, min_uses=0)
    return relax(uncapped, SMALL_POOL, control.seconds_left, work=SIZING_WORK).is_infeasible


def _for_adding(problem: Problem, start: Forms, control: Control) -> Problem | None:
    """The problem with forms of one length. None if no length will do."""
    if problem.min_length is None or not len(start):
        return at_one_length(problem, lambda: bool(control.interrupted()))
    lengths = [forms.shape[1] for _, forms in by_length(start)]
    return replace(problem, length=lengths[0], min_length=None) if len(lengths) == 1 else None


def _most_forms(builder: PoolBuilder, least_peak: float) -> float:
    """What the limit on uses allows, and an overlap limit that leaves room for the anchors at most."""
    problem, clique = builder.problem, builder.clique
    by_uses = math.inf if problem.max_uses is None else int(problem.max_uses / least_peak + 1e-6)
    if problem.overlap_limit > len(problem.anchors):
        return by_uses
    if problem.overlap_limit < len(problem.anchors):
        return min(by_uses, len(clique) + 1)
    # A fixed form that lacks an anchor leaves room for other items.
    anchors_held = (problem.is_anchor[clique.all_forms] & (clique.all_forms >= 0)).sum(axis=1)
    left = exposure.without_used_items(problem, clique.all_forms[anchors_held == problem.overlap_limit])
    return min(by_uses, len(clique) + exposure.disjoint_ceiling(left))
