"""Bounds on information and expected score that make a blueprint's forms fair, or as fair as its bank allows."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple, TypedDict

import numpy as np

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.domains import Domain, section_domains
from assembly.blueprints.limits import check_points
from assembly.blueprints.parts import Part, scales_of
from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundData
from assembly.diagnosis import raw_cut
from assembly.diagnosis.attempts import Attempt, bounded_by, forms_wanted, sampled
from assembly.diagnosis.centre import Centre, Mix, centre_of, even_shares, reference_mix
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.domain_bounds import bounds_on_domains
from assembly.diagnosis.domain_counts import value_domains, with_fixed_counts
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE
from assembly.diagnosis.spacing import Layout, Points, with_points_between
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.suggestion_words import at_the_cut, of_domains, outcome_in_words, what_they_hold
from assembly.diagnosis.tuning import SUGGESTING
from assembly.engine import at_one_length
from assembly.fairness.standard import NARROWEST, STEP, Range, Ranges, measured_range, narrowed, usual_ranges
from assembly.figures import counted
from assembly.rules.fields import checked_ability, naming
from assembly.snapshot import Snapshot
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
    # The blueprint with the new bounds. It keeps those of its own that have a condition, or are on a section's
    # information, unless they are on a domain that is bounded afresh.
    spec: BlueprintSpec
    verdict: str
    message: str
    # Whether the bank allowed the whole range, at the tolerances asked for, and an even chance at the cut score.
    as_asked: bool
    # What the bounds lie around, by the name of the scale.
    centres: Mapping[str, Centre] = field(default_factory=dict, compare=False, repr=False)

    def as_dict(self) -> SuggestionData:
        information, score = ([bound.as_dict() for bound in getattr(self.spec, measure)] for measure in MEASURES)
        return SuggestionData(
            information=information,
            expected_score=score,
            verdict=self.verdict,
            message=self.message,
            as_asked=self.as_asked,
        )


class _Request(NamedTuple):
    thetas: Sequence[float] | None
    abilities: Sequence[float] | None
    reference: Sequence[str] | None
    # That of the reference form or pool.
    centre: Centre | None
    mix: Mix | None
    tolerance: float
    score_tolerance: float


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
    by: str | None = None,
    centres: Mapping[str, Centre] | None = None,
    mix: Mix | None = None,
) -> Suggestion:
    """Bounds around the reference form, given by its items' ids, or else around the form that uses the bank evenly.

    They stand at `thetas`, or else as closely as is needed between the two `abilities`, by default the usual range
    with the points that the blueprint has. With a cut score, they give every form the same raw cut score, and without
    a reference form they also give a candidate at the cut score an even chance of passing. `centres` are the curves
    of a reference pool, by scale, and `mix` has its items. A section that has its own scale is bounded by itself. The
    expected score is also bounded in each other section, and for each value of the attribute `by`.
    """
    _check_request(snapshot, thetas, abilities, tolerance, score_tolerance)
    if reference and spec.has_own_scales:
        raise UserError("Sections with their own scales cannot follow a reference form. Give a reference pool.")
    mix, values = reference_mix(snapshot, reference) if reference else mix, value_domains(spec, snapshot, by)
    domains = [*section_domains(spec), *values]
    others = (bound for bound in spec.expected_score if Domain.of_bound(bound) not in domains)
    spec, notes = with_fixed_counts(replace(spec, expected_score=tuple(others)), snapshot, values, mix)
    parts, found = scales_of(spec, snapshot), []
    for part in parts:
        with naming(part.name) if part.name else nullcontext():
            _check_items(part.snapshot)
            centre = mix.centre() if mix and reference else (centres or {}).get(part.name)
            asked = _Request(thetas, abilities, reference, centre, mix, tolerance, score_tolerance)
            own = [one for one in domains if one.section in ("", *(section.name for section in part.spec.sections))]
            found.append(_for_one_scale(part.spec, part.snapshot, asked, own, seconds / len(parts)))
    whole = _joined(spec, snapshot, parts, found, domains) if spec.has_own_scales else found[0]
    return replace(whole, message="\n".join([whole.message, *notes]))


def _joined(
    spec: BlueprintSpec, snapshot: Snapshot, parts: list[Part], found: list[Suggestion], domains: list[Domain]
) -> Suggestion:
    pairs, scales = list(zip(parts, found, strict=True)), {part.section for part in parts}
    bounds: Any = {
        measure: (
            *(replace(new, section=part.section) for part, one in pairs for new in one.spec.whole_form_bounds(measure)),
            *(old for old in getattr(spec, measure) if old.where or old.section not in scales),
        )
        for measure in MEASURES
    }
    of_parts = (bound for one in found for bound in one.spec.expected_score)
    bounds["expected_score"] += tuple(bound for bound in of_parts if Domain.of_bound(bound) in domains)
    spec = replace(spec, **bounds)
    of_single_forms = replace(spec.for_more_forms(), max_uses=None, max_shared_stimuli=None)
    verdict = Subproblem(of_single_forms, snapshot).find_form(Clock(SUGGESTING.one_form_seconds), 1).verdict
    notes = [f"{part.name}: {one.message}" for part, one in pairs]
    if verdict != FEASIBLE:
        notes.append("No form was found that meets the bounds of all the sections. Check the blueprint to see why.")
    as_asked = verdict == FEASIBLE and all(one.as_asked for one in found)
    return Suggestion(spec, verdict, "\n".join(notes), as_asked, {part.name: one.centres[""] for part, one in pairs})


def _for_one_scale(
    spec: BlueprintSpec, snapshot: Snapshot, asked: _Request, domains: list[Domain], seconds: float
) -> Suggestion:
    thetas, _abilities, reference, centre, _mix, tolerance, score_tolerance = asked
    kept = {key: tuple(one for one in getattr(spec, key) if not spec.is_on_whole_form(one)) for key in MEASURES}
    of_single_forms = replace(spec.for_more_forms(), max_uses=None, max_shared_stimuli=None, **kept)  # type: ignore[arg-type]
    base, clock = Subproblem(spec, snapshot).of(of_single_forms), Clock(seconds)
    # Forms that are alike in expected score have much the same length anyway.
    if spec.min_length and (fixed := at_one_length(base.problem, lambda: not clock.left)):
        base = base.of(replace(base.spec, length=fixed.length, min_length=None))
    if base.find_form(clock.share(SUGGESTING.one_form, SUGGESTING.one_form_seconds), 1).verdict == IMPOSSIBLE:
        cause = check_blueprint(base.spec, snapshot, quick=True).message
        raise UserError(f"No form exists even without bounds, so fix the other rules first.\n{cause}")
    own = _own_points(spec)
    ranges = _ranges(spec, snapshot, asked, own)
    whole = ranges[0]
    groups = _layouts(base, whole.information, centre, tolerance, score_tolerance)
    concessions = [(each, 1.0) for each in ranges] + [(whole, factor) for factor in SUGGESTING.widenings]
    # A reference is the standard to meet, so its bounds never give way unasked.
    choices = [
        Attempt(each, _widened(layout, factor), _first_points(spec, each, thetas, own))
        for group in groups
        for each, factor in (concessions[:1] if centre else concessions)
        for layout in group
    ]
    attempt = _best_attempt(base, choices, not thetas, clock)
    as_asked = attempt.ranges == whole and any(attempt.layout in group for group in groups)
    attempt, chances = _with_chances(base, attempt, clock)
    bounded = bounded_by(attempt, base)
    verdict = FEASIBLE if attempt.forms else bounded.find_form(Clock(SUGGESTING.one_form_seconds), 1).verdict

    followed = "the reference form" if reference else "the reference pool's mean form" if centre else ""
    source = followed or "the bank's most even form"
    if attempt.layout.cut and attempt.layout.cut.middle is not None:
        source += ", adjusted to the cut score"
    notes = what_they_hold(attempt, source, bool(thetas))
    judged = usual_ranges(spec, snapshot).expected_score
    if (held := attempt.ranges.expected_score).including(judged) != held:
        notes.append(f"A pool is still judged {judged}, so its raw scores may be found not comparable.")
    if reference and not spec.shortest <= len(reference) <= spec.length:
        notes.append(
            f"The reference has {counted(len(reference), 'item')}, and the blueprint's length is "
            f"{spec.length_in_words}."
        )
    if not as_asked:
        notes += _what_it_would_take(base, attempt, choices[0], clock)
    if spec.pass_mark is not None and verdict == FEASIBLE:
        notes += at_the_cut(attempt.layout.cut, chances, spec.pass_mark, followed)
        as_asked = as_asked and bool(centre or (chances and chances.are_even))
    if domains and verdict == FEASIBLE:
        found = bounds_on_domains(bounded, domains, attempt, asked.mix, thetas, clock)
        bounded, attempt = found.bounded, attempt._replace(work=max(attempt.work, found.work))
        notes += of_domains(found)
        as_asked = as_asked and found.as_asked
    notes += outcome_in_words(bounded, attempt, verdict)
    bounded_spec = replace(spec, information=bounded.spec.information, expected_score=bounded.spec.expected_score)
    message, as_asked = " ".join(filter(None, notes)), as_asked and verdict == FEASIBLE
    return Suggestion(bounded_spec, verdict, message, as_asked, {"": attempt.layout.centre})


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
    check_points("information", len(set(thetas or ())))
    for theta in thetas or abilities or ():
        checked_ability("theta", theta)
    if abilities and not 0 < abilities[1] - abilities[0] <= WIDEST_RANGE:
        raise UserError(f"Give the lower end of the ability range first. The ends may be at most {WIDEST_RANGE} apart.")
    _check_items(snapshot)


def _check_items(snapshot: Snapshot) -> None:
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    if not snapshot.is_calibrated:
        raise UserError(
            "Bounds need parameters, and this blueprint uses items that have none. To keep its forms similar, give it "
            "rules or an objective on attributes such as time or proportion correct."
        )


def _layouts(
    base: Subproblem, abilities: Range, centre: Centre | None, tolerance: float, score_tolerance: float
) -> list[list[Layout]]:
    """In groups, from best to worst: an even chance at the cut score, then only one raw cut score, then neither."""
    snapshot, theta = base.snapshot, base.spec.pass_mark
    shares = None
    if centre is None:
        centre = centre_of(shares := even_shares(base.problem, snapshot, abilities), snapshot)
    plain = Layout(centre, tolerance, score_tolerance)
    if theta is None:
        return [[plain]]
    clipped = replace(plain, cut=raw_cut.RawCut.of_centre(centre, theta))
    if shares is None:
        return [[clipped]]
    moved = raw_cut.even_chances(theta, shares, base.problem, snapshot, abilities)
    return [[replace(plain, centre=centre, cut=cut) for centre, cut in moved], [clipped], [plain]]


def _ranges(spec: BlueprintSpec, snapshot: Snapshot, asked: _Request, own: Points) -> list[Ranges]:
    """Those asked for, and then the narrower ones to fall back on: first for information, then for both measures."""
    if asked.thetas:
        return [Ranges(stated := Range(min(asked.thetas), max(asked.thetas)), stated)]
    if asked.abilities:
        stated, (measured, _centre) = Range(*asked.abilities), measured_range(spec, snapshot)
        common = Range(max(stated.low, measured.low), min(stated.high, measured.high))
        ends = common if common.width >= min(stated.width, NARROWEST) else stated, stated
        return [Ranges(*(each.with_point(spec.pass_mark) for each in ends))]
    usual = usual_ranges(spec, snapshot)
    widest, scored = (reduce(Range.with_point, own[measure], usual.of(measure)) for measure in MEASURES)
    narrower = list(dict.fromkeys([widest, *_narrower(usual.information, spec.pass_mark)]))
    ranges = [Ranges(each, scored.including(widest)) for each in narrower] + [Ranges(each, each) for each in narrower]
    return list(dict.fromkeys(ranges))


def _narrower(abilities: Range, pass_mark: float | None) -> Iterator[Range]:
    """The range, and then a unit less of it at a time."""
    centre = pass_mark if pass_mark is not None else 0 if abilities.low <= 0 <= abilities.high else sum(abilities) / 2
    yield abilities
    while abilities.width > NARROWEST:
        abilities = narrowed(abilities, centre)
        yield (abilities := narrowed(abilities, centre) if abilities.width > NARROWEST else abilities)


def _widened(layout: Layout, factor: float) -> Layout:
    if factor == 1:
        return layout
    tolerance = max(layout.tolerance, min(SUGGESTING.widest_tolerance, round(layout.tolerance * factor, 4)))
    return replace(layout, tolerance=tolerance, score_tolerance=round(layout.score_tolerance * factor, 4))


def _own_points(spec: BlueprintSpec) -> Points:
    """The abilities that the blueprint bounds already, unless they would leave no room for those that are needed."""
    points = {key: sorted((bound.theta for bound in spec.whole_form_bounds(key)), key=abs) for key in MEASURES}
    if len(set().union(*points.values())) <= MOST_OWN_POINTS:
        return points
    return {measure: [min(thetas), max(thetas)] if thetas else [] for measure, thetas in points.items()}


def _first_points(spec: BlueprintSpec, ranges: Ranges, thetas: Sequence[float] | None, own: Points) -> Points:
    def within(abilities: Range) -> list[float]:
        kept = (theta for each in own.values() for theta in each if abilities.low <= theta <= abilities.high)
        points = thetas or [*abilities.points(STEP), *kept]
        return (np.union1d(points, [] if spec.pass_mark is None else [spec.pass_mark]) + 0.0).tolist()

    return {measure: within(ranges.of(measure)) for measure in MEASURES}


def _best_attempt(base: Subproblem, choices: list[Attempt], fill: bool, clock: Clock) -> Attempt:
    """The first that leaves room for a pool. Failing that, the first that leaves a form, or else the last."""
    wanted = forms_wanted(base)

    def filled(attempt: Attempt) -> Attempt:
        points, is_proved = with_points_between(attempt.points, attempt.layout, base.problem, base.snapshot, clock)
        return sampled(base, attempt._replace(points=points, is_proved=is_proved), wanted, clock)

    attempts = []
    for choice in choices:
        attempts.append(attempt := sampled(base, choice, wanted, clock))
        # More points leave fewer forms, so they are worth working out only for bounds that have passed without them.
        if attempt.forms >= wanted and (attempt := filled(attempt) if fill else attempt).forms >= wanted:
            return attempt
    with_forms = [attempt for attempt in attempts if attempt.forms]
    return next(
        (each for each in (map(filled, with_forms) if fill else ()) if each.forms), (with_forms or attempts[-1:])[0]
    )


def _with_chances(base: Subproblem, attempt: Attempt, clock: Clock) -> tuple[Attempt, raw_cut.Chances | None]:
    """The chances of passing at the cut score. The bound there is tightened if they need it and forms remain."""
    if (cut := attempt.layout.cut) is None:
        return attempt, None
    # Forms that overlap show the scatter as well as any, and a small bank has few that do not.
    unlimited = bounded_by(attempt, base.of(replace(base.spec, max_overlap=base.spec.length - 1)))
    forms = unlimited.sample(SUGGESTING.forms_for_chances, SUGGESTING.sample_work, clock).forms
    if not len(forms):
        return attempt, None
    (bound,) = attempt.layout.bounds("expected_score", [cut.theta])
    chances = raw_cut.chances_of_passing(cut, bound, forms, base.snapshot)
    if chances.are_even or cut.middle is None or (tighter := raw_cut.tightened(cut, bound, chances)) is None:
        return attempt, chances
    wanted, layout = max(1, attempt.forms), replace(attempt.layout, cut=tighter)
    if (closer := sampled(base, attempt._replace(layout=layout), wanted, clock)).forms < wanted:
        return attempt, chances
    (bound,) = layout.bounds("expected_score", [cut.theta])
    return closer, raw_cut.chances_of_passing(tighter, bound, forms, base.snapshot)


def _what_it_would_take(base: Subproblem, taken: Attempt, asked: Attempt, clock: Clock) -> list[str]:
    abilities = asked.ranges.expected_score
    notes = [f"This bank cannot supply a pool of forms that are as similar as you asked for abilities {abilities}."]
    unruled = base.of(replace(base.spec, rules=()))
    groups = _layouts(unruled, asked.ranges.information, None, asked.layout.tolerance, asked.layout.score_tolerance)
    freed = asked._replace(layout=next(layout for group in groups for layout in group))
    if (
        base.spec.rules_in_force()
        and sampled(unruled, freed, SUGGESTING.most_forms, clock).forms >= SUGGESTING.most_forms
    ):
        notes.append("Without the content rules it could. You would need looser rules, or more items that meet them.")
    elif ends := [f"{end:g}" for end in asked.ranges.information if end not in taken.ranges.information]:
        notes.append(f"You would need more items with a difficulty near {' and '.join(ends)}.")
    else:
        usable = counted(int(base.problem.usable.sum()), "usable item")
        notes.append(f"You would need more than its {usable}, or longer forms, in which each item has less effect.")
    return notes
