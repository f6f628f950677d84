"""Sends the signals of `itembank.signals`. A signal with no receiver costs no query."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from itembank.models import Form, Pool
from itembank.signals import form_assigned, forms_withdrawn
from itembank.storage.sql import batches


def send_on_commit(signal: Signal, pool: Pool, events: Iterable[dict[str, Any]] = ({},)) -> None:
    """Sends the signal once with each set of arguments. `events` is read at once, and only if there is a receiver."""
    if not signal.has_listeners(Pool) or not (events := list(events)):
        return

    def send() -> None:
        # The caller's object may lack fields, or have old counts.
        current = Pool.objects.filter(pk=pool.pk).first() or pool
        for arguments in events:
            signal.send_robust(sender=Pool, pool=current, **arguments)

    transaction.on_commit(send, robust=True)


def send_assigned(pool: Pool, assignments: Iterable[tuple[str, int, int]], *, offline: bool = False) -> None:
    """Each assignment is a candidate, an attempt and a form's number."""
    events = (
        {"candidate": candidate, "attempt": attempt, "form_number": number, "offline": offline}
        for candidate, attempt, number in assignments
    )
    send_on_commit(form_assigned, pool, events)


def send_withdrawn(pool: Pool, form_ids: Iterable[int]) -> None:
    """Call it with the pool locked, just before marking the forms. It leaves out those that are marked already."""
    if forms_withdrawn.has_listeners(Pool):
        unmarked = Form.objects.filter(withdrawn=False).values_list("number", flat=True)
        if numbers := sorted(number for batch in batches(form_ids) for number in unmarked.filter(pk__in=batch)):
            send_on_commit(forms_withdrawn, pool, [{"form_numbers": numbers}])
