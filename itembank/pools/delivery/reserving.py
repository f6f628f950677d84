"""Sets forms aside for delivery elsewhere, so that no other candidate gets them."""

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.models import Form, Pool, Reservation
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.delivery.freezing import freeze_unless_split
from itembank.pools.delivery.publishing import apply_retirements, refuse_unverified
from itembank.pools.delivery.refusals import PoolSpent, refusal_to_assign
from itembank.pools.withdrawn import is_withdrawn
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import BATCH, batches, key_list, write
from itembank.storage.transactions import let_others_write

# Forms changed each time that the pool is locked.
AT_ONCE = 5 * BATCH
RESERVABLE = (Pool.Status.READY, Pool.Status.PUBLISHED)
REMEMBER = """
    INSERT INTO itembank_releasedform (reservation_id, form_id) SELECT %s, id FROM itembank_form WHERE id IN {forms}
"""


def reserve_forms(*, pool: Pool, count: int | None = None, actor: Actor | None = None) -> Reservation:
    """Reserves the first `count` of the forms that are left, or all of them. It may find fewer than `count`.

    This freezes the pool's content, if publishing has not.
    """
    pool.refresh_from_db()
    if pool.status not in RESERVABLE:
        raise refusal_to_assign(pool)
    refuse_unverified(pool)
    apply_retirements(pool, actor)
    spent = PoolSpent(_('The pool "%s" has no form left to reserve. Extend it.') % pool.name)
    if not pool.left_count:
        raise spent
    freeze_unless_split(pool=pool)
    name = (actor or Actor.of_process()).name[: audit.LONGEST_NAME]
    reservation = Reservation(pool=pool, revision=pool.revision, created_by=name)
    wanted, numbers = count or pool.form_count, [0]
    while (step := min(AT_ONCE, wanted - reservation.form_count)) and _reserve_more(reservation, step, numbers) == step:
        let_others_write()
    if not reservation.form_count:
        raise spent
    detail = f"{reservation}: {reservation.form_count:,} of the forms {numbers[1]} to {numbers[-1]}."
    audit.record(actor, Action.RESERVE, pool, detail)
    return reservation


@locking()
def _reserve_more(reservation: Reservation, count: int, numbers: list[int]) -> int:
    """Adds to `numbers`, and returns how many."""
    pool = reservation.pool
    lock_pool(pool.pk)
    pool.refresh_from_db(fields=["status", "form_count"])
    left = pool.stored_forms.filter(times_used=0, withdrawn=False, reservation=None, number__gt=numbers[-1])
    rows = left.exclude(is_withdrawn(pool)).order_by("number").values_list("pk", "number")[:count]
    if pool.status not in RESERVABLE or not (found := {pk: n for pk, n in rows if n <= pool.form_count}):
        return 0
    reservation.form_count += len(found)
    reservation.save(update_fields=["form_count"] if reservation.pk else None)
    for batch in batches(found):
        with changing_forms(pool, batch) as forms:
            forms.update(reservation=reservation)
    numbers += found.values()
    return len(found)


def reserved_numbers(reservation: Reservation) -> list[int]:
    """Of the forms that it still holds, and that are not withdrawn."""
    return list(_held_by(reservation).exclude(is_withdrawn(reservation.pool)).values_list("number", flat=True))


def issued_forms(reservation: Reservation) -> QuerySet[Form]:
    """All that went out with it, even if they have been withdrawn or released since."""
    if reservation.released_at is None:
        return _held_by(reservation)
    return Form.objects.filter(releases__reservation=reservation).order_by("number")


def _held_by(reservation: Reservation) -> QuerySet[Form]:
    # The first condition is that of an index.
    return reservation.pool.stored_forms.filter(reservation__isnull=False, reservation=reservation).order_by("number")


def release_reservation(
    *, reservation: Reservation, reason: str = "", actor: Actor | None = None, was_issued: bool = True
) -> int:
    """Makes the forms that have not been reported as used available again. Returns how many there are.

    Unless the forms never left the system, the reservation remembers them, so that their keys stay as printed.
    """
    pool, returned = reservation.pool, 0
    while True:
        with locking():
            lock_pool(pool.pk)
            found = dict(_held_by(reservation).values_list("pk", "times_used")[:AT_ONCE])
            returned += sum(not uses for uses in found.values())
            for batch in batches(found):
                with changing_forms(pool, batch) as forms:
                    forms.update(reservation=None)
                if was_issued:
                    write(REMEMBER.format(forms=key_list(batch)), reservation.pk)
            if len(found) < AT_ONCE:
                if Reservation.objects.filter(pk=reservation.pk, released_at=None).update(released_at=timezone.now()):
                    detail = f"{reservation}{', never issued' * (not was_issued)}. Unused forms returned: {returned:,}."
                    audit.record(actor, Action.RELEASE, pool, f"{detail} {reason}".strip())
                break
        let_others_write()
    reservation.refresh_from_db()
    return returned
