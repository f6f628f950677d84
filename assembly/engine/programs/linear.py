"""A `Problem`'s rules for one form as sparse linear constraints, for every solver to share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from assembly.engine.compute.interruptions import check_interruptions
from assembly.engine.problem import Floats, Ints, Problem, Rows, Stimuli


class Constraint(NamedTuple):
    """The weighted sum of these columns lies between `lower` and `upper`."""

    columns: Ints
    weights: Floats
    lower: float
    upper: float


def constraint(columns: ArrayLike, weights: ArrayLike, lower: float = -np.inf, upper: float = np.inf) -> Constraint:
    """`weights` may be one number for all of the columns."""
    numbers = np.asarray(columns, dtype=np.int32)
    return Constraint(numbers, np.full(numbers.shape, weights, dtype=np.float64), lower, upper)


def column_bounds(problem: Problem) -> tuple[Floats, Floats]:
    """One 0-or-1 column for each item, then one for each stimulus."""
    stimuli = len(problem.stimuli) if problem.stimuli else 0
    return np.append(problem.is_anchor, np.zeros(stimuli)), np.append(problem.usable, np.ones(stimuli))


def form_constraints(problem: Problem) -> list[Constraint]:
    """In order: `problem.rows`, the stimuli's rows, then the rest. Overlap and exposure are left to the caller."""
    constraints = list(_row_constraints(problem.rows, 0))
    if problem.stimuli is not None:
        constraints += _row_constraints(problem.stimuli.rows, problem.items)
        constraints += _stimulus_links(problem.stimuli, problem.items)
    constraints.append(constraint(np.arange(problem.items), 1, problem.shortest, problem.length))
    constraints += (constraint(group, 1, upper=1) for group in problem.enemies)
    constraints += (constraint([group[0], item], [1, -1], 0, 0) for group in problem.bundles for item in group[1:])
    return constraints


def overlap_constraint(form: Ints, limit: int) -> Constraint:
    """At most `limit` of the form's items. The form may be filled up with -1."""
    return constraint(form[form >= 0], 1, upper=limit)


def times_forms(constraints: list[Constraint], forms_column: int) -> Iterator[Constraint]:
    """The same rules with their bounds multiplied by a column."""
    for columns, weights, low, high in constraints:
        columns = np.append(columns, forms_column)
        if low == high:
            yield constraint(columns, np.append(weights, -low), 0, 0)
            continue
        if np.isfinite(low):
            yield constraint(columns, np.append(weights, -low), lower=0)
        if np.isfinite(high):
            yield constraint(columns, np.append(weights, -high), upper=0)


def _row_constraints(rows: Rows, first_column: int) -> Iterator[Constraint]:
    for weights, lower, upper in zip(rows.weights, rows.lower, rows.upper, strict=True):
        columns = np.flatnonzero(weights)
        yield constraint(columns + first_column, weights[columns], lower, upper)


def _stimulus_links(stimuli: Stimuli, first_column: int) -> Iterator[Constraint]:
    for stimulus in range(len(stimuli)):
        items = np.flatnonzero(stimuli.of_item == stimulus)
        columns, ones = np.append(items, first_column + stimulus), np.ones(len(items))
        most = min(stimuli.max_items[stimulus], len(items))
        yield constraint(columns, np.append(ones, -stimuli.min_items[stimulus]), lower=0)
        yield constraint(columns, np.append(ones, -most), upper=0)
        # Implied for whole numbers, but it makes the relaxation far tighter.
        yield from (constraint([item, columns[-1]], [1, -1], upper=0) for item in items)


def highs_model(lower: Floats, upper: Floats, constraints: Iterable[Constraint], *, integer: bool) -> highspy.Highs:
    """A silent model with no objective. `threads` is never set: changing it within a process breaks HiGHS."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    columns = len(lower)
    model.addVars(columns, lower, upper)
    if integer:
        model.changeColsIntegrality(columns, np.arange(columns, dtype=np.int32), np.ones(columns, dtype=np.uint8))
    add_constraints(model, list(constraints))
    return model


def run_interruptibly(model: highspy.Highs) -> None:
    """For a linear program that has no time limit."""
    raised: list[Exception] = []

    def look(event: Any) -> None:
        try:
            check_interruptions(is_waiting=True)
        except Exception as error:
            raised.append(error)
        event.interrupt(bool(raised))

    model.cbSimplexInterrupt.subscribe(look)
    model.run()
    if raised:
        raise raised[0]


def add_constraints(model: highspy.Highs, constraints: Sequence[Constraint]) -> None:
    if not constraints:
        return
    columns, weights, lower, upper = zip(*constraints, strict=True)
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    model.addRows(
        len(constraints),
        np.array(lower, dtype=np.float64),
        np.array(upper, dtype=np.float64),
        int(starts[-1]),
        starts[:-1],
        np.concatenate(columns),
        np.concatenate(weights),
    )
