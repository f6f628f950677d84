"""All that a pool's forms are held to: its blueprint, its items, and what held when each run added to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.stored import earlier_pools_of
from assembly.engine.problem import Forms, no_forms, padded
from assembly.models.work import Origin
from assembly.pools.reading import read_forms
from assembly.snapshot import Snapshot
from itembank.models import Bank, Pool
from itembank.pools.delivery.overlap import overlap_limit
from itembank.pools.fairness_records import has_narrow_verdict
from itembank.pools.policy import Policy
from itembank.pools.records import EarlierPool, Stage


class EarlierForms:
    """Reads the forms of earlier pools when they are first needed, and keeps them."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._read: dict[int, Forms] = {}
        # The names of pools that were asked for and no longer exist.
        self._deleted: dict[int, str] = {}

    def of(self, records: Sequence[EarlierPool]) -> Forms:
        """The forms that the pools held when they were recorded, filled up with -1."""
        return stacked([table for record in records if (table := self._of_pool(record)) is not None])

    def _of_pool(self, record: EarlierPool) -> Forms | None:
        key, wanted = record["id"], record["forms"]
        if key not in self._read or len(self._read[key]) < wanted:
            if not (pool := Pool.objects.filter(pk=key, status__in=Pool.FINISHED).first()):
                self._deleted[key] = record["name"]
                return None
            pool.form_count = wanted
            self._read[key] = read_forms(pool, self._snapshot).clip(-1)
        return self._read[key][:wanted]

    @property
    def notes(self) -> list[str]:
        note = 'The earlier pool "{}" has been deleted, so overlap with it is not checked.'
        return [note.format(name) for name in self._deleted.values()]


def stacked(tables: Sequence[Forms]) -> Forms:
    if len(tables) < 2:
        return tables[0] if tables else no_forms(1)
    width = max(table.shape[1] for table in tables)
    return np.vstack([padded(table, width) for table in tables])


def pools_to_avoid(pool: Pool, names: Sequence[str] = ()) -> list[EarlierPool]:
    """For an extension: the pools that this one has been kept from, those kept from it, and any that are named."""
    kept_from = {
        origin.pool_id: {
            other["id"]
            for others in (origin.earlier_pools, *(stage["earlier_pools"] for stage in origin.extensions))
            for other in others
        }
        for origin in Origin.objects.filter(pool__bank=pool.bank_id).defer("code", "exclusions")
    }
    records = []
    for other in pool.bank.pools.filter(status__in=Pool.FINISHED).exclude(pk=pool.pk).order_by("pk"):
        avoids_this = pool.pk in kept_from.get(other.pk, ())
        if avoids_this or other.pk in kept_from.get(pool.pk, ()) or other.name in names:
            (record,) = as_they_stand([other])
            if avoids_this and overlap_limit(other) < overlap_limit(pool):
                record["limit"] = overlap_limit(other)
            records.append(record)
    return records


def as_they_stand(pools: Sequence[Pool]) -> list[EarlierPool]:
    return [EarlierPool(id=pool.pk, name=pool.name, forms=pool.form_count) for pool in pools]


def earlier_forms_of(spec: BlueprintSpec, bank: Bank, snapshot: Snapshot) -> Forms:
    """All that the blueprint's earlier pools hold now."""
    return EarlierForms(snapshot).of(as_they_stand(earlier_pools_of(spec, bank)))


def stated_spec(pool: Pool) -> BlueprintSpec:
    """The pool's blueprint, without any bounds that its objective reached."""
    stated = Origin.objects.filter(pool=pool).values_list("stated", flat=True).first()
    return _spec_of(pool, stated or pool.blueprint)


def _spec_of(pool: Pool, data: object) -> BlueprintSpec:
    """A pool keeps the standard by which it was first judged."""
    narrow = has_narrow_verdict(pool.summary.get("fairness", {}))
    return replace(BlueprintSpec.from_dict(data), has_narrow_verdict=narrow)


@dataclass(frozen=True)
class Terms:
    spec: BlueprintSpec
    snapshot: Snapshot
    # In order, from the first run's.
    stages: tuple[Stage, ...]
    earlier: EarlierForms
    # None stands for that of a new pool without a reference.
    policy: Policy | None = None

    @classmethod
    def of_pool(cls, pool: Pool, snapshot: Snapshot | None = None) -> "Terms":
        """With the items as the pool froze them, unless `snapshot` gives the same items otherwise."""
        snapshot = Snapshot.of_pool(pool) if snapshot is None else snapshot
        origin = Origin.objects.filter(pool=pool).first() or Origin()
        first = Stage(first_form=1, exclusions=origin.exclusions, earlier_pools=origin.earlier_pools)
        spec = _spec_of(pool, pool.blueprint)
        return cls(spec, snapshot, (first, *origin.extensions), EarlierForms(snapshot), Policy.of(pool))

    def with_stage(self, stage: Stage) -> "Terms":
        return replace(self, stages=(*self.stages, stage))

    def spans(self) -> Iterator[tuple[Stage, int, float]]:
        """Each stage, with the number of its first form and the number after its last."""
        ends = [*(stage["first_form"] for stage in self.stages[1:]), np.inf]
        return ((stage, stage["first_form"], end) for stage, end in zip(self.stages, ends, strict=True))
