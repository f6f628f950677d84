"""What the blueprint page shows beside its form: the bank's reach, each rule's matches, and the last check."""

from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

from django.db.models import Max
from django.forms import BaseFormSet
from django.utils.translation import gettext as _

from assembly.admin import plots, words
from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.blueprint_forms import BlueprintForm
from assembly.admin.blueprint_state import rules_state
from assembly.admin.bound_forms import BaseBoundFormSet
from assembly.admin.rule_form import matches_in_words
from assembly.admin.section_forms import supply_of
from assembly.blueprints.compiler import build_problem, no_items_message
from assembly.blueprints.cut_score import aim_warning
from assembly.blueprints.field_test import FieldTest
from assembly.blueprints.requirements import counted_by
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.blueprints.stored import check_pass_marks, frame_of, rule_spec, sections_of, spec_of
from assembly.blueprints.versions import version_of
from assembly.diagnosis.pool_size import PoolSize, pool_size
from assembly.diagnosis.tuning import TUNING
from assembly.engine import EngineError
from assembly.fairness.forecast import raw_score_warning
from assembly.fairness.implausible import implausible_among, implausible_warning
from assembly.models import Blueprint, Job, Rule
from assembly.models.run import State
from assembly.objectives.rows import objective_rows
from assembly.snapshot import Snapshot
from itembank.admin.stale import Shown
from itembank.errors import UserError

MOST_BOUNDS_UNFOLDED = 10
MOST_ITEMS_SIZED_AT_ONCE = 3000
# A check that ran out of time is offered so many times as long, up to a limit.
MORE_TIME, MOST_SECONDS = 10, 600


class Note(NamedTuple):
    """What a check said of one setting, bound or rule."""

    is_conflict: bool
    text: str


Notes = dict[str, list[Note]]


def current_jobs(blueprint: Blueprint) -> dict[str, Job]:
    """By kind, the last job and one that had not ended when that was asked for, if they are about this version."""
    latest = blueprint.jobs.order_by().values("kind").annotate(last=Max("pk")).values("last")
    jobs = list(Job.objects.filter(pk__in=latest).order_by("pk"))
    jobs = [job for job in jobs if job is jobs[-1] or not job.finished_at or job.finished_at > jobs[-1].created_at]
    return {job.kind: job for job in jobs if is_current(job, blueprint)}


def is_current(job: Job, blueprint: Blueprint) -> bool:
    with suppress(UserError):
        spec = spec_of(blueprint)
        return job.arguments.get("digest") == version_of(blueprint, spec) or job.result.get("applied") == spec.as_dict()
    return False


def result_of(job: Job | None) -> dict[str, Any]:
    return job.result if job and job.state == State.DONE else {}


def notes_of(check: dict[str, Any]) -> Notes:
    notes = defaultdict(list)
    for conflict in check.get("conflicts", ()):
        for demand in conflict["demands"]:
            text = demand["text"] if len(conflict["demands"]) > 1 else f"{demand['text']} {conflict['finding']}"
            notes[demand["key"]].append(Note(True, text))
    for binding in (check.get("room") or {}).get("binding", ()):
        notes[binding["key"]].append(Note(False, binding["text"]))
    return dict(notes)


def page_context(blueprint: Blueprint, form: BlueprintForm) -> dict[str, Any]:
    jobs = current_jobs(blueprint)
    check_job, suggestion_job = jobs.get(Job.Kind.CHECK_BLUEPRINT), jobs.get(Job.Kind.SUGGEST_BOUNDS)
    check, seconds = result_of(check_job), check_job.arguments.get("seconds", TUNING.seconds) if check_job else 0
    notes = notes_of(check)
    context: dict[str, Any] = {
        "blueprint": blueprint,
        "form": form,
        "shown": form.shown,
        "job_errors": [job.error for job in jobs.values() if job.error],
        "check_job": check_job,
        "more_seconds": round(min(MORE_TIME * seconds, MOST_SECONDS)) if seconds < MOST_SECONDS else None,
        "suggestion_job": suggestion_job,
        "check": check,
        "notes": notes,
        "suggestion": result_of(suggestion_job),
    }
    snapshot, reaches = None, {}
    try:
        snapshot = _with_items(blueprint)
        spec = spec_of(blueprint)
        reaches = _reaches(spec, snapshot)
        context["has_bounds"] = bool(spec.information or spec.expected_score)
        context["is_uncalibrated"] = not snapshot.is_calibrated
        context["needs_bounds"] = snapshot.is_calibrated and not (context["has_bounds"] or spec.objective)
        context["field_test_items"] = len(snapshot.field_test) if spec.field_test_count else None
        context["aim_warning"] = aim_warning(spec)
        check_pass_marks(spec, blueprint.bank)
        if refusal := FieldTest(spec, snapshot).refusal():
            raise UserError(refusal)
        objective_rows(spec, snapshot)
        for measure in MEASURES:
            for bound in getattr(spec, measure):
                counted_by(spec, bound, measure, snapshot)
    except UserError as error:
        context["problem"] = str(error)
    for measure, formset in form.formsets.items():
        charts, reached = reaches.get(measure, ([], {}))
        rows = _bound_rows(formset, reached, notes)
        needs_a_look = formset.total_error_count() or any(note.is_conflict for row in rows for note in row["notes"])
        is_folded = len(rows) > MOST_BOUNDS_UNFOLDED and not needs_a_look
        context[measure] = {"formset": formset, "charts": charts, "rows": rows, "is_folded": is_folded}
        context[measure]["domains"] = _domain_rows(formset, notes)
    context["rules"] = [
        _rule_row(blueprint, rule, snapshot, notes.get(f"rules.{place}", []))
        for place, rule in enumerate(blueprint.rules.all())
    ]
    context["sections"] = [
        {
            "name": section.name,
            "words": words.section_in_words(section),
            "supply": supply_of(section, snapshot),
            "notes": notes.get(f"sections.{place}", []),
        }
        for place, section in enumerate(sections_of(blueprint))
    ]
    # For the forms that apply a suggested change or suggested bounds.
    context["offered_for"] = Shown(None, form.stored_state | rules_state(row["rule"] for row in context["rules"])).value
    return context


