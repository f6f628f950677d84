"""A whole pool as a linear program, whose columns count the forms that hold each item and each stimulus.

Any valid pool meets it, so it proves that a pool cannot exist, and gives an objective's best possible value.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from assembly.engine.compute.clock import search_clock
from assembly.engine.exposure_cap import allowed_uses
from assembly.engine.problem import Floats, Objective, Problem
from assembly.engine.programs.linear import (
    Constraint,
    add_constraints,
    column_bounds,
    constraint,
    form_constraints,
    highs_model,
    times_forms,
)

# Each round only tightens the program, so stopping early leaves it valid.
MOST_CUT_ROUNDS = 30
# The solver's answers are this far from exact.
SLACK = 1e-6
MOST_FORMS = 10**9

_Status = highspy.HighsModelStatus


class Relaxation(NamedTuple):
    # Both are false if the time or the work ran out.
    is_feasible: bool
    is_infeasible: bool
    # The best possible value: no pool has a lower loss.
    least_loss: float = -np.inf
    # For each item, the forms that hold it, and what one more would add to the loss at least.
    uses: Floats = np.empty(0)
    prices: Floats = np.empty(0)
    forms: float = 0.0


def loss_limits(objective: Objective) -> tuple[Floats, Floats]:
    """A pool's loss is the furthest that a form's sum lies below the first of these, or above the second."""
    if objective.kind == "maximin":
        return np.zeros(len(objective.weights)), np.full(len(objective.weights), np.inf)
    return objective.targets, objective.targets


def most_uses(problem: Problem, forms: int) -> int:
    """The forms that an item, other than an anchor, may be in."""
    capped = allowed_uses(problem, forms)
    disjoint = problem.overlap_limit <= len(problem.anchors)
    return min(capped, 1 if disjoint else forms, forms if problem.max_uses is None else problem.max_uses)


def relax(
    problem: Problem,
    forms: int | None,
    seconds: float = math.inf,
    *,
    work: float = math.inf,
    mean_overlap: float | None = None,
) -> Relaxation:
    """With `forms` None, it finds the fewest that will do. `mean_overlap` takes the place of the overlap limit.

    It gives up after `seconds` by the clock, or after so much counted `work`.
    """
    if (model := pool_model(problem, forms)) is None:
        return Relaxation(False, True)
    model.setOptionValue("presolve", "off")
    limits = [
        _PairLimit(model, columns, limit, forms) for columns, limit in _pair_limits(problem, mean_overlap) if forms
    ]
    end = search_clock() + seconds
    for _ in range(MOST_CUT_ROUNDS):
        # HiGHS counts the time of all of a model's runs together.
        model.setOptionValue("time_limit", model.getRunTime() + max(0.0, end - search_clock()))
        iteration_work = 20_000 + 2 * model.getNumNz()
        model.setOptionValue("simplex_iteration_limit", int(np.clip(work / iteration_work, 0, 2**31 - 1)))
        model.run()
        work -= model.getInfo().simplex_iteration_count * iteration_work
        if (status := model.getModelStatus()) != _Status.kOptimal:
            return Relaxation(False, status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible))
        # Read before any cut is added, which wipes them.
        solution, least_loss = model.getSolution(), model.getObjectiveValue()
        values, prices = np.array(solution.col_value), np.array(solution.col_dual)
        if not sum(limit.tighten(values) for limit in limits):
            break
    size = float(values[problem.items + len(problem.stimuli or ())])
    return Relaxation(True, False, least_loss, values[: problem.items], prices[: problem.items], size)


def pool_model(problem: Problem, forms: int | None) -> highspy.Highs | None:
    """Without limits on pairs. The last columns are the number of forms and the loss. None if plainly infeasible."""
    lower, upper = column_bounds(problem)
    size, loss = len(lower), len(lower) + 1
    free = np.flatnonzero(~problem.is_anchor)
    least, most = np.zeros(size), np.where(upper > 0, forms or np.inf, 0.0)
    least[: problem.items] = problem.min_uses
    most[free] = np.minimum(most[free], most_uses(problem, forms or MOST_FORMS))
    if (lower > upper).any() or (least > most).any():
        return None
    rows = form_constraints(problem)
    if forms is None:
        rows = list(times_forms(rows, size))
    else:
        rows = [row._replace(lower=row.lower * forms, upper=row.upper * forms) for row in rows]
    rows += (constraint([anchor, size], [1, -1], 0, 0) for anchor in problem.anchors)
    if forms is None:
        shares = np.ones(size)
        shares[free] = problem.max_exposure or 1
        rows += (constraint([int(column), size], [1, -shares[column]], upper=0) for column in np.flatnonzero(most))
    objective = problem.objective if forms and problem.objective and len(problem.objective.weights) else None
    if objective and forms:
        rows += loss_rows(objective, 0, loss, forms)
    bounds = np.append(least, [forms or 1, -np.inf]), np.append(most, [forms or MOST_FORMS, np.inf])
    model = highs_model(*bounds, rows, integer=False)
    model.changeColCost(*((loss, 1) if objective else (size, forms is None)))
    return model


def loss_rows(objective: Objective, first_column: int, loss: int, forms: int = 1) -> Iterator[Constraint]:
    """They keep the column `loss` at or above the loss of the mean of so many forms."""
    for weights, low, high in zip(objective.weights, *loss_limits(objective), strict=True):
        items = np.flatnonzero(weights)
        columns = np.append(items + first_column, loss)
        yield constraint(columns, np.append(weights[items], forms), lower=low * forms)
        if np.isfinite(high):
            yield constraint(columns, np.append(weights[items], -forms), upper=high * forms)


def _pair_limits(problem: Problem, mean_overlap: float | None) -> Iterator[tuple[np.ndarray, float]]:
    yield np.arange(problem.items), problem.overlap_limit if mean_overlap is None else mean_overlap
    if problem.stimuli is not None and problem.max_shared_stimuli is not None:
        yield problem.items + np.arange(len(problem.stimuli)), problem.max_shared_stimuli


class _PairLimit:
    """What is in u forms is shared by u(u - 1)/2 pairs, and all pairs together share no more than their limits.

    Between whole numbers that curve is a straight line, and each line is added only once a solution needs it.
    """

    def __init__(self, model: highspy.Highs, columns: np.ndarray, limit: float, forms: int) -> None:
        self.model, self.columns, self.allowed = model, columns, limit * forms * (forms - 1) / 2
        self.first_pairs = 0

    def tighten(self, values: Floats) -> bool:
        uses, count = values[self.columns], len(self.columns)
        whole = np.floor(uses + SLACK)
        pairs = whole * uses - whole * (whole + 1) / 2
        if pairs.sum() <= self.allowed + SLACK * (1 + self.allowed):
            return False
        counted = values[self.first_pairs : self.first_pairs + count] if self.first_pairs else np.zeros(count)
        if not self.first_pairs:
            self.first_pairs = self.model.getNumCol()
            self.model.addVars(count, np.zeros(count), np.full(count, np.inf))
            add_constraints(self.model, [constraint(self.first_pairs + np.arange(count), 1, upper=self.allowed)])
            # The first line for every column at once, or each round would only move the excess to others.
            lines = [(at, 1.0) for at in range(count)]
        else:
            lines = []
        lines += [(at, whole[at]) for at in np.flatnonzero(pairs > counted + SLACK).tolist()]
        add_constraints(
            self.model,
            [constraint([self.columns[at], self.first_pairs + at], [u, -1], upper=u * (u + 1) / 2) for at, u in lines],
        )
        return bool(lines)


def rounded_up(objective: Objective, least_loss: float) -> float:
    """Raises `least_loss` to one that sums can have, where weights are whole or halves, tenths and so on."""
    at_least, first_above = least_loss, np.inf
    for weights, target in zip(objective.weights, objective.targets, strict=False):
        thousandths = weights * 1000
        if np.abs(thousandths - thousandths.round()).max() > SLACK or not thousandths.any():
            first_above = least_loss
            continue
        step = np.gcd.reduce(thousandths.round().astype(np.int64)) / 1000
        distances = np.array([target % step, -target % step])
        at_least = max(at_least, distances.min())
        first_above = min(
            first_above, (distances + step * np.ceil((least_loss - distances) / step - SLACK).clip(0)).min()
        )
    return float(max(at_least, first_above)) if objective.kind == "minimax" else least_loss
