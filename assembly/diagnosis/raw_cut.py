"""The bound on expected score at the cut score, which gives all forms one raw cut score and the same chance of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from assembly.blueprints.spec import BoundSpec
from assembly.diagnosis.centre import Centre, centre_of, shares_with_total
from assembly.engine.problem import Floats, Forms, Problem
from assembly.fairness.standard import Range
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.scoring.raw_scores import rounded_up
from itembank.scoring.tables import chances_of_reaching

# A candidate whose ability equals the cut score should pass this often.
LEAST_CHANCE, MOST_CHANCE = 0.45, 0.55
# Either side of an even chance, in standard deviations of the raw score. Each hundredth moves the chance by 0.4%, and
# the rest of the 5% is left for forms whose scores are more or less skewed than usual.
HALF_WIDTH = 0.1
# Forms with one expected score still differ in their chances. The rarest of a large pool are taken to lie this many
# standard deviations out. The bound is tightened to allow for them, but keeps at least this share of its width.
SCATTER, LEAST_SHARE_KEPT = 4.5, 0.3
# The bound stays this far from a whole number, so that no rounding error can change a form's raw cut score.
# The second is for a centre that is itself nearer than the first, which the bound must not shut out.
MARGIN, LEAST_MARGIN = 0.001, 1e-6
# With less variance than this, nearly every candidate at the cut score has one raw score, and no chance is near a half.
LEAST_VARIANCE = 0.05


@dataclass(frozen=True)
class RawCut:
    theta: float
    # The expected score at `theta`, rounded up.
    raw: int
    # The expected score that gives an even chance of reaching `raw`, and how far from it forms may be. Without them,
    # the bound lies around the centre as usual.
    middle: float | None = None
    half_width: float = math.inf
    margin: float = MARGIN

    @classmethod
    def of_centre(cls, centre: Centre, theta: float) -> "RawCut":
        (expected,) = (scores := centre("expected_score", [theta])).tolist()
        margin = MARGIN if abs(expected - round(expected)) > MARGIN else LEAST_MARGIN
        return cls(theta, max(1, int(rounded_up(scores)[0])), margin=margin)

    def limits(self, centre: float, tolerance: float) -> tuple[float, float]:
        middle, half_width = centre if self.middle is None else self.middle, min(tolerance, self.half_width)
        return max(middle - half_width, self.raw - 1 + self.margin), min(middle + half_width, self.raw - self.margin)


class Chances(NamedTuple):
    least: float
    most: float
    # What a point of expected score adds to the chance.
    slope: float

    @property
    def are_even(self) -> bool:
        return self.least >= LEAST_CHANCE and self.most <= MOST_CHANCE


class Cumulants(NamedTuple):
    """Of each item's score at one ability. A form's are the sums of its items'."""

    mean: Floats
    variance: Floats
    third: Floats

    @classmethod
    def at(cls, theta: float, snapshot: Snapshot) -> "Cumulants":
        found = np.empty((3, len(snapshot)))
        for members, (chances,), _ in irt.in_groups(snapshot.parameters, theta, snapshot.scale or 0):
            scores = np.arange(chances.shape[-1])
            apart = scores - (chances @ scores)[:, None]
            found[:, members] = chances @ scores, (chances * apart**2).sum(axis=1), (chances * apart**3).sum(axis=1)
        return cls(*found)


def even_chances(
    theta: float, shares: Floats, problem: Problem, snapshot: Snapshot, abilities: Range
) -> Iterator[tuple[Centre, RawCut]]:
    """Centres at which the chance of passing is a half, for the raw cut scores on either side of the `shares`' own.

    The nearer comes first, and one that the bank cannot reach is left out. By Edgeworth's series, the chance of k + 1
    or more is a half where the mean is k + 0.5 plus the third cumulant divided by six times the variance.
    """
    mean, variance, third = Cumulants.at(theta, snapshot)
    if variance @ shares < LEAST_VARIANCE:
        return
    medians = mean - third / (6 * variance @ shares)
    below = math.floor(medians @ shares - 0.5) + 0.5
    for half in sorted([below, below + 1], key=lambda half: abs(half - medians @ shares)):
        if half < 0 or (moved := shares_with_total(problem, snapshot, abilities, medians, half)) is None:
            continue
        if (spread := float(variance @ moved)) < LEAST_VARIANCE:
            continue
        middle = round(half + float(third @ moved) / (6 * spread), 2)
        if abs(middle - half) < 0.5:
            half_width = math.floor(100 * HALF_WIDTH * math.sqrt(spread)) / 100
            yield centre_of(moved, snapshot), RawCut(theta, math.ceil(half), middle, half_width)


def chances_of_passing(cut: RawCut, bound: BoundSpec, forms: Forms, snapshot: Snapshot) -> Chances:
    """For a candidate at the cut score, from the exact chances on a sample of the forms within the bound."""
    held, places = np.unique(forms, return_inverse=True)
    items = [snapshot.parameters[item] for item in held.tolist()]
    forms = places.reshape(forms.shape).astype(np.int32)
    scale = snapshot.scale or 0
    below, exact, above = (chances_of_reaching(items, forms, cut.raw + k, cut.theta, scale) for k in (-1, 0, 1))
    means = irt.expected_score(items, cut.theta, scale=scale)[0, forms].sum(axis=1)
    # A point more of expected score is worth about as much as a point less of raw cut score.
    slopes = (below - above) / 2
    hardest, easiest = (exact + slopes * ((end or 0) - means) for end in (bound.min, bound.max))
    least = min(hardest.min(), hardest.mean() - SCATTER * hardest.std())
    most = max(easiest.max(), easiest.mean() + SCATTER * easiest.std())
    return Chances(max(0.0, float(least)), min(1.0, float(most)), float(slopes.mean()))


def tightened(cut: RawCut, bound: BoundSpec, chances: Chances) -> RawCut | None:
    """With each end moved in as far as an even chance needs. None if that would leave too little between them."""
    low, high = bound.min or 0, bound.max or 0
    raised = _in_points(LEAST_CHANCE - chances.least, chances)
    lowered = _in_points(chances.most - MOST_CHANCE, chances)
    width = high - low - raised - lowered
    if width < LEAST_SHARE_KEPT * (high - low):
        return None
    return replace(cut, middle=low + raised + width / 2, half_width=width / 2)


def _in_points(excess: float, chances: Chances) -> float:
    """With a little more, since the forms with the most extreme chances need not have the average slope."""
    return math.ceil(100 * excess / chances.slope + 0.5) / 100 if excess > 0 else 0.0
