"""RBP, the paper's Algorithm 2: add steps by integer programming, and random delete steps."""

import numpy as np

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import MILLISECOND
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.programs.integer import Answer, FormProgram
from assembly.engine.programs.restricted import RestrictedProgram
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import ANY_GAP, RbpParameters

# For one thread in one round, and the forms that the pool must hold for each of a round's.
ROUND_FORMS, ROUND_WORK, POOL_TO_ROUND = 8, 200 * MILLISECOND, 10


def run(problem: Problem, start: Forms, control: Control, parameters: RbpParameters) -> tuple[Forms, StopReason]:
    builder = PoolBuilder(problem, start, control)
    reason = add_and_delete(builder, parameters)
    return builder.best(), reason


def add_and_delete(builder: PoolBuilder, parameters: RbpParameters) -> StopReason:
    """Goes on until the run must end."""
    problem, control, work = builder.problem, builder.control, 0
    program, deletions = FormProgram(problem, control), round(parameters.add_count * parameters.alpha)
    streams = control.rng.spawn(control.threads) if parameters.gap >= ANY_GAP else []
    restricted = [RestrictedProgram(problem, control, rng) for rng in streams]
    while True:
        added = 0
        while added < parameters.add_count:
            if reason := builder.reason_to_stop("adding forms", work):
                return reason
            forms, work = _at_once(restricted, builder, parameters.add_count - added)
            if forms:
                # Those of one round are compared with each other as they enter.
                added += builder.add(np.array(forms), checked=True)
                continue
            barred = builder.barred
            form, is_infeasible, spent = program.solve(builder.clique, barred, parameters.gap)
            work += spent
            if form is not None:
                added += builder.add(form[None], checked=True)
            elif is_infeasible and not barred.any() and not (builder.clique.own and deletions):
                return StopReason.MAXIMAL
            elif not builder.raise_quota():
                break
        builder.remove_random(deletions)


def _at_once(programs: list[RestrictedProgram], builder: PoolBuilder, most: int) -> tuple[list[Ints], int]:
    """Up to `most` forms that fit the pool as it stands, from all threads, and the work done."""
    if not programs:
        return [], 0
    clique, barred, programs = builder.clique, builder.barred, programs[:most]
    # Threads wait for each other after a round, so it is longer once its forms are unlikely to clash.
    count = max(1, min(ROUND_FORMS, min(most, builder.room, len(clique) // POOL_TO_ROUND) // len(programs)))
    clique.index()

    def solve(program: RestrictedProgram) -> list[Answer]:
        answers = [program.solve(clique, barred)]
        while len(answers) < count and answers[-1].values is not None and sum(one.work for one in answers) < ROUND_WORK:
            answers.append(program.solve(clique, barred))
        return answers

    answers = [answer for each in on_threads(solve, programs, len(programs)) for answer in each]
    return [one.values for one in answers if one.values is not None], sum(one.work for one in answers)
