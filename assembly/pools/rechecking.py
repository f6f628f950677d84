"""How a pool's forms would stand if its items had the parameters, attributes and enemies that the bank holds now."""

from dataclasses import asdict, dataclass, field
from typing import Any, cast

import numpy as np
from django.utils import timezone

from assembly.engine.problem import Forms, no_forms
from assembly.fairness.figures import fairness_of
from assembly.fairness.standard import is_equally_precise
from assembly.pools.checking import Findings, Numbers, check_forms
from assembly.pools.reading import blocks_of_places, refresh_finished, scored_part
from assembly.pools.summary import count_uses
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from assembly.workers.processes import default_threads
from itembank.models import Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.drift import Drift, drift_of
from itembank.pools.fairness_records import Fairness
from itembank.pools.policy import Policy
from itembank.pools.records import BrokenLimit, PresentFairness, RecheckRecord
from itembank.pools.standing import Standing, packed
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
    # The rest is as in `RecheckRecord`.
    items_edited: int
    fairness: PresentFairness | None
    fairness_within: PresentFairness | None
    basis: str
    outside_forms: str = field(repr=False)
    checked_at: str = field(default_factory=lambda: timezone.now().isoformat())

    @property
    def message(self) -> str:
        message = (
            f"With the bank's current values, {self.outside:,} of {self.forms:,} forms would violate a bound or rule. "
            f"Recalibrated items in the pool: {self.items_changed:,}."
        )
        if self.items_edited:
            message += f" Items with changed attributes or keys, or new enemies: {self.items_edited:,}."
        if self.items_uncalibrated:
            message += f" Items that now have no parameters, counted as they were: {self.items_uncalibrated:,}."
        return message

    def as_dict(self) -> RecheckRecord:
        return cast(RecheckRecord, {**asdict(self), "every_rule": True, "message": self.message})


def recheck_pool(*, pool: Pool) -> Recheck:
    """Checks the forms that are not withdrawn against every bound and rule, with the bank's present values.

    Those are the parameters, D, the attributes and the enemies. It records the result and clears `needs_recheck`.
    The pool keeps its forms and its frozen values.

    Args:
        pool: A finished pool. Any other raises `UserError`.
    """
    refresh_finished(pool, "re-checked")
    # Read first, so that whatever changes from here on makes the result out of date.
    basis, drift = Standing(pool).basis, drift_of(pool, every_item=True)
    terms = present_terms(pool, drift)
    numbers, forms, findings = _check(pool, terms)
    in_forms = {item.item_id for item in terms.snapshot.in_full.items if item.form_count}
    changed = len(in_forms & drift.items_with(*PARAMETER_FIELDS))
    fairness = within = _fairness(terms, forms) if changed or drift.scale is not None else None
    if fairness and findings.broken.any():
        within = _fairness(terms, forms[~findings.broken])
    result = Recheck(
        forms=len(numbers),
        outside=int(findings.broken.sum()),
        items_changed=changed,
        items_uncalibrated=pool.scored_items.filter(form_count__gt=0, item__model="").exclude(model="").count(),
        limits=[BrokenLimit(name=name, outside=count) for name, count in findings.forms_breaking.items()],
        examples=numbers[findings.broken][:EXAMPLES].tolist(),
        items_edited=len(in_forms & drift.items_with("attributes", "stimulus_attributes", "enemy_ids", "kind")),
        fairness=fairness,
        fairness_within=within,
        basis=basis,
        outside_forms=packed(numbers[findings.broken]),
    )
    with locking():
        if current := locked(Pool.objects.filter(pk=pool.pk)).first():
            pool.recheck, pool.needs_recheck = result.as_dict(), Standing(current).basis != basis
            Pool.objects.filter(pk=pool.pk).update(recheck=pool.recheck, needs_recheck=pool.needs_recheck)
    return result


def present_terms(pool: Pool, drift: Drift) -> Terms:
    """What the pool's forms are held to, with the bank's values in place of the frozen ones."""
    frozen = Snapshot.of_pool(pool)
    for item in (*frozen.items, *frozen.field_test):
        for name, value in drift.values.get(item.item_id, {}).items():
            setattr(item, name, value)
    scale = drift.scale or pool.scale or pool.bank.scale
    return Terms.of_pool(pool, Snapshot(frozen.items, scale, field_test=frozen.field_test))


def _check(pool: Pool, terms: Terms) -> tuple[Numbers, Forms, Findings]:
    """Overlap and exposure do not depend on the items' values, so only single forms are checked."""
    blocks = list(blocks_of_places(pool, terms.snapshot, include_withdrawn=False))
    numbers = np.concatenate([np.empty(0, dtype=np.int64), *(numbers for numbers, _ in blocks)])
    full = np.vstack([no_forms(pool.length), *(forms for _, forms in blocks)])
    findings = check_forms(terms, full, numbers=numbers, threads=default_threads())
    return numbers, scored_part(full, terms.snapshot, pool.scored_length), findings


def _fairness(terms: Terms, forms: Forms) -> PresentFairness | None:
    if not (len(forms := forms[forms.min(axis=1) >= -1]) and terms.snapshot.is_calibrated):
        return None
    uses = count_uses(forms, len(terms.snapshot))
    found: Any = fairness_of(terms.spec, terms.snapshot, forms, uses, default_threads(), Policy())
    scales: list[Fairness] = found.get("sections", [found])
    return PresentFairness(
        score_gap=max(one["score_gap"] for one in scales),
        raw_scores_comparable=found["raw_scores_comparable"],
        equally_precise=all(is_equally_precise(one["information_ratio"]) for one in scales),
    )
