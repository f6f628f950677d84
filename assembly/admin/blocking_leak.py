"""Blocks the items of a leak, and starts the run that replaces their forms, as one action."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from assembly.admin.generate_form import GenerateForm
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.report import IMPOSSIBLE
from assembly.pools.terms import Terms
from assembly.runs import create_run, queue_run, worker_alive
from itembank.access import CHANGE_POOL, PUBLISH_POOL, TRACE_LEAK
from itembank.admin.base import GET, POST
from itembank.admin.pools.leaks import BLOCK
from itembank.admin.pools.pool import pool_admin
from itembank.admin.stale import Shown
from itembank.audit import Actor, Door
from itembank.conditions.spelling import listed
from itembank.errors import UserError
from itembank.formatting import number
from itembank.hooks import register_pool_action
from itembank.models import Pool, PoolItem
from itembank.pools.delivery.blocking import finish_blocking, mark_blocked
from itembank.pools.records import Exclusion
from itembank.pools.withdrawn import holds, is_withdrawn, withdrawn_item_ids
from itembank.storage.locks import locking

# Forms are in random order, so the first unused ones stand for the rest.
FORMS_COUNTED = 20_000
CHECK_SECONDS = 3


def block_leak_view(request: HttpRequest, pool: Pool, trace_id: int) -> HttpResponse:
    pages, trace = pool_admin(), get_object_or_404(pool.leak_traces, pk=trace_id)
    rows = pool.items.exclude(cause=PoolItem.Cause.BLOCKED).order_by("code").values_list("item", "code")
    leaked, anchors = set(trace.item_ids), set(pool.summary.get("exposure", {}).get("anchor_ids", ()))
    due = {pk: code for pk, code in rows if pk in leaked - anchors}
    kept = [code for pk, code in rows if pk in leaked & anchors]
    stays = _(
        "These anchors are not blocked, because no form can do without them: %s. Replacing them takes a new pool."
    )
    warnings = [stays % listed(kept)] * bool(kept)
    if not due:
        raise UserError(" ".join([_("There is nothing left to block."), *warnings]))
    shown, form = Shown(request.POST, {_("Items"): list(due.values())}), GenerateForm(request.POST or None, pool=pool)
    only_blocks = "only_block" in request.POST
    if request.method == "POST" and not shown.is_stale and (only_blocks or form.is_valid()):
        with pages.reporting_mistakes(request, form):
            # Both or neither. The run is recorded first, since runs are locked before pools.
            with locking():
                run = (
                    None
                    if only_blocks
                    else create_run(pool=pool, **form.run_arguments(), user=request.user, door=Door.ADMIN)
                )
                mark_blocked(pool=pool, item_ids=due, reason=f"{trace}.", actor=Actor.of_user(request.user))
                if run:
                    queue_run(run=run)
            impact = replace(finish_blocking(pool, list(due)), is_refilled=bool(run))
            pages.done(request, pool, f"{_('Items blocked in this pool: %s.') % number(len(due))} {impact}")
            for warning in warnings:
                pages.message_user(request, warning, messages.WARNING)
            return HttpResponseRedirect(pages.url_of(run or pool))
    page = _question(pool, list(due), form, warnings)
    title, back = _("Block the leaked items?"), pages.url("itembank_pool_trace", pool.pk, trace.pk)
    return pages.page(request, "assembly/block_leak.html", title, pool, form=form, shown=shown, back=back, **page)


def _question(pool: Pool, item_ids: list[int], form: GenerateForm, warnings: list[str]) -> dict[str, Any]:
    unused = pool.forms.filter(times_used=0, reservation=None).exclude(is_withdrawn(pool)).order_by("number")
    hits = list(unused.annotate(is_hit=holds(item_ids)).values_list("is_hit", flat=True)[:FORMS_COUNTED])
    left = pool.left_count if len(hits) == FORMS_COUNTED else len(hits)
    lost = round(left * sum(hits) / max(len(hits), 1))
    form.initial["forms"] = max(lost, 1)
    figures = {"items": number(len(item_ids)), "lost": number(lost), "left": number(left)}
    lead = [
        _("Items to block: %(items)s. Of the %(left)s unused forms, about %(lost)s hold one, and will be withdrawn.")
        % figures,
        _("The bank and other pools stay as they are."),
    ]
    terms = Terms.of_pool(pool)
    blocked = Exclusion(reason="blocked items", item_ids=[*item_ids, *withdrawn_item_ids(pool)])
    exclusions = [*terms.stages[0]["exclusions"], blocked]
    found = check_blueprint(
        terms.spec.for_more_forms(), terms.snapshot, seconds=CHECK_SECONDS, quick=True, exclusions=exclusions
    )
    if found.verdict == IMPOSSIBLE:
        warnings.append(_("No form can meet the pool’s blueprint without these items, so it cannot be refilled."))
    else:
        lead.insert(1, _("A run then adds forms without these items."))
        if 2 * lost > left and pool.status == Pool.Status.PUBLISHED:
            warnings.append(_("Fewer than half of the forms will be left until the run ends, so they may run out."))
    button = "" if found.verdict == IMPOSSIBLE else _("Block and refill")
    return {"lead": lead, "warnings": warnings, "button": button, "danger": True, "no_worker": not worker_alive()}


register_pool_action(
    BLOCK,
    block_leak_view,
    permissions=(TRACE_LEAK, PUBLISH_POOL, CHANGE_POOL, "assembly.add_run"),
    methods=GET + POST,
    path="leaks/<int:trace_id>/block/",
)