def forecast(blueprint: Blueprint, check: dict[str, Any]) -> tuple[list[str], PoolSize | None]:
    """What a check would say of fairness and of the pool's size. A faulty blueprint is the run's to refuse."""
    size = PoolSize(check["fit"]["likely"], check["fit"]["most"]) if check.get("fit") else None
    try:
        spec, snapshot = spec_of(blueprint), _with_items(blueprint)
        problem = build_problem(spec, snapshot)
        implausible = implausible_warning(implausible_among(snapshot, problem.usable))
        is_free = snapshot.is_calibrated and not (spec.information or spec.expected_score or spec.objective)
        no_bounds = _("This blueprint has no bounds, so some forms will measure less precisely than others.") * is_free
        warnings = (aim_warning(spec), no_bounds, raw_score_warning(spec, snapshot, problem), implausible)
        is_plain = not (spec.needs_exact_size or spec.max_uses or spec.max_shared_stimuli is not None)
        if not size and is_plain and len(snapshot) <= MOST_ITEMS_SIZED_AT_ONCE and spec.max_scored_deliveries is None:
            size = pool_size(problem, sum(blueprint.earlier_pools.values_list("form_count", flat=True)))
        return list(filter(None, warnings)), size
    except (UserError, EngineError):
        return [], size


def _with_items(blueprint: Blueprint) -> Snapshot:
    snapshot = cached_snapshot(blueprint)
    if snapshot.fault or not len(snapshot):
        raise UserError(snapshot.fault or no_items_message(snapshot))
    return snapshot


def _reaches(spec: BlueprintSpec, snapshot: Snapshot) -> dict[str, Any]:
    if len(snapshot) < spec.shortest:
        message = _("A form needs %(length)s items, and the bank has only %(items)s that are active and calibrated.")
        if not spec.needs_parameters:
            message = _("A form needs %(length)s items, and the blueprint can use only %(items)s of the bank’s.")
        raise UserError(message % {"length": words.number(spec.shortest), "items": words.number(len(snapshot))})
    drawn = [] if not snapshot.is_calibrated else MEASURES if spec.expected_score else ["information"]
    return {measure: plots.bank_reach(spec, snapshot, measure) for measure in drawn}


def _bound_rows(formset: BaseFormSet, reached: dict[Any, Any], notes: Notes) -> list[dict[str, Any]]:
    rows = []
    for form in formset:
        # A standard error and the bank's reach are those of a whole form.
        stored = {} if form.initial.get("where") or form.initial.get("section") else form.initial
        rows.append(
            {
                "form": form,
                "error": words.standard_errors(stored.get("min"), stored.get("max")),
                "reach": words.amount(*(round(end, 1) for end in ends))
                if (ends := reached.get(stored.get("theta")))
                else "",
                "notes": notes.get(f"{formset.prefix}.{form.initial.get('place')}", []),
            }
        )
    return rows


def _domain_rows(formset: BaseBoundFormSet, notes: Notes) -> list[dict[str, Any]]:
    return [
        {
            "name": domain.name,
            "bounds": bounds,
            "field": formset.removal_field(domain),
            "is_removed": formset.is_removed(domain),
            "notes": [note for bound in bounds for note in notes.get(f"{formset.prefix}.{bound['place']}", [])],
        }
        for domain, bounds in formset.domains.items()
    ]


def _rule_row(blueprint: Blueprint, rule: Rule, snapshot: Snapshot | None, notes: list[Note]) -> dict[str, Any]:
    row: dict[str, Any] = {"rule": rule, "notes": notes}
    try:
        spec = frame_of(blueprint).applied(rule_spec(rule))
        row["sentence"] = spec.in_words()
        if snapshot:
            row["matches"] = matches_in_words(spec, snapshot)
    except UserError as error:
        row["error"] = str(error)
    return row
