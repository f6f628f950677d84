"""Withdraws the forms that a re-check found to violate a bound or rule."""

from dataclasses import fields, replace

from assembly.pools.checking import Numbers
from assembly.pools.reading import refresh_finished
from assembly.pools.rechecking import Recheck
from itembank import audit
from itembank.audit import Action, Actor
from itembank.conditions.spelling import listed
from itembank.models import Pool
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.signalling import send_withdrawn
from itembank.pools.standing import Standing, packed
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import batches
from itembank.storage.transactions import let_others_write

# Assignments wait for the pool's lock, so a large pool is done in several transactions.
FORMS_IN_A_STEP = 5000
MOST_NAMED = 200


def in_words(numbers: Numbers) -> str:
    return listed(list(map(str, numbers.tolist())), MOST_NAMED)


def withdraw_outside(*, pool: Pool, numbers: Numbers, actor: Actor | None = None) -> int:
    """Withdraws exactly these forms, under one entry in the log. Returns how many had not been withdrawn so before.

    If it is cut short, the pool's page lists the forms that remain.
    """
    count = 0
    for first in range(0, len(numbers), FORMS_IN_A_STEP):
        with locking():
            lock_pool(pool.pk)
            refresh_finished(pool, "changed")
            due = pool.stored_forms.filter(withdrawn_alone=False).values_list("pk", flat=True)
            step = numbers[first : first + FORMS_IN_A_STEP].tolist()
            form_ids = [pk for batch in batches(step) for pk in due.filter(number__in=batch)]
            send_withdrawn(pool, form_ids)
            for batch in batches(form_ids):
                with changing_forms(pool, batch) as forms:
                    forms.update(withdrawn=True, withdrawn_alone=True)
            if form_ids and not count:
                rest = numbers[first:]
                detail = f"Forms that violate a bound or rule after a re-check ({len(rest):,}): {in_words(rest)}."
                audit.record(actor, Action.WITHDRAW, pool, detail)
            count += len(form_ids)
        let_others_write()
    _record_none_outside(pool)
    return count


def _record_none_outside(pool: Pool) -> None:
    """The stored re-check is about the forms that are not withdrawn, and the home page reads its count."""
    record, standing = pool.recheck, Standing(pool)
    if not standing.is_rechecked or len(standing.outside):
        return
    found = Recheck(**{each.name: record[each.name] for each in fields(Recheck)})
    left = replace(found, forms=found.forms - found.outside, outside=0, limits=[], examples=[])
    left = replace(left, outside_forms=packed(standing.outside), fairness=found.fairness_within)
    with locking():
        lock_pool(pool.pk)
        pool.refresh_from_db()
        if pool.recheck == record:
            pool.recheck = left.as_dict()
            pool.save(update_fields=["recheck"])
