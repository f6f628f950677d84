"""Records forms that were delivered offline."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from itembank.delivery.refusals import NotPublished, UsageConflict
from itembank.errors import UserError
from itembank.models import Assignment, Form, Item, Pool
from itembank.storage.forms import forms_among, unpack, with_packed_items
from itembank.storage.locks import lock_bank, locked
from itembank.storage.sql import batches

# A candidate and an attempt.
Sitting = tuple[str, int]
# Reports come late, so a retired pool still takes them.
_REPORTABLE = (Pool.Status.PUBLISHED, Pool.Status.RETIRED)


class Use(NamedTuple):
    candidate: str
    form: int
    attempt: int = 1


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
    with transaction.atomic():
        lock_bank(pool.bank_id)
        pool.refresh_from_db(fields=["form_count"])
        form_ids, item_ids = _read_forms(pool, {use.form for use in uses})
        new = _not_on_record(pool, uses)
        times = Counter(new.values())
        exposures = Counter(item_id for number in new.values() for item_id in item_ids[number])
        for batch in batches(exposures):
            list(locked(Item.objects.filter(pk__in=batch)).values_list("pk"))
        if locked(Pool.objects.values_list("status", flat=True)).get(pk=pool.pk) not in _REPORTABLE:
            raise NotPublished(pool)
        # Read under the pool's lock, which keeps forms from being withdrawn.
        forms = [form for batch in batches(form_ids.values()) for form in Form.objects.filter(pk__in=batch)]
        first_used = [form for form in forms if times[form.number] and not form.times_used]
        _add(Item, "exposure_count", exposures)
        _add(Form, "times_used", {form_ids[number]: count for number, count in times.items()})
        Pool.objects.filter(pk=pool.pk).update(
            used_count=F("used_count") + len(first_used),
            left_count=F("left_count") - sum(not form.withdrawn for form in first_used),
        )
        Assignment.objects.bulk_create(
            Assignment(pool_id=pool.pk, form_id=form_ids[number], candidate=candidate, attempt=attempt, offline=True)
            for (candidate, attempt), number in new.items()
        )
    return Receipt(
        recorded=len(new),
        repeated=len(uses) - len(new),
        withdrawn_forms=sorted(form.number for form in forms if form.withdrawn),
        shared_forms=sorted(form.number for form in forms if form.times_used + times[form.number] > 1),
    )


def _read_forms(pool: Pool, numbers: set[int]) -> tuple[dict[int, int], dict[int, list[int]]]:
    """Each form's primary key, and those of its items, by the form's number."""
    form_ids: dict[int, int] = {}
    item_ids: dict[int, list[int]] = {}
    for batch in batches(numbers):
        rows = with_packed_items(forms_among(pool, batch)).values_list("pk", "number", "packed_items")
        form_ids.update({number: pk for pk, number, _packed in rows})
        found, items = unpack([row[1:] for row in rows], pool.length)
        item_ids.update(zip(found.tolist(), items.tolist(), strict=True))
    if missing := numbers - form_ids.keys():
        message = _('The pool "%(pool)s" has no form %(form)d: its forms run from 1 to %(last)d. Nothing was recorded.')
        raise UserError(message % {"pool": pool.name, "form": min(missing), "last": pool.form_count})
    return form_ids, item_ids


def _not_on_record(pool: Pool, uses: list[Use]) -> dict[Sitting, int]:
    known: dict[Sitting, int] = {}
    for batch in batches(use.candidate for use in uses):
        rows = Assignment.objects.filter(pool=pool, candidate__in=batch)
        for candidate, attempt, number in rows.values_list("candidate", "attempt", "form__number"):
            known[candidate, attempt] = number
    new: dict[Sitting, int] = {}
    for use in uses:
        sitting = (use.candidate, use.attempt)
        number = known[sitting] if sitting in known else new.setdefault(sitting, use.form)
        if number != use.form:
            message = _(
                'Candidate "%(candidate)s" cannot have had both form %(other)d and form %(form)d on attempt '
                "%(attempt)d. Correct the form or the attempt. Nothing was recorded."
            )
            raise UsageConflict(message % {**use._asdict(), "other": number})
    return new


def _add(model: Any, field: str, amounts: Mapping[int, int]) -> None:
    """One statement for all the rows that rise by the same amount."""
    keys_by_amount = defaultdict(list)
    for key, amount in amounts.items():
        keys_by_amount[amount].append(key)
    for amount, keys in keys_by_amount.items():
        for batch in batches(keys):
            model.objects.filter(pk__in=batch).update(**{field: F(field) + amount})
