"""Bounds around a centre, at points so close that linear programming proves that no form can stray between them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import highspy
import numpy as np
from numpy.typing import ArrayLike

from assembly.blueprints.spec import MEASURES, BoundSpec
from assembly.diagnosis.raw_cut import RawCut
from assembly.diagnosis.subproblem import Clock
from assembly.engine import Problem, Rows, linear, without_impossible_items
from assembly.engine.problem import Floats
from assembly.fairness.standard import FINE_STEP, INFORMATION_RATIO, SCORE_GAP, STEP, Range
from assembly.figures import rounded
from assembly.snapshot import Snapshot
from itembank.conf import setting

NEXT_TO_NOTHING = 0.001
# Between two points, wider bounds than the usual may be passed by this share of their width.
SCORE_STRAY, INFORMATION_STRAY = 0.2, 0.3
# Tighter bounds may be passed by this share. Bounds are written to two decimals, so no smaller gap is promised.
TIGHT_STRAY, LEAST_GAP = 0.12, 0.05
# The proof is made at every fine step. It keeps to this share of a limit, for what lies between two such steps.
PROVED_SHARE = 0.98
# A program starts with about this many items, and takes in so many of the most promising at a time.
FIRST_ITEMS, ITEMS_AT_ONCE = 200, 30

# The abilities at which each measure is bounded.
Points = dict[str, list[float]]


@dataclass(frozen=True)
class Layout:
    # From a measure and abilities to the values that forms should have there.
    centre: Callable[[str, ArrayLike], Floats]
    # Either side: a share of the information, and points of expected score.
    tolerance: float
    score_tolerance: float
    # It narrows the bound on expected score at the cut score.
    cut: RawCut | None = None

    @property
    def score_gap(self) -> float:
        """A tighter tolerance than the usual asks for a closer promise too."""
        gap = round(2 * self.score_tolerance * (1 + SCORE_STRAY), 2)
        return gap if gap >= SCORE_GAP else max(round(2 * self.score_tolerance * (1 + TIGHT_STRAY), 2), LEAST_GAP)

    @property
    def information_ratio(self) -> float:
        at_points = 2 * self.tolerance / (1 - self.tolerance)
        return max(INFORMATION_RATIO, round(1 + at_points * (1 + INFORMATION_STRAY), 2))

    def bounds(self, measure: str, thetas: list[float]) -> list[BoundSpec]:
        centres = self.centre(measure, thetas).tolist() if thetas else []
        return [self._bound(measure, theta, centre) for theta, centre in zip(thetas, centres, strict=True)]

    def _bound(self, measure: str, theta: float, centre: float) -> BoundSpec:
        if measure == "expected_score":
            low, high = (round(centre, 2) + side * self.score_tolerance for side in (-1, 1))
            if self.cut and theta == self.cut.theta:
                low, high = self.cut.limits(round(centre, 2), self.score_tolerance)
            return BoundSpec(theta, max(0, round(low, 6)), round(high, 6))
        # Far out in a tail the information is next to nothing, and a share of that is no room at all.
        if centre < NEXT_TO_NOTHING:
            return BoundSpec(theta, 0, 10 * NEXT_TO_NOTHING)
        low, high = centre * (1 - self.tolerance), centre * (1 + self.tolerance)
        return BoundSpec(theta, rounded(low, up=False), rounded(high, up=True))

    def holds(self, measure: str, least: float, most: float) -> bool:
        if measure == "expected_score":
            return most - least <= PROVED_SHARE * self.score_gap
        return most - least <= PROVED_SHARE * (self.information_ratio - 1) * least or most < 20 * NEXT_TO_NOTHING


def with_points_between(
    points: Points, layout: Layout, base: Problem, snapshot: Snapshot, clock: Clock, step: float = STEP
) -> tuple[Points, bool]:
    """Adds points until the layout's limits are proved, and says whether they are.

    The proof uses only the length, anchors and exclusions of `base`, so it outlasts any change to the other rules.
    It leaves out what lies between points that are more than `step` apart.
    """
    points, is_proved = {measure: list(thetas) for measure, thetas in points.items()}, True
    # A cut score that is far from the rest stands alone.
    gaps = [(name, Range(*ends)) for name in MEASURES for ends in pairwise(points[name]) if ends[1] - ends[0] <= step]
    while gaps and clock.left:
        # One for each direction, since each then starts near its next answer.
        problem, open_gaps = _bounded(points, layout, base, snapshot), []
        down, up = _Program(problem), _Program(problem)
        # Further bounds only narrow what forms can do, so what is proved stays proved.
        for measure, gap in gaps:
            inner = gap.points(FINE_STEP)[1:-1]
            inner = inner[np.argsort(np.abs(inner - sum(gap) / 2), kind="stable")]
            curves = snapshot.measure(measure, inner) if len(inner) else ()
            if clock.left and all(layout.holds(measure, down.least(curve), -up.least(-curve)) for curve in curves):
                continue
            if not clock.left or len(points[measure]) >= setting("MAX_ABILITY_POINTS"):
                is_proved = False
                continue
            points[measure] = sorted([*points[measure], middle := float(inner[0])])
            open_gaps += [(measure, Range(gap.low, middle)), (measure, Range(middle, gap.high))]
        gaps = open_gaps
    return points, is_proved and not gaps


def _bounded(points: Points, layout: Layout, base: Problem, snapshot: Snapshot) -> Problem:
    bounds = [bound for measure in MEASURES for bound in layout.bounds(measure, points[measure])]
    weights = np.vstack([snapshot.measure(measure, points[measure]) for measure in MEASURES if points[measure]])
    rows = Rows(weights, [bound.min for bound in bounds], [bound.max for bound in bounds])  # type: ignore[arg-type]
    return without_impossible_items(replace(base, rows=rows, enemies=(), bundles=(), stimuli=None))


class _Program:
    """Forms with items in fractions. Only items that could matter enter it, so a large bank costs little more."""

    def __init__(self, problem: Problem) -> None:
        self._weights = np.vstack([problem.rows.weights, np.ones(problem.items)])
        self._lower, self._upper = linear.column_bounds(problem)
        self._items = np.empty(0, dtype=np.intp)
        self._model = linear.highs_model(np.empty(0), np.empty(0), [], integer=False)
        # With only the objective changing, the last solution is a valid start for the primal simplex method.
        self._model.setOptionValue("simplex_strategy", 4)
        self._model.setOptionValue("presolve", "off")
        for low, high in zip([*problem.rows.lower, problem.length], [*problem.rows.upper, problem.length], strict=True):
            self._model.addRow(low, high, 0, np.empty(0, dtype=np.int32), np.empty(0))
        self._is_outside = problem.usable.copy()
        self._take_in(np.array(problem.anchors, dtype=np.intp))

    def least(self, costs: Floats) -> float:
        model = self._model
        while True:
            model.changeColsCost(len(self._items), np.arange(len(self._items), dtype=np.int32), costs[self._items])
            model.run()
            outside = np.flatnonzero(self._is_outside)
            if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                gains = (np.array(model.getSolution().row_dual) @ self._weights - costs)[outside]
                best = np.argsort(-gains)[: min(ITEMS_AT_ONCE, int((gains > 1e-6).sum()))]
                if not len(best):
                    return float(model.getObjectiveValue())
                self._take_in(outside[best])
            elif len(outside):
                self._take_in(np.random.default_rng(0).permutation(outside)[: max(FIRST_ITEMS, len(self._items))])
            else:
                return -np.inf

    def _take_in(self, items: np.ndarray) -> None:
        rows = np.arange(len(self._weights), dtype=np.int32)
        for item in items.tolist():
            self._model.addCol(0, self._lower[item], self._upper[item], len(rows), rows, self._weights[:, item].copy())
        self._items = np.append(self._items, items)
        self._is_outside[items] = False
