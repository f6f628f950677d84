"""The fewest items to add to a bank, so that an average form can keep an exposure cap."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from assembly.engine.presolve import without_impossible_items
from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.programs.exposure import narrowed
from assembly.engine.programs.linear import column_bounds, constraint, highs_model, run_interruptibly

# Copies of a unit beyond its usual share cost this much more, so that a plan is varied where that takes no more items.
CROWDING_COST = 1.002
# The search for whole numbers stops within this share of the best, or after so many nodes.
GAP, MOST_NODES = 0.002, 200


def fewest_copies(
    problem: Problem, units: NDArray[Any], usual_shares: Floats, cap: float, margin: float
) -> Ints | None:
    """How many copies of each unit to add. None if no number is enough.

    Args:
        problem: With the bank's items, and one copy of each unit.
        units: For each item, the number of its unit, or -1 if it is the bank's. A unit is an item, or a whole stimulus.
        usual_shares: For each unit, its share of a varied plan.
        cap: On the exposure of every item but the anchors.
        margin: As for `least_peak`.
    """
    problem = without_impossible_items(problem)
    lower, upper = column_bounds(problem)
    if (lower > upper).any():
        return None
    new, count, first = np.flatnonzero(units >= 0), len(usual_shares), len(lower)
    upper[: problem.items] = np.maximum(lower[: problem.items], upper[: problem.items] * cap)
    upper[new] = np.where(problem.usable[new], np.inf, 0)
    copies, crowded, sizes = (
        first + np.arange(count),
        first + count + np.arange(count),
        np.bincount(units[new], None, count),
    )
    rows = narrowed(problem, margin) + [constraint([item, copies[units[item]]], [1, -cap], upper=0) for item in new]
    if problem.stimuli is not None:
        stimuli = problem.stimuli.of_item[new]
        upper[problem.items + stimuli[stimuli >= 0]] = np.inf
    # The last rows count the copies beyond the usual ones, once the total is known.
    rows += (constraint(pair, [1, -1]) for pair in zip(copies, crowded, strict=True))
    model = highs_model(
        np.append(lower, np.zeros(2 * count)), np.append(upper, [np.inf] * 2 * count), rows, integer=False
    )
    costs = np.append(sizes, (CROWDING_COST - 1) * sizes).astype(np.float64)
    model.changeColsCost(2 * count, np.append(copies, crowded).astype(np.int32), costs)
    if (found := _solved(model, copies)) is None:
        return None
    for unit, usual in enumerate(np.ceil(usual_shares * found.sum()).tolist()):
        model.changeRowBounds(len(rows) - count + unit, -np.inf, usual)
    found = varied if (varied := _solved(model, copies)) is not None else found
    # Rounding up always works, and the solver looks for what can be rounded down.
    most, columns = np.ceil(found - 1e-7), copies.astype(np.int32)
    model.changeColsBounds(count, columns, np.floor(found + 1e-7).clip(max=most), most)
    model.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
    model.setOptionValue("mip_rel_gap", GAP)
    model.setOptionValue("mip_max_nodes", MOST_NODES)
    model.run()
    has_solution = model.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return (np.round(np.array(model.getSolution().col_value)[copies]) if has_solution else most).astype(np.int32)


def _solved(model: highspy.Highs, columns: NDArray[Any]) -> Floats | None:
    run_interruptibly(model)
    is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(model.getSolution().col_value)[columns] if is_solved else None
