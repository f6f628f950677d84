"""How far a count, sum, mean or the length can go while other requirements hold. Every figure is a proved limit."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from assembly.blueprints.requirements import Requirement
from assembly.diagnosis.report import FEASIBLE, UNKNOWN
from assembly.diagnosis.trial import Answer, Clock, Trial, solve
from assembly.engine import linear
from assembly.engine.problem import Floats, Ints
from itembank.conf import setting

SLACK = 1e-6


def extreme(trial: Trial, part: Requirement, clock: Clock, *, most: bool, whole_items: bool) -> float | None:
    """The greatest or least value of `part`, which is not among the trial's parts."""
    # These ask nothing new, but give the model its columns for stimuli, and a mean something to be taken of.
    kind = "mean" if part.kind == "mean" else "per-stimulus" if part.on_stimuli else "count"
    trial = trial.holding([*trial.parts, replace(part, kind=kind, min=None, max=None)])
    columns = part.members + (len(trial.snapshot) if part.on_stimuli else 0)
    values = np.ones(len(columns)) if part.kind == "count" else part.values
    mean = 0.0
    # Dinkelbach's method: the best mean is the m at which the best sum of (value - m) is 0.
    for step in range(20):
        answer = _optimum(trial, trial.constraints, columns, (values - mean) * (-1 if most else 1), clock, whole_items)
        if answer.verdict != FEASIBLE:
            break
        total = float(values @ answer.chosen[columns])
        if part.kind != "mean":
            return _whole(total, most) if is_whole(part) else total
        last, mean = mean, total / answer.chosen[columns].sum()
        if step and math.isclose(last, mean, rel_tol=1e-9, abs_tol=1e-12):
            return float(mean)
    return None


def is_whole(part: Requirement) -> bool:
    return part.kind not in ("mean", "exposure") and bool((part.values == np.round(part.values)).all())


def length_range(trial: Trial, clock: Clock, *, whole_items: bool = False) -> range:
    """No other length can meet the trial. Empty if none can, or if the time ran out."""
    longest = setting("MAX_LENGTH")
    free = replace(trial, spec=replace(trial.spec, length=longest), parts=tuple(_for_any_length(trial)))
    items = np.arange(len(trial.snapshot), dtype=np.int32)
    rows = len(free.problem.rows) + (len(free.problem.stimuli.rows) if free.problem.stimuli else 0)
    constraints = free.constraints[:rows] + [row for row in free.constraints[rows:] if row.lower != longest]
    constraints.append(linear.constraint(items, 1, 1, longest))
    ends = []
    for sign in (1, -1):
        answer = _optimum(free, constraints, items, np.full(len(items), sign), clock, whole_items)
        if answer.verdict != FEASIBLE:
            return range(0)
        ends.append(_whole(answer.chosen[items].sum(), most=sign < 0))
    return range(ends[0], ends[1] + 1)


def _for_any_length(trial: Trial) -> Iterator[Requirement]:
    """The compiler folds the length into counts and means, but not into sums."""
    for part in trial.parts:
        if part.kind in ("count", "mean"):
            ones = replace(part, kind="sum", values=np.ones(len(part.members)))
            yield ones if part.kind == "count" else replace(ones, min=1, max=None)
            if part.kind == "mean" and part.min is not None:
                yield replace(ones, values=part.values - part.min, min=0, max=None)
            if part.kind == "mean" and part.max is not None:
                yield replace(ones, values=part.values - part.max, min=None, max=0)
        else:
            yield part


def least_overlap(trial: Trial, clock: Clock) -> int:
    """Any two forms share this many items: their average is a blend, and they share the items above a half in it."""
    lower, upper = linear.column_bounds(trial.problem)
    items, first = len(trial.snapshot), len(lower)
    if trial.capped(0.5).blend(clock).verdict == FEASIBLE:
        return len(trial.problem.anchors)
    shared = [linear.constraint([item, first + item], [2, -1], upper=1) for item in range(items)]
    bounds = np.append(lower, np.zeros(items)), np.append(upper, np.ones(items))
    model = linear.highs_model(*bounds, [*trial.constraints, *shared], integer=False)
    model.changeColsCost(items, np.arange(first, first + items, dtype=np.int32), np.ones(items))
    return _whole(solve(model, clock).chosen[first:].sum(), most=False)


def forced_items(trial: Trial, clock: Clock) -> list[str]:
    """The ids of items that are no anchors, and that the rules put in every form all the same."""
    trial = trial.without(["max_exposure"])
    forced = np.flatnonzero(~trial.problem.is_anchor).astype(np.int32)
    while len(forced):
        answer = _optimum(trial, trial.constraints, forced, np.ones(len(forced)), clock, whole_items=False)
        if answer.verdict != FEASIBLE:
            return []
        if (whole := answer.chosen[forced] > 1 - SLACK).all():
            break
        forced = forced[whole]
    return [trial.snapshot.codes[item] for item in forced]


def _optimum(
    trial: Trial, constraints: list[linear.Constraint], columns: Ints, costs: Floats, clock: Clock, whole_items: bool
) -> Answer:
    if not clock.left or trial.plainly_impossible:
        return Answer(UNKNOWN)
    # One form may well hold an item that the cap keeps rare, so whole items and the cap never meet in one model.
    bounds = linear.column_bounds(trial.problem) if whole_items else trial.blend_bounds()
    model = linear.highs_model(*bounds, constraints, integer=whole_items)
    model.changeColsCost(len(columns), columns.astype(np.int32), costs.astype(np.float64))
    model.setOptionValue("mip_rel_gap", 0.0)
    return solve(model, clock)


def _whole(value: float, most: bool) -> int:
    return math.floor(value + SLACK) if most else math.ceil(value - SLACK)
