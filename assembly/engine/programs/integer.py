"""The paper's integer program (its Section 4), stated in PuLP and solved by HiGHS."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import while_waiting
from assembly.engine.form_rules import lay_out, valid_forms
from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.programs.linear import Constraint, column_bounds, constraint, form_constraints, overlap_constraint
from assembly.engine.running.control import REPORT_SECONDS, Control

# A pool this small has all its overlap rows from the start. A larger one gets a row when a solution breaks it.
EAGER_ROWS = 200
# After this many solutions that broke a missing row, it is quicker to state every row.
LAZY_SOLVES = 12
# The gain of a column that does not matter: PuLP leaves out one that appears nowhere.
NEGLIGIBLE_GAIN = 1e-6

_Status = highspy.HighsModelStatus


class Answer(NamedTuple):
    values: NDArray[Any] | None
    # Proved, where a missing answer may otherwise mean that a limit was reached.
    is_infeasible: bool
    work: int


def maximise(
    gains: Floats,
    bounds: tuple[Floats, Floats],
    integers: int,
    constraints: Sequence[Constraint],
    control: Control,
    gap: float,
    nodes: int | None = None,
) -> Answer:
    """Maximise `gains` over columns within `bounds`, of which the first `integers` are whole numbers.

    The solver stops within the relative `gap` of the best, after so many `nodes`, or when `control` is interrupted.
    """
    if any(not row.weights.any() and not row.lower <= 0 <= row.upper for row in constraints):
        return Answer(None, True, 0)
    program = pulp.LpProblem("form", pulp.LpMaximize)
    columns = [
        program.add_variable(f"x{column:07}", low, high, "Integer" if column < integers else "Continuous")
        for column, (low, high) in enumerate(zip(*(side.tolist() for side in bounds), strict=True))
    ]
    program += _sum(columns, np.arange(len(columns)), gains)
    for row in constraints:
        if row.weights.any():
            total = _sum(columns, row.columns, row.weights)
            if row.lower == row.upper:
                program += total == float(row.lower)
                continue
            if np.isfinite(row.lower):
                program += total >= float(row.lower)
            if np.isfinite(row.upper):
                program += total <= float(row.upper)

    def solve(is_abandoned: Callable[[], bool]) -> None:
        def interrupt(kind: Any, message: Any, output: Any, answer: Any, extra: Any) -> None:
            answer.user_interrupt = bool(is_abandoned() or control.interrupted())

        limits = {} if nodes is None else {"mip_max_nodes": nodes}
        solver = pulp.HiGHS(
            msg=False,
            gapRel=gap,
            timeLimit=None if control.stop.seconds is None else control.seconds_left + 0.01,
            callbackTuple=(interrupt, None),
            callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipInterrupt],
            **limits,
        )
        try:
            program.solve(solver)
        except KeyError:
            # PuLP 3 has no word for the status that a node limit leaves.
            if program.solverModel.getModelStatus() != _Status.kSolutionLimit:
                raise

    while_waiting(solve, control.report_again, REPORT_SECONDS)
    # PuLP 3 reports "Optimal" after an interrupt, so HiGHS is asked itself. Its columns are in order of name.
    model = program.solverModel
    info, entries = model.getInfo(), model.getNumNz()
    work = 20_000_000 + 10_000 * entries + max(0, info.simplex_iteration_count) * (20_000 + 5 * entries)
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(np.array(model.getSolution().col_value), False, work)
    return Answer(None, model.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible), work)


def _sum(variables: list[Any], columns: NDArray[Any], weights: Floats) -> Any:
    return pulp.lpSum(
        variables[column] * weight for column, weight in zip(columns.tolist(), weights.tolist(), strict=True)
    )


class FormProgram:
    """Finds a form that fits a clique, by maximising a random objective."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem, self.control = problem, control
        self._constraints = form_constraints(problem)
        self._rules = lay_out(problem)

    def solve(self, clique: Clique, barred: NDArray[np.bool_], gap: float, nodes: int | None = None) -> Answer:
        """`values` is a form with no `barred` item. Rows that are added lazily give the same program as stating all."""
        problem, index = self.problem, clique.index()
        lower, upper = column_bounds(problem)
        upper[: problem.items] *= ~barred
        gains = 1 - self.control.rng.random(len(lower))
        gains[problem.items :] = NEGLIGIBLE_GAIN
        rows = np.arange(index.size if index.size <= EAGER_ROWS else 0)
        work = solves = 0
        while not self.control.interrupted():
            overlaps = [overlap_constraint(form, index.limit) for form in index.forms[rows]]
            answer = maximise(gains, (lower, upper), len(lower), self._constraints + overlaps, self.control, gap, nodes)
            work, solves = work + answer.work, solves + 1
            if answer.values is None:
                return answer._replace(work=work)
            form = np.flatnonzero(answer.values[: problem.items] > 0.5).astype(np.int32)
            if not self._is_valid(form):
                # Within the solver's tolerance, but not within ours.
                self._constraints.append(constraint(form, 1, upper=len(form) - 1))
            elif not len(clashes := clique.clashes(form)):
                return Answer(form, False, work)
            elif solves >= LAZY_SOLVES and nodes is not None:
                break
            else:
                rows = np.union1d(rows, clashes) if solves < LAZY_SOLVES else np.arange(index.size)
        return Answer(None, False, work)

    def _is_valid(self, form: Ints) -> bool:
        return len(form) == self.problem.length and bool(valid_forms(self._rules, form[None])[0])
