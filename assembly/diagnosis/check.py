"""Whether forms exist: the check that a coordinator asks for, and the one before every run."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from assembly.blueprints.compiler import no_items_message
from assembly.blueprints.order import present
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.changes import anchors_fill_overlap, easier, find_changes, workable_cap
from assembly.diagnosis.conflicts import find_conflicts
from assembly.diagnosis.extremes import least_overlap
from assembly.diagnosis.figures import counted, percent, rounded
from assembly.diagnosis.findings import explained
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN, Diagnosis
from assembly.diagnosis.room import ceiling_of, room_of
from assembly.diagnosis.trial import Clock, Trial
from assembly.diagnosis.warnings import rule_warnings
from assembly.engine.problem import Forms
from itembank.errors import UserError

SECONDS = 6.0


def check_blueprint(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    *,
    seconds: float = SECONDS,
    quick: bool = False,
    earlier: Forms | None = None,
    exclude_withdrawn: bool = False,
    forms: int | None = None,
) -> Diagnosis:
    """`quick` explains only what is impossible. `forms` is the most forms that a run will make.

    Raises SpecError for a rule that does not fit the bank, such as one that names an unknown attribute.
    """
    if not seconds > 0:
        raise UserError("The number of seconds must be above 0.")
    if not len(snapshot):
        return Diagnosis(IMPOSSIBLE, no_items_message(snapshot))
    clock = Clock(seconds)
    trial = Trial(spec, snapshot, (), earlier, exclude_withdrawn, one_form=forms == 1).of(spec)
    warnings = list(rule_warnings(trial))
    answer = trial.form(clock, 0.45)
    if answer.verdict == IMPOSSIBLE:
        return _impossible(trial, warnings, clock, seconds)
    if answer.verdict == UNKNOWN:
        headline = (
            "No form was found in the time allowed, but none was proved impossible either. "
            "A run may still find some; very narrow bands are the usual cause."
        )
        return Diagnosis(UNKNOWN, headline, changes=[] if quick else easier(trial, clock), warnings=warnings)
    floor = 1 / max(1.0, ceiling_of(trial)) if spec.max_exposure is not None else 0.0
    if refusal := _too_few_forms(trial, floor, forms):
        return Diagnosis(IMPOSSIBLE, refusal, warnings=warnings)
    warnings += _pool_warnings(trial, floor, clock.share(0.3))
    items = np.flatnonzero(answer.chosen[: len(snapshot)]).astype(np.int32)
    form = [snapshot.codes[item] for item in present(spec, snapshot, items[None])[0]]
    room = None if quick else room_of(trial, clock)
    return Diagnosis(FEASIBLE, "Forms exist: one was found that meets every rule.", [], [], room, warnings, form)


def _impossible(trial: Trial, warnings: list[str], clock: Clock, seconds: float) -> Diagnosis:
    cores = find_conflicts(trial, clock.share(0.45))
    changes = find_changes(trial, [core.trial.keys for core in cores], clock.share(0.8))
    leading = [edit.key for change in changes for edit in change.edits]
    # The numbers matter most and cost least, so they get their time even if the rest overran.
    clock = Clock(max(clock.left, 0.1 * seconds))
    conflicts = [explained(trial, core, leading, clock.share(0.7)) for core in cores]
    if len({key for key in leading if key.startswith("information.")}) > 1 and len(cores) > 1:
        warnings.append(
            "Several information bounds are out of reach. See that they were written for this length and for the "
            f"bank's scale constant (D = {trial.snapshot.scale:g}), or have bounds suggested."
        )
    of_pool = all({"max_exposure", "max_overlap"} & set(conflict.keys) for conflict in conflicts)
    headline = f"Proved impossible: no {'pool' if of_pool else 'form'} can meet this blueprint."
    return Diagnosis(IMPOSSIBLE, headline, conflicts, changes, warnings=warnings)


def _too_few_forms(trial: Trial, floor: float, forms: int | None) -> str:
    """An item is used a whole number of times, so a small pool cannot use all of its cap."""
    if trial.spec.max_exposure is None or forms is None:
        return ""
    cap = Fraction(str(trial.spec.max_exposure))
    # With `uses` allowed for each item, a pool has at least uses / cap forms, and at most uses / floor.
    pools = ((uses, math.ceil(uses / cap)) for uses in range(1, 10_000))
    least = next((size for uses, size in pools if size * floor <= uses + 1e-6), None)
    if least is None or least <= forms:
        return ""
    return (
        f"Proved impossible: no pool of up to {counted(forms, 'form')} can keep the exposure cap of "
        f"{percent(trial.spec.max_exposure)}. Ask for at least {counted(least, 'form')}, or raise the cap."
    )


def _pool_warnings(trial: Trial, floor: float, clock: Clock) -> Iterator[str]:
    spec = trial.spec
    if spec.max_exposure is not None and spec.max_exposure < min(1, 1.05 * floor):
        yield (
            f"The exposure cap is barely above the least possible, {percent(rounded(floor, up=False))}. "
            f"A run may find few forms, or none; {percent(workable_cap(floor))} leaves room."
        )
    if not trial.one_form and (shared := least_overlap(trial, clock)) > trial.problem.overlap_limit:
        remedy = f"Raise the overlap limit to {shared} or more, or add items." if shared < spec.length else "Add items."
        yield f"A pool can hold only one form, since any two share at least {counted(shared, 'item')}. {remedy}"
    elif not trial.one_form and 0 < len(trial.problem.anchors) == spec.max_overlap:
        yield anchors_fill_overlap(ceiling_of(trial))
