"""What assembly can do to a pool: report on it, extend it, verify it, replace an item in it, and delete it."""

from functools import partial

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

import itembank
from assembly.admin import plots
from assembly.admin.generate_form import GenerateForm
from assembly.admin.jobs import live_fragment, waiting
from assembly.admin.pool_panels import findings
from assembly.admin.replacing import replace_view
from assembly.admin.runs import ask_for_run
from assembly.blueprints.files import write_toml
from assembly.jobs import queue_job
from assembly.models import Job
from assembly.models.run import ACTIVE
from assembly.pools import deletion_refusal, request_deletion
from itembank.access import CHANGE_POOL, VIEW_FORM
from itembank.admin.base import GET, POST, QUESTION
from itembank.admin.pools.pool import pool_admin
from itembank.audit import Action, Actor
from itembank.formatting import number
from itembank.hooks import register_pool_action
from itembank.models import AuditEntry, Pool
from itembank.pools.delivery.edits import edited_items


def jobs_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    return live_fragment(request, "waiting.html", waiting(pool.jobs.all()))


def report_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    context = findings(pool)
    return pool_admin().page(
        request,
        "assembly/report.html",
        _("Report on the pool “%s”") % pool.name,
        pool,
        **context,
        more_figures=render_to_string("assembly/fragments/attained.html", context),
        bounds=plots.bounds_against(pool, context["spec"]),
        replacements=AuditEntry.objects.filter(pool=pool, action=Action.REPLACE).order_by("pk"),
        toml=write_toml(context["spec"]),
        now=timezone.now(),
        version=itembank.__version__,
    )


def extend_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    lead = [
        _("New forms follow the pool’s own blueprint and items, and keep the overlap limit against its %s forms.")
        % number(pool.form_count),
        _("The pool stays in use during the run."),
    ]
    if "objective" in pool.summary:
        lead.append(_("They must be as good as the existing forms, so the bank may allow few or none."))
    if missing := pool.missing_count:
        short = ngettext(
            "It has %s usable form fewer than was asked for.",
            "It has %s usable forms fewer than were asked for.",
            missing,
        )
        lead.insert(0, short % number(missing))
    edited = _("Items have been edited in the bank. New forms show them as the pool froze them: see its Edits.")
    warnings = [edited] if edited_items().filter(pool=pool).exists() else []
    page = {"title": _("Extend “%s”") % pool, "lead": lead, "warnings": warnings, "button": _("Extend")}
    return ask_for_run(
        pool_admin(), request, GenerateForm(request.POST or None, pool=pool), {"pool": pool}, under=pool, **page
    )


def queue_view(kind: str, request: HttpRequest, pool: Pool) -> None:
    if not pool.jobs.filter(kind=kind, state__in=ACTIVE).exists():
        queue_job(kind=kind, pool=pool)


def delete_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    """The admin's own confirmation would load every form."""
    pages = pool_admin()
    if request.method == "POST":
        request_deletion(pool=pool, actor=Actor.of_user(request.user))
        pages.log_deletions(request, [pool])  # type: ignore[arg-type]
        pages.message_user(request, _("The pool “%s” is being deleted.") % pool)
        return HttpResponseRedirect(pages.url("itembank_pool_changelist"))
    if refusal := deletion_refusal(pool):
        return pages.page(request, QUESTION, _("“%s” cannot be deleted") % pool, pool, lead=[refusal])
    lead = [
        _("Its %s forms will be deleted permanently. The bank, its items and the blueprint are kept.")
        % number(pool.form_count)
    ]
    title, button = _("Delete “%s”?") % pool, _("Yes, delete the pool")
    return pages.page(request, QUESTION, title, pool, lead=lead, button=button, danger=True)


register_pool_action("report", report_view, label=gettext_lazy("Report"), permissions=(), methods=GET)
register_pool_action(
    "extend",
    extend_view,
    label=gettext_lazy("Extend"),
    permissions=(CHANGE_POOL, "assembly.add_run"),
    methods=GET + POST,
)
register_pool_action("verify", partial(queue_view, Job.Kind.VERIFY_POOL), label=gettext_lazy("Verify again"))
register_pool_action("recheck", partial(queue_view, Job.Kind.RECHECK_POOL))
register_pool_action("jobs", jobs_view, permissions=(), methods=GET, statuses=Pool.Status.values)
register_pool_action(
    "replace",
    replace_view,
    permissions=(VIEW_FORM, CHANGE_POOL),
    methods=GET + POST,
    path="forms/<int:number>/replace/<int:position>/",
)
register_pool_action(
    "delete",
    delete_view,
    permissions=("itembank.delete_pool",),
    methods=GET + POST,
    statuses=Pool.Status.values,
)
