"""RBP, the paper's Algorithm 2: add steps by integer programming, and random delete steps."""

from assembly.engine.cliques.builder import Growth
from assembly.engine.problem import Forms, Problem
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import RbpParameters


def run(problem: Problem, start: Forms, control: Control, parameters: RbpParameters) -> tuple[Forms, StopReason]:
    growth = Growth(problem, start, control)
    reason = add_and_delete(growth, parameters)
    return growth.best(), reason


def add_and_delete(growth: Growth, parameters: RbpParameters) -> StopReason:
    program, deletions = FormProgram(growth.problem, growth.control), round(parameters.add_count * parameters.alpha)
    work = 0
    while True:
        added = 0
        while added < parameters.add_count:
            if reason := growth.reason_to_stop("adding forms", work):
                return reason
            barred = growth.barred
            form, is_infeasible, work = program.solve(growth.clique, barred, parameters.gap)
            if form is not None:
                added += growth.add(form[None], checked=True)
            elif is_infeasible and not barred.any() and not (growth.clique.own and deletions):
                return StopReason.MAXIMAL
            elif not growth.loosen():
                break
        growth.remove_random(deletions)
