"""The pool page, its report, and what a coordinator does to a pool."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import itembank
from assembly.admin import plots, words
from assembly.admin.base import GET, POST
from assembly.admin.form_pages import FormPages
from assembly.admin.generate_form import GenerateForm
from assembly.admin.runs import ask_for_run
from assembly.blueprints.files import write_toml
from assembly.blueprints.spec import BlueprintSpec
from assembly.jobs import queue_job
from assembly.models import Job
from assembly.models.run import ACTIVE, State
from assembly.pools import deletion_refusal, request_deletion
from itembank.admin.site import admin_site
from itembank.delivery.publishing import publish_pool, publishing_warnings, retire_pool, set_reuse
from itembank.exporting import FORMATS, export_response
from itembank.models import Pool

FORMAT_LABELS = {
    "wide": gettext_lazy("Spreadsheet (CSV): a row for each form, with its item ids in order"),
    "csv": gettext_lazy("Long table (CSV): a row for each item of each form"),
    "jsonl": gettext_lazy("JSON Lines: forms, with the parameters to score them"),
    "tables": gettext_lazy("Conversion tables (CSV): what each raw score on each form is worth"),
    "qti21": gettext_lazy("QTI 2.1 package: questions, keys and images, for a delivery system"),
    "qti30": gettext_lazy("QTI 3.0 package: questions, keys and images, for a delivery system"),
}


class ExportForm(forms.Form):
    format = forms.ChoiceField(label=gettext_lazy("Format"), widget=forms.RadioSelect, initial="wide")
    first = forms.IntegerField(
        label=gettext_lazy("Only the first so many forms"),
        min_value=1,
        required=False,
        help_text=gettext_lazy("Leave it empty for all. Withdrawn forms are always left out."),
    )

    def __init__(self, data: Any, *, with_content: bool) -> None:
        super().__init__(data)
        offered = [name for name in FORMAT_LABELS if with_content or not FORMATS[name].has_content]
        self.fields["format"].choices = [(name, FORMAT_LABELS[name]) for name in offered]  # type: ignore[attr-defined]


def finished(pool: Pool) -> Pool:
    if pool.status not in Pool.FINISHED:
        raise Http404
    return pool


def findings(pool: Pool) -> dict[str, Any]:
    """What the page and the report share. All of it was stored with the pool: no form is read."""
    spec = BlueprintSpec.from_dict(pool.blueprint)
    return {
        "pool": pool,
        "spec": spec,
        "fairness": pool.summary.get("fairness"),
        "first_run": pool.runs.filter(extends=False).select_related("blueprint").first(),
        "limits": words.limits_in_words(spec),
        "rules": [(rule, rule.in_words()) for rule in spec.rules_in_force().values()],
        "curves": plots.pool_curves(pool, spec),
        "exposure_chart": plots.exposure(pool),
        "overlap_chart": plots.overlap(pool),
        "coverages": sorted(pool.summary.get("coverage", ()), key=lambda coverage: len(coverage["values"])),
    }


@admin.register(Pool, site=admin_site())
class PoolAdmin(FormPages):
    list_display = ["name", "bank", "shown_status", "forms", "used", "left", "created_at"]
    list_filter = ["status", "needs_recheck", "bank"]
    list_select_related = ["bank"]
    search_fields = ["name"]
    ordering = ["-pk"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Pool]:
        return super().get_queryset(request).defer("blueprint", "summary", "verification", "recheck")

    @admin.display(description=gettext_lazy("status"), ordering="status")
    def shown_status(self, pool: Pool) -> str:
        return words.badge(pool.status, pool.get_status_display())

    @admin.display(description=gettext_lazy("forms"), ordering="form_count")
    def forms(self, pool: Pool) -> str:
        return words.number(pool.form_count)

    @admin.display(description=gettext_lazy("used"), ordering="used_count")
    def used(self, pool: Pool) -> str:
        return words.number(pool.used_count)

    @admin.display(description=gettext_lazy("left"), ordering="left_count")
    def left(self, pool: Pool) -> str:
        return words.number(pool.left_count)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/jobs/", self.jobs_view, methods=GET),
            self.route("<int:pk>/report/", self.report_view, methods=GET),
            self.route("<int:pk>/publish/", self.publish_view, "itembank.publish_pool"),
            self.route("<int:pk>/retire/", self.retire_view, "itembank.publish_pool"),
            self.route("<int:pk>/extend/", self.extend_view, "itembank.change_pool", "assembly.add_run"),
            self.route("<int:pk>/export/", self.export_view, "itembank.export_pool", methods=GET),
            self.route("<int:pk>/verify/", self.verify_view, "itembank.change_pool", methods=POST),
            self.route("<int:pk>/recheck/", self.recheck_view, "itembank.change_pool", methods=POST),
            self.route("<int:pk>/reuse/", self.reuse_view, "itembank.change_pool", methods=POST),
            *super().get_urls(),
        ]

    def own_page(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        waiting = self.waiting(pool.jobs.all())
        pool = Pool.objects.filter(pk=pool.pk).first() or pool
        last_job = pool.jobs.order_by("pk").last()
        context = {
            "pool": pool,
            "is_finished": pool.status in Pool.FINISHED,
            "failed_job": last_job if last_job and last_job.state == State.FAILED else None,
            **waiting,
        }
        runs = pool.runs.only("pool", "pool_name")
        if pool.status in Pool.FINISHED:
            context |= findings(pool) | {"has_token": pool.tokens.filter(revoked_at=None).exists()}
            runs = runs.filter(state__in=ACTIVE)
        return self.page(request, "pool.html", pool.name, run=runs.order_by("pk").last(), **context)

    def jobs_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        return self.live_fragment(request, "waiting.html", self.waiting(pool.jobs.all()))

    def report_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        context = findings(finished(pool))
        return self.page(
            request,
            "report.html",
            _("Report on the pool “%s”") % pool.name,
            pool,
            **context,
            bounds=plots.bounds_against(pool, context["spec"]),
            toml=write_toml(context["spec"]),
            now=timezone.now(),
            version=itembank.__version__,
        )

    def publish_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("Delivery systems that hold a token for this pool can then hand its forms to candidates."),
                _("You can retire the pool at any time. Once a candidate has had a form, the pool cannot be deleted."),
            ]
            if pool.needs_recheck:
                lead.append(_("Some of its items have been recalibrated, and it has not been re-checked since."))
            title, warnings = _("Publish “%s”?") % pool, publishing_warnings(pool)
            return self.page(request, "question.html", title, pool, lead=lead, warnings=warnings, button=_("Publish"))
        publish_pool(pool=pool)
        self.done(request, pool, _("The pool is published."))
        return self.back_to(pool)

    def retire_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("Delivery systems lose sight of the pool at once. Its records stay, and you can publish it again.")
            ]
            title = _("Retire “%s”?") % pool
            return self.page(request, "question.html", title, pool, lead=lead, button=_("Retire"), danger=True)
        retire_pool(pool=pool)
        self.done(request, pool, _("The pool is retired."))
        return self.back_to(pool)

    def extend_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        lead = [
            _("New forms follow the pool’s own blueprint and items, and keep the overlap limit against its %s forms.")
            % words.number(pool.form_count),
            _("The pool stays in use meanwhile."),
        ]
        form, title = GenerateForm(request.POST or None), _("Extend “%s”") % pool
        return ask_for_run(self, request, form, {"pool": pool}, title=title, under=pool, lead=lead, button=_("Extend"))

    def export_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        form = ExportForm(request.GET or None, with_content=request.user.has_perm("itembank.view_item"))
        if form.is_valid():
            with self.reporting_mistakes(request, form):
                response = export_response(pool, **form.cleaned_data)
                self.log_change(request, pool, _("Exported as %s.") % form.cleaned_data["format"])
                return response
        title = _("Export “%s”") % pool
        return self.page(request, "question.html", title, pool, form=form, method="get", button=_("Download"))

    def verify_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        return self._queue(request, pool, Job.Kind.VERIFY_POOL)

    def recheck_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        return self._queue(request, pool, Job.Kind.RECHECK_POOL)

    def _queue(self, request: HttpRequest, pool: Pool, kind: str) -> HttpResponse:
        if not pool.jobs.filter(kind=kind, state__in=ACTIVE).exists():
            queue_job(kind=kind, pool=finished(pool))
        return self.back_to(pool)

    def reuse_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        set_reuse(pool=pool, reuse_forms=request.POST.get("reuse") == "yes")
        if pool.reuse_forms:
            self.done(request, pool, _("Once the pool is spent, it will reuse its least-used forms."))
        else:
            self.done(request, pool, _("No form will be handed out again."))
        return self.back_to(pool)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """The admin's own confirmation would load every form."""
        if not request.user.has_perms(["itembank.view_pool", "itembank.delete_pool"]):
            raise PermissionDenied
        if (pool := self.get_object(request, object_id)) is None:
            raise Http404
        if request.method == "POST":
            with self.reporting_mistakes(request):
                request_deletion(pool=pool)
                self.log_deletions(request, [pool])  # type: ignore[arg-type]
                self.message_user(request, _("The pool “%s” is being deleted.") % pool)
                return HttpResponseRedirect(self.crumbs(None)[0][1])
            return self.back_to(pool)
        if refusal := deletion_refusal(pool):
            return self.page(request, "question.html", _("“%s” cannot be deleted") % pool, pool, lead=[refusal])
        lead = [
            _("Its %s forms go for good. The bank, its items and the blueprint stay.") % words.number(pool.form_count)
        ]
        title, button = _("Delete “%s”?") % pool, _("Yes, delete the pool")
        return self.page(request, "question.html", title, pool, lead=lead, button=button, danger=True)
