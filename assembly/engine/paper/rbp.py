"""RBP, the paper's Algorithm 2: add steps by integer programming, and random delete steps."""

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.problem import Forms, Problem
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import RbpParameters


def run(problem: Problem, start: Forms, control: Control, parameters: RbpParameters) -> tuple[Forms, StopReason]:
    builder = PoolBuilder(problem, start, control)
    reason = add_and_delete(builder, parameters)
    return builder.best(), reason


def add_and_delete(builder: PoolBuilder, parameters: RbpParameters) -> StopReason:
    """Goes on until the run must end."""
    program, deletions = FormProgram(builder.problem, builder.control), round(parameters.add_count * parameters.alpha)
    work = 0
    while True:
        added = 0
        while added < parameters.add_count:
            if reason := builder.reason_to_stop("adding forms", work):
                return reason
            barred = builder.barred
            form, is_infeasible, work = program.solve(builder.clique, barred, parameters.gap)
            if form is not None:
                added += builder.add(form[None], checked=True)
            elif is_infeasible and not barred.any() and not (builder.clique.own and deletions):
                return StopReason.MAXIMAL
            elif not builder.raise_quota():
                break
        builder.remove_random(deletions)
