"""Counts how often items were delivered as scored items, from the record of who had which form."""

from collections import Counter
from datetime import date, datetime, time

from django.conf import settings
from django.db.models import Count
from django.utils import timezone

from itembank.models import Membership, Pool
from itembank.storage.databases import database


def scored_deliveries(bank_id: int, since: str | None) -> Counter[int]:
    """By the item's primary key. `since` is an ISO date, which begins at midnight in the site's time zone."""
    counts, recent = Counter[int](), {}
    if since:
        zone = timezone.get_default_timezone() if settings.USE_TZ else None
        recent["form__assignments__created_at__gte"] = datetime.combine(date.fromisoformat(since), time(), zone)
    for pool in Pool.objects.filter(bank=bank_id, used_count__gt=0).only("pk"):
        pretested = set(pool.items.filter(field_test=True).values_list("item", flat=True))
        rows = Membership.objects.filter(form__assignments__pool=pool, **recent).values_list("item")
        with database().without_compiling():
            counts.update({pk: count for pk, count in rows.annotate(Count("position")) if pk not in pretested})
    return counts
