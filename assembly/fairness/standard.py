"""How alike forms must be to count as fair, and at which abilities."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from assembly.blueprints.reach import reach
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.engine.problem import Floats
from assembly.snapshot import Snapshot
from itembank.pools import fairness_records

# The most that two forms may differ by at one ability: in points of expected score, and as a ratio of information.
SCORE_GAP, INFORMATION_RATIO = fairness_records.SCORE_GAP, 1.3
# Ranges end on multiples of the first. Curves are compared at multiples of the second.
STEP, FINE_STEP = 0.5, 1 / 16
# A bank measures where a typical form has this share of its peak information, or else this much.
FAINT_SHARE, ENOUGH_INFORMATION = 0.1, 2
# Candidates are taken to be standard normal: 95% are in a range this wide, and next to none are further out than this.
WIDEST, FURTHEST = 4, 3
# A range is not narrowed below this.
NARROWEST = 2
# A point this near a range extends it. A cut score that is further out stands alone.
REACH = 2
SCOUTED = np.arange(-10, 10.01, STEP)


class Range(NamedTuple):
    low: float
    high: float

    def __str__(self) -> str:
        return f"from {self.low:g} to {self.high:g}"

    @property
    def width(self) -> float:
        return self.high - self.low

    def points(self, step: float) -> Floats:
        """Its ends, and the multiples of `step` between them."""
        return np.union1d(self, step * np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1)) + 0.0

    def including(self, thetas: Iterable[float]) -> "Range":
        points = [*self, *thetas]
        return Range(min(points), max(points))

    def with_point(self, theta: float | None) -> "Range":
        if theta is None or not self.low - REACH <= theta <= self.high + REACH:
            return self
        return Range(
            min(self.low, STEP * math.floor(theta / STEP)), max(self.high, STEP * math.ceil(theta / STEP)) + 0.0
        )


class Ranges(NamedTuple):
    """By measure. Scores must agree for every candidate, but information is comparable only where there is some."""

    information: Range
    expected_score: Range

    def of(self, measure: str) -> Range:
        return getattr(self, measure)


def is_equally_precise(information_ratio: float | None) -> bool:
    return information_ratio is not None and round(information_ratio, 2) <= INFORMATION_RATIO


def measured_range(spec: BlueprintSpec, snapshot: Snapshot) -> tuple[Range, float]:
    """Where the bank measures well, and the ability of the average candidate."""
    typical = reach(spec, snapshot, SCOUTED).typical
    peak = int(typical.argmax())
    faint = np.flatnonzero(typical < min(FAINT_SHARE * typical[peak], ENOUGH_INFORMATION))
    first, last = faint[faint < peak].max(initial=-1) + 1, faint[faint > peak].min(initial=len(SCOUTED)) - 1
    # A bank that measures best where standard normal candidates never are must be on a scale of its own.
    centre = 0.0 if abs(SCOUTED[peak]) < FURTHEST else float(SCOUTED[peak])
    return Range(float(SCOUTED[first]), float(SCOUTED[last])), centre


def usual_ranges(spec: BlueprintSpec, snapshot: Snapshot) -> Ranges:
    """Both take in the cut score, and neither depends on any bound."""
    found, centre = measured_range(spec, snapshot)
    while found.width > WIDEST or (found.width > NARROWEST and max(centre - found.low, found.high - centre) > FURTHEST):
        found = narrowed(found, centre)
    found = found.with_point(spec.pass_mark)
    return Ranges(found, Range(centre - FURTHEST, centre + FURTHEST).with_point(spec.pass_mark).including(found))


def narrowed(abilities: Range, centre: float) -> Range:
    """By one step, at the end that is further from the centre."""
    low, high = abilities
    return Range(low + STEP, high) if centre - low >= high - centre else Range(low, high - STEP)


def judged_ranges(spec: BlueprintSpec, snapshot: Snapshot) -> Ranges:
    """Where a pool is judged: bounds on the expected score can widen the usual ranges, but never narrow them."""
    usual = usual_ranges(spec, snapshot)
    information, scores = (
        np.clip(
            [bound.theta for bound in spec.whole_form_bounds(measure)],
            *usual.expected_score.including(SCOUTED.tolist()),
        )
        for measure in MEASURES
    )
    if spec.has_narrow_verdict:
        return Ranges(both := usual.information.including(scores.tolist()), both)
    with_both = np.intersect1d(information, scores)
    return Ranges(usual.information.including(with_both.tolist()), usual.expected_score.including(scores.tolist()))
