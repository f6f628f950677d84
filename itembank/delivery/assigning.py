"""Hands a candidate a form. Holding the bank's lock makes assignments take turns, across threads and machines."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from itembank.delivery.locks import lock_bank, locked
from itembank.delivery.refusals import NotPublished, PoolSpent
from itembank.delivery.withdrawal import withdraw_from_pool
from itembank.exporting.reading import items_of, refuse_damage, with_packed_items
from itembank.models import Assignment, Form, Item, Pool


@dataclass(frozen=True)
class Assigned:
    assignment: Assignment
    # Primary keys, in order of presentation.
    item_ids: list[int]
    is_new: bool


class _Overtaken(Exception):
    """An item of the chosen form was retired before the form could be taken."""

    def __init__(self, form: Form) -> None:
        self.form = form


def assign_form(*, pool: Pool, candidate: str, attempt: int = 1) -> Assigned:
    """The form that the candidate has for this attempt, even if since withdrawn; or else the next form of the pool."""
    while True:
        try:
            with transaction.atomic():
                return _assign(pool, candidate, attempt)
        except _Overtaken as overtaken:
            _ensure_withdrawn(pool, overtaken.form)


def _assign(pool: Pool, candidate: str, attempt: int) -> Assigned:
    lock_bank(pool.bank_id)
    earlier = {one.attempt: one for one in Assignment.objects.filter(pool=pool, candidate=candidate)}
    if assignment := earlier.get(attempt):
        assignment.form = with_packed_items(Form.objects.filter(pk=assignment.form_id)).get()
        return Assigned(assignment, items_of(assignment.form, pool.length), is_new=False)
    form = _next_form(pool, [one.form_id for one in earlier.values()])
    item_ids = items_of(form, pool.length)
    _take(pool, form, item_ids)
    assignment = Assignment.objects.create(pool=pool, form=form, candidate=candidate, attempt=attempt)
    return Assigned(assignment, item_ids, is_new=True)


def _next_form(pool: Pool, seen_form_ids: list[int]) -> Form:
    """The least used, and of those the lowest number, since the first forms of a pool are evenly exposed."""

    def least_used() -> Form | None:
        forms = pool.forms.filter(withdrawn=False).order_by("times_used", "number")
        return with_packed_items(forms.exclude(pk__in=seen_form_ids) if seen_form_ids else forms).first()

    if (form := least_used()) and not form.times_used:
        return form
    # The pool may have been extended, or set to reuse its forms, since the caller read it.
    pool.refresh_from_db(fields=["status", "form_count", "reuse_forms"])
    if pool.status != Pool.Status.PUBLISHED:
        raise NotPublished(pool)
    if not (form := least_used()):
        message = _('Every form of the pool "%s" is withdrawn, or this candidate has had it. Extend the pool.')
        raise PoolSpent(message % pool.name)
    if form.times_used and not pool.reuse_forms:
        raise PoolSpent(_('The pool "%s" has no unused form left. Extend it, or let it reuse its forms.') % pool.name)
    return form


def _take(pool: Pool, form: Form, item_ids: list[int]) -> None:
    """Each write waits for whoever is retiring an item or the pool, and then tests its condition afresh."""
    items = Item.objects.filter(pk__in=locked(Item.objects.filter(pk__in=item_ids)).values("pk"))
    if items.exclude(status=Item.Status.RETIRED).update(exposure_count=F("exposure_count") + 1) < len(item_ids):
        raise _Overtaken(form)
    first_use = int(not form.times_used)
    published = Pool.objects.filter(pk=pool.pk, status=Pool.Status.PUBLISHED)
    if not published.update(used_count=F("used_count") + first_use, left_count=F("left_count") - first_use):
        raise NotPublished(pool)
    form.times_used += 1
    if not Form.objects.filter(pk=form.pk, withdrawn=False).update(times_used=form.times_used):
        raise _Overtaken(form)


@transaction.atomic
def _ensure_withdrawn(pool: Pool, form: Form) -> None:
    """Catches up where an item was retired by a plain write, which withdraws nothing."""
    lock_bank(pool.bank_id)
    current = locked(Pool.objects.all()).get(pk=pool.pk)
    in_force = Form.objects.filter(pk=form.pk, withdrawn=False)
    if in_force.exists():
        withdraw_from_pool(current, unchecked_after=0)
    if in_force.exists():
        refuse_damage(form.number, f"Form {form.number} holds an item twice, or one that is not in its pool.")
