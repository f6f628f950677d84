"""Records forms that were delivered offline."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.models import Assignment, Form, Pool, ReleasedForm
from itembank.pools.delivery.choosing import Sitting
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.delivery.freezing import freeze_content
from itembank.pools.delivery.refusals import NotPublished, UsageConflict
from itembank.pools.forms import PACKED, as_lists, forms_among, unpack, with_packed_items
from itembank.pools.signalling import send_assigned
from itembank.pools.withdrawn import is_withdrawn
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import batches, by_amount

# Reports come late, so a closed or retired pool still takes them.
_REPORTABLE = (*Pool.DELIVERED, Pool.Status.RETIRED)


class Use(NamedTuple):
    candidate: str
    form: int
    attempt: int = 1
    # Of the content shown. By default that of the form's last reservation, or else the pool's present one.
    revision: int | None = None


@dataclass(frozen=True)
class Receipt:
    recorded: int
    repeated: int
    # Numbers of the reported forms that are withdrawn, and of those that have been used more than once.
    withdrawn_forms: list[int]
    shared_forms: list[int]


def report_usage(*, pool: Pool, uses: Iterable[Use]) -> Receipt:
    """All or nothing. A use already on record counts no second time, so a report is safe to send again.

    A form that is withdrawn, or that another candidate has had, is recorded all the same: its items were seen.
    """
    uses = list(uses)
    pool.refresh_from_db(fields=["status", "form_count"])
    form_ids, item_ids = _read_forms(pool, {use.form for use in uses})
    if pool.status in _REPORTABLE:
        freeze_content(pool=pool)
    with locking():
        lock_pool(pool.pk)
        pool.refresh_from_db(fields=["status", "revision"])
        if pool.status not in _REPORTABLE:
            raise NotPublished(pool)
        if (latest := max((use.revision or 0 for use in uses), default=0)) > pool.revision:
            message = _("The pool has no revision %(given)d: its latest is %(latest)d. Nothing was recorded.")
            raise UserError(message % {"given": latest, "latest": pool.revision})
        new = _not_on_record(pool, uses)
        add_exposure(Counter(item_id for use in new for item_id in item_ids[use.form]))
        _add_uses(pool, Counter(form_ids[use.form] for use in new))
        released = ReleasedForm.objects.filter(form=OuterRef("pk")).order_by("-reservation")
        shown = Coalesce("reservation__revision", Subquery(released.values("reservation__revision")[:1]), pool.revision)
        rows = Form.objects.annotate(out=is_withdrawn(pool), shown=shown)
        forms = {
            form["number"]: form
            for batch in batches(form_ids.values())
            for form in rows.filter(pk__in=batch).values("number", "times_used", "out", "shown")
        }
        Assignment.objects.bulk_create(
            Assignment(
                pool_id=pool.pk,
                form_id=form_ids[use.form],
                candidate=use.candidate,
                attempt=use.attempt,
                offline=True,
                revision=use.revision or forms[use.form]["shown"],
            )
            for use in new
        )
        send_assigned(pool, ((use.candidate, use.attempt, use.form) for use in new), offline=True)
    return Receipt(
        recorded=len(new),
        repeated=len(uses) - len(new),
        withdrawn_forms=sorted(number for number, form in forms.items() if form["out"]),
        shared_forms=sorted(number for number, form in forms.items() if form["times_used"] > 1),
    )


def _read_forms(pool: Pool, numbers: set[int]) -> tuple[dict[int, int], dict[int, list[int]]]:
    """Each form's primary key, and those of its items, by the form's number."""
    form_ids: dict[int, int] = {}
    item_ids: dict[int, list[int]] = {}
    for batch in batches(numbers):
        rows = with_packed_items(forms_among(pool, batch)).values_list("pk", *PACKED)
        form_ids.update({number: pk for pk, number, *_rest in rows})
        found, items = unpack([row[1:] for row in rows], pool.length)
        item_ids.update(zip(found.tolist(), as_lists(items), strict=True))
    if missing := numbers - form_ids.keys():
        message = _(
            'The pool "%(pool)s" has no form %(form)d: its forms are numbered from 1 to %(last)d. Nothing was recorded.'
        )
        raise UserError(message % {"pool": pool.name, "form": min(missing), "last": pool.form_count})
    return form_ids, item_ids


def _not_on_record(pool: Pool, uses: list[Use]) -> list[Use]:
    known: dict[Sitting, int] = {}
    for batch in batches(use.candidate for use in uses):
        rows = Assignment.objects.filter(pool=pool, candidate__in=batch)
        for candidate, attempt, number in rows.values_list("candidate", "attempt", "form__number"):
            known[Sitting(candidate, attempt)] = number
    new: dict[Sitting, Use] = {}
    for use in uses:
        sitting = Sitting(use.candidate, use.attempt)
        number = known[sitting] if sitting in known else new.setdefault(sitting, use).form
        if number != use.form:
            message = _(
                'Candidate "%(candidate)s" cannot have had both form %(other)d and form %(form)d on attempt '
                "%(attempt)d. Correct the form or the attempt. Nothing was recorded."
            )
            raise UsageConflict(message % {**use._asdict(), "other": number})
    return list(new.values())


def _add_uses(pool: Pool, uses: Counter[int]) -> None:
    """By the form's primary key."""
    for amount, form_ids in by_amount(uses).items():
        for batch in batches(form_ids):
            with changing_forms(pool, batch) as forms:
                forms.update(times_used=F("times_used") + amount)
