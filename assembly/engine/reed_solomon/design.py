"""Chooses a Reed-Solomon code by measuring several: of those that give enough forms, the most evenly exposed."""

import math
from collections.abc import Callable

import numpy as np

from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Floats, Problem
from assembly.engine.reed_solomon.code import ReedSolomon, Shape, shapes
from assembly.engine.reed_solomon.codewords import CodewordSource
from assembly.engine.reed_solomon.slots import BindingRows, SlotAllocation
from assembly.engine.reed_solomon.tuning import DESIGN
from assembly.engine.running.control import Control


def design_reed_solomon(
    problem: Problem,
    shares: Floats,
    binding: BindingRows,
    measure: Callable[[ReedSolomon], CodewordSource],
    wanted: int,
    control: Control,
) -> CodewordSource | None:
    """The best for `wanted` more forms. None if the overlap limit allows none, or if the run is told to stop."""
    allocations = [
        SlotAllocation(problem, binding, shape, shares, control.rng)
        for shape in _likely_shapes(problem, shares, wanted)
    ]
    for first in range(0, len(allocations), control.threads):
        if control.interrupted():
            return None
        batch = allocations[first : first + control.threads]
        on_threads(
            lambda allocation: allocation.anneal(DESIGN.trial_moves, *DESIGN.trial_temperatures), batch, control.threads
        )
    if not allocations:
        return None

    def merit(source: CodewordSource) -> tuple[float, float]:
        obtainable = min(source.capacity / DESIGN.spare, DESIGN.affordable_work / source.form_work, wanted)
        return obtainable, -source.peak

    trial, allocation = max(
        ((measure(allocation.reed_solomon()), allocation) for allocation in allocations),
        key=lambda pair: merit(pair[0]),
    )
    if trial.capacity < min(wanted, DESIGN.worthwhile_forms) / DESIGN.best_gain:
        return trial
    stages = DESIGN.stages_if_ample if merit(trial)[0] == wanted else DESIGN.stages
    for temperature in np.geomspace(*DESIGN.stage_temperatures, stages):
        if control.interrupted():
            return None
        allocation.anneal(DESIGN.stage_moves, temperature, temperature / 2)
    return max(trial, measure(allocation.reed_solomon()), key=merit)


def _likely_shapes(problem: Problem, shares: Floats, wanted: int) -> list[Shape]:
    """Those near the depth at which evenly used slots would overlap as little as the target shares do."""
    free = shares[: problem.items][~problem.is_anchor]
    natural = free.sum() / max((free**2).sum(), 1e-12)
    likely_order = DESIGN.order_to_depth * natural
    least_depth = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    options = [
        shape
        for shape in shapes(problem)
        if shape.depth > least_depth and shape.order < DESIGN.most_order_to_depth * shape.depth + DESIGN.spare_order
    ]
    options.sort(key=lambda shape: (shape.log_codewords < math.log(wanted), abs(math.log(shape.order / likely_order))))
    return options[: DESIGN.tried_shapes]
