"""How far forms may really differ, given the standard errors of their items' parameters."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import sums_of
from assembly.fairness.standard import STEP, Range
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.pools.delivery.passing import evenly
from itembank.pools.fairness_records import Uncertainty
from itembank.scoring.curves import chances_of
from itembank.scoring.reliability import normal_cells

SAMPLED_FORMS, HALVINGS = 1000, 20
DIFFERENCE = 1e-6
# Files give no covariances, so an item's errors are taken to be correlated as in a usual calibration: one on so many
# candidates, with priors of these standard deviations. That of a is a share of its value.
USUAL_CANDIDATES, USUAL_PRIORS = 1000, {"a": 0.5, "c": 0.08, "u": 0.05}
# The logarithm of the normal distribution function, for interpolation.
DEVIATES = np.linspace(-8, 8, 801)
LOG_BELOW = np.log([math.erfc(-z / math.sqrt(2)) / 2 for z in DEVIATES])


def uncertainty_of(
    snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], abilities: Range, exact_gap: float, at: float
) -> Uncertainty | None:
    """None without standard errors. With exact parameters, the gap is widest `at` that ability."""
    used = np.flatnonzero(uses).tolist()
    if not (errors := {item: own for item in used if (own := snapshot.items[item].errors)}):
        return None
    thetas, count = np.union1d(abilities.points(STEP), [at]), len(forms)
    variances, known = np.zeros((len(thetas), len(snapshot))), list(errors)
    items = [snapshot.parameters[item] for item in known]
    variances[:, known] = score_variances(items, list(errors.values()), thetas, snapshot.scale or 1, abilities).T
    # An error that all forms share, such as an anchor's, makes no difference between them.
    shares, sample = uses / count, forms[evenly(count, SAMPLED_FORMS)]
    spread = (sums_of(variances * (1 - 2 * shares), sample) + variances @ shares**2) * count / max(count - 1, 1)
    expected, deviations = sums_of(snapshot.measure("expected_score", thetas), sample), np.sqrt(spread.clip(1e-12))
    gaps = _likely_highest(expected, deviations, count) + _likely_highest(-expected, deviations, count)
    # The sample may lack the hardest and the easiest form.
    gaps[thetas == at] = np.maximum(gaps[thetas == at], exact_gap)
    widest = int(gaps.argmax())
    return Uncertainty(
        items=len(errors),
        items_without=len(used) - len(errors),
        score_gap=round(float(gaps[widest]), 3),
        theta=float(thetas[widest]),
        error_sd=round(math.sqrt(abs(spread[:, widest].mean())), 3),
    )


def score_variances(
    items: Sequence[irt.Parameters], errors: Sequence[irt.Errors], thetas: Floats, scale: float, abilities: Range
) -> Floats:
    """Of each item's expected score, as (items, abilities), by the delta method."""
    centre = 0 if abilities.low <= 0 <= abilities.high else (abilities.low + abilities.high) / 2
    cells, weights = (each[::5] for each in normal_cells(centre, 1))
    variances, points = np.zeros((len(items), len(thetas))), np.append(thetas, cells)
    for place, (item, own) in enumerate(zip(items, errors, strict=True)):
        values = np.array(list(item.values.values()))
        # Each is moved toward the inside of its range.
        steps = np.array([-DIFFERENCE if name == "u" else DIFFERENCE for name in item.values])
        moved = [item, *map(item.with_values, values + np.diag(steps))]
        curves = chances_of(moved, points, scale).table.reshape(len(moved), item.max_score + 1, len(points))
        slopes = (curves[1:] - curves[0]) / steps[:, None, None]
        weighted = (slopes * np.sqrt(np.append(0 * thetas, weights / weights.sum()) / curves[0].clip(1e-9))).reshape(
            len(values), -1
        )
        priors = [USUAL_PRIORS.get(name, 10) * (item.slope if name == "a" else 1) for name in item.values]
        usual = np.linalg.inv(USUAL_CANDIDATES * weighted @ weighted.T + np.diag(np.power(priors, -2.0)))
        sizes = np.array([own.get(name, 0) for name in item.values]) / np.sqrt(np.diag(usual))
        effects = np.arange(item.max_score + 1) @ slopes[..., : len(thetas)] * sizes[:, None]
        variances[place] = (effects * (usual @ effects)).sum(axis=0)
    return variances


def _likely_highest(means: Floats, deviations: Floats, count: int) -> Floats:
    """For each column, the median of the highest of `count` normal values, of which the rows are a sample."""
    low, high = means.max(axis=0) - 1e-9, (means + 8 * deviations).max(axis=0)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_above = count * np.interp((middle - means) / deviations, DEVIATES, LOG_BELOW).mean(axis=0) > math.log(0.5)
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return high
