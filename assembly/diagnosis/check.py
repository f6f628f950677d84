"""Whether forms exist: the check that a coordinator asks for, and the one before every run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.cut_score import aim_warning
from assembly.blueprints.field_test import FieldTest
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.settling import settled
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.changes import anchors_fill_overlap, changes_without_a_proof, find_changes, workable_cap
from assembly.diagnosis.conflicts import find_conflicts
from assembly.diagnosis.extremes import least_overlap, size_range
from assembly.diagnosis.findings import explained
from assembly.diagnosis.pool_limits import POOL_KEYS
from assembly.diagnosis.pool_size import PoolSize, pool_size
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN, Diagnosis, Fit
from assembly.diagnosis.room import ceiling_of, room_of
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import TUNING
from assembly.engine import MOST_FORMS_AT_ONCE
from assembly.engine.problem import Forms
from assembly.fairness.forecast import raw_score_warning
from assembly.fairness.implausible import implausible_among, implausible_warning
from assembly.figures import counted, percent, rounded
from assembly.objectives.rows import objective_rows
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.pools.records import Exclusion

# A cap that is within this factor of the least possible leaves a run next to no choice.
BARELY_ABOVE = 1.05
# With this many uses of each item, rounding to whole uses no longer matters.
MOST_USES_TRIED = 10_000
# For no more forms, the run itself soon shows whether they fit.
FEW_FORMS = 100


def check_blueprint(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    *,
    seconds: float = TUNING.seconds,
    quick: bool = False,
    earlier: Forms | None = None,
    exclusions: Sequence[Exclusion] = (),
    forms: int | None = None,
) -> Diagnosis:
    """Gives the best answer that it has after `seconds`.

    `quick` explains only what is impossible. `earlier` holds forms that the overlap limit also holds against,
    `exclusions` are left out beside what the blueprint excludes, and `forms` is the most forms that a run will make.

    Raises SpecError for a rule that does not fit the bank, such as one that names an unknown attribute.
    """
    if not seconds > 0:
        raise UserError("The number of seconds must be above 0.")
    if not len(snapshot):
        return Diagnosis(IMPOSSIBLE, no_items_message(snapshot))
    clock, forms = Clock(seconds), forms or spec.forms
    objective_rows(spec, snapshot)
    field_test = FieldTest(spec, snapshot, exclusions)
    if refusal := field_test.refusal():
        return Diagnosis(IMPOSSIBLE, refusal)
    exclusions = [*exclusions, *field_test.exclusions()]
    if spec.needs_exact_size:
        spec = replace(spec, forms=forms)
    one_form = forms == 1 and not spec.needs_exact_size
    subproblem = Subproblem(spec, snapshot, (), earlier, exclusions, one_form=one_form).of(spec)
    diagnosis = _diagnosis(subproblem, clock, seconds, quick, forms)
    if diagnosis.verdict == IMPOSSIBLE:
        return diagnosis
    implausible = implausible_among(snapshot, subproblem.problem.usable)
    warnings = [raw_score_warning(spec, snapshot, subproblem.problem, forms), implausible_warning(implausible)]
    warnings += [aim_warning(spec), *field_test.warnings(forms)]
    return replace(diagnosis, warnings=[*diagnosis.warnings, *filter(None, warnings)], implausible_items=implausible)


def _diagnosis(subproblem: Subproblem, clock: Clock, seconds: float, quick: bool, forms: int | None) -> Diagnosis:
    spec, snapshot = subproblem.spec, subproblem.snapshot
    warnings = list(_rule_warnings(subproblem))
    answer = subproblem.find_form(clock, TUNING.first_form)
    if answer.verdict == IMPOSSIBLE:
        return _impossible(subproblem, warnings, clock, seconds)
    if answer.verdict == UNKNOWN:
        headline = (
            "No form was found in the time allowed, but none was proved impossible either. "
            "A run may still find some; very narrow bounds are the usual cause."
        )
        changes = [] if quick else changes_without_a_proof(subproblem, clock)
        return Diagnosis(UNKNOWN, headline, changes=changes, warnings=warnings, timed_out=not quick)
    floor = 1 / max(1.0, ceiling_of(subproblem)) if spec.max_exposure is not None else 0.0
    if refusal := _too_few_forms(subproblem, floor, forms):
        return Diagnosis(IMPOSSIBLE, refusal, warnings=warnings)
    if forms != 1:
        warnings += _size_warnings(subproblem, forms, clock.share(TUNING.pool_warnings))
    warnings += _pool_warnings(subproblem, floor, clock.share(TUNING.pool_warnings))
    items = np.flatnonzero(answer.chosen[: len(snapshot)]).astype(np.int32)
    presentation = Presentation(settled(spec, snapshot, subproblem.exclusions), snapshot)
    form = [snapshot.codes[item] for item in presentation.present(items[None])[0]]
    size = _pool_size(subproblem, forms) if not quick or (forms or 0) > FEW_FORMS else None
    fit = (
        Fit(forms, size.verdict(forms) if forms else None, size.likely, size.most, size.in_words(forms))
        if size
        else None
    )
    room, headline = None if quick else room_of(subproblem, clock), "Forms exist: one was found that meets every rule."
    return Diagnosis(FEASIBLE, headline, [], [], room, warnings, form, fit=fit)


def _pool_size(subproblem: Subproblem, forms: int | None) -> PoolSize | None:
    """Limits on uses and on shared stimuli bound the pool more closely, and have a warning of their own."""
    if subproblem.spec.needs_exact_size or {"uses", "max_shared_stimuli"} & set(subproblem.keys) or forms == 1:
        return None
    return pool_size(subproblem.problem, 0 if subproblem.earlier is None else len(subproblem.earlier))


def _rule_warnings(whole: Subproblem) -> Iterator[str]:
    for key, rule in whole.spec.rules_in_force().items():
        if warning := rule.meaning.warning(rule, whole.under(key), whole.snapshot):
            yield warning
    for left_out in whole.under("sections"):
        yield f"These items are in no section, so they will not be used: {left_out.listed_members(whole.snapshot)}."
    for left_out in whole.under("anchor_positions"):
        codes = left_out.listed_members(whole.snapshot)
        yield f"These items share a stimulus with an anchor whose position is fixed, so they will not be used: {codes}."
    ordered = [rule for rule in whole.spec.rules_in_force().values() if rule.kind == "order"]
    if whole.spec.versions and ordered:
        yield f"{ordered[0].label} holds in every version too, so versions move only the items that it leaves tied."


def _impossible(subproblem: Subproblem, warnings: list[str], clock: Clock, seconds: float) -> Diagnosis:
    found = find_conflicts(subproblem, clock.share(TUNING.conflicts))
    changes = find_changes(subproblem, [each.subproblem.keys for each in found], clock.share(TUNING.changes))
    timed_out = subproblem.experience.timeouts > 0
    leading = [edit.key for change in changes for edit in change.edits]
    clock = Clock(max(clock.left, TUNING.least_for_findings * seconds))
    conflicts = [explained(subproblem, each, leading, clock.share(TUNING.one_finding)) for each in found]
    if len({key for key in leading if key.startswith("information.")}) > 1 and len(found) > 1:
        warnings.append(
            "Several information bounds are out of reach. Check that they were written for this length and for the "
            f"bank's scale constant (D = {subproblem.snapshot.scale:g}), or use suggested bounds."
        )
    of_pool = all(set(POOL_KEYS) & set(conflict.keys) for conflict in conflicts)
    headline = f"Proved impossible: no {'pool' if of_pool else 'form'} can meet this blueprint."
    return Diagnosis(IMPOSSIBLE, headline, conflicts, changes, warnings=warnings, timed_out=timed_out)


def _too_few_forms(subproblem: Subproblem, floor: float, forms: int | None) -> str:
    """An item is used a whole number of times, so a small pool cannot use all of its cap."""
    if subproblem.spec.max_exposure is None or forms is None:
        return ""
    cap = Fraction(str(subproblem.spec.max_exposure))
    # With `uses` allowed for each item, a pool has at least uses / cap forms, and at most uses / floor.
    pools = ((uses, math.ceil(uses / cap)) for uses in range(1, MOST_USES_TRIED))
    least = next((size for uses, size in pools if size * floor <= uses + 1e-6), None)
    if least is None or least <= forms:
        return ""
    return (
        f"Proved impossible: no pool of up to {counted(forms, 'form')} can keep the exposure cap of "
        f"{percent(subproblem.spec.max_exposure)}. Ask for at least {counted(least, 'form')}, or raise the cap."
    )


def _size_warnings(subproblem: Subproblem, forms: int | None, clock: Clock) -> Iterator[str]:
    spec = subproblem.spec
    if spec.max_shared_stimuli is not None and not subproblem.snapshot.stimulus_codes:
        yield "No usable item has a stimulus, so the limit on shared stimuli has no effect."
    if (spec.needs_exact_size and forms) or not (
        spec.needs_exact_size or {"uses", "max_shared_stimuli"} & set(subproblem.keys)
    ):
        return
    sizes = size_range(subproblem, clock)
    if sizes and sizes[0] > 1:
        yield f"Using every item as often as required takes from {sizes[0]:,} to {counted(sizes[-1], 'form')}."
    elif sizes and sizes[-1] < min(forms or MOST_FORMS_AT_ONCE, MOST_FORMS_AT_ONCE):
        yield f"The limits on the pool allow at most {counted(sizes[-1], 'form')}."


def _pool_warnings(subproblem: Subproblem, floor: float, clock: Clock) -> Iterator[str]:
    spec = subproblem.spec
    if spec.max_exposure is not None and spec.max_exposure < min(1, BARELY_ABOVE * floor):
        yield (
            f"The exposure cap is barely above the least possible, {percent(rounded(floor, up=False))}. "
            f"A run may find few forms, or none; {percent(workable_cap(floor))} leaves room."
        )
    if spec.needs_exact_size and spec.forms:
        return
    if not subproblem.one_form and (shared := least_overlap(subproblem, clock)) > subproblem.problem.overlap_limit:
        remedy = f"Raise the overlap limit to {shared} or more, or add items." if shared < spec.length else "Add items."
        yield f"A pool can hold only one form, since any two share at least {counted(shared, 'item')}. {remedy}"
    elif not subproblem.one_form and 0 < len(subproblem.problem.anchors) == spec.max_overlap:
        yield anchors_fill_overlap(ceiling_of(subproblem))
