"""The form that suggested bounds lie around: a reference form, or the one that uses the bank most evenly."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from assembly.engine import Problem, Rows, least_peak, target_shares
from assembly.engine.problem import Floats
from assembly.fairness.standard import FINE_STEP, Range
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.conditions.spelling import shown, suggestion
from itembank.errors import UserError
from itembank.models.calibration import PARAMETER_FIELDS

# An item is steep if it alone gives this share of a typical form's peak information, and as much as so many items do.
STEEP_SHARE, STEEP_ITEMS = 0.3, 5

Centre = Callable[[str, ArrayLike], Floats]


def centre_of(shares: Floats, snapshot: Snapshot) -> Centre:
    return lambda measure, thetas: snapshot.measure(measure, thetas) @ shares


def even_shares(problem: Problem, snapshot: Snapshot, abilities: Range) -> Floats:
    """Steep items do not count: few forms that are alike can hold one, so they would pull the centre out of reach."""
    information = snapshot.measure("information", abilities.points(2 * FINE_STEP))
    peak = information[:, problem.usable].mean(axis=1).max() * problem.length
    is_steep = information.max(axis=0) > peak * max(STEEP_SHARE, STEEP_ITEMS / problem.length)
    gentle = replace(problem, excluded=np.flatnonzero((is_steep & ~problem.is_anchor) | ~problem.usable).tolist())
    if floor := least_peak(gentle):
        problem = gentle
    return target_shares(problem, floor or least_peak(problem) or 1)[: problem.items]


def shares_with_total(
    problem: Problem, snapshot: Snapshot, abilities: Range, values: Floats, total: float
) -> Floats | None:
    """The most even shares of a form whose items' `values` sum to `total`, or None if the rules allow no such form."""
    # Without their mean, the values are far from parallel to the length's row, and the shares converge much sooner.
    rows, mean = problem.rows, 0 if problem.min_length else values[problem.usable].mean()
    lower, upper = (np.append(ends, total - mean * problem.length) for ends in (rows.lower, rows.upper))
    problem = replace(problem, rows=Rows(np.vstack([rows.weights, values - mean]), lower, upper))
    return even_shares(problem, snapshot, abilities) if least_peak(problem) else None


def reference_centre(snapshot: Snapshot, codes: Sequence[str]) -> Centre:
    items = list(_reference_items(snapshot, codes))
    curves = {"information": irt.information, "expected_score": irt.expected_score}
    return lambda measure, thetas: curves[measure](items, thetas, scale=snapshot.scale or 0).sum(axis=1)


def _reference_items(snapshot: Snapshot, codes: Sequence[str]) -> Iterator[irt.Parameters]:
    """An old form's items are often retired, which is no obstacle."""
    known = {item.code: item for item in (*snapshot.items, *(item for item, _ in snapshot.left_out))}
    for code, count in Counter(codes).items():
        if code not in known:
            raise UserError(f"The reference form's item {shown(code)} is not in the bank. {suggestion(code, known)}")
        if count > 1:
            raise UserError(f"The reference form lists item {shown(code)} more than once; keep one.")
        if not known[code].model:
            raise UserError(f"The reference form's item {shown(code)} is not calibrated. Calibrate or replace it.")
        yield irt.Parameters(*(getattr(known[code], field) for field in PARAMETER_FIELDS))
