"""HybridRBP, the paper's Algorithm 3: RBP, started from RndMCP's pool."""

import math

from assembly.engine.paper.rbp import add_and_delete
from assembly.engine.paper.rndmcp import SECOND, RandomCliques
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import HybridRbpParameters


def run(problem: Problem, start: Forms, control: Control, parameters: HybridRbpParameters) -> tuple[Forms, StopReason]:
    sampler = RandomCliques(problem, start, control, parameters)
    growth = sampler.growth
    if control.stop.seconds is not None:
        seconds = parameters.start_share * control.stop.seconds
        while not sampler.reason and growth.work < 0.9 * seconds * SECOND:
            sampler.search_one_graph(seconds - growth.work / SECOND)
    elif parameters.start_share and not sampler.reason:
        sampler.search_one_graph(math.inf)
    if sampler.reason not in (None, StopReason.STALLED):
        return growth.best(), sampler.reason
    if problem.max_exposure is not None:
        # RndMCP knows nothing of the cap, so its forms are taken as far as the cap lets them.
        growth.replace_own(sampler.largest[:0])
        while growth.add(sampler.largest) and not control.interrupted():
            pass
    growth.forget_work()
    reason = add_and_delete(growth, parameters)
    return growth.best(), reason
