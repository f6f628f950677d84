"""An objective read against a bank's or a pool's items."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.parts import Part, scales_of, section_part
from assembly.blueprints.reach import anchors_and_excluded, reach
from assembly.blueprints.requirements import refuse_blanks
from assembly.blueprints.spec import MEASURES, BlueprintSpec, RuleSpec
from assembly.engine import Likeness, Objective
from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import sums_of
from assembly.fairness.standard import INFORMATION_RATIO, SCORE_GAP, STEP, judged_ranges
from assembly.rules.fields import SpecError
from assembly.snapshot import Snapshot

TOTAL = "total"
# Fairness allows a score gap and a ratio of information. Counted in points, that ratio weighs as much as that gap.
POINTS_FOR_DOUBLE = SCORE_GAP / (INFORMATION_RATIO - 1)
# At the points where forms are held alike; the rest of `SCORE_GAP` is for what lies between them.
FAIR_GAP = 0.5
# Uninformative items are all alike, so forms keep this share of a typical form's information.
LEAST_SHARE_OF_TYPICAL = 0.9


class Row(NamedTuple):
    # One of `MEASURES` at an ability, or the `TOTAL` of an attribute.
    measure: str
    at: float | str
    weights: Floats
    target: float = 0.0
    # As a bound gives it.
    section: str = ""


class ObjectiveRows(NamedTuple):
    objective: ObjectiveSpec
    # Those that it raises or aims, and those in which forms should agree.
    own: list[Row]
    alike: list[Row]
    floors: Floats

    def for_engine(self, items: int) -> Objective:
        relative = np.array([POINTS_FOR_DOUBLE * (row.measure == "information") for row in self.alike])
        likeness = Likeness(weights_of(self.alike, items), relative, self.floors) if self.alike else None
        targets = np.array([row.target for row in self.own])
        return Objective(
            self.objective.kind, weights_of(self.own, items), targets, likeness, FAIR_GAP * self.objective.fair
        )

    def value(self, forms: Forms, items: int) -> float:
        rows = weights_of([*self.own, *self.alike], items)
        return float(self.values_and_gaps(sums_of(rows, forms), items)[0])

    def values_and_gaps(self, sums: Floats, items: int) -> tuple[Floats, Floats]:
        """`sums` are those of `own` and then `alike`, laid out as for `Likeness.gap`."""
        objective, own = self.for_engine(items), sums[..., : len(self.own)]
        gaps = objective.likeness.gap(sums[..., len(self.own) :]) if objective.likeness else 0 * sums[0, ..., 0]
        if objective.kind == "alike":
            return gaps, gaps
        if objective.kind == "maximin":
            return own.min(axis=(0, -1)), gaps
        return np.abs(own - objective.targets).max(axis=(0, -1)), gaps


def weights_of(rows: Sequence[Row], items: int) -> Floats:
    return np.reshape([row.weights for row in rows], (len(rows), items))


def objective_rows(spec: BlueprintSpec, snapshot: Snapshot) -> ObjectiveRows | None:
    """Raises SpecError for a total that does not fit the bank."""
    if (objective := spec.objective) is None:
        return None
    totals = [
        Row(TOTAL, name, _values(spec, snapshot, name, objective.section), target or 0, objective.section)
        for name, target in objective.totals
    ]
    own, alike = ([], totals) if objective.kind == "alike" else (totals, [])
    floors = [-np.inf] * len(alike)
    # No curve is summed over different scales, so each scale has rows of its own.
    for part in [section_part(spec, snapshot, objective.section)] if objective.section else scales_of(spec, snapshot):
        if objective.kind == "maximin":
            own += _curves(part, len(snapshot), "information", objective.theta)
        for measure in MEASURES:
            targets = dict(getattr(objective, measure))
            own += (row._replace(target=targets[row.at]) for row in _curves(part, len(snapshot), measure, [*targets]))
        if objective.fair or (objective.kind == "alike" and snapshot.is_calibrated):
            given = objective.theta if objective.kind == "alike" else ()
            mark = [] if part.spec.pass_mark is None else [part.spec.pass_mark]
            thetas, score_thetas = (
                sorted({*(given or abilities.points(STEP / 2).tolist()), *mark})
                for abilities in judged_ranges(part.spec, part.snapshot)
            )
            alike += _curves(part, len(snapshot), "expected_score", score_thetas)
            alike += _curves(part, len(snapshot), "information", thetas)
            typical = LEAST_SHARE_OF_TYPICAL * reach(part.spec, part.snapshot, thetas).typical
            # Where bounds or uses settle the level, or the objective does, a floor could only pull against them.
            is_free = objective.kind == "alike" and not (spec.information or spec.min_uses or spec.min_length)
            floors += [-np.inf] * len(score_thetas) + (typical * is_free).tolist()
    return ObjectiveRows(objective, own, alike, np.array(floors))


def _curves(part: Part, items: int, measure: str, thetas: Sequence[float]) -> Iterator[Row]:
    curves = part.spread(part.snapshot.measure(measure, thetas), items) if thetas else ()
    return (Row(measure, theta, curve, 0, part.section) for theta, curve in zip(thetas, curves, strict=True))


def _values(spec: BlueprintSpec, snapshot: Snapshot, attribute: str, section: str) -> Floats:
    rule = spec.applied(RuleSpec(TOTAL, "sum", attribute=attribute, min=0, section=section))
    try:
        (requirement,) = rule.meaning.requirements(rule, snapshot, "objective")
        refuse_blanks(requirement, snapshot, anchors_and_excluded(spec, snapshot)[1])
    except SpecError as error:
        cause = str(error).removeprefix(f"{rule.label}: ").partition(", or add to the condition")[0].rstrip(".?")
        raise SpecError(f"The objective: {cause}{'?' if str(error).endswith('?') else '.'}", "objective") from None
    return np.bincount(requirement.members, requirement.weights, len(snapshot)).astype(np.float64)
