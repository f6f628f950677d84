"""Whether a blueprint leaves raw scores free to differ, said before any form exists."""

from itertools import pairwise
from statistics import NormalDist

import numpy as np

from assembly.blueprints.parts import Part, scales_of
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Floats, Problem
from assembly.fairness.standard import SCORE_GAP, STEP, judged_ranges
from assembly.figures import counted
from assembly.snapshot import Snapshot

# The forecast is for a pool of this many forms at most, since the tails of a larger one are not normal.
MOST_FORMS = 100
# Bounds come first among a problem's rows, and later ones seldom tell of the score.
MOST_ROWS = 150


def raw_score_warning(spec: BlueprintSpec, snapshot: Snapshot, problem: Problem, forms: int | None = None) -> str:
    """Empty if the bounds hold the expected score, or if the other rules look likely to."""
    if not snapshot.is_calibrated or (spec.objective and spec.objective.keeps_forms_alike):
        return ""
    warnings = ((part.name, _of_scale(spec, part, problem, forms)) for part in scales_of(spec, snapshot))
    return " ".join(f"{name}: {text}" if name else text for name, text in warnings if text)


def _of_scale(spec: BlueprintSpec, part: Part, problem: Problem, forms: int | None) -> str:
    thetas = judged_ranges(part.spec, part.snapshot).expected_score.points(STEP / 2)
    bounds = part.spec.whole_form_bounds("expected_score")
    widths = {bound.theta: np.inf if bound.max is None else bound.max - (bound.min or 0) for bound in bounds}
    held = sorted(theta for theta, width in widths.items() if width <= SCORE_GAP + 1e-9)
    is_free = np.ones(len(thetas), dtype=bool)
    for low, high in pairwise(held):
        is_free &= ~((high - low <= STEP) & (low <= thetas) & (thetas <= high))
    count = min(forms or spec.forms or MOST_FORMS, MOST_FORMS)
    if count < 2 or not is_free.any() or not (problem.usable & ~problem.is_anchor).any():
        return ""
    # Blom's estimate of the range of so many normal draws, in standard deviations.
    spread = 2 * NormalDist().inv_cdf((count - 0.375) / (count + 0.25))
    gaps = spread * _deviations(problem, part.spread(part.snapshot.measure("expected_score", thetas), problem.items))
    gaps = np.minimum(gaps, [widths.get(theta, np.inf) for theta in thetas]) * is_free
    if round(gaps.max(), 1) <= SCORE_GAP:
        return ""
    remedy = "Use suggested bounds" if not bounds else "Bound the expected score more closely there"
    remedy = "Make the objective fair" if spec.objective else remedy
    return (
        f"Raw scores will not be comparable: at ability {thetas[gaps.argmax()]:g}, a candidate's expected score may "
        f"differ by about {counted(round(float(gaps.max()), 1), 'point')} or more from one form to another. {remedy}, "
        "or report ability estimates or equated scores instead of raw scores."
    )


def _deviations(problem: Problem, curves: Floats) -> Floats:
    """Of each curve's sum over a random form, taken as normal, once the rows are known to lie within their bounds."""
    free, rows = problem.usable & ~problem.is_anchor, problem.rows
    places = min(max(0, problem.length - len(problem.anchors)), int(free.sum()))
    widths = (rows.upper - rows.lower)[:MOST_ROWS]
    known = np.flatnonzero(np.isfinite(widths))
    values = np.vstack([curves[:, free], rows.weights[known][:, free]])
    values = values - values.mean(axis=1, keepdims=True)
    # Items are drawn without replacement.
    covariance = values @ values.T * places * (free.sum() - places) / (free.sum() * max(1, free.sum() - 1))
    own, across = np.s_[: len(curves)], np.s_[len(curves) :]
    # A value that is uniform between its bounds has a variance of width² / 12.
    given = covariance[across, across] + np.diag(widths[known] ** 2 / 12 + 1e-9)
    explained = covariance[own, across] @ np.linalg.pinv(given, hermitian=True) @ covariance[across, own]
    return np.sqrt(np.maximum(np.diag(covariance[own, own] - explained), 0))
