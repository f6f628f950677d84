"""How a pool's forms would stand if its items had the parameters that the bank holds now."""

from dataclasses import asdict, dataclass, field
from typing import Any, cast

import numpy as np
from django.utils import timezone

from assembly.engine.problem import no_forms
from assembly.pools.checking import Findings, Numbers, check_forms
from assembly.pools.reading import blocks_of_places, refresh_finished, scored_part
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from assembly.workers.processes import default_threads
from itembank.models import Bank, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.records import BrokenLimit, RecheckRecord
from itembank.storage.locks import locked, locking

EXAMPLES = 20


@dataclass(frozen=True)
class Recheck:
    forms: int
    outside: int
    items_changed: int
    # Items in forms that have lost their parameters, and are counted with the frozen ones.
    items_uncalibrated: int
    limits: list[BrokenLimit]
    # Numbers of forms that are outside.
    examples: list[int]
    checked_at: str = field(default_factory=lambda: timezone.now().isoformat())

    @property
    def message(self) -> str:
        message = (
            f"With the current parameters, {self.outside:,} of {self.forms:,} forms would violate a bound or rule. "
            f"Recalibrated items in the pool: {self.items_changed:,}."
        )
        if self.items_uncalibrated:
            message += f" Items that now have no parameters, counted as they were: {self.items_uncalibrated:,}."
        return message

    def as_dict(self) -> RecheckRecord:
        return cast(RecheckRecord, {**asdict(self), "every_rule": True, "message": self.message})


def recheck_pool(*, pool: Pool) -> Recheck:
    """Checks the forms that are not withdrawn against every bound and rule, with the bank's present parameters.

    Records the result and clears `needs_recheck`. The pool keeps its forms and its frozen parameters.

    Args:
        pool: A finished pool. Any other raises `UserError`.
    """
    refresh_finished(pool, "re-checked")
    scale, parameters = calibration = _calibration_today(pool)
    items, changed, uncalibrated = Snapshot.of_pool(pool).items, 0, 0
    for item in items:
        today = dict(zip(PARAMETER_FIELDS, parameters[item.item_id], strict=True))
        if not today["model"]:
            uncalibrated += item.form_count > 0 and bool(item.model)
        elif any(getattr(item, name) != value for name, value in today.items()):
            changed += item.form_count > 0
            for name, value in today.items():
                setattr(item, name, value)
    numbers, findings = _check(pool, Snapshot(items, scale or pool.scale))
    result = Recheck(
        forms=len(numbers),
        outside=int(findings.broken.sum()),
        items_changed=changed,
        items_uncalibrated=uncalibrated,
        limits=[BrokenLimit(name=name, outside=count) for name, count in findings.forms_breaking.items()],
        examples=numbers[findings.broken][:EXAMPLES].tolist(),
    )
    with locking():
        same_size = locked(Pool.objects.filter(pk=pool.pk, form_count=pool.form_count)).exists()
        pool.recheck, pool.needs_recheck = result.as_dict(), not same_size or _calibration_today(pool) != calibration
        Pool.objects.filter(pk=pool.pk).update(recheck=pool.recheck, needs_recheck=pool.needs_recheck)
    return result


def _calibration_today(pool: Pool) -> tuple[float | None, dict[int, list[Any]]]:
    rows = pool.scored_items.values_list("item_id", *(f"item__{name}" for name in PARAMETER_FIELDS))
    return Bank.objects.get(pk=pool.bank_id).scale, {pk: parameters for pk, *parameters in rows}


def _check(pool: Pool, snapshot: Snapshot) -> tuple[Numbers, Findings]:
    """Overlap and exposure do not depend on parameters, so only single forms are checked."""
    blocks = list(blocks_of_places(pool, snapshot, include_withdrawn=False))
    numbers = np.concatenate([np.empty(0, dtype=np.int64), *(numbers for numbers, _ in blocks)])
    forms = np.vstack([no_forms(pool.length), *(forms for _, forms in blocks)])
    forms = scored_part(forms, snapshot, pool.scored_length)
    terms = Terms.of_pool(pool, snapshot)
    return numbers, check_forms(terms, forms, numbers=numbers, threads=default_threads(), only="scored")
