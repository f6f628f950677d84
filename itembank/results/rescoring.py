"""Keeps the stored results in step with the scoring policy and the keys.

The results carry a digest of both. Whatever reads them calls `bring_up_to_date` first, so no way of correcting a key,
and no interruption, can leave an outdated result on show.
"""

import hashlib
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from django.db.models import F
from django.utils.translation import gettext as _

from itembank.formatting import number
from itembank.models import FrozenContent, Pool, PoolResults
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.scoring import Result
from itembank.pools.policy import ACCEPT, Policy
from itembank.responses.marking import PoolMarker
from itembank.responses.sheets import Numbers, Sheets
from itembank.results.rows import Records, all_records, read_results, write_results
from itembank.scoring.estimates import Responses
from itembank.storage.locks import lock_results, locking


class Change(NamedTuple):
    assignment: int
    form: int
    before: Result
    after: Result

    @property
    def is_decision(self) -> bool:
        return self.before.passed != self.after.passed


@dataclass
class Changes:
    attempts: int = 0
    rows: list[Change] = field(default_factory=list)
    # Attempts that have a score, and no answer, for an item whose right answers are not those of its first key.
    unmarkable: int = 0

    @property
    def decisions(self) -> list[Change]:
        return [change for change in self.rows if change.is_decision]

    def sentences(self, *, is_done: bool) -> list[str]:
        outcomes = [change.after.passed for change in self.decisions]
        counts = {"decisions": len(outcomes), "passes": outcomes.count(True), "fails": outcomes.count(False)}
        counts |= {"all": self.attempts, "changed": len(self.rows)}
        message = _(
            "Decisions that would change: %(decisions)s (%(passes)s to pass, %(fails)s to fail). Results that would "
            "change in any way: %(changed)s of %(all)s."
        )
        if is_done:
            message = _(
                "Decisions changed: %(decisions)s (%(passes)s to pass, %(fails)s to fail). Results changed in any way: "
                "%(changed)s of %(all)s."
            )
        return [message % {name: number(count) for name, count in counts.items()}, *unmarkable_note(self.unmarkable)]


def unmarkable_note(count: int) -> list[str]:
    message = _(
        "Warning: attempts with a score, and not an answer, for an item with a corrected key or a further accepted "
        "answer: %s. Those scores cannot be marked again. Unless they allow for the change, import new ones."
    )
    return [message % number(count)] * bool(count)


def corrected_keys(pool: Pool) -> list[tuple[int, int, object]]:
    rows = FrozenContent.objects.filter(pool=pool, corrected_key__isnull=False).order_by("pk")
    return list(rows.values_list("pk", "item", "corrected_key"))


def basis_of(pool: Pool) -> str:
    return hashlib.sha256(repr((Policy.of(pool).stamp, corrected_keys(pool))).encode()).hexdigest()[:20]


def rekeyed_items(scorer: PoolScorer) -> Numbers:
    """For each item, whether its right answers have changed since some candidate saw it."""
    item_ids = {item for _pk, item, _key in corrected_keys(scorer.pool)} | scorer.policy.items(ACCEPT)
    return np.isin(scorer.item_ids, list(item_ids))


def count_unmarkable(sheets: Sheets, is_rekeyed: Numbers) -> int:
    is_score = np.array([isinstance(value, int) and value >= 0 for value in sheets.values.known])
    return int(sheets.having(is_rekeyed[sheets.items] & is_score[sheets.cells]).sum()) if is_rekeyed.any() else 0


def changes_under(marker: PoolMarker, item_ids: Collection[int] | None = None) -> Changes:
    """How the stored results differ from the marker's. With `item_ids`, only forms that hold one can differ."""
    scorer, changes = marker.scorer, Changes()
    is_rekeyed, is_affected = rekeyed_items(scorer), np.isin(scorer.item_ids, list(item_ids or ()))

    def compare(records: Records, scores: Responses, stored: dict[int, Result]) -> list[Change]:
        results = scorer.results(scores, len(records.sheets))
        rows = zip(records.assignments.tolist(), records.forms.tolist(), results, strict=True)
        # Without the lock, a record may have been erased meanwhile.
        return [Change(pk, form, stored[pk], new) for pk, form, new in rows if stored.get(pk, new) != new]

    # A second thread scores one block while this one reads the next.
    with ThreadPoolExecutor(1) as executor:
        scoring = executor.submit(list[Change])
        for records in all_records(scorer):
            changes.attempts += len(records.sheets)
            changes.unmarkable += count_unmarkable(records.sheets, is_rekeyed)
            if item_ids is not None:
                records = records.only(records.sheets.having(is_affected[records.sheets.items]))
            read = (records, marker.scores(records.sheets), read_results(scorer.pool, records.assignments.tolist()))
            changes.rows += scoring.result()
            scoring = executor.submit(compare, *read)
        changes.rows += scoring.result()
    return changes


def save_changes(pool: Pool, changes: Changes, basis: str) -> None:
    for first in range(0, len(changes.rows), size := 10_000):
        assignments, forms, _before, after = zip(*changes.rows[first : first + size], strict=True)
        write_results(pool, assignments, forms, after, assignments)
    PoolResults.objects.filter(pk=pool.pk).update(basis=basis, serial=F("serial") + 1)


def note_change(pool: Pool) -> None:
    PoolResults.objects.filter(pk=pool.pk).update(serial=F("serial") + 1)


@contextmanager
def changing_results(pool: Pool) -> Iterator[Changes]:
    """A transaction with the lock, in which the pool's policy is the present one and the results follow it.

    It gives the changes that were needed for that.
    """
    with locking():
        lock_results(pool.pk)
        pool.refresh_from_db(fields=["scoring", "revision", "status", "form_count"])
        changes, basis = Changes(), basis_of(pool)
        if not PoolResults.objects.filter(pk=pool.pk, basis=basis).exists():
            save_changes(pool, changes := changes_under(PoolMarker(PoolScorer(pool))), basis)
        yield changes


def is_outdated(pool: Pool) -> bool:
    stored = PoolResults.objects.filter(pk=pool.pk).values_list("basis", flat=True).first()
    return bool(stored) and stored != basis_of(pool)


def bring_up_to_date(pool: Pool) -> Changes | None:
    """Marks the stored answers again if a key has been corrected. None if there was no need."""
    if not is_outdated(pool):
        return None
    with changing_results(pool) as changes:
        return changes
