"""What assembly can do to a pool: report on it, extend it, verify it, replace an item in it, and delete it."""

from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np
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
from assembly.models.run import ACTIVE, State
from assembly.pools import deletion_refusal, request_deletion
from assembly.pools.withdrawing import in_words, withdraw_outside
from itembank.access import CHANGE_POOL, PUBLISH_POOL, VIEW_FORM
from itembank.admin.base import GET, POST, QUESTION
from itembank.admin.pools.pool import pool_admin
from itembank.admin.stale import Shown
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.formatting import number
from itembank.hooks import register_pool_action
from itembank.models import AuditEntry, Pool, ReleasedForm
from itembank.pools.delivery.edits import edited_items
from itembank.pools.standing import Standing
from itembank.storage.locks import locked, locking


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
    if Standing(pool).drift:
        warnings.append(
            _("The bank has changed. New forms use the values that the pool froze, so re-check it afterwards.")
        )
    if pool.runs.filter(state=State.FAILED, checkpoint__isnull=False).exists():
        warnings.append(
            _("An earlier extension failed and can be resumed. A new one discards the forms that it found.")
        )

    def state() -> dict[Any, Any]:
        return _size_and_status(pool) | {_("Forms withdrawn"): pool.withdrawn_count}

    page = {"title": _("Extend “%s”") % pool, "lead": lead, "warnings": warnings, "button": _("Extend")}
    form = GenerateForm(request.POST or None, pool=pool)
    return ask_for_run(pool_admin(), request, form, {"pool": pool}, state, under=pool, **page)


def _size_and_status(pool: Pool) -> dict[Any, Any]:
    return {_("Status"): pool.get_status_display(), _("Forms"): pool.form_count}


def withdraw_outside_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    pages, standing = pool_admin(), Standing(pool)
    if standing.needs_recheck:
        raise UserError(_("Nothing was withdrawn, because the bank or the pool has changed. Re-check the pool first."))
    if not len(numbers := standing.outside):
        raise UserError(_("There is nothing to withdraw: every form that violates a bound or rule is withdrawn."))
    reserved = pool.stored_forms.filter(reservation__isnull=False).values_list("number", flat=True)
    printed = np.intersect1d(numbers, np.fromiter(reserved, dtype=np.int64))
    state = {_("Number of forms"): len(numbers), _("Forms"): numbers.tolist(), _("Reserved forms"): printed.tolist()}
    shown = Shown(request.POST, state)
    if request.method == "POST" and not shown.is_stale:
        count = withdraw_outside(pool=pool, numbers=numbers, actor=Actor.of_user(request.user))
        done = ngettext("%s form was withdrawn.", "%s forms were withdrawn.", count) % number(count)
        pages.done(request, pool, done)
        return pages.back_to(pool)
    lead = [
        _("With the bank’s current values, these forms violate a bound or rule: %s.") % in_words(numbers),
        _("They are no longer assigned or exported. Whoever has one can finish it. You can restore each one later."),
    ]
    warnings = []
    if len(printed):
        warnings.append(
            _("These are reserved, so collect any copies that were printed or sent: %s.") % in_words(printed)
        )
    if len(numbers) >= pool.form_count - pool.withdrawn_count:
        warnings.append(_("No form will be left, so the pool will refuse further candidates."))
    title = ngettext("Withdraw %s form?", "Withdraw %s forms?", len(numbers)) % number(len(numbers))
    page = {"lead": lead, "warnings": warnings, "shown": shown, "button": _("Withdraw"), "danger": True}
    return pages.page(request, QUESTION, title, pool, **page)


def queue_view(kind: str, request: HttpRequest, pool: Pool) -> None:
    if not pool.jobs.filter(kind=kind, state__in=ACTIVE).exists():
        queue_job(kind=kind, pool=pool)


def delete_view(request: HttpRequest, pool: Pool) -> HttpResponse:
    """The admin's own confirmation would load every form."""
    pages = pool_admin()
    with locking() if request.method == "POST" else nullcontext():
        runs = pool.runs.filter(state__in=ACTIVE).defer("spec", "log", "curve")
        # Runs before pools, as a run that is finishing locks them.
        under_way = list(locked(runs) if request.method == "POST" else runs)
        if request.method == "POST":
            pool = locked(Pool.objects.filter(pk=pool.pk)).first() or pool
        shown = Shown(request.POST, _size_and_status(pool) | {_("Runs in progress"): under_way})
        if request.method == "POST" and (pool.status == Pool.Status.DELETING or not shown.is_stale):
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
    if ReleasedForm.objects.filter(reservation__pool=pool).exists():
        lead.append(_("Some of its forms have been printed or sent. Their keys will be deleted too."))
    title, button = _("Delete “%s”?") % pool, _("Yes, delete the pool")
    return pages.page(request, QUESTION, title, pool, lead=lead, shown=shown, button=button, danger=True)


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
register_pool_action(
    "withdraw_outside", withdraw_outside_view, permissions=(PUBLISH_POOL,), methods=GET + POST, path="recheck/withdraw/"
)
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
