"""Whether a pool's overlap limit also holds against the other pools of its bank that candidates have had."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from itembank.models import Pool
from itembank.pools.forms import Integers, form_blocks

# What is read of each pool, and the additions made for each pair of pools, unless all forms are to be compared.
# Together they take about two seconds.
MOST_MEMBERSHIPS, MOST_ADDITIONS = 1_000_000, 5_000_000_000
# Of the table of items by forms, so that memory stays small.
CELLS_AT_ONCE = 50_000_000


@dataclass(frozen=True)
class Comparison:
    pool: Pool
    # None where only some forms were compared, and those keep the limit.
    holds: bool | None
    detail: str


def compare_with_others(pool: Pool, *, every_form: bool = False) -> list[Comparison]:
    """Withdrawn forms count too: they may have been delivered, and may be restored."""
    others = pool.bank.pools.filter(status__in=Pool.DELIVERED).exclude(pk=pool.pk).order_by("name")
    return [_compare(pool, other, every_form) for other in others]


def overlap_limit(pool: Pool) -> int:
    """No form may come twice, whatever the blueprint allows."""
    return min(pool.blueprint.get("max_overlap", pool.length), pool.scored_length - 1)


def _compare(pool: Pool, other: Pool, every_form: bool) -> Comparison:
    limit = overlap_limit(pool)
    words = {"pool": other.name, "limit": limit}
    holds = Comparison(other, True, _("The overlap limit of %(limit)d holds against the pool “%(pool)s”.") % words)
    own_items, other_items = (
        set(one.scored_items.filter(form_count__gt=0).values_list("item", flat=True)) for one in (pool, other)
    )
    common = np.array(sorted(own_items & other_items), dtype=np.int64)
    if len(common) <= limit or _is_verified_apart(pool, other, limit):
        return holds
    counts = (pool.form_count, other.form_count) if every_form else _sample_sizes(pool, other)
    own, others = (_read(one, count, common) for one, count in zip((pool, other), counts, strict=True))
    if breach := _first_violation(own, others, len(common), limit):
        message = _(
            "The overlap limit of %(limit)d does not hold against the pool “%(pool)s”: form %(own)d shares %(shared)d "
            "items with its form %(other)d. To keep two pools apart, generate one with the other as an earlier pool."
        )
        return Comparison(other, False, message % (words | dict(zip(("own", "other", "shared"), breach, strict=True))))
    if counts == (pool.form_count, other.form_count):
        return holds
    message = _(
        "It is not known whether the overlap limit of %(limit)d holds against the pool “%(pool)s”. It does for the "
        "first %(own)s forms against its first %(others)s."
    )
    return Comparison(other, None, message % (words | {"own": f"{counts[0]:,}", "others": f"{counts[1]:,}"}))


def _is_verified_apart(pool: Pool, other: Pool, limit: int) -> bool:
    """Whether the runs that built the two pools have, between them, compared every pair."""
    own, others = _stages_against(pool, other, limit), _stages_against(other, pool, limit)
    return all(
        own_last <= other_knew or other_last <= own_knew
        for own_last, own_knew in own
        for other_last, other_knew in others
    )


def _stages_against(pool: Pool, other: Pool, limit: int) -> list[tuple[int, int]]:
    """For each run of `pool`: its last form, and how many forms of `other` its own were kept within `limit` of."""
    stages = pool.summary.get("stages") if pool.verification.get("ok") else None
    if not stages or stages[-1]["last_form"] != pool.form_count:
        return [(pool.form_count, 0)]
    return [
        (
            stage["last_form"],
            sum(one["forms"] for one in stage["apart_from"] if one["id"] == other.pk and one["limit"] <= limit),
        )
        for stage in stages
    ]


def _sample_sizes(pool: Pool, other: Pool) -> tuple[int, int]:
    """How many forms of each to compare: the first, since those are assigned first."""
    own, others = (min(one.form_count, MOST_MEMBERSHIPS // one.length) for one in (pool, other))
    pairs = MOST_ADDITIONS // pool.length
    own = min(own, max(int(pairs**0.5), pairs // others))
    return own, min(others, pairs // own)


def _read(pool: Pool, count: int, common: Integers) -> Integers:
    """Each item as its place in `common`, or as the place after the last."""
    known, blocks = np.append(common, np.iinfo(np.int64).max), []
    for _numbers, items in form_blocks(pool, count, include_withdrawn=True):
        places = np.searchsorted(known, items)
        blocks.append(np.where(known[places] == items, places, len(common)).astype(np.int32))
    return np.vstack(blocks)


def _first_violation(own: Integers, others: Integers, items: int, limit: int) -> tuple[int, int, int] | None:
    """The numbers of two forms, and how many items they share."""
    step = max(1, CELLS_AT_ONCE // (items + 1))
    kind = np.min_scalar_type(own.shape[1])
    for first in range(0, len(others), step):
        some = others[first : first + step]
        held = np.zeros((items + 1, len(some)), dtype=kind)
        held[some, np.arange(len(some))[:, None]] = 1
        held[items] = 0
        for row, form in enumerate(own):
            shared = held[form].sum(axis=0, dtype=kind)
            if shared.max() > limit:
                return row + 1, first + int(shared.argmax()) + 1, int(shared.max())
    return None
