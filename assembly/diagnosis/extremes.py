"""How far a count, sum, mean or the length can go while other requirements hold. Every figure is a proved limit."""

import math
from dataclasses import replace

import numpy as np

from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.subproblem import Answer, Clock, Subproblem, solve
from assembly.engine import MOST_FORMS_AT_ONCE, linear, relax
from assembly.engine.problem import LONGEST_FORM, Floats, Ints
from assembly.rules import Requirement
from assembly.rules.quantity import QuantityKind
from itembank.conf import setting

# The solver's answers are this far from exact.
SLACK = 1e-6
# Dinkelbach's method converges within a handful of steps.
MOST_STEPS_FOR_A_MEAN = 20


def extreme(
    subproblem: Subproblem, requirement: Requirement, clock: Clock, *, most: bool, whole_items: bool
) -> float | None:
    """The greatest or least value of `requirement`, which is not among the subproblem's. None if it is not known."""
    if not isinstance(kind := requirement.kind, QuantityKind):
        return None
    # Without its limits it asks nothing, except that a mean have something to be taken of.
    subproblem = subproblem.holding([*subproblem.requirements, replace(requirement, min=None, max=None)])
    subproblem = replace(subproblem, with_stimuli=requirement.on_stimuli)
    columns = requirement.members + (len(subproblem.snapshot) if requirement.on_stimuli else 0)
    terms, mean = kind.terms(requirement), 0.0
    # Dinkelbach's method: the best mean is the m at which the best sum of (value - m) is 0.
    for step in range(MOST_STEPS_FOR_A_MEAN):
        costs = (terms - mean) * (-1 if most else 1)
        answer = _optimum(subproblem, subproblem.constraints, columns, costs, clock, whole_items)
        if answer.verdict != FEASIBLE:
            break
        total = float(terms @ answer.chosen[columns])
        if not kind.is_average:
            return _whole(total, most) if kind.is_whole(requirement) else total
        last, mean = mean, total / answer.chosen[columns].sum()
        if step and math.isclose(last, mean, rel_tol=1e-9, abs_tol=1e-12):
            return float(mean)
    return None


def length_range(subproblem: Subproblem, clock: Clock, *, whole_items: bool = False) -> range:
    """No other length can meet the subproblem. Empty if none can, or if the time ran out."""
    if subproblem.spec.depends_on_length:
        return range(0)
    longest = min(LONGEST_FORM, max(setting("MAX_LENGTH"), subproblem.spec.length))
    free = replace(subproblem, spec=replace(subproblem.spec, length=longest, min_length=1))
    items = np.arange(len(subproblem.snapshot), dtype=np.int32)
    ends = []
    for sign in (1, -1):
        answer = _optimum(free, free.constraints, items, np.full(len(items), sign), clock, whole_items)
        if answer.verdict != FEASIBLE:
            return range(0)
        ends.append(_whole(answer.chosen[items].sum(), most=sign < 0))
    return range(ends[0], ends[1] + 1)


def size_range(subproblem: Subproblem, clock: Clock, most: int = MOST_FORMS_AT_ONCE) -> range:
    """No pool of another size up to `most` can meet the subproblem. Empty if none can, or if the time ran out."""
    if not (fewest := relax(subproblem.pool_problem, None, clock.left)).is_feasible:
        return range(0)
    first = last = _whole(fewest.forms, most=False)
    uncapped = subproblem.without(["max_exposure"])
    if uncapped.has_room_for(first, clock) != FEASIBLE:
        return range(0)
    while last < most:
        middle = (last + most + 1) // 2
        last, most = (last, middle - 1) if uncapped.has_room_for(middle, clock) == IMPOSSIBLE else (middle, most)
    return range(first, last + 1)


def least_overlap(subproblem: Subproblem, clock: Clock) -> int:
    """Any two forms share this many: their average meets the relaxation, and they share its items above a half."""
    lower, upper = linear.column_bounds(subproblem.problem)
    items, first = len(subproblem.snapshot), len(lower)
    subproblem = subproblem.for_single_forms()
    if subproblem.capped(0.5).relaxation(clock).verdict == FEASIBLE:
        return len(subproblem.problem.anchors)
    shared = [linear.constraint([item, first + item], [2, -1], upper=1) for item in range(items)]
    bounds = np.append(lower, np.zeros(items)), np.append(upper, np.ones(items))
    model = linear.highs_model(*bounds, [*subproblem.constraints, *shared], integer=False)
    model.changeColsCost(items, np.arange(first, first + items, dtype=np.int32), np.ones(items))
    return _whole(solve(model, clock).chosen[first:].sum(), most=False)


def forced_items(subproblem: Subproblem, clock: Clock) -> list[str]:
    """The ids of items that are no anchors, and that the rules put in every form all the same."""
    subproblem = subproblem.without(["max_exposure"])
    forced = np.flatnonzero(~subproblem.problem.is_anchor).astype(np.int32)
    while len(forced):
        answer = _optimum(subproblem, subproblem.constraints, forced, np.ones(len(forced)), clock, whole_items=False)
        if answer.verdict != FEASIBLE:
            return []
        if (whole := answer.chosen[forced] > 1 - SLACK).all():
            break
        forced = forced[whole]
    return [subproblem.snapshot.codes[item] for item in forced]


def _optimum(
    subproblem: Subproblem,
    constraints: list[linear.Constraint],
    columns: Ints,
    costs: Floats,
    clock: Clock,
    whole_items: bool,
) -> Answer:
    if not clock.left or subproblem.plainly_impossible:
        return Answer(UNKNOWN)
    # One form may well hold an item that the cap keeps rare, so whole items and the cap never meet in one model.
    bounds = linear.column_bounds(subproblem.problem) if whole_items else subproblem.relaxed_bounds()
    model = linear.highs_model(*bounds, constraints, integer=whole_items)
    model.changeColsCost(len(columns), columns.astype(np.int32), costs.astype(np.float64))
    model.setOptionValue("mip_rel_gap", 0.0)
    return solve(model, clock)


def _whole(value: float, most: bool) -> int:
    return math.floor(value + SLACK) if most else math.ceil(value - SLACK)
