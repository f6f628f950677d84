"""Gives each turn to the step whose forms are cheapest at the moment, by counted work and never by the clock."""

from assembly.engine.auto.coding import Coding
from assembly.engine.auto.steps import Listing, Packing, Searching, Solving, Step
from assembly.engine.cliques.builder import Growth
from assembly.engine.packing.packer import can_pack
from assembly.engine.problem import Forms, Problem
from assembly.engine.programs import exposure
from assembly.engine.programs.presolve import without_hopeless_items
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_SELECTIONS, selections
from assembly.engine.search.searcher import Searcher


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    problem = without_hopeless_items(problem)
    floor = exposure.least_peak(problem)
    if floor is None or (floor > (problem.max_exposure or 1) + 1e-9 and not len(start)):
        control.notes.append("Not even a blend of items meets the rules and the exposure cap.")
        return start, StopReason.MAXIMAL
    growth = Growth(problem, start, control)
    searcher = Searcher(problem, exposure.target_shares(problem, floor), control.rng, control.threads)
    searching, solving = Searching(growth, searcher, floor), Solving(growth)
    specialists = _specialists(growth, searcher)
    steps, coding = [searching, solving, *specialists], Coding(growth, searcher)
    if specialists:
        searching.handicap = solving.handicap = 10
    ceiling, step, work = _ceiling(growth), steps[0], 0

    while not (reason := growth.reason_to_stop(step.phase, work)):
        if step.proof or growth.best_size >= ceiling:
            control.notes.append(step.proof or f"Linear programming shows that no pool holds more than {ceiling:,}.")
            return growth.best(), StopReason.MAXIMAL
        if coding.is_due(searching.cost):
            coding.fill(searching.cost)
            work = 0
            continue
        step = min((step for step in steps if not step.is_spent), key=lambda step: step.cost)
        work = step.take_turn()
    if reason is StopReason.STALLED and solving.proves_none_fits():
        control.notes.append("The integer program proved that no form can be added to this pool.")
        reason = StopReason.MAXIMAL
    return growth.best(), reason


def _specialists(growth: Growth, searcher: Searcher) -> list[Step]:
    problem = growth.problem
    steps: list[Step] = []
    if selections(problem) <= MOST_SELECTIONS and problem.max_exposure is None:
        steps.append(Listing(growth, searcher.rules))
    if can_pack(problem, searcher.rules):
        steps.append(Packing(growth, searcher.rules))
    return steps


def _ceiling(growth: Growth) -> float:
    """The most forms that the pool can hold, where the overlap limit leaves room for the anchors at most."""
    problem, clique = growth.problem, growth.clique
    if problem.overlap_limit < len(problem.anchors):
        return len(clique) + 1
    if problem.overlap_limit > len(problem.anchors):
        return float("inf")
    # A fixed form that lacks an anchor leaves room for other items.
    full = clique.all_forms[
        (problem.is_anchor[clique.all_forms] & (clique.all_forms >= 0)).sum(axis=1) == problem.overlap_limit
    ]
    return len(clique) + exposure.disjoint_ceiling(exposure.without_used_items(problem, full))
