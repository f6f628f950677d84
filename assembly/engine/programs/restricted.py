"""Any feasible solution of the paper's integer program, which its Section 4.1 says is enough.

The linear relaxation picks the most promising items, and the program is solved on those alone, with only the overlap
rows that they can break. It proves nothing when it fails: `FormProgram` does that.
"""

from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.form_rules import lay_out, valid_forms
from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.programs.integer import NEGLIGIBLE_GAIN, Answer
from assembly.engine.programs.linear import Constraint, column_bounds, form_constraints, highs_model, overlap_constraint
from assembly.engine.running.control import Control

# The items of a program beyond those of one form: at least so many, and so many for each row that may bind.
LEAST_SPARE, SPARE_FOR_A_ROW = 30, 2
# After a failure a program is so many times as wide, and after a success it narrows by so much.
WIDENING, NARROWING = 1.5, 0.97
# A wider program is more likely to succeed than a longer search of this one.
MOST_NODES = 200
# With more overlap rows than this, the whole program is quicker, since it adds them only as they are broken.
MOST_OVERLAP_ROWS = 3000
OPTIONS: dict[str, Any] = {
    "mip_max_improving_sols": 1,
    "mip_max_nodes": MOST_NODES,
    "presolve": "off",
    "mip_detect_symmetry": False,
}


class RestrictedProgram:
    """For one thread. Each call draws a random objective, as the paper's add step does."""

    def __init__(self, problem: Problem, control: Control, rng: np.random.Generator) -> None:
        self._problem, self._control, self._rng = problem, control, rng
        self._constraints, self._rules = form_constraints(problem), lay_out(problem)
        self._lower, self._upper = column_bounds(problem)
        self._relaxation = highs_model(self._lower, self._upper, self._constraints, integer=False)
        # With only the objective changing, the last solution is a valid start for the primal simplex method.
        self._relaxation.setOptionValue("simplex_strategy", 4)
        self._spare = self._least_spare = float(LEAST_SPARE + SPARE_FOR_A_ROW * len(problem.rows))

    def solve(self, clique: Clique, barred: NDArray[np.bool_]) -> Answer:
        """Widens the program until it has a solution. There is none if it would have to hold every item."""
        problem, columns = self._problem, np.arange(len(self._lower), dtype=np.int32)
        upper, costs = self._upper.copy(), self._rng.random(len(columns)) - 1
        upper[: problem.items] *= ~barred
        costs[problem.items :] = -NEGLIGIBLE_GAIN
        self._relaxation.changeColsBounds(len(columns), columns, self._lower, upper)
        self._relaxation.changeColsCost(len(columns), columns, costs)
        self._relaxation.run()
        work = _work_of(self._relaxation)
        if self._relaxation.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return Answer(None, False, work)
        solution = self._relaxation.getSolution()
        is_used, reduced_costs = np.array(solution.col_value) > 1e-9, np.array(solution.col_dual)
        order = np.lexsort((reduced_costs[: problem.items], ~is_used[: problem.items], ~problem.is_anchor))
        ranked = order[upper[order] > 0].astype(np.int32)
        while (width := problem.length + int(self._spare)) < len(ranked) and not self._control.interrupted():
            if len(rows := clique.clashes(items := np.sort(ranked[:width]))) > MOST_OVERLAP_ROWS:
                break
            overlaps = [overlap_constraint(form, problem.overlap_limit) for form in clique.all_forms[rows]]
            form, spent = self._solve_among(np.append(items, columns[problem.items :]), costs, overlaps)
            work += spent
            if form is not None and not len(clique.clashes(form)):
                self._spare = max(self._least_spare, NARROWING * self._spare)
                return Answer(form, False, work)
            self._spare *= WIDENING
        self._spare = max(self._least_spare, self._spare / WIDENING)
        return Answer(None, False, work)

    def _solve_among(self, columns: Ints, costs: Floats, overlaps: list[Constraint]) -> tuple[Ints | None, int]:
        places = np.full(len(costs), -1, dtype=np.int32)
        places[columns] = np.arange(len(columns))
        constraints = []
        for row in (*self._constraints, *overlaps):
            is_kept = (own := places[row.columns]) >= 0
            if is_kept.any() or not row.lower <= 0 <= row.upper:
                constraints.append(Constraint(own[is_kept], row.weights[is_kept], row.lower, row.upper))
        model = highs_model(self._lower[columns], self._upper[columns], constraints, integer=True)
        model.changeColsCost(len(columns), places[columns], costs[columns])
        for name, value in OPTIONS.items():
            model.setOptionValue(name, value)
        model.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(self._control.interrupted())))
        model.run()
        if model.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None, _work_of(model)
        chosen = columns[np.array(model.getSolution().col_value) > 0.5]
        form = chosen[chosen < self._problem.items]
        # The solver's tolerance is wider than ours.
        is_valid = len(form) == self._problem.length and valid_forms(self._rules, form[None])[0]
        return form if is_valid else None, _work_of(model)


def _work_of(model: highspy.Highs) -> int:
    entries = model.getNumNz()
    return 1_000_000 + 500 * entries + max(0, model.getInfo().simplex_iteration_count) * (20_000 + 5 * entries)
