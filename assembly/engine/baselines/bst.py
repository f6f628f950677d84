"""The big shadow test, after van der Linden (2005): each form is picked beside a shadow of all the forms to come."""

import numpy as np

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.form_rules import lay_out, valid_forms
from assembly.engine.problem import Forms, Problem
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import NEGLIGIBLE_GAIN, Answer, maximise
from assembly.engine.programs.linear import column_bounds, constraint, form_constraints
from assembly.engine.running.control import Control, StopReason

# The form need only be near the middle of its bounds, and proving that none is nearer would take all the time.
GAP, NODES = 0.5, 50


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    builder, rules = PoolBuilder(problem, start, control), lay_out(problem)
    to_come, work = control.target - len(start), 0
    while not (reason := builder.reason_to_stop("adding forms", work)):
        left = exposure.without_used_items(problem, builder.clique.all_forms)
        to_come = min(to_come, exposure.disjoint_ceiling(left))
        if not to_come:
            return builder.best(), StopReason.FINISHED
        values, _, work = _beside_shadow(left, to_come - 1, control)
        if values is not None:
            form = np.flatnonzero(values[: problem.items] > 0.5).astype(np.int32)
            if len(form) == problem.length and valid_forms(rules, form[None])[0]:
                builder.add(form[None])
        to_come -= 1
    return builder.best(), reason


def _beside_shadow(problem: Problem, shadow_forms: int, control: Control) -> Answer:
    """Columns: the form, the shadow (in fractions of items), and its distance from the middle, 1 at a bound."""
    lower, upper = column_bounds(problem)
    width, rules = len(lower), form_constraints(problem)
    shadow = [
        constraint(row.columns + width, row.weights, row.lower * shadow_forms, row.upper * shadow_forms)
        for row in (rules if shadow_forms else ())
    ]
    shadow += (constraint([item, item + width], 1, upper=1) for item in np.flatnonzero(~problem.is_anchor))
    for row in rules[: len(problem.rows)]:
        if 0 < (half := (row.upper - row.lower) / 2) < np.inf:
            columns, middle = np.append(row.columns, 2 * width), row.lower + half
            shadow.append(constraint(columns, np.append(row.weights, half), lower=middle))
            shadow.append(constraint(columns, np.append(row.weights, -half), upper=middle))
    bounds = np.hstack([lower, lower * shadow_forms, 0]), np.hstack([upper, upper * shadow_forms, 1])
    gains = np.append(np.full(2 * width, NEGLIGIBLE_GAIN), -1)
    return maximise(gains, bounds, width, rules + shadow, control, GAP, NODES)
