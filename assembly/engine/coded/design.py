"""Chooses a code: the deepest slots, and so the most even exposure, that still give enough forms."""

import math

import numpy as np

from assembly.engine.coded.code import Code, shapes
from assembly.engine.coded.deal import Aim, Deal
from assembly.engine.control import Control
from assembly.engine.parts import on_threads
from assembly.engine.problem import Floats, Problem

TRIED_SHAPES = 8
TRIAL_MOVES = 300_000
FINAL_MOVES = 600_000
# Spare words let the thinning even out exposure.
SPARE = 4
# Below this share of valid words, walking the code is slower than searching.
LEAST_YIELD = 3e-4


def design_code(
    problem: Problem, shares: Floats, aim: Aim, wanted: int, worthwhile: int, control: Control
) -> Code | None:
    """None if no code promises even `worthwhile` forms, or if the run is told to stop."""
    # The depth at which evenly used slots would give the same mean overlap as the target shares.
    free = shares[: problem.items][~problem.is_anchor]
    natural = free.sum() / max((free**2).sum(), 1e-12)
    least_depth = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    options = [
        shape
        for shape in shapes(problem)
        if shape.log_words > math.log(worthwhile) and shape.depth > least_depth and shape.order < 1.3 * shape.depth + 2
    ]
    options.sort(key=lambda shape: abs(math.log(shape.order / (0.9 * natural))))
    deals = [Deal(problem, aim, shape, shares, control.rng) for shape in options[:TRIED_SHAPES]]
    for first in range(0, len(deals), control.threads):
        if control.interrupted():
            return None
        on_threads(
            lambda deal: deal.anneal(TRIAL_MOVES, 1.0, 0.02), deals[first : first + control.threads], control.threads
        )
    deals = [deal for deal in deals if _log_share(deal) > math.log(LEAST_YIELD) - 1]
    if not deals or max(deal.log_forms for deal in deals) < math.log(worthwhile) - 1:
        return None
    ample = [deal for deal in deals if deal.log_forms > math.log(SPARE * wanted) and deal.log_yield > math.log(0.01)]
    best = (
        max(ample, key=lambda deal: (deal.shape.depth, deal.log_forms))
        if ample
        else max(deals, key=lambda deal: deal.log_forms)
    )
    for heat in np.geomspace(0.1, 0.004, 3 if ample else 8):
        if control.interrupted():
            return None
        best.anneal(FINAL_MOVES, heat, heat / 2)
    return best.code()


def _log_share(deal: Deal) -> float:
    """Of all words, those that hit an empty place included."""
    return deal.log_forms - (deal.shape.degree + 1) * math.log(deal.shape.order)
