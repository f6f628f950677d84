"""What assembly adds to the pages of a pool and of a form: work in progress, findings, and the blueprint."""

from typing import Any

import numpy as np
from django.db.models import F
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext as _

from assembly.admin import plots, words
from assembly.admin.jobs import waiting
from assembly.admin.side_by_side import side_by_side
from assembly.blueprints.spec import BlueprintSpec
from assembly.models.run import ACTIVE, State
from assembly.pools.checking import check_forms
from assembly.pools.rechecking import present_terms
from assembly.pools.replacing import why_not_replaceable
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from itembank import hooks
from itembank.access import CHANGE_POOL
from itembank.admin.site import admin_url
from itembank.models import Form, Pool
from itembank.pools.delivery.standards import standard_warnings
from itembank.pools.drift import drift_of
from itembank.pools.standing import Standing

FIELD_TEST_ITEMS_LISTED = 200


def findings(pool: Pool) -> dict[str, Any]:
    """What the page and the report share. Only a small pool's forms are read: the rest was stored with it."""
    spec = BlueprintSpec.from_dict(pool.blueprint)
    small = side_by_side(pool, spec)
    return {
        "pool": pool,
        "spec": spec,
        "standing": Standing(pool),
        "fairness": pool.summary.get("fairness"),
        "standard_warnings": standard_warnings(pool),
        "first_run": pool.runs.filter(extends=False).select_related("blueprint").first(),
        "limits": words.limits_in_words(spec),
        "rules": [(rule, rule.in_words()) for rule in spec.rules_in_force().values()],
        "curves": plots.pool_curves(pool, spec),
        "attained": pool.summary.get("objective"),
        "small": small,
        "exposure_chart": None if small else plots.exposure(pool),
        "overlap_chart": None if small else plots.overlap(pool),
        "leaks": plots.leaks_from_none(pool),
        "leak_chart": plots.leak_chart(pool),
        "coverages": sorted(pool.summary.get("coverage", ()), key=lambda coverage: len(coverage["values"])),
        "field_test": _field_test(pool) if pool.field_test_count else None,
    }


def _field_test(pool: Pool) -> dict[str, Any]:
    items = pool.items.filter(field_test=True).order_by("code")
    items = items.annotate(delivered=F("item__exposure_count"), present_model=F("item__model"))
    rows = list(items[: FIELD_TEST_ITEMS_LISTED + 1])
    return {"items": rows[:FIELD_TEST_ITEMS_LISTED], "more": len(rows) > FIELD_TEST_ITEMS_LISTED}


def _rendered(request: HttpRequest, context: dict[str, Any], **templates: str) -> dict[Any, str]:
    return {
        place: render_to_string(f"assembly/fragments/{name}.html", context, request)
        for place, name in templates.items()
    }


def work_panel(request: HttpRequest, pool: Pool) -> dict[Any, str]:
    context = {"pool": pool, **waiting(pool.jobs.all())}
    last_job, runs = pool.jobs.order_by("pk").last(), pool.runs.only("pool", "pool_name").order_by("pk")
    context["failed_job"] = last_job if last_job and last_job.state == State.FAILED else None
    context["run"] = (runs.filter(state__in=ACTIVE) if pool.status in Pool.FINISHED else runs).last()
    return _rendered(request, context, top="pool_work")


def findings_panel(request: HttpRequest, pool: Pool) -> dict[Any, str]:
    # Read again, since work that the panel before this one found to be over has changed it.
    if not (current := Pool.objects.filter(pk=pool.pk, status__in=Pool.FINISHED).first()):
        return {}
    context = findings(current) | {"folded": True}
    return _rendered(request, context, top="recheck", figures="attained", body="pool_body")


def form_panel(request: HttpRequest, form: Form) -> dict[Any, str]:
    pool = form.pool
    terms = Terms.of_pool(pool)
    snapshot, numbers = terms.snapshot, np.array([form.number])
    places = {item.item_id: place for place, item in enumerate(snapshot.in_full.items)}
    item_ids = form.memberships.order_by("position").values_list("item", flat=True)
    full = np.array([[places[item_id] for item_id in item_ids]], dtype=np.int32)
    items = [snapshot.in_full.items[place] for place in full[0]]
    found = check_forms(terms, full, numbers=numbers)
    scored = {position: item for position, item in enumerate(items, 1) if not item.field_test}
    context = {
        "curves": plots.form_curves(pool, terms.spec, Snapshot(list(scored.values()), pool.scale)),
        "values": found.values,
        "breaches": found.verification.breaches,
    }
    if (drift := drift_of(pool, every_item=True)) and not found.verification.breaches:
        # The pool's frozen values decide its scores, but the bank's present ones are the best that is known.
        present = check_forms(present_terms(pool, drift), full, numbers=numbers)
        context["breaches_now"] = present.verification.breaches
        context["values"] = present.values if context["breaches_now"] else found.values
    panels = _rendered(request, context, top="form_verdict", body="form_findings")
    if request.user.has_perm(CHANGE_POOL) and not why_not_replaceable(pool, form):
        for position, item in scored.items():
            address, label = (
                admin_url("itembank_pool_replace", pool.pk, form.number, position),
                _("Replace %s") % item.code,
            )
            panels[position] = format_html('<a href="{}" aria-label="{}">{}</a>', address, label, _("Replace"))
    return panels


hooks.register_pool_panel(work_panel)
hooks.register_pool_panel(findings_panel)
hooks.register_pool_panel(work_panel, page="withdrawals")
hooks.register_pool_panel(form_panel, page="form")
