"""Checks a stored pool from its rows alone, assuming nothing of how its forms were found."""

from dataclasses import dataclass, field

from django.utils import timezone

from assembly.engine import Breach, Share, Verification
from assembly.engine.problem import Forms
from assembly.fairness.figures import fairness_of, leaks_of
from assembly.pools.checking import Pairs, check_forms
from assembly.pools.reading import read_in_full, refresh_finished, scored_part
from assembly.pools.summary import count_uses, summarise
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from assembly.workers.processes import default_threads
from itembank.models import Pool
from itembank.pools.records import Summary, VerificationRecord
from itembank.storage.connections import reconnecting
from itembank.storage.transactions import read_committed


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
            return f"Checked {checked}: {found.breach_count:,} violation{'es' * (found.breach_count != 1)}."
        largest = "" if found.largest_overlap is None else f" The largest overlap is {found.largest_overlap}."
        return f"Verified {checked}: no violation.{largest}"

    def as_dict(self) -> VerificationRecord:
        found = self.found.as_dict()
        for breach in found["breaches"]:
            breach["form"] = None if breach["form"] is None else breach["form"] + 1
        return {
            **found,
            "source": self.source,
            "notes": self.notes,
            "checked_at": self.checked_at,
            "message": self.message,
        }


def verify_pool(*, pool: Pool, threads: int | None = None, share: Share | None = None) -> PoolVerification:
    """Checks every form and every pair from the rows, and records the result and the fairness figures on the pool.

    A breach raises nothing: read `ok`. Each form is held to the blueprint and items that the pool froze, and to what
    was excluded, and what the earlier pools held, when it was added.

    Args:
        pool: A finished pool. Any other raises `UserError`.
        threads: How many to use. By default the setting THREADS, or one for each core.
        share: Hands the comparing of a large pool to other machines.
    """
    terms, threads = Terms.of_pool(pool, _settled_snapshot(pool)), threads or default_threads()
    damage: list[Breach] = []
    full = read_in_full(pool, terms.snapshot, lambda number, words: damage.append(Breach("rows", number - 1, words)))
    found = check_forms(terms, full, pairs=Pairs(share), threads=threads).verification
    if damage:
        # The check has counted each of these as a form with empty places; the reader can say more.
        damaged = {breach.form for breach in damage}
        others, found.breaches = [breach for breach in found.breaches if breach.form not in damaged], []
        found.add(0, damage)
        for breach in others:
            found.add(0, [breach])
    else:
        _check_counts(terms.snapshot.in_full, full, found)

    result = PoolVerification(found, "rows", terms.earlier.notes)
    stored: dict[str, object] = {"verification": result.as_dict()}
    if result.ok:
        forms = scored_part(full, terms.snapshot, pool.scored_length)
        stored["summary"] = pool.summary = _with_fairness(pool, terms, forms, threads)
    # An extension that finished meanwhile has recorded a result for more forms. Only a failure outweighs that.
    unchanged = Pool.objects.filter(pk=pool.pk, **({"form_count": pool.form_count} if result.ok else {}))
    pool.verification = stored["verification"]
    reconnecting(read_committed()(lambda: unchanged.update(**stored)))
    return result


def _with_fairness(pool: Pool, terms: Terms, forms: Forms, threads: int) -> Summary:
    uses = count_uses(forms, len(terms.snapshot))
    if not pool.summary:
        return summarise(terms, forms, uses, threads)
    summary: Summary = pool.summary
    fairness = fairness_of(terms.spec, terms.snapshot, forms, uses, threads, terms.policy)
    return {**summary, "fairness": fairness, **leaks_of(terms.spec, terms.snapshot, forms, uses, terms.policy)}


def _settled_snapshot(pool: Pool) -> Snapshot:
    """The items' counts and the pool's size as of one moment, even while it is being extended."""
    refresh_finished(pool, "verified")
    while True:
        size, snapshot = pool.form_count, Snapshot.of_pool(pool)
        refresh_finished(pool, "verified")
        if pool.form_count == size:
            return snapshot


def _check_counts(snapshot: Snapshot, forms: Forms, found: Verification) -> None:
    """A swapped item that breaks no rule still shows here."""
    uses = zip(snapshot.items, count_uses(forms, len(snapshot)).tolist(), strict=True)
    wrong = [(item, count) for item, count in uses if item.form_count != count]
    message = "Item {} is in {:,} forms, but was in {:,} when the pool was built."
    found.add(len(wrong), (Breach("count", None, message.format(item.code, n, item.form_count)) for item, n in wrong))
