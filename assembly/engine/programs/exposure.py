"""How evenly a bank can be used, and the share of the forms that each item should aim for."""

from dataclasses import replace

import highspy
import numpy as np

from assembly.engine.problem import Floats, Forms, Problem
from assembly.engine.programs.linear import Constraint, column_bounds, constraint, form_constraints, highs_model

# Real forms spread over a band, so their average keeps this share of its width from either edge, if it can.
MARGINS = (0.3, 0.2, 0.1, 0.05, 0.0)
# With no cap, the most used item may aim this far above the least possible peak, in return for less overlap.
HEADROOM = 1.4


def least_peak(problem: Problem, margin: float = 0.0) -> float | None:
    """The least peak exposure of any pool, by linear programming. None if even a blend of items breaks the rules."""
    lower, upper = column_bounds(problem)
    if (lower > upper).any():
        return None
    # With every column divided by the peak, it is the bounds that scale, and items need no rows of their own.
    forms = len(lower)
    scaled = [constraint([column, forms], [1, -1], 0, 0) for column in problem.anchors]
    scaled += (constraint([column, forms], [1, -1], upper=0) for column in range(problem.items, forms))
    for columns, weights, low, high in _narrowed(problem, margin):
        columns = np.append(columns, forms)
        if np.isfinite(low):
            scaled.append(constraint(columns, np.append(weights, -low), lower=0))
        if np.isfinite(high):
            scaled.append(constraint(columns, np.append(weights, -high), upper=0))
    upper[list(problem.anchors)] = upper[problem.items :] = np.inf
    model = highs_model(np.append(np.zeros(forms), 1), np.append(upper, problem.items + 1), scaled, integer=False)
    model.changeColCost(forms, -1)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return 1 / model.getSolution().col_value[forms] if solved else 1 / (problem.items + 1)


def disjoint_ceiling(problem: Problem) -> int:
    """No more forms than this can share nothing but the anchors."""
    floor = least_peak(problem)
    if floor is None:
        return 0
    return 1 if problem.length == len(problem.anchors) else int(1 / floor + 1e-6)


def without_used_items(problem: Problem, forms: Forms) -> Problem:
    used = np.setdiff1d(forms, [-1, *problem.anchors])
    return replace(problem, excluded=[*problem.excluded, *used])


def target_shares(problem: Problem, floor: float, headroom: float = HEADROOM) -> Floats:
    """For each item, then each stimulus, the share of forms that gives the least mean overlap: min Σ share²."""
    peak = min(1.0, floor * headroom)
    if problem.max_exposure is not None:
        peak = max(floor, min(peak, problem.max_exposure - 0.25 * (problem.max_exposure - floor)))
    margin = next(
        (m for m in MARGINS[:-1] if (least_peak(problem, m) or 2) <= floor + 0.8 * (peak - floor) + 1e-9), 0.0
    )
    lower, upper = column_bounds(problem)
    upper[: problem.items] = np.maximum(lower[: problem.items], upper[: problem.items] * peak)
    return _least_squares(_narrowed(problem, margin), lower, upper)


def _narrowed(problem: Problem, margin: float) -> list[Constraint]:
    constraints = form_constraints(problem)
    for row, (columns, weights, lower, upper) in enumerate(constraints[: len(problem.rows)]):
        # A count can sit on its bound in every form.
        if (weights != np.round(weights)).any():
            inset = margin * min(upper - lower, 2 * float(problem.rows.weights[row].std()))
            constraints[row] = Constraint(columns, weights, lower + inset, upper - inset)
    return constraints


def _least_squares(constraints: list[Constraint], lower: Floats, upper: Floats, steps: int = 3000) -> Floats:
    """Accelerated ascent on the dual. The shares only steer, so a rough answer will do."""
    constraints = [row for row in constraints if row.weights.any()]
    norms = np.array([np.linalg.norm(row.weights) for row in constraints])
    rows = np.repeat(np.arange(len(constraints)), [len(row.columns) for row in constraints])
    columns = np.concatenate([row.columns for row in constraints]).astype(np.intp)
    weights = np.concatenate([row.weights for row in constraints]) / norms[rows]
    low, high = np.array([(row.lower, row.upper) for row in constraints]).T / norms

    def across(prices: Floats) -> Floats:
        return np.bincount(columns, weights * prices[rows], minlength=len(lower)).astype(np.float64, copy=False)

    def along(shares: Floats) -> Floats:
        return np.bincount(rows, weights * shares[columns], minlength=len(norms)).astype(np.float64, copy=False)

    # Gershgorin's bound on the curvature gives each row a safe step.
    step = 1 / np.bincount(rows, np.abs(weights) * np.bincount(columns, np.abs(weights))[columns])
    prices = ahead = np.zeros(len(norms))
    momentum = 0
    for _ in range(max(200, min(steps, 10**8 // len(weights)))):
        shares = np.clip(across(ahead), lower, upper)
        pull = along(shares) - ahead / step
        moved = step * (np.clip(pull, low, high) - pull)
        if np.abs((moved - ahead) / step).max() < 1e-4 * np.linalg.norm(shares):
            break
        momentum = 0 if (ahead - moved) @ (moved - prices) > 0 else momentum + 1
        prices, ahead = moved, moved + momentum / (momentum + 3) * (moved - prices)
    return shares
