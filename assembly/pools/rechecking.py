"""How a pool's forms would stand if its items had the parameters that the bank holds now."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import TOLERANCE
from assembly.pools.reading import blocks_of_places, refresh_whole
from itembank.models import Bank, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.storage.locks import locked

EXAMPLES = 20


@dataclass(frozen=True)
class Recheck:
    forms: int
    outside: int
    items_changed: int
    # Items in forms that have lost their parameters, and are counted with the frozen ones.
    items_uncalibrated: int
    # The "name" of each limit that is broken, and how many forms are "outside" it.
    limits: list[dict[str, Any]]
    # Numbers of forms that are outside.
    examples: list[int]
    checked_at: str = field(default_factory=lambda: timezone.now().isoformat())

    @property
    def message(self) -> str:
        message = (
            f"With today's parameters, {self.outside:,} of {self.forms:,} forms would fall outside their bounds. "
            f"Recalibrated items in the pool: {self.items_changed:,}."
        )
        if self.items_uncalibrated:
            message += f" Items that now have no parameters, counted as they were: {self.items_uncalibrated:,}."
        return message

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "message": self.message}


def recheck_pool(*, pool: Pool) -> Recheck:
    """Records the result and clears `needs_recheck`. The pool keeps its forms and its frozen parameters."""
    refresh_whole(pool, "re-checked")
    scale, parameters = calibration = _calibration_today(pool)
    items, changed, uncalibrated = Snapshot.of_pool(pool).items, 0, 0
    for item in items:
        today = dict(zip(PARAMETER_FIELDS, parameters[item.item_id], strict=True))
        if not today["model"]:
            uncalibrated += item.form_count > 0
        elif any(getattr(item, name) != value for name, value in today.items()):
            changed += item.form_count > 0
            for name, value in today.items():
                setattr(item, name, value)
    result = Recheck(
        **_count_outside(pool, Snapshot(items, scale or pool.scale)),
        items_changed=changed,
        items_uncalibrated=uncalibrated,
    )
    with transaction.atomic():
        same_size = locked(Pool.objects.filter(pk=pool.pk, form_count=pool.form_count)).exists()
        pool.recheck, pool.needs_recheck = result.as_dict(), not same_size or _calibration_today(pool) != calibration
        Pool.objects.filter(pk=pool.pk).update(recheck=pool.recheck, needs_recheck=pool.needs_recheck)
    return result


def _calibration_today(pool: Pool) -> tuple[float | None, dict[int, list[Any]]]:
    rows = pool.items.values_list("item_id", *(f"item__{name}" for name in PARAMETER_FIELDS))
    return Bank.objects.get(pk=pool.bank_id).scale, {pk: parameters for pk, *parameters in rows}


def _count_outside(pool: Pool, snapshot: Snapshot) -> dict[str, Any]:
    """Rules count as well as bounds, since a rule's condition may name a parameter."""
    problem = build_problem(BlueprintSpec.from_dict(pool.blueprint), snapshot)
    rows, anchors = problem.rows, len(problem.anchors)
    names = [*rows.names, "Excluded items", "Items that every form must hold"]
    weights = np.vstack([rows.weights, ~problem.usable, problem.is_anchor])
    lower, upper = np.append(rows.lower, [0, anchors]), np.append(rows.upper, [0, anchors])
    lower, upper = lower - TOLERANCE * np.maximum(1, abs(lower)), upper + TOLERANCE * np.maximum(1, abs(upper))

    forms, outside, by_limit = 0, 0, np.zeros(len(names), dtype=np.int64)
    examples: list[int] = []
    for numbers, places in blocks_of_places(pool, snapshot, include_withdrawn=False):
        sums = np.array([row[places].sum(axis=1) for row in weights]).T
        wrong = (sums < lower) | (sums > upper)
        forms += len(numbers)
        outside += int(wrong.any(axis=1).sum())
        by_limit += wrong.sum(axis=0)
        examples += numbers[wrong.any(axis=1)][: EXAMPLES - len(examples)].tolist()
    limits = [{"name": name, "outside": count} for name, count in zip(names, by_limit.tolist(), strict=True) if count]
    return {"forms": forms, "outside": outside, "limits": limits, "examples": examples}
