"""Bounds on information and expected score that make a blueprint's forms fair, or as fair as its bank allows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple, TypedDict

import numpy as np

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.limits import check_entries
from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundData
from assembly.diagnosis.centre import even_centre, reference_centre
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.spacing import Layout, Points, with_points_between
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import SUGGESTING
from assembly.diagnosis.wording import room_text
from assembly.engine import at_one_length
from assembly.fairness.standard import NARROWEST, STEP, Range, narrowed, usual_range
from assembly.figures import counted, percent
from assembly.rules.fields import checked_ability
from assembly.snapshot import Snapshot
from itembank.conf import setting
from itembank.errors import UserError

# Either side of the centre: a share of the information, and points of expected score.
TOLERANCE, SCORE_TOLERANCE = 0.06, 0.25
WIDEST_RANGE, MOST_OWN_POINTS = 12, 12


class SuggestionData(TypedDict):
    information: list[BoundData]
    expected_score: list[BoundData]
    verdict: str
    message: str
    as_asked: bool


@dataclass(frozen=True)
class Suggestion:
    # The blueprint with the new bounds. It keeps those of its own that have a condition.
    spec: BlueprintSpec
    verdict: str
    message: str
    # Whether the bank allowed the whole range, at the tolerances asked for.
    as_asked: bool

    def as_dict(self) -> SuggestionData:
        information, score = ([bound.as_dict() for bound in getattr(self.spec, measure)] for measure in MEASURES)
        return SuggestionData(
            information=information,
            expected_score=score,
            verdict=self.verdict,
            message=self.message,
            as_asked=self.as_asked,
        )


class Attempt(NamedTuple):
    abilities: Range
    layout: Layout
    points: Points
    is_proved: bool = False
    # What a short search found within the bounds, and its work for each.
    forms: int = 0
    work: float = 0


def suggest_bounds(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    *,
    thetas: Sequence[float] | None = None,
    abilities: Sequence[float] | None = None,
    reference: Sequence[str] | None = None,
    tolerance: float = TOLERANCE,
    score_tolerance: float = SCORE_TOLERANCE,
    seconds: float = SUGGESTING.seconds,
) -> Suggestion:
    """Bounds around the reference form, given by its items' ids, or else around the form that uses the bank evenly.

    They stand at `thetas`, or else as closely as is needed between the two `abilities`, by default the usual range
    with the points that the blueprint has.
    """
    _check_request(snapshot, thetas, abilities, tolerance, score_tolerance)
    kept = {measure: tuple(bound for bound in getattr(spec, measure) if bound.where) for measure in MEASURES}
    of_single_forms = replace(spec.for_more_forms(), max_uses=None, max_shared_stimuli=None, **kept)  # type: ignore[arg-type]
    base, clock = Subproblem(spec, snapshot).of(of_single_forms), Clock(seconds)
    # Forms that are alike in expected score have much the same length anyway.
    if spec.min_length and (fixed := at_one_length(base.problem, lambda: not clock.left)):
        base = base.of(replace(base.spec, length=fixed.length, min_length=None))
    if base.find_form(clock.share(SUGGESTING.one_form, SUGGESTING.one_form_seconds), 1).verdict == IMPOSSIBLE:
        cause = check_blueprint(base.spec, snapshot, quick=True).message
        raise UserError(f"No form exists even without bounds, so fix the other rules first.\n{cause}")
    stated, own = thetas or abilities, _own_points(spec)
    if stated:
        whole = Range(min(stated), max(stated))
        ranges = [whole if thetas else whole.with_point(spec.pass_mark)]
    else:
        usual = usual_range(spec, snapshot)
        ranges = list(dict.fromkeys([reduce(Range.with_point, own, usual), *_narrower(usual, spec.pass_mark)]))
    whole = ranges[0]
    centre = reference_centre(snapshot, reference) if reference else even_centre(base.problem, snapshot, whole)
    asked = Layout(centre, tolerance, score_tolerance)
    choices = [Attempt(each, asked, _first_points(spec, each, thetas, own)) for each in ranges]
    widened = [choices[0]._replace(layout=_widened(asked, factor)) for factor in SUGGESTING.widenings]
    # A reference form is the standard to meet, so its bounds never give way unasked.
    attempt = _best_attempt(base, choices[:1] if reference else choices + widened, not thetas, clock)
    bounded = _bounded(base, attempt)
    verdict = FEASIBLE if attempt.forms else bounded.find_form(Clock(SUGGESTING.one_form_seconds), 1).verdict
    as_asked = (attempt.abilities, attempt.layout) == (whole, asked)

    notes = _what_they_hold(attempt, "the reference form" if reference else "the bank's most even form", bool(thetas))
    if reference and not spec.shortest <= len(reference) <= spec.length:
        notes.append(
            f"The reference has {counted(len(reference), 'item')}, and the blueprint's length is "
            f"{spec.length_in_words}."
        )
    if not as_asked:
        notes += _what_it_would_take(base, attempt, choices[0], clock)
    notes += _outcome(bounded, attempt, verdict)
    bounded_spec = replace(spec, information=bounded.spec.information, expected_score=bounded.spec.expected_score)
    return Suggestion(bounded_spec, verdict, " ".join(filter(None, notes)), as_asked and verdict == FEASIBLE)


def _check_request(
    snapshot: Snapshot,
    thetas: Sequence[float] | None,
    abilities: Sequence[float] | None,
    tolerance: float,
    score: float,
) -> None:
    if not 0 < tolerance < 1:
        raise UserError(f"The tolerance is a share above 0 and below 1 (0.06 means 6% either side), not {tolerance:g}.")
    if not 0.01 <= score <= 1000:
        raise UserError(f"The tolerance of the expected score is in points, from 0.01 to 1,000, not {score:g}.")
    if thetas and abilities:
        raise UserError("Give either ability points or a range of ability, not both.")
    check_entries("information", len(set(thetas or ())))
    for theta in thetas or abilities or ():
        checked_ability("theta", theta)
    if abilities and not 0 < abilities[1] - abilities[0] <= WIDEST_RANGE:
        raise UserError(f"Give the lower end of the ability range first. The ends may be at most {WIDEST_RANGE} apart.")
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    if not snapshot.is_calibrated:
        raise UserError(
            "Bounds need parameters, and this blueprint uses items that have none. To keep its forms similar, give it "
            "rules or an objective on attributes such as time or proportion correct."
        )


def _narrower(abilities: Range, pass_mark: float | None) -> Iterator[Range]:
    """The range, and then a unit less of it at a time."""
    centre = pass_mark if pass_mark is not None else 0 if abilities.low <= 0 <= abilities.high else sum(abilities) / 2
    yield abilities
    while abilities.width > NARROWEST:
        abilities = narrowed(abilities, centre)
        yield (abilities := narrowed(abilities, centre) if abilities.width > NARROWEST else abilities)


def _widened(layout: Layout, factor: float) -> Layout:
    tolerance = max(layout.tolerance, min(SUGGESTING.widest_tolerance, round(layout.tolerance * factor, 4)))
    return replace(layout, tolerance=tolerance, score_tolerance=round(layout.score_tolerance * factor, 4))


def _own_points(spec: BlueprintSpec) -> list[float]:
    """The abilities that the blueprint bounds already, unless they would leave no room for those that are needed."""
    points = sorted({bound.theta for measure in MEASURES for bound in spec.whole_form_bounds(measure)}, key=abs)
    return points if len(points) <= MOST_OWN_POINTS else [min(points), max(points)]


def _first_points(spec: BlueprintSpec, abilities: Range, thetas: Sequence[float] | None, own: list[float]) -> Points:
    points = thetas or [*abilities.points(STEP), *(theta for theta in own if abilities.low <= theta <= abilities.high)]
    return dict.fromkeys(
        MEASURES, (np.union1d(points, [] if spec.pass_mark is None else [spec.pass_mark]) + 0.0).tolist()
    )


def _best_attempt(base: Subproblem, choices: list[Attempt], fill: bool, clock: Clock) -> Attempt:
    """The first that leaves room for a pool. Failing that, the first that leaves a form, or else the last."""
    wanted = int(np.clip(ceiling_of(base) * SUGGESTING.share_of_ceiling, 1, SUGGESTING.most_forms))
    most_points = {measure: setting("MAX_ABILITY_POINTS") - len(getattr(base.spec, measure)) for measure in MEASURES}

    def filled(attempt: Attempt) -> Attempt:
        points, is_proved = with_points_between(
            attempt.points, attempt.layout, base.problem, base.snapshot, most_points, clock
        )
        return _sampled(base, attempt._replace(points=points, is_proved=is_proved, forms=0), wanted, clock)

    attempts = []
    for choice in choices:
        attempts.append(attempt := _sampled(base, choice, wanted, clock))
        # More points leave fewer forms, so they are worth working out only for bounds that have passed without them.
        if attempt.forms >= wanted and (attempt := filled(attempt) if fill else attempt).forms >= wanted:
            return attempt
    with_forms = [attempt for attempt in attempts if attempt.forms]
    return next(
        (each for each in (map(filled, with_forms) if fill else ()) if each.forms), (with_forms or attempts[-1:])[0]
    )


def _bounded(base: Subproblem, attempt: Attempt) -> Subproblem:
    information, score = (
        (*attempt.layout.bounds(measure, attempt.points[measure]), *getattr(base.spec, measure)) for measure in MEASURES
    )
    return base.of(replace(base.spec, information=information, expected_score=score))


def _sampled(base: Subproblem, attempt: Attempt, wanted: int, clock: Clock) -> Attempt:
    bounded = _bounded(base, attempt)
    if bounded.relaxation(Clock(SUGGESTING.one_form_seconds)).verdict == IMPOSSIBLE:
        return attempt
    forms, work = bounded.sample(wanted, SUGGESTING.sample_work, clock)
    return attempt._replace(forms=len(forms), work=work / max(1, len(forms)))


def _what_they_hold(attempt: Attempt, source: str, at_given_points: bool) -> list[str]:
    layout = attempt.layout
    notes = [
        f"The bounds allow {counted(layout.score_tolerance, 'point')} of expected score and "
        f"{percent(layout.tolerance)} of information on each side of {source}."
    ]
    if attempt.is_proved:
        gap, share = counted(layout.score_gap, "point"), f"{layout.information_ratio - 1:.0%}"
        notes.append(
            f"At any ability {attempt.abilities}, two forms within them differ by at most {gap} in expected score "
            f"and {share} in information."
        )
    elif at_given_points:
        notes.append("They apply only at the points that you gave, so forms may differ more between and beyond those.")
    else:
        notes.append(
            f"They cover abilities {attempt.abilities}, but forms may differ more between the points. A pool's page "
            "will show by how much."
        )
    return notes


def _what_it_would_take(base: Subproblem, taken: Attempt, asked: Attempt, clock: Clock) -> list[str]:
    notes = [f"This bank cannot supply a pool of forms that are as similar as you asked for {asked.abilities}."]
    unruled = base.of(replace(base.spec, rules=()))
    centre = even_centre(unruled.problem, base.snapshot, asked.abilities)
    freed = asked._replace(layout=replace(asked.layout, centre=centre))
    if (
        base.spec.rules_in_force()
        and _sampled(unruled, freed, SUGGESTING.most_forms, clock).forms >= SUGGESTING.most_forms
    ):
        notes.append("Without the content rules it could. You would need looser rules, or more items that meet them.")
    elif ends := [f"{end:g}" for end in asked.abilities if end not in taken.abilities]:
        notes.append(f"You would need more items with a difficulty near {' and '.join(ends)}.")
    else:
        usable = counted(int(base.problem.usable.sum()), "usable item")
        notes.append(f"You would need more than its {usable}, or longer forms, in which each item has less effect.")
    return notes


def _outcome(bounded: Subproblem, attempt: Attempt, verdict: str) -> list[str]:
    if verdict != FEASIBLE:
        outcome = {IMPOSSIBLE: "No form can meet them", UNKNOWN: "No form within them was found in time"}[verdict]
        return [f"{outcome}: check the blueprint to see what to change."]
    scarce = "Forms within them are rare, so a large pool will be slow to assemble." * (
        attempt.work > SUGGESTING.scarce_work
    )
    return [f"Forms exist within them, and there is {room_text(ceiling_of(bounded))}.", scarce]
