"""The blueprint page and its buttons."""

from contextlib import nullcontext
from copy import copy
from dataclasses import replace
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.admin.blueprint_forms import BlueprintForm
from assembly.admin.blueprint_page import (
    MOST_SECONDS,
    current_jobs,
    forecast,
    is_current,
    page_context,
    result_of,
)
from assembly.admin.blueprint_sources import ImportForm, SuggestForm
from assembly.admin.blueprint_state import blueprint_state, held
from assembly.admin.generate_form import GenerateForm
from assembly.admin.jobs import live_fragment, waiting
from assembly.admin.new_blueprint import NewBlueprintForm
from assembly.admin.rule_pages import CHANGE, RulePages
from assembly.admin.runs import ask_for_run
from assembly.admin.structure_pages import StructurePages
from assembly.admin.writing_plans import PlanForm
from assembly.blueprints.files import write_toml
from assembly.blueprints.limits import check_entries
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.blueprints.stored import (
    create_blueprint,
    duplicate_blueprint,
    lock_blueprint,
    replace_blueprint,
    snapshot_for,
    spec_of,
)
from assembly.blueprints.versions import version_of
from assembly.diagnosis import apply_edits
from assembly.diagnosis.pool_size import LIKELY
from assembly.fairness.implausible import MOST_NAMED, exclusion_of, implausible_items
from assembly.jobs import queue_job
from assembly.models import Blueprint, Job, WritingPlan
from assembly.models.run import ACTIVE
from itembank.access import access_of
from itembank.admin.base import GET, POST, QUESTION, as_key, likely_bank, require
from itembank.admin.filters import BankFilter
from itembank.admin.site import admin_site
from itembank.admin.stale import Shown
from itembank.admin.unsaved import unsaved_text
from itembank.conditions.spelling import listed
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.locks import locking

ADD = "assembly.add_blueprint"
# Buttons that save the page first, and then open another.
NEXT_PAGES = ("add_rule", "sections", "outline", "suggest", "generate", "import_into", "plan")


