"""Checks a stored pool from its rows alone, assuming nothing of how its forms were found."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils import timezone

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.order import order_breaches
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import Breach, Share, Verification, verify
from assembly.engine.problem import Forms
from assembly.models.work import Origin
from assembly.pools.reading import read_earlier, read_forms, refresh_whole
from assembly.pools.summary import count_uses
from assembly.workers.connections import reconnecting
from assembly.workers.processes import default_threads
from itembank.models import Pool


@dataclass(frozen=True)
class PoolVerification:
    found: Verification
    # "assembly" or "rows"
    source: str
    notes: list[str] = field(default_factory=list)
    checked_at: str = field(default_factory=lambda: timezone.now().isoformat())

    @property
    def ok(self) -> bool:
        return self.found.ok

    @property
    def message(self) -> str:
        found = self.found
        checked = f"{found.forms:,} form{'s' * (found.forms != 1)} and {found.pairs:,} pair{'s' * (found.pairs != 1)}"
        if not self.ok:
            return f"Checked {checked}: {found.breach_count:,} breach{'es' * (found.breach_count != 1)}."
        largest = "" if found.largest_overlap is None else f" The largest overlap is {found.largest_overlap}."
        return f"Verified {checked}: no breach.{largest}"

    def as_dict(self) -> dict[str, Any]:
        data = self.found.as_dict()
        for breach in data["breaches"]:
            breach["form"] = None if breach["form"] is None else breach["form"] + 1
        return data | {key: getattr(self, key) for key in ("source", "notes", "checked_at", "message")}


def verify_pool(*, pool: Pool, threads: int | None = None, share: Share | None = None) -> PoolVerification:
    """Checks every form and every pair against the blueprint and items that the pool froze, and records the result."""
    snapshot = _settled_snapshot(pool)
    spec = BlueprintSpec.from_dict(pool.blueprint)
    origin = Origin.objects.filter(pool=pool).first()
    earlier, notes = read_earlier(origin.earlier_pools if origin else (), snapshot)
    damage: list[Breach] = []
    forms = read_forms(pool, snapshot, lambda number, message: damage.append(Breach("rows", number - 1, message)))

    problem = build_problem(spec, snapshot, earlier=earlier)
    found = verify(problem, forms, threads=threads or default_threads(), share=share)
    if damage:
        # The verifier has counted each of these as a form with empty places; the reader can say more.
        damaged = {breach.form for breach in damage}
        found.breaches = [breach for breach in found.breaches if breach.form not in damaged]
        found.add(0, damage)
    else:
        _check_counts(snapshot, forms, found)
    check_order(spec, snapshot, forms, found)

    result = PoolVerification(found, "rows", notes)
    # An extension that finished meanwhile has recorded a result for more forms. Only a failure outweighs that.
    unchanged = Pool.objects.filter(pk=pool.pk, **({"form_count": pool.form_count} if result.ok else {}))
    pool.verification = result.as_dict()
    reconnecting(lambda: unchanged.update(verification=pool.verification))
    return result


def check_order(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, found: Verification) -> None:
    whole = forms.min(axis=1) >= 0
    rows = np.flatnonzero(whole)
    wrong = order_breaches(spec, snapshot, forms if whole.all() else forms[whole])
    found.add(len(wrong), (Breach("order", int(rows[at]), f"Form {rows[at] + 1} {wrong[at]}.") for at in wrong))


def _settled_snapshot(pool: Pool) -> Snapshot:
    """The items' counts and the pool's size as of one moment, even while it is being extended."""
    refresh_whole(pool, "verified")
    while True:
        size, snapshot = pool.form_count, Snapshot.of_pool(pool)
        refresh_whole(pool, "verified")
        if pool.form_count == size:
            return snapshot


def _check_counts(snapshot: Snapshot, forms: Forms, found: Verification) -> None:
    """A swapped item that breaks no rule still shows here."""
    uses = zip(snapshot.items, count_uses(forms, len(snapshot)).tolist(), strict=True)
    wrong = [(item, count) for item, count in uses if item.form_count != count]
    message = "Item {} is in {:,} forms, but was in {:,} when the pool was built."
    found.add(len(wrong), (Breach("count", None, message.format(item.code, n, item.form_count)) for item, n in wrong))
