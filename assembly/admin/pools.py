"""The pool page, its report, and what a coordinator does to a pool."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

import itembank
from assembly.admin import plots, words
from assembly.admin.base import GET, POST
from assembly.admin.edit_pages import EditPages
from assembly.admin.export_pages import ExportPages
from assembly.admin.form_pages import FormPages, finished
from assembly.admin.generate_form import GenerateForm
from assembly.admin.print_pages import PrintPages
from assembly.admin.replace_pages import ReplacePages
from assembly.admin.runs import ask_for_run
from assembly.admin.side_by_side import side_by_side
from assembly.admin.withdrawal_pages import WithdrawalPages
from assembly.blueprints.files import write_toml
from assembly.blueprints.spec import BlueprintSpec
from assembly.jobs import queue_job
from assembly.models import Job
from assembly.models.run import ACTIVE, State
from assembly.pools import deletion_refusal, request_deletion
from itembank.admin.site import admin_site
from itembank.audit import Action, Actor
from itembank.models import AuditEntry, Pool
from itembank.pools.delivery.edits import edit_counts, edited_items
from itembank.pools.delivery.overlap import compare_with_others
from itembank.pools.delivery.publishing import close_pool, publish_pool, publishing_warnings, retire_pool, set_reuse

FIELD_TEST_ITEMS_LISTED = 200


def findings(pool: Pool) -> dict[str, Any]:
    """What the page and the report share. Only a small pool's forms are read: the rest was stored with it."""
    spec = BlueprintSpec.from_dict(pool.blueprint)
    small = side_by_side(pool, spec)
    return {
        "pool": pool,
        "spec": spec,
        "fairness": pool.summary.get("fairness"),
        "first_run": pool.runs.filter(extends=False).select_related("blueprint").first(),
        "limits": words.limits_in_words(spec),
        "rules": [(rule, rule.in_words()) for rule in spec.rules_in_force().values()],
        "curves": plots.pool_curves(pool, spec),
        "small": small,
        "exposure_chart": None if small else plots.exposure(pool),
        "overlap_chart": None if small else plots.overlap(pool),
        "coverages": sorted(pool.summary.get("coverage", ()), key=lambda coverage: len(coverage["values"])),
        "field_test": _field_test(pool) if pool.field_test_count else None,
    }


def _field_test(pool: Pool) -> dict[str, Any]:
    items = pool.items.filter(field_test=True).order_by("code")
    items = items.annotate(delivered=F("item__exposure_count"), present_model=F("item__model"))
    rows = list(items[: FIELD_TEST_ITEMS_LISTED + 1])
    return {"items": rows[:FIELD_TEST_ITEMS_LISTED], "more": len(rows) > FIELD_TEST_ITEMS_LISTED}


@admin.register(Pool, site=admin_site())
class PoolAdmin(FormPages, ExportPages, WithdrawalPages, EditPages, ReplacePages, PrintPages):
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
            self.route("<int:pk>/close/", self.close_view, "itembank.publish_pool"),
            self.route("<int:pk>/retire/", self.retire_view, "itembank.publish_pool"),
            self.route("<int:pk>/extend/", self.extend_view, "itembank.change_pool", "assembly.add_run"),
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
            context |= findings(pool) | {
                "has_token": any(token.is_in_force for token in pool.tokens.all()),
                "edit_count": edit_counts(Pool.objects.filter(pk=pool.pk))[pool.pk],
                "reservations": pool.reservations.filter(released_at=None).order_by("pk"),
            }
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
            replacements=AuditEntry.objects.filter(pool=pool, action=Action.REPLACE).order_by("pk"),
            toml=write_toml(context["spec"]),
            now=timezone.now(),
            version=itembank.__version__,
        )

    def publish_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("Delivery systems that hold a token for this pool can then hand its forms to candidates."),
                _("Its content is frozen: a later edit in the bank reaches candidates only if you accept it."),
                _("You can close the pool at any time. Once a candidate has had a form, the pool cannot be deleted."),
            ]
            if pool.needs_recheck:
                lead.append(_("Some of its items have been recalibrated, and it has not been re-checked since."))
            comparisons = compare_with_others(finished(pool))
            lead += [one.detail for one in comparisons if one.holds]
            warnings = publishing_warnings(pool) + [one.detail for one in comparisons if not one.holds]
            title = _("Publish “%s”?") % pool
            return self.page(request, "question.html", title, pool, lead=lead, warnings=warnings, button=_("Publish"))
        publish_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is published."))
        for comparison in compare_with_others(pool):
            self.message_user(request, comparison.detail, "info" if comparison.holds else "warning")
        return self.back_to(pool)

    def close_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("No more forms are assigned or reserved. You can reopen the pool."),
                _("Its delivery systems can still fetch forms, report their use and score them."),
            ]
            return self.page(request, "question.html", _("Close “%s”?") % pool, pool, lead=lead, button=_("Close"))
        close_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is closed."))
        return self.back_to(pool)

    def retire_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("Delivery systems lose sight of the pool at once. Its records stay, and you can publish it again.")
            ]
            title = _("Retire “%s”?") % pool
            return self.page(request, "question.html", title, pool, lead=lead, button=_("Retire"), danger=True)
        retire_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is retired."))
        return self.back_to(pool)

    def extend_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        lead = [
            _("New forms follow the pool’s own blueprint and items, and keep the overlap limit against its %s forms.")
            % words.number(pool.form_count),
            _("The pool stays in use meanwhile."),
        ]
        if "objective" in pool.summary:
            lead.append(_("They must be as good as the forms that it has, so the bank may have few or none to give."))
        if missing := pool.missing_count:
            short = ngettext("It is %s form short.", "It is %s forms short.", missing)
            lead.insert(0, short % words.number(missing))
        edited = _("Items have been edited in the bank. New forms show them as the pool froze them: see its Edits.")
        warnings = [edited] if edited_items().filter(pool=pool).exists() else []
        page = {"title": _("Extend “%s”") % pool, "lead": lead, "warnings": warnings, "button": _("Extend")}
        return ask_for_run(
            self, request, GenerateForm(request.POST or None, pool=pool), {"pool": pool}, under=pool, **page
        )

    def verify_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        return self._queue(request, pool, Job.Kind.VERIFY_POOL)

    def recheck_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        return self._queue(request, pool, Job.Kind.RECHECK_POOL)

    def _queue(self, request: HttpRequest, pool: Pool, kind: str) -> HttpResponse:
        if not pool.jobs.filter(kind=kind, state__in=ACTIVE).exists():
            queue_job(kind=kind, pool=finished(pool))
        return self.back_to(pool)

    def reuse_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        set_reuse(pool=pool, reuse_forms=request.POST.get("reuse") == "yes", actor=Actor.of_user(request.user))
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
                request_deletion(pool=pool, actor=Actor.of_user(request.user))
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
