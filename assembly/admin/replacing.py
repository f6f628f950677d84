"""The page on which a coordinator chooses a substitute for one item of a form."""

from contextlib import nullcontext
from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext as _

from assembly.admin import plots
from assembly.fairness.standard import SCORE_GAP, STEP, judged_ranges
from assembly.models.run import VALUE_NAMES
from assembly.pools.reading import refresh_finished
from assembly.pools.replacing import replace_item, why_not_replaceable
from assembly.pools.substitutes import Substitute, Substitutes, substitutes_for
from assembly.snapshot import Snapshot
from itembank.access import VIEW_ITEM
from itembank.admin.base import as_key
from itembank.admin.pools.forms import OPENING, form_of
from itembank.admin.pools.pool import pool_admin
from itembank.admin.pools.printing import PROOF
from itembank.admin.site import admin_url
from itembank.admin.stale import Shown
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import AuditEntry, Form, Pool
from itembank.pools.content import shown_items
from itembank.pools.printing import opening
from itembank.storage.locks import lock_bank, lock_pool, locking

SHOWN, OBSTACLES_SHOWN = 10, 5


def copies_warning(pool: Pool) -> str:
    """Exporting and fetching reserve nothing, so only the coordinator can know that no copy is in use."""
    exports = AuditEntry.objects.filter(pool=pool, action=Action.EXPORT).exclude(detail__startswith=PROOF)
    if exports.exists():
        return _("Forms of this pool have been exported or printed. Any such copy still holds the old item.")
    if pool.published_at and pool.tokens.exists():
        return _("Delivery systems may have fetched this form ahead of time. Any such copy still holds the old item.")
    return ""


def replace_view(request: HttpRequest, pool: Pool, number: int, position: int) -> HttpResponse:
    pages = pool_admin()
    form, to_form = form_of(pool, number), HttpResponseRedirect(admin_url("itembank_pool_form", pool.pk, number))
    with pages.reporting_mistakes(request):
        if refusal := why_not_replaceable(pool, form):
            raise UserError(refusal)
        with locking() if request.method == "POST" else nullcontext():
            if request.method == "POST":
                lock_bank(pool.bank_id)
                lock_pool(pool.pk)
                refresh_finished(pool, "changed")
            shown = Shown(request.POST, _state(pool, form))
            if request.method == "POST" and not shown.is_stale:
                with pages.reporting_mistakes(request):
                    _replace(request, pool, number)
                    return to_form
                return HttpResponseRedirect(request.get_full_path())
        offer = substitutes_for(pool, number, position)
        leaver = offer.terms.snapshot.items[offer.leaver]
        title = _("Replace %(item)s in form %(number)d") % {"item": leaver, "number": number}
        context = _context(request, pool, offer)
        return pages.page(request, "assembly/replace.html", title, pool, **context, shown=shown, back=to_form.url)
    return to_form


def _state(pool: Pool, form: Form) -> dict[Any, Any]:
    """The effect of each substitute depends on this form's other items, and on the other forms."""
    keys = form.memberships.order_by("position").values_list("item", flat=True)
    codes = dict(pool.items.filter(item__memberships__form=form).values_list("item", "code"))
    return {
        _("Items of the form"): [codes.get(key, key) for key in keys],
        _("Forms in the pool"): pool.form_count,
        _("Items replaced in the pool"): AuditEntry.objects.filter(pool=pool, action=Action.REPLACE).count(),
    }


def _replace(request: HttpRequest, pool: Pool, number: int) -> None:
    if copies_warning(pool) and not request.POST.get("no_copies"):
        raise UserError(_("Nothing has changed. First confirm that no copy of the form will reach a candidate."))
    old, new = (as_key(request.POST.get(name)) or 0 for name in ("old", "new"))
    detail = replace_item(pool=pool, number=number, old_item=old, new_item=new, actor=Actor.of_user(request.user))
    pool_admin().done(request, pool, f"{detail} {_('The pool has been verified again.')}")


def _context(request: HttpRequest, pool: Pool, offer: Substitutes) -> dict[str, Any]:
    items, first = offer.terms.snapshot.items, min(as_key(request.GET.get("from")) or 0, len(offer.found))
    wanted = request.GET.get("item", "").strip().casefold()
    found = [each for each in offer.found if wanted in items[each.item].code.casefold()]
    shown, leaver = found[first : first + SHOWN], items[offer.leaver]
    keys = [leaver.item_id, *(items[each.item].item_id for each in shown)]
    texts = shown_items(pool, pool.revision, keys) if request.user.has_perm(VIEW_ITEM) else {}
    stems = {key: opening(item.stem, OPENING) for key, item in texts.items()}
    objective = pool.summary.get("objective")
    thetas = None
    if offer.terms.snapshot.is_calibrated:
        thetas = judged_ranges(offer.terms.spec, offer.terms.snapshot).expected_score.points(STEP / 4)
    return {
        "pool": pool,
        "leaver": leaver,
        "leaver_stem": stems.get(leaver.item_id),
        "rows": [
            {"item": items[each.item], "stem": stems.get(items[each.item].item_id), **_effect(offer, each, thetas)}
            for each in shown
        ],
        "count": len(offer.found),
        "wanted": request.GET.get("item", ""),
        "later": first + SHOWN if first + SHOWN < len(found) else None,
        "obstacles": offer.obstacles.most_common(OBSTACLES_SHOWN),
        "objective": objective,
        "value_name": objective and VALUE_NAMES[objective["kind"]],
        "score_gap": pool.summary.get("fairness", {}).get("score_gap") if pool.form_count > 1 else None,
        "copies_warning": copies_warning(pool),
    }


def _effect(offer: Substitutes, substitute: Substitute, thetas: Any) -> dict[str, Any]:
    """On the form's curves, each change is the largest at any ability where the pool is judged."""
    effect: dict[str, Any] = {"value": substitute.value, "score_gap": substitute.score_gap}
    if thetas is None:
        return effect
    snapshot = offer.terms.snapshot
    before = Snapshot([snapshot.items[item] for item in offer.form], snapshot.scale)
    after = Snapshot([snapshot.items[substitute.item if n == offer.leaver else n] for n in offer.form], snapshot.scale)
    for measure in ("information", "expected_score"):
        change = after.measure(measure, thetas).sum(axis=1) - before.measure(measure, thetas).sum(axis=1)
        at = int(np.abs(change).argmax())
        effect[measure] = {"change": f"{change[at]:+.2f}", "theta": float(thetas[at])}
    effect["is_unfair"] = round(substitute.score_gap or 0, 2) > SCORE_GAP
    return {**effect, "curves": plots.changed_curves(offer.terms.spec, before, after)}
