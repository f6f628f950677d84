"""An item's statistics as pages show them, with links to the remedies for its flags."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from itembank.access import PUBLISH_POOL, SET_SCORING, VIEW_POOL
from itembank.admin.base import as_key
from itembank.admin.pools.results import has_many_results
from itembank.admin.site import admin_url
from itembank.analysis.flags import KEY
from itembank.analysis.statistics import stored_analysis, update_statistics
from itembank.analysis.words import reasons_for
from itembank.kinds import letter
from itembank.models import Item, ItemStatistics, Pool, PoolItem, PoolResults
from itembank.pools.content import shown_item
from itembank.pools.policy import CREDIT, DROP, Policy
from itembank.pools.printing import opening

OPTION_LENGTH = 60


def with_remedies(request: HttpRequest, pool: Pool, row: ItemStatistics, held: PoolItem) -> dict[str, Any]:
    policy = Policy.of(pool)
    states = (
        (held.field_test, _("Pretest item")),
        (row.item_id in policy.items(DROP), _("Dropped")),
        (row.item_id in policy.items(CREDIT), _("Credited to all")),
        (held.withdrawn, held.get_cause_display()),
    )
    return {
        "row": row,
        "reasons": reasons_for(row),
        "states": [label for applies, label in states if applies],
        "url": admin_url("itembank_item_change", row.item_id, statistics=pool.pk) + "#itembank-statistics",
        "remedies": list(_remedies(request, pool, row, held)) if row.flags else [],
    }


def _remedies(request: HttpRequest, pool: Pool, row: ItemStatistics, held: PoolItem) -> Iterator[tuple[str, str]]:
    may, page = request.user.has_perm, admin_url("itembank_item_change", row.item_id, statistics=pool.pk)
    if KEY in row.flags and may("itembank.change_item"):
        yield _("Correct the key"), page
    if KEY in row.flags and may(VIEW_POOL) and may(PUBLISH_POOL):
        yield _("Apply a corrected key to the pool"), admin_url("itembank_pool_edits", pool.pk)
    if may(VIEW_POOL) and may(SET_SCORING) and not held.field_test:
        yield _("Drop or rescore"), admin_url("itembank_pool_scoring", pool.pk, item=row.code)
    if may(VIEW_POOL) and may(PUBLISH_POOL) and not held.withdrawn:
        yield _("Block"), admin_url("itembank_pool_withdrawals", pool.pk, item=row.code)
    if may("itembank.change_item"):
        yield _("Comment to the writer"), f"{page}#id_comment"


def statistics_context(request: HttpRequest, item: Item) -> dict[str, Any]:
    """For the item's page: a line for each pool with responses, and the details of one."""
    uses = item.pool_items.filter(form_count__gt=0, pool__in=PoolResults.objects.filter(serial__gt=0).values("pk"))
    uses = uses.select_related("pool").defer(*(f"pool__{name}" for name in ("summary", "verification", "recheck")))
    if not (by_pool := {use.pool_id: use for use in uses.order_by("-pool_id")}):
        return {}
    asked = by_pool.get(as_key(request.GET.get("statistics")) or 0)
    for use in [asked] if asked else by_pool.values():
        analysis, is_current = stored_analysis(use.pool)
        # A request that saves the item holds the bank's lock.
        if not is_current and request.method == "GET" and not has_many_results(use.pool):
            analysis, is_current = update_statistics(use.pool), True
        rows = {row.pool_id: row for row in ItemStatistics.objects.filter(item=item, pool__in=by_pool)}
        if use.pool_id in rows or not is_current:
            break
    context: dict[str, Any] = {
        "pool": use.pool,
        "analysis": analysis,
        "update_url": not is_current and admin_url("itembank_item_statistics", item.pk, use.pool_id),
        "others": [(other.pool, rows.get(pk)) for pk, other in by_pool.items() if other is not use],
    }
    if analysis and (row := rows.get(use.pool_id)):
        seen = shown_item(use.pool, analysis["revision"], item.pk)
        texts = {letter(place): opening(text, OPTION_LENGTH) for place, text in enumerate(seen.options)}
        context |= with_remedies(request, use.pool, row, use) | {
            "options": [(option, texts.get(option["text"], "")) for option in row.details["options"]],
            "is_edited": (seen.stem, seen.options, seen.key) != (item.stem, item.options, item.key),
        }
    return context if "row" in context or context["update_url"] or rows else {}
