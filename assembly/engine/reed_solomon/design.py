"""Chooses a code by measuring several: of those that give enough forms, the one with the most even exposure."""

import math
from collections.abc import Callable

import numpy as np

from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Floats, Problem
from assembly.engine.reed_solomon.code import Code, Shape, shapes
from assembly.engine.reed_solomon.codewords import Harvest
from assembly.engine.reed_solomon.slots import Aim, Deal
from assembly.engine.running.control import Control

TRIED_SHAPES = 8
TRIAL_MOVES = 400_000
FINAL_MOVES = 600_000
# A code is ample if it holds this many times the forms wanted, and gives them within this much work.
SPARE = 1.5
AFFORDABLE_WORK = 15 * 10**9


def design_code(
    problem: Problem, shares: Floats, aim: Aim, measure: Callable[[Code], Harvest], wanted: int, control: Control
) -> Harvest | None:
    """None if the overlap limit allows no code, or if the run is told to stop."""
    deals = [Deal(problem, aim, shape, shares, control.rng) for shape in _likely_shapes(problem, shares, wanted)]
    for first in range(0, len(deals), control.threads):
        if control.interrupted():
            return None
        batch = deals[first : first + control.threads]
        on_threads(lambda deal: deal.anneal(TRIAL_MOVES, 1.0, 0.02), batch, control.threads)
    if not deals:
        return None

    def merit(harvest: Harvest) -> tuple[float, float]:
        obtainable = min(harvest.capacity / SPARE, AFFORDABLE_WORK / harvest.form_work, wanted)
        return obtainable, -harvest.peak

    trial, deal = max(((measure(deal.code()), deal) for deal in deals), key=lambda pair: merit(pair[0]))
    if trial.capacity < min(wanted, 1000) / 4:
        return trial
    for heat in np.geomspace(0.1, 0.004, 3 if merit(trial)[0] == wanted else 8):
        if control.interrupted():
            return None
        deal.anneal(FINAL_MOVES, heat, heat / 2)
    return max(trial, measure(deal.code()), key=merit)


def _likely_shapes(problem: Problem, shares: Floats, wanted: int) -> list[Shape]:
    """Those near the depth at which evenly used slots would overlap as little as the target shares do."""
    free = shares[: problem.items][~problem.is_anchor]
    natural = free.sum() / max((free**2).sum(), 1e-12)
    least_depth = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    options = [shape for shape in shapes(problem) if shape.depth > least_depth and shape.order < 1.3 * shape.depth + 2]
    options.sort(key=lambda shape: (shape.log_words < math.log(wanted), abs(math.log(shape.order / (0.75 * natural)))))
    return options[:TRIED_SHAPES]
