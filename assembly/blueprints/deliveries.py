"""The limits that rest an item once it has been delivered too often."""

from collections.abc import Iterator

from assembly.blueprints.spec import BlueprintSpec
from itembank.models import Pool
from itembank.pools.delivery.scored_deliveries import scored_deliveries
from itembank.pools.records import Exclusion

# For each key of a blueprint, the field of a `PoolItem` that it limits.
COUNTS = {"max_deliveries": "exposure_count", "max_scored_deliveries": "scored_deliveries"}


def limit_name(spec: BlueprintSpec, key: str) -> str:
    since = f" since {spec.deliveries_since}" * bool(spec.deliveries_since)
    counted = "deliveries" if key == "max_deliveries" else f"scored deliveries{since}"
    return f"The limit of {getattr(spec, key):,} {counted}"


def overused_now(spec: BlueprintSpec, pool: Pool) -> Iterator[Exclusion]:
    """For each limit, the pool's scored items that are over it today."""
    items = pool.scored_items.order_by("item_id").values_list("item_id", flat=True)
    if (most := spec.max_deliveries) is not None:
        item_ids = list(items.filter(item__exposure_count__gt=most))
        yield Exclusion(reason=f"items now delivered more than {most:,} times", item_ids=item_ids)
    if (limit := spec.max_scored_deliveries) is not None:
        counts = scored_deliveries(pool.bank_id, spec.deliveries_since)
        item_ids = [pk for pk in items if counts[pk] > limit]
        yield Exclusion(reason=f"items now over the limit of {limit:,} scored deliveries", item_ids=item_ids)
