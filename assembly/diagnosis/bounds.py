"""What a bank can reach, and information bounds that fit it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.limits import check_entries
from assembly.blueprints.requirements import anchors_of, excluded_by, overused
from assembly.blueprints.spec import LARGEST_ABILITY, BlueprintSpec, BoundData, BoundSpec, SpecError
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import TUNING
from assembly.diagnosis.wording import room_text
from assembly.engine import target_shares
from assembly.engine.problem import Floats
from assembly.figures import counted, percent, rounded
from assembly.rules.fields import checked_number
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.conditions.spelling import shown, suggestion
from itembank.errors import UserError
from itembank.models.calibration import PARAMETER_FIELDS

TOLERANCE = 0.06
POINTS = 5
# An ability point where a form has less than this share of its peak information is not worth a bound.
FAINT = 0.1
NEXT_TO_NOTHING = 0.001
# The tolerance times each of these is tried in turn, until a form is found.
WIDENINGS = (1, 1.5, 2, 3, 5, 8, 16)


class Reach(NamedTuple):
    least: Floats
    typical: Floats
    most: Floats


def reach(spec: BlueprintSpec, snapshot: Snapshot, thetas: ArrayLike, *, measure: str = "information") -> Reach:
    """For each ability point alone. It uses no solver, so only rules that include or exclude items count."""
    requirements = []
    for key, rule in spec.rules_in_force().items():
        if len(snapshot) and "min" not in rule.meaning.fields:
            # A page must still draw its plot beside a rule that is at fault.
            with suppress(SpecError):
                requirements += rule.meaning.requirements(rule, snapshot, key)
    anchors = np.isin(np.arange(len(snapshot)), anchors_of(requirements))
    excluded = overused(spec, snapshot) | excluded_by(requirements, snapshot)
    values = snapshot.measure(measure, thetas)
    fixed, free = values[:, anchors].sum(axis=1), np.sort(values[:, ~anchors & ~excluded], axis=1)
    size = free.shape[1]
    places = min(max(0, spec.length - int(anchors.sum())), size)
    typical = free.sum(axis=1) * places / max(1, size)
    return Reach(fixed + free[:, :places].sum(axis=1), fixed + typical, fixed + free[:, size - places :].sum(axis=1))


class SuggestionData(TypedDict):
    information: list[BoundData]
    verdict: str
    message: str


@dataclass(frozen=True)
class Suggestion:
    information: tuple[BoundSpec, ...]
    # Of the blueprint with these bounds.
    verdict: str
    message: str

    def as_dict(self) -> SuggestionData:
        bounds = [bound.as_dict() for bound in self.information]
        return {"information": bounds, "verdict": self.verdict, "message": self.message}


def suggest_bounds(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    *,
    thetas: Sequence[float] | None = None,
    reference: Sequence[str] | None = None,
    tolerance: float = TOLERANCE,
    seconds: float = TUNING.seconds,
) -> Suggestion:
    """Bounds around the reference form, given by its items' ids, or else around the form that uses the bank evenly."""
    if not 0 < tolerance < 1:
        raise UserError(f"The tolerance is a share above 0 and below 1 (0.06 means 6% either side), not {tolerance:g}.")
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    points = [bound.theta for bound in spec.information] if not thetas else sorted(set(thetas))
    if thetas:
        check_entries("information", len(points))
    points = [checked_number("theta", theta, -LARGEST_ABILITY, LARGEST_ABILITY) for theta in points]
    subproblem = Subproblem(spec, snapshot).of(replace(spec, information=()))
    if subproblem.find_form(Clock(seconds)).verdict == IMPOSSIBLE:
        cause = check_blueprint(subproblem.spec, snapshot, seconds=seconds, quick=True).message
        raise UserError(f"Even with no information bounds there is no form, so mend the other rules first.\n{cause}")
    if reference:
        items, shares = list(_reference_items(snapshot, reference)), np.ones(len(reference))
    else:
        items, shares = (
            snapshot.parameters,
            target_shares(subproblem.problem, 1 / ceiling_of(subproblem))[: len(snapshot)],
        )

    def curve(thetas: ArrayLike) -> Floats:
        return irt.information(items, thetas, scale=snapshot.scale or 0) @ shares

    points = points or _telling_points(curve(grid := np.arange(-10.0, 11)), grid)
    centres, clock = curve(points), Clock(seconds)
    # A reference form is the standard to meet, so its bounds are never widened unasked.
    for widened in (tolerance * factor for factor in ((1,) if reference else WIDENINGS)):
        bounds = tuple(_bound(theta, centre, widened) for theta, centre in zip(points, centres, strict=True))
        bounded = subproblem.of(replace(spec, information=bounds))
        if (verdict := bounded.find_form(clock, TUNING.one_form_in_a_suggestion).verdict) == FEASIBLE or not clock.left:
            break
    source = "the reference form" if reference else "the form that uses the bank most evenly under the other rules"
    notes = [f"The bounds lie {percent(widened)} either side of {source}."]
    if reference and len(reference) != spec.length:
        notes.append(f"It has {counted(len(reference), 'item')}, and the blueprint's length is {spec.length}.")
    if widened != tolerance:
        notes.append("No form was found within narrower bounds.")
    if verdict == FEASIBLE:
        notes.append(f"Forms exist within them, and there is {room_text(ceiling_of(bounded))}.")
    else:
        outcome = "No form can meet them" if verdict == IMPOSSIBLE else "No form within them was found in time"
        notes.append(f"{outcome}: check the blueprint to see what to change.")
    return Suggestion(bounds, verdict, " ".join(notes))


def _bound(theta: float, centre: float, tolerance: float) -> BoundSpec:
    # Far out in a tail the information is next to nothing, and a share of that is no room at all.
    if centre < NEXT_TO_NOTHING:
        return BoundSpec(theta, 0, 10 * NEXT_TO_NOTHING)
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
