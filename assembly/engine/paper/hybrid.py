"""HybridRBP, the paper's Algorithm 3: RBP, started from RndMCP's pool."""

import math

from assembly.engine.compute.work import SECOND
from assembly.engine.paper.rbp import add_and_delete
from assembly.engine.paper.rndmcp import RandomCliques
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import HybridRbpParameters

# No new graph is begun once this share of the start's time is spent: it would be too small to win.
START_SPENT = 0.9


def run(problem: Problem, start: Forms, control: Control, parameters: HybridRbpParameters) -> tuple[Forms, StopReason]:
    control.strategy = "rndmcp"
    sampler = RandomCliques(problem, start, control, parameters)
    builder = sampler.builder
    if control.stop.seconds is not None:
        seconds = parameters.start_share * control.stop.seconds
        while not sampler.reason and builder.work < START_SPENT * seconds * SECOND:
            sampler.search_one_graph(seconds - builder.work / SECOND)
    elif parameters.start_share and not sampler.reason:
        sampler.search_one_graph(math.inf)
    if sampler.reason not in (None, StopReason.STALLED):
        return builder.best(), sampler.reason
    if problem.max_exposure is not None:
        # RndMCP knows nothing of the cap, so its forms are taken as far as the cap lets them.
        builder.replace_own(sampler.largest[:0])
        while builder.add(sampler.largest) and not control.interrupted():
            pass
    control.report("adding forms", builder.best_size, builder.best)
    control.strategy = "rbp"
    builder.reset_work()
    reason = add_and_delete(builder, parameters)
    return builder.best(), reason
