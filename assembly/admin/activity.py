"""What is going on, for the home page: a writer's own work, the queue for review, and the pools in use."""

from typing import Any, NamedTuple

from django.db.models import Count, Min, Q

from itembank.access import Access
from itembank.admin.site import admin_url
from itembank.models import AuditEntry, Item, Pool, PoolItem
from itembank.pools.printing import opening
from itembank.review import queue

ROWS_SHOWN, OPENING = 8, 90
Status = Item.Status


class Row(NamedTuple):
    code: str
    url: str
    text: str
    # The comment that returned it, if one did.
    comment: Any = None


def _row(owner: Any, comment: Any = None) -> Row:
    text = owner.stem if isinstance(owner, Item) else owner.title or owner.text
    return Row(
        owner.code, admin_url(f"itembank_{owner._meta.model_name}_change", owner.pk), opening(text, OPENING), comment
    )


def own_work(access: Access) -> dict[str, Any]:
    user = access.user
    items, returned = access.rows(queue.items_of(user)), access.rows(queue.returned_items(user))
    drafts = items.filter(status=Status.DRAFT).exclude(pk__in=returned.values("pk"))
    came_back: list[Any] = [
        *returned.order_by("-pk")[:ROWS_SHOWN],
        *access.rows(queue.returned_stimuli(user)).order_by("-pk")[:ROWS_SHOWN],
    ]
    counts = dict(items.values_list("status").annotate(Count("pk")))
    stimuli = access.rows(queue.stimuli_of(user)).values_list("proposed_change__is_returned").annotate(Count("pk"))
    by_return = dict(stimuli)
    return {
        "has_any": bool(counts or came_back or by_return),
        "came_back": [_row(owner, queue.last_return(owner)) for owner in came_back],
        "returned": returned.count() + by_return.get(True, 0),
        "drafts": [_row(item) for item in drafts.order_by("-pk")[:ROWS_SHOWN]],
        "draft_count": counts.get(Status.DRAFT, 0),
        "waiting": queue.waiting_items().filter(pk__in=items.values("pk")).count() + by_return.get(False, 0),
        "waiting_stimuli": by_return.get(False, 0),
        "active": counts.get(Status.ACTIVE, 0),
    }


def review_queue(access: Access) -> dict[str, Any]:
    counts = access.rows(queue.waiting_items()).aggregate(
        all=Count("pk"), new=Count("pk", filter=Q(status=Status.REVIEW))
    )
    stimuli = access.rows(queue.waiting_stimuli()).count()
    return {
        "new": counts["new"],
        "changes": counts["all"] - counts["new"] + stimuli,
        "stimuli": stimuli,
        "all": counts["all"] + stimuli,
    }


def pools_in_use(access: Access) -> list[Pool]:
    """With `least_tried`, the fewest deliveries of any pretest item that is still without parameters."""
    pools = access.rows(Pool).filter(status__in=(Pool.Status.READY, Pool.Status.PUBLISHED))
    shown: list[Any] = list(pools.defer("blueprint", "summary", "verification", "recheck").order_by("-pk")[:ROWS_SHOWN])
    tried = PoolItem.objects.filter(pool__in=[pool.pk for pool in shown if pool.field_test_count], field_test=True)
    tried = tried.filter(form_count__gt=0, withdrawn=False, item__model="")
    least = dict(tried.values_list("pool").annotate(Min("item__exposure_count")))
    for pool in shown:
        pool.least_tried = least.get(pool.pk)
    return shown


def latest_events(access: Access) -> list[AuditEntry]:
    return list(access.rows(AuditEntry).defer("detail").order_by("-pk")[:5])
