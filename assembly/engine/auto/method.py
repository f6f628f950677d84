"""Gives each turn to the step whose forms are cheapest at the moment, by counted work and never by the clock."""

from assembly.engine.auto.code_start import CodeStart
from assembly.engine.auto.steps import Listing, Packing, Searching, Solving, Step, Walking
from assembly.engine.auto.tuning import SPECIALISTS
from assembly.engine.cliques.builder import PoolBuilder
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
        control.notes.append("Not even fractions of items could meet the rules and the exposure cap.")
        return start, StopReason.MAXIMAL
    builder = PoolBuilder(problem, start, control)
    searcher = Searcher(problem, exposure.target_shares(problem, floor), control.rng, control.threads)
    searching, solving = Searching(builder, searcher, floor), Solving(builder)
    specialists = _specialists(builder, searcher)
    walking, code_start = Walking(builder, searcher), CodeStart(builder, searcher, floor)
    steps = [searching, walking, solving, *specialists]
    if specialists:
        searching.cost_factor = walking.cost_factor = solving.cost_factor = SPECIALISTS.others_cost_factor
    ceiling, step, work = _ceiling(builder), steps[0], 0
    if problem.max_uses is not None:
        ceiling = min(ceiling, int(problem.max_uses / floor + 1e-6))

    while not (reason := builder.reason_to_stop(step.phase, work)):
        if step.proof or builder.best_size >= ceiling:
            control.notes.append(step.proof or f"Linear programming shows that no pool holds more than {ceiling:,}.")
            return builder.best(), StopReason.MAXIMAL
        if code_start.is_due(searching.cost):
            code_start.fill(searching.cost)
            work = 0
            continue
        step = min((step for step in steps if not step.is_spent), key=lambda step: step.cost)
        work = step.take_turn()
    if reason is StopReason.STALLED and solving.proves_none_fits():
        control.notes.append("The integer program proved that no form can be added to this pool.")
        reason = StopReason.MAXIMAL
    return builder.best(), reason


def _specialists(builder: PoolBuilder, searcher: Searcher) -> list[Step]:
    problem = builder.problem
    steps: list[Step] = []
    if problem.max_uses is not None or problem.max_shared_stimuli is not None:
        return steps
    if selections(problem) <= MOST_SELECTIONS and problem.max_exposure is None:
        steps.append(Listing(builder, searcher.rules))
    if can_pack(problem, searcher.rules):
        steps.append(Packing(builder, searcher.rules))
    return steps


def _ceiling(builder: PoolBuilder) -> float:
    """The most forms that the pool can hold, where the overlap limit leaves room for the anchors at most."""
    problem, clique = builder.problem, builder.clique
    if problem.overlap_limit < len(problem.anchors):
        return len(clique) + 1
    if problem.overlap_limit > len(problem.anchors):
        return float("inf")
    # A fixed form that lacks an anchor leaves room for other items.
    full = clique.all_forms[
        (problem.is_anchor[clique.all_forms] & (clique.all_forms >= 0)).sum(axis=1) == problem.overlap_limit
    ]
    return len(clique) + exposure.disjoint_ceiling(exposure.without_used_items(problem, full))
