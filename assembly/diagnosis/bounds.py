"""What a bank can reach, and information bounds that fit it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.requirements import overused, rule_requirements
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec, BoundSpec, SpecError
from assembly.diagnosis.check import SECONDS, check_blueprint
from assembly.diagnosis.figures import counted, percent, rounded
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.trial import Clock, Trial
from assembly.diagnosis.wording import room_text
from assembly.engine import target_shares
from assembly.engine.problem import Floats
from itembank import irt
from itembank.conditions.spelling import shown, suggestion
from itembank.errors import UserError
from itembank.models.calibration import PARAMETER_FIELDS

TOLERANCE = 0.06
POINTS = 5
# An ability point where a form has less than this share of its peak information is not worth a bound.
FAINT = 0.1


class Reach(NamedTuple):
    least: Floats
    typical: Floats
    most: Floats


def reach(spec: BlueprintSpec, snapshot: Snapshot, thetas: ArrayLike, *, measure: str = "information") -> Reach:
    """For each ability point alone. It uses no solver, so only rules that include or exclude items count."""
    anchors, excluded = np.zeros(len(snapshot), dtype=bool), overused(spec, snapshot)
    for rule in spec.rules:
        if len(snapshot) and rule.enabled and (rule.kind == "exclude" or (rule.kind, rule.what) == ("include", "item")):
            # A page must still draw its plot beside a rule that is at fault.
            with suppress(SpecError):
                members = rule_requirements(rule, snapshot)[0].members
                items = np.isin(snapshot.stimulus_of, members) if rule.on_stimuli else members
                (anchors if rule.kind == "include" else excluded)[items] = True
    values = snapshot.measure(measure, thetas)
    fixed, free = values[:, anchors].sum(axis=1), np.sort(values[:, ~anchors & ~excluded], axis=1)
    size = free.shape[1]
    places = min(max(0, spec.length - int(anchors.sum())), size)
    typical = free.sum(axis=1) * places / max(1, size)
    return Reach(fixed + free[:, :places].sum(axis=1), fixed + typical, fixed + free[:, size - places :].sum(axis=1))


@dataclass(frozen=True)
class Suggestion:
    information: tuple[BoundSpec, ...]
    # Of the blueprint with these bounds.
    verdict: str
    message: str

    def as_dict(self) -> dict[str, Any]:
        bounds = [bound.as_dict() for bound in self.information]
        return {"information": bounds, "verdict": self.verdict, "message": self.message}


def suggest_bounds(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    *,
    thetas: Sequence[float] | None = None,
    reference: Sequence[str] | None = None,
    tolerance: float = TOLERANCE,
    seconds: float = SECONDS,
) -> Suggestion:
    """Bands around the reference form, given by its items' ids, or else around the form that uses the bank evenly."""
    if not 0 < tolerance < 1:
        raise UserError(f"The tolerance is a share above 0 and below 1 (0.06 means 6% either side), not {tolerance:g}.")
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    points = [bound.theta for bound in spec.information] if not thetas else sorted(set(thetas))
    # The blueprint checks the points, before any curve is worked out for them.
    replace(spec, information=tuple(BoundSpec(theta, 0) for theta in points))
    trial = Trial(spec, snapshot, ()).of(replace(spec, information=()))
    if trial.form(Clock(seconds)).verdict == IMPOSSIBLE:
        cause = check_blueprint(trial.spec, snapshot, seconds=seconds, quick=True).message
        raise UserError(f"Even with no information bounds there is no form, so mend the other rules first.\n{cause}")
    if reference:
        items, shares = list(_reference_items(snapshot, reference)), np.ones(len(reference))
    else:
        items, shares = snapshot.parameters, target_shares(trial.problem, 1 / ceiling_of(trial))[: len(snapshot)]

    def curve(thetas: ArrayLike) -> Floats:
        return irt.information(items, thetas, scale=snapshot.scale or 0) @ shares

    points = points or _telling_points(curve(grid := np.arange(-10.0, 11)), grid)
    centres, clock = curve(points), Clock(seconds)
    # A reference form is the standard to meet, so its bands are never widened unasked.
    for widened in (tolerance * factor for factor in ((1,) if reference else (1, 1.5, 2, 3, 5, 8, 16))):
        bounds = tuple(_band(theta, centre, widened) for theta, centre in zip(points, centres, strict=True))
        banded = trial.of(replace(spec, information=bounds))
        if (verdict := banded.form(clock, 0.4).verdict) == FEASIBLE or not clock.left:
            break
    source = "the reference form" if reference else "the form that uses the bank most evenly under the other rules"
    notes = [f"The bands lie {percent(widened)} either side of {source}."]
    if reference and len(reference) != spec.length:
        notes.append(f"It has {counted(len(reference), 'item')}, and the blueprint's length is {spec.length}.")
    if widened != tolerance:
        notes.append("No form was found within narrower bands.")
    if verdict == FEASIBLE:
        notes.append(f"Forms exist within them, and there is {room_text(ceiling_of(banded))}.")
    else:
        outcome = "No form can meet them" if verdict == IMPOSSIBLE else "No form within them was found in time"
        notes.append(f"{outcome}: check the blueprint to see what to change.")
    return Suggestion(bounds, verdict, " ".join(notes))


def _band(theta: float, centre: float, tolerance: float) -> BoundSpec:
    # Far out in a tail the information is next to nothing, and a share of that is no band at all.
    if centre < 0.001:
        return BoundSpec(theta, 0, 0.01)
    low, high = max(0, centre * (1 - tolerance)), centre * (1 + tolerance)
    return BoundSpec(theta, rounded(low, up=False), rounded(high, up=True))


def _telling_points(information: Floats, grid: Floats) -> list[float]:
    """The neighbouring points with the most information between them."""
    first = int(np.convolve(information, np.ones(POINTS), "valid").argmax())
    places = range(first, first + POINTS)
    return [float(grid[place]) for place in places if information[place] >= FAINT * information[places].max()]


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
