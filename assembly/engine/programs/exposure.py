"""How evenly a bank can be used, and the share of the forms that each item should aim for."""

from dataclasses import replace

import highspy
import numpy as np

from assembly.engine.compute.interruptions import check_interruptions
from assembly.engine.problem import Floats, Forms, Problem
from assembly.engine.programs.linear import (
    Constraint,
    column_bounds,
    constraint,
    form_constraints,
    highs_model,
    run_interruptibly,
    times_forms,
)

# The most used item may aim at this many times the least possible peak, in return for less overlap.
HEADROOM = 1.4
# Real forms spread between a row's bounds, so their average keeps one of these shares of the width from either.
MARGINS = (0.3, 0.2, 0.1, 0.05)
# The shares only guide the search. Steps toward them end at this precision, or after reading about so many weights.
PRECISION, WEIGHTS_READ = 1e-4, 10**8


def least_peak(problem: Problem, margin: float = 0.0) -> float | None:
    """The least peak exposure of any pool, by linear programming. None if even fractions of items break the rules.

    With `margin`, the average form must keep that share of each row's width from its bounds.
    """
    lower, upper = column_bounds(problem)
    if (lower > upper).any():
        return None
    constraints = narrowed(problem, margin)
    if (even := _even_share(problem, constraints)) is not None:
        return even
    # With every column divided by the peak, it is the bounds that scale, and items need no rows of their own.
    forms = len(lower)
    scaled = [constraint([column, forms], [1, -1], 0, 0) for column in problem.anchors]
    scaled += (constraint([column, forms], [1, -1], upper=0) for column in range(problem.items, forms))
    scaled += times_forms(constraints, forms)
    upper[list(problem.anchors)] = upper[problem.items :] = np.inf
    model = highs_model(np.append(np.zeros(forms), 1), np.append(upper, problem.items + 1), scaled, integer=False)
    model.changeColCost(forms, -1)
    run_interruptibly(model)
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return 1 / model.getSolution().col_value[forms] if solved else 1 / (problem.items + 1)


def _even_share(problem: Problem, constraints: list[Constraint]) -> float | None:
    """Each item's share if all can be used alike. Nothing is lower, and the solver is at its slowest in this case."""
    free, places = problem.usable & ~problem.is_anchor, problem.length - len(problem.anchors)
    if problem.stimuli is not None or problem.min_length or not 0 < places <= free.sum():
        return None
    shares = np.where(free, share := places / int(free.sum()), problem.is_anchor)
    fits = (low - 1e-9 <= weights @ shares[columns] <= high + 1e-9 for columns, weights, low, high in constraints)
    return share if all(fits) else None


def disjoint_ceiling(problem: Problem) -> int:
    """No more forms than this can share nothing but the anchors."""
    least = least_peak(problem)
    if least is None:
        return 0
    return 1 if problem.length == len(problem.anchors) else int(1 / least + 1e-6)


def without_used_items(problem: Problem, forms: Forms) -> Problem:
    """What is left for forms that share nothing with these but the anchors."""
    used = np.setdiff1d(forms, [-1, *problem.anchors])
    return replace(problem, excluded=[*problem.excluded, *used])


def target_shares(problem: Problem, least: float, headroom: float = HEADROOM) -> Floats:
    """For each item, then each stimulus, the share of forms that gives the least mean overlap: min Σ share².

    `least` is the problem's `least_peak`, and no item's share is above `headroom` times that.
    """
    peak = min(1.0, least * headroom)
    if problem.max_exposure is not None:
        # Real use scatters about the aim, so that stays a quarter of the way down from the cap to the least peak.
        peak = max(least, min(peak, problem.max_exposure - (problem.max_exposure - least) / 4))
    # The widest margin that leaves a fifth of the headroom.
    affordable = least + 0.8 * (peak - least) + 1e-9
    margin = next((margin for margin in MARGINS if (least_peak(problem, margin) or np.inf) <= affordable), 0.0)
    lower, upper = column_bounds(problem)
    upper[: problem.items] = np.maximum(lower[: problem.items], upper[: problem.items] * peak)
    return _least_squares(narrowed(problem, margin), lower, upper)


def narrowed(problem: Problem, margin: float) -> list[Constraint]:
    """The constraints on an average form, which keeps that share of each row's width from its bounds."""
    constraints = form_constraints(problem)
    for row, (columns, weights, lower, upper) in enumerate(constraints[: len(problem.rows)]):
        # A count can sit on its bound in every form.
        if (weights != np.round(weights)).any():
            # The width may be infinite.
            inset = margin * min(upper - lower, 2 * float(problem.rows.weights[row].std()))
            constraints[row] = Constraint(columns, weights, lower + inset, upper - inset)
    return constraints


def _least_squares(constraints: list[Constraint], lower: Floats, upper: Floats) -> Floats:
    """Accelerated ascent on the dual."""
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
    for _ in range(np.clip(WEIGHTS_READ // len(weights), 200, 3000)):
        check_interruptions(is_waiting=True)
        shares = np.clip(across(ahead), lower, upper)
        pull = along(shares) - ahead / step
        moved = step * (np.clip(pull, low, high) - pull)
        if np.abs((moved - ahead) / step).max() < PRECISION * np.linalg.norm(shares):
            break
        momentum = 0 if (ahead - moved) @ (moved - prices) > 0 else momentum + 1
        prices, ahead = moved, moved + momentum / (momentum + 3) * (moved - prices)
    return shares
