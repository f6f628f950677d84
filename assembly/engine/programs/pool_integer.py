"""A whole pool as an integer program, with a column for each item in each form. It can prove a small pool best."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.work import MILLISECOND, SECOND
from assembly.engine.problem import Floats, Forms, Problem
from assembly.engine.programs.linear import (
    Constraint,
    column_bounds,
    constraint,
    form_constraints,
    highs_model,
    overlap_constraint,
)
from assembly.engine.programs.pool import loss_rows, most_uses, pool_model

_Status = highspy.HighsModelStatus


class Solved(NamedTuple):
    # Within the solver's tolerance, which is wider than the verifier's.
    forms: Forms | None
    # No pool has a loss below both this and the cutoff. It is infinite if none is below the cutoff.
    least_loss: float
    # From `solve_uses`, in place of forms: for each item, the forms that should hold it.
    uses: Floats | None = None


def columns_needed(problem: Problem, forms: int, items: int) -> int:
    """About how many, with so many items open to choice."""
    has_pairs = most_uses(problem, forms) > 1
    return items * (forms + has_pairs * forms * (forms - 1) // 2) + forms * len(problem.earlier)


def solve_pool(
    problem: Problem,
    forms: int,
    fixed: Forms,
    open_items: NDArray[np.bool_],
    cutoff: float,
    seconds: float,
    is_abandoned: Callable[[], bool],
) -> Solved:
    """Looks for `forms` forms, the first of them `fixed`, whose loss is below `cutoff`. They hold only `open_items`."""
    lower, upper = column_bounds(problem)
    upper[: problem.items] *= open_items | problem.is_anchor
    width, objective = len(lower), problem.objective
    lower, upper = np.tile(lower, (forms, 1)), np.tile(upper, (forms, 1))
    for number, form in enumerate(fixed):
        lower[number, : problem.items] = upper[number, : problem.items] = np.isin(np.arange(problem.items), form)
    is_open, loss = upper.max(axis=0) > 0, forms * width
    of_a_form = [*form_constraints(problem), *(overlap_constraint(f, problem.overlap_limit) for f in problem.earlier)]
    of_a_form = [
        row._replace(columns=row.columns[is_open[row.columns]], weights=row.weights[is_open[row.columns]])
        for row in of_a_form
    ]
    rows = [row._replace(columns=row.columns + form * width) for form in range(len(fixed), forms) for row in of_a_form]
    # Stimuli follow from the items of a fixed form.
    links = [row for row in of_a_form if (row.columns >= problem.items).any()]
    rows += (row._replace(columns=row.columns + form * width) for form in range(len(fixed)) for row in links)
    for item in np.flatnonzero(~problem.is_anchor & (is_open[: problem.items] | (problem.min_uses > 0))):
        rows.append(constraint(item + width * np.arange(forms), 1, problem.min_uses[item], most_uses(problem, forms)))
    has_loss = objective is not None and len(objective.weights) > 0
    for form in range(forms if objective is not None else 0):
        rows += loss_rows(objective, form * width, loss)  # type: ignore[arg-type]
    pairs = _Pairs(problem, width, is_open, loss + 1)
    rows += (row for pair in combinations(range(forms), 2) for row in pairs.rows(*pair, most_uses(problem, forms)))

    extra = pairs.next_column - loss - 1
    lower = np.concatenate([lower.ravel(), [-np.inf if has_loss else 0], np.zeros(extra)])
    upper = np.concatenate([upper.ravel(), [cutoff if has_loss else 0], np.ones(extra)])
    model = highs_model(lower, upper, rows, integer=True)
    model.changeColIntegrality(loss, highspy.HighsVarType.kContinuous)
    model.changeColCost(loss, 1)
    values, least_loss = _solve(model, seconds, is_abandoned, by_clock=objective is not None)
    found = None if values is None else _forms_in(values[:loss].reshape(forms, width), problem)
    return Solved(found, least_loss if has_loss or least_loss == np.inf else -np.inf)


def solve_uses(
    problem: Problem,
    forms: int,
    open_items: NDArray[np.bool_],
    cutoff: float,
    seconds: float,
    is_abandoned: Callable[[], bool],
) -> Solved:
    """Which items the pool should hold, but not in which forms: far quicker, and nearly as tight."""
    closed = np.flatnonzero(~open_items & ~problem.is_anchor).tolist()
    if (model := pool_model(replace(problem, excluded=[*problem.excluded, *closed]), forms)) is None:
        return Solved(None, np.inf)
    loss = model.getNumCol() - 1
    model.changeColsIntegrality(loss, np.arange(loss, dtype=np.int32), np.ones(loss, dtype=np.uint8))
    model.changeColBounds(loss, -np.inf, cutoff)
    values, least_loss = _solve(model, seconds, is_abandoned, by_clock=True)
    return Solved(None, least_loss, None if values is None else values[: problem.items].round())


def _solve(
    model: highspy.Highs, seconds: float, is_abandoned: Callable[[], bool], *, by_clock: bool
) -> tuple[Floats | None, float]:
    """Unless `by_clock`, the `seconds` are counted work, so that a seed gives the same pool on any machine."""
    work = 0

    def look(event: Any) -> None:
        nonlocal work
        # HiGHS calls after each round of cuts at the root, and then after each node.
        work += (2 if event.data_out.mip_node_count else 40) * MILLISECOND
        event.interrupt(is_abandoned() or (not by_clock and work > seconds * SECOND))

    model.setOptionValue("time_limit", seconds if by_clock else np.inf)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_abs_gap", 0.0)
    model.cbMipInterrupt.subscribe(look)
    model.run()
    if model.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return None, np.inf
    info = model.getInfo()
    least_loss = info.mip_dual_bound if info.valid and np.isfinite(info.mip_dual_bound) else -np.inf
    is_found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(model.getSolution().col_value) if is_found else None, least_loss


def _forms_in(values: Floats, problem: Problem) -> Forms:
    forms = np.full((len(values), problem.length), -1, dtype=np.int32)
    for form, held in zip(forms, values[:, : problem.items] > 0.5, strict=True):
        form[: held.sum()] = np.flatnonzero(held)
    return forms


class _Pairs:
    """A further column for each item, or stimulus, that a pair of forms may share."""

    def __init__(self, problem: Problem, width: int, is_open: NDArray[np.bool_], next_column: int) -> None:
        self.problem, self.width, self.next_column = problem, width, next_column
        self.items, self.stimuli = np.split(np.flatnonzero(is_open), [is_open[: problem.items].sum()])

    def rows(self, one: int, other: int, uses: int) -> Iterator[Constraint]:
        problem = self.problem
        if problem.max_shared_stimuli is not None:
            yield from self._sharing(one, other, self.stimuli, problem.max_shared_stimuli)
        if uses > 1 or problem.overlap_limit < len(problem.anchors) or problem.shortest <= len(problem.anchors):
            shared = self.next_column + np.arange(len(self.items))
            yield from self._sharing(one, other, self.items, problem.overlap_limit)
            if problem.overlap_limit >= problem.shortest:
                # Two forms differ: together they hold more than twice what they share.
                columns = np.concatenate([one * self.width + self.items, other * self.width + self.items, shared])
                yield constraint(columns, np.repeat([1, 1, -2], len(shared)), lower=1)

    def _sharing(self, one: int, other: int, columns: NDArray[np.intp], limit: int) -> Iterator[Constraint]:
        shared = self.next_column + np.arange(len(columns))
        self.next_column += len(columns)
        for column, both in zip(columns, shared, strict=True):
            yield constraint([one * self.width + column, other * self.width + column, both], [1, 1, -1], upper=1)
        yield constraint(shared, 1, upper=limit)