@admin.register(Blueprint, site=admin_site())
class BlueprintAdmin(StructurePages, RulePages):
    list_display = ["name", "bank", "length", "rule_count", "updated_at"]
    list_filter = [BankFilter]
    actions = None
    list_select_related = ["bank"]
    search_fields = ["name"]
    ordering = ["name"]
    change_list_template = "assembly/blueprint_list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Blueprint]:
        return super().get_queryset(request).annotate(rules_held=Count("rules"))

    @admin.display(description=gettext_lazy("rules"), ordering="rules_held")
    def rule_count(self, blueprint: Any) -> int:
        return blueprint.rules_held

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("import/", self.import_view, ADD),
            self.route("<int:pk>/import/", self.import_into_view, CHANGE),
            self.route("<int:pk>/export/", self.export_view, methods=GET),
            self.route("<int:pk>/duplicate/", self.duplicate_view, ADD, methods=POST),
            self.route("<int:pk>/jobs/", self.jobs_view, methods=GET),
            self.route("<int:pk>/check/", self.check_view, CHANGE, methods=POST),
            self.route("<int:pk>/suggest/", self.suggest_view, CHANGE),
            self.route("<int:pk>/plan/", self.plan_view, CHANGE),
            self.route("<int:pk>/accept/", self.accept_view, CHANGE, methods=POST),
            self.route("<int:pk>/exclude-implausible/", self.exclude_implausible_view, CHANGE),
            self.route("<int:pk>/delete/", self.remove_view, "assembly.delete_blueprint", name="delete"),
            self.route("<int:pk>/generate/", self.generate_view, "assembly.add_run"),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        require(self.has_add_permission(request))
        form = NewBlueprintForm(request.POST or None, access=access_of(request), initial={"bank": likely_bank(request)})
        if form.is_valid():
            with self.reporting_mistakes(request, form), locking():
                blueprint = create_blueprint(name=form.instance.name, bank=form.instance.bank, spec=form.spec)
                self.log_addition(request, blueprint, [{"added": {}}])
                if form.needs_bounds:
                    self._queue(blueprint, Job.Kind.SUGGEST_BOUNDS, apply=True)
                return self.back_to(blueprint)
        title, button = _("Write a blueprint"), _("Continue")
        return self.page(
            request,
            "assembly/blueprint_add.html",
            title,
            form=form,
            button=button,
            has_bank=bool(access_of(request).bank_ids),
        )

    def own_page(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        access, editable = access_of(request), self.has_change_permission(request, blueprint)
        if request.method != "POST":
            form = BlueprintForm(unsaved_text(request), instance=copy(blueprint), access=access, editable=editable)
        elif not editable:
            raise PermissionDenied
        else:
            with locking():
                # A copy, since a form writes even refused values to its instance.
                form = BlueprintForm(request.POST, instance=lock_blueprint(blueprint), access=access)
                if form.is_valid():
                    with self.reporting_mistakes(request, form):
                        if form.is_edited():
                            self._save(request, form)
                        return self._go_on(request, form.instance)
        awaited = blueprint.jobs.filter(kind=Job.Kind.SUGGEST_BOUNDS, state__in=ACTIVE).order_by("pk").last()
        progress = waiting(blueprint.jobs.all())
        pools = access.rows(Pool).filter(runs__blueprint=blueprint, runs__extends=False, status__in=Pool.FINISHED)
        return self.page(
            request,
            "assembly/blueprint.html",
            blueprint.name,
            editable=editable,
            awaited=awaited.pk if awaited else as_key(request.POST.get("awaited")),
            plan=WritingPlan.objects.filter(bank=blueprint.bank_id, name=blueprint.name).first(),
            pools=pools.only("name", "status", "form_count").order_by("-pk")[:20],
            **page_context(blueprint, form),
            **progress,
        )

    def _save(self, request: HttpRequest, form: BlueprintForm) -> None:
        suggestions = form.instance.jobs.filter(kind=Job.Kind.SUGGEST_BOUNDS)
        # It may have ended since the page was opened, with a result that nobody has seen.
        unseen = suggestions.filter(pk=as_key(request.POST.get("awaited")) or 0).exclude(state__in=ACTIVE).first()
        was_current = unseen and is_current(unseen, lock_blueprint(form.instance))
        self.done(request, blueprint := form.save(), _("Saved the blueprint."))
        if form.objective_followed:
            self.message_user(request, _("The objective aimed at the old cut score, so it now aims at the new one."))
        if unseen and was_current and not is_current(unseen, blueprint):
            chosen = {measure: unseen.result.get("applied", {}).get(measure) for measure in MEASURES}
            with self.reporting_mistakes(request):
                self._queue(blueprint, unseen.kind, **{**unseen.arguments, "replaces": chosen})

    def _go_on(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        button = request.POST.get("then")
        if button == "check":
            with self.reporting_mistakes(request):
                self._queue(blueprint, Job.Kind.CHECK_BLUEPRINT)
        if button in NEXT_PAGES:
            return HttpResponseRedirect(self.url(f"assembly_blueprint_{button}", blueprint.pk))
        return self.back_to(blueprint)

    def _queue(self, blueprint: Blueprint, kind: str, **arguments: Any) -> None:
        queue_job(kind=kind, blueprint=blueprint, arguments={**arguments, "digest": version_of(blueprint)})

    def jobs_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        return live_fragment(request, "waiting.html", waiting(blueprint.jobs.all()))

    def check_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        seconds = min(as_key(request.POST.get("seconds")) or 0, MOST_SECONDS)
        self._queue(blueprint, Job.Kind.CHECK_BLUEPRINT, **({"seconds": seconds} if seconds else {}))
        return self.back_to(blueprint)

    def suggest_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        form = SuggestForm(request.POST or None, blueprint=blueprint)
        if form.is_valid():
            self._queue(blueprint, Job.Kind.SUGGEST_BOUNDS, **form.arguments())
            return self.back_to(blueprint)
        return self.page(
            request, "assembly/suggest.html", _("Suggest bounds"), blueprint, form=form, button=_("Suggest")
        )

    def plan_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        form = PlanForm(request.POST or None, blueprint)
        if form.is_valid():
            self._queue(blueprint, Job.Kind.PLAN_BANK, **form.cleaned_data)
            return self.back_to(blueprint)
        lead = [
            _("This finds the fewest new items, by content and difficulty, with which forms can keep an exposure."),
            _("The bank’s item writers see the plan on their home page, in place of any earlier one."),
        ]
        return self.page(request, QUESTION, _("Plan what to write"), blueprint, form=form, lead=lead, button=_("Plan"))

    def accept_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        """Takes the suggested bounds, or one of the changes that a check offered."""
        with held(request, blueprint) as blueprint:
            try:
                spec, message = _offered(blueprint, request.POST.get("job"), request.POST.get("change"))
            except UserError as error:
                # The job's version decides. The page's state only tells the user what has changed.
                if not (shown := Shown(request.POST, blueprint_state(blueprint))).is_stale:
                    raise
                return self.page(request, QUESTION, _("Nothing was applied"), blueprint, lead=[error], shown=shown)
            blueprint = replace_blueprint(blueprint=blueprint, spec=spec)
            self.done(request, blueprint, message)
            self._queue(blueprint, Job.Kind.CHECK_BLUEPRINT)
        return self.back_to(blueprint)

    def exclude_implausible_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        """By the bank's parameters as they are now, since some may have been corrected."""
        with held(request, blueprint) as blueprint:
            spec = spec_of(blueprint)
            if not (items := implausible_items(spec, snapshot_for(spec, blueprint.bank))):
                self.message_user(request, _("This blueprint uses no item with implausible parameters."))
                return self.back_to(blueprint)
            shown = Shown(request.POST, {_("Items"): (codes := [item["id"] for item in items])})
            if request.method == "POST" and not shown.is_stale:
                check_entries("rules", len(spec.rules) + 1)
                spec = replace(spec, rules=(*spec.rules, exclusion_of(items)))
                blueprint = replace_blueprint(blueprint=blueprint, spec=spec)
                message = _("Added a rule that keeps these items out of new pools: %s.")
                self.done(request, blueprint, message % listed(codes, MOST_NAMED))
                self._queue(blueprint, Job.Kind.CHECK_BLUEPRINT)
                return self.back_to(blueprint)
        named = listed([f"{item['id']} ({item['remark']})" for item in items], len(items))
        lead = [_("This adds a rule that keeps these items out of new pools: %s.") % named]
        title = _("Exclude implausible items from “%s”?") % blueprint
        return self.page(request, QUESTION, title, blueprint, lead=lead, shown=shown, button=_("Exclude them"))

    def generate_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        warnings, check = [], result_of(current_jobs(blueprint).get(Job.Kind.CHECK_BLUEPRINT))
        if check.get("verdict") == "impossible":
            warnings.append(_("The last check found that no form can meet this blueprint. Go back and fix it first."))
        if blueprint.jobs.filter(kind=Job.Kind.SUGGEST_BOUNDS, state__in=ACTIVE).exists():
            warnings.append(_("Bounds are still being calculated, and a run that starts now will not have them."))
        of_fairness, size = forecast(blueprint, check)
        warnings += of_fairness
        form = GenerateForm(request.POST or None, blueprint=blueprint)
        if size:
            form.fields["forms"].help_text = f"{form.fields['forms'].help_text} {size.in_words(None)}"
            if blueprint.forms and size.verdict(blueprint.forms) != LIKELY:
                warnings.append(size.in_words(blueprint.forms))
        return ask_for_run(
            self,
            request,
            form,
            {"blueprint": blueprint},
            lambda: blueprint_state(blueprint),
            title=_("Generate forms"),
            under=blueprint,
            lead=[
                _("This makes a new pool from the blueprint “%s”. Nobody can use it until you publish it.") % blueprint
            ],
            warnings=warnings,
            button=_("Generate"),
        )

    def duplicate_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        copy = duplicate_blueprint(blueprint=blueprint)
        self.done(request, copy, _("This is a copy of “%s”.") % blueprint)
        return self.back_to(copy)

    def export_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        response = HttpResponse(write_toml(spec_of(blueprint)), content_type="application/toml; charset=utf-8")
        name = f"{slugify(blueprint.name, allow_unicode=True) or 'blueprint'}.toml"
        response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
        return response

    def import_view(self, request: HttpRequest) -> HttpResponse:
        return self.import_into_view(request, None)

    def import_into_view(self, request: HttpRequest, into: Blueprint | None) -> HttpResponse:
        data = request.POST if request.method == "POST" else None
        form = ImportForm(
            data, request.FILES or None, access=access_of(request), into=into, initial={"bank": likely_bank(request)}
        )
        with held(request, into) if into else nullcontext() as form.into:
            shown = Shown(data, blueprint_state(into)) if into else None
            if form.is_valid() and not (shown and shown.is_stale):
                with self.reporting_mistakes(request, form), locking():
                    return self._import(request, form)
        title = _("Import into “%s”") % into if into else _("Import a blueprint")
        return self.page(request, QUESTION, title, into, form=form, shown=shown, button=_("Import"))

    def _import(self, request: HttpRequest, form: ImportForm) -> HttpResponse:
        if form.into:
            blueprint = replace_blueprint(blueprint=form.into, spec=form.spec())
        else:
            blueprint = create_blueprint(
                name=form.cleaned_data["name"], bank=form.cleaned_data["bank"], spec=form.spec()
            )
        self.done(request, blueprint, _("Imported the blueprint."))
        for note in form.notes:
            self.message_user(request, note, messages.WARNING)
        self._queue(blueprint, Job.Kind.CHECK_BLUEPRINT)
        return self.back_to(blueprint)

    def remove_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        with held(request, blueprint) as blueprint:
            shown = Shown(request.POST, blueprint_state(blueprint))
            if request.method == "POST" and not shown.is_stale:
                self.log_deletions(request, [blueprint])  # type: ignore[arg-type]
                blueprint.delete()
                self.message_user(request, _("Deleted the blueprint “%s”.") % blueprint, messages.SUCCESS)
                return HttpResponseRedirect(self.url("assembly_blueprint_changelist"))
        lead = [_("Its bounds and rules are deleted with it. Pools and runs keep their own copy.")]
        title, button = _("Delete the blueprint “%s”?") % blueprint, _("Yes, delete the blueprint")
        return self.page(request, QUESTION, title, blueprint, lead=lead, shown=shown, button=button, danger=True)


def _offered(blueprint: Blueprint, job_id: str | None, change: str | None) -> tuple[BlueprintSpec, str]:
    spec = spec_of(blueprint)
    for kind, job in current_jobs(blueprint).items():
        if str(job.pk) != job_id or not (result := result_of(job)):
            continue
        if kind == Job.Kind.SUGGEST_BOUNDS:
            bounds = {measure: result[measure] for measure in MEASURES if measure in result}
            return BlueprintSpec.from_dict(result.get("blueprint") or {**spec.as_dict(), **bounds}), _(
                "Applied the suggested bounds."
            )
        for place, offer in enumerate(result.get("changes", ())):
            if str(place) == change:
                return apply_edits(spec, offer["edits"]), _("Applied: %s") % offer["text"]
    raise UserError(_("The blueprint has changed since that was calculated, so nothing was applied. Try again."))
