"""Records forms that were delivered offline, and looks up who had which form."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.kinds import KINDS
from itembank.models import Assignment, FrozenContent, Pool, ReleasedForm
from itembank.pools.delivery.choosing import Sitting
from itembank.pools.delivery.counts import USE
from itembank.pools.delivery.freezing import freeze_content
from itembank.pools.delivery.refusals import NotPublished, UsageConflict
from itembank.pools.forms import as_lists, forms_among, numbered_forms
from itembank.pools.signalling import send_assigned
from itembank.pools.versions import UNKNOWN_VERSION, check_version
from itembank.pools.withdrawn import holds, is_withdrawn
from itembank.storage.databases import database
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import batches, by_amount, key_list, write

# Reports come late, so a closed or retired pool still takes them.
REPORTABLE = (*Pool.DELIVERED, Pool.Status.RETIRED)
# Not a join, for which a planner may read all the forms for each batch of candidates.
FORMS_GIVEN = """
    SELECT given.candidate, given.attempt, given.id,
        (SELECT number FROM itembank_form WHERE id = given.form_id), given.revision, given.version
    FROM itembank_assignment given WHERE given.pool_id = %s AND given.candidate {texts}
"""


class Use(NamedTuple):
    candidate: str
    form: int
    attempt: int = 1
    # Of the content shown. By default that of the form's last reservation, or else the pool's present one.
    revision: int | None = None
    # In a pool with versions, the responses must give it if this does not.
    version: int | None = None


@dataclass(frozen=True)
class Receipt:
    recorded: int
    repeated: int
    # Numbers of the reported forms that are withdrawn, and of those that have been used more than once.
    withdrawn_forms: list[int]
    shared_forms: list[int]


class Given(NamedTuple):
    """What an assignment records."""

    pk: int
    form: int
    revision: int
    version: int


def report_usage(*, pool: Pool, uses: Iterable[Use], item_ids: Mapping[int, list[int]] | None = None) -> Receipt:
    """All or nothing. A use already on record counts no second time, so a report is safe to send again.

    A form that is withdrawn, or that another candidate has had, is recorded all the same: its items were seen.
    `item_ids` are those of each form by its number, if the caller has read them.
    """
    uses = list(uses)
    numbers = {use.form for use in uses}
    pool.refresh_from_db(fields=["status", "form_count"])
    if missing := {number for number in numbers if not 1 <= number <= pool.form_count}:
        message = _(
            'The pool "%(pool)s" has no form %(form)d: its forms are numbered from 1 to %(last)d. Nothing was recorded.'
        )
        raise UserError(message % {"pool": pool.name, "form": min(missing), "last": pool.form_count})
    for named in {use.version for use in uses if use.version is not None}:
        check_version(pool, named)
    if item_ids is None:
        blocks = numbered_forms(pool, numbers)
        item_ids = {n: form for found, items in blocks for n, form in zip(found.tolist(), as_lists(items), strict=True)}
    if pool.status in REPORTABLE:
        freeze_content(pool=pool)
    with locking():
        lock_pool(pool.pk)
        pool.refresh_from_db(fields=["status", "revision"])
        if pool.status not in REPORTABLE:
            raise NotPublished(pool)
        if (latest := max((use.revision or 0 for use in uses), default=0)) > pool.revision:
            raise UserError(f"{no_such_revision(pool, latest)} {_('Nothing was recorded.')}")
        new, out = _not_on_record(pool, uses), is_withdrawn(pool)
        fields = ("number", "pk", "times_used", "withdrawn", "reservation", "out")
        rows = list(forms_among(pool, numbers).annotate(out=out).values_list(*fields, named=True))
        form_ids, added = {row.number: row.pk for row in rows}, Counter(use.form for use in new)
        add_exposure(Counter(chain.from_iterable(item_ids[use.form] for use in new)))
        _add_uses(pool, [row for row in rows if added[row.number]], added)
        shown = revisions_shown(pool, {use.form for use in new if not use.revision})
        # There, the mere pinning of an option changes what a letter means.
        if pool.shuffles_options and (unclear := forms_of_unknown_wording(pool, shown)):
            message = _(
                "Form %d was not reserved, and its questions differ between the pool's revisions. Give the revision "
                "that was shown. Nothing was recorded."
            )
            raise UserError(message % min(unclear))
        unsaid = UNKNOWN_VERSION if pool.versions > 1 else 1
        time = connection.ops.adapt_datetimefield_value(timezone.now())
        database().insert_rows(
            Assignment._meta.db_table,
            ("pool_id", "form_id", "candidate", "attempt", "offline", "revision", "version", "created_at"),
            [
                (pool.pk, form_ids[form], candidate, attempt, True, revision or shown[form], version or unsaid, time)
                for candidate, form, attempt, revision, version in new
            ],
        )
        send_assigned(pool, ((use.candidate, use.attempt, use.form) for use in new), offline=True)
    return Receipt(
        recorded=len(new),
        repeated=len(uses) - len(new),
        withdrawn_forms=sorted(row.number for row in rows if row.out),
        shared_forms=sorted(row.number for row in rows if row.times_used + added[row.number] > 1),
    )


def no_such_revision(pool: Pool, given: int) -> str:
    message = _("The pool has no revision %(given)d: its latest is %(latest)d.")
    return message % {"given": given, "latest": max(pool.revision, 1)}


def forms_of_unknown_wording(pool: Pool, numbers: Collection[int]) -> set[int]:
    """Those that were never reserved, and hold an item whose stem or options differ between revisions.

    Even if its key stayed, an answer that is accepted later may count for only one of them.
    """
    if pool.revision <= 1 or not numbers:
        return set()
    rows, wordings = FrozenContent.objects.filter(pool=pool), defaultdict(set)
    by_hand = [name for name, kind in KINDS.items() if kind.is_marked_by_hand]
    for row in rows.filter(item__in=rows.filter(until__isnull=False).values("item")).exclude(kind__in=by_hand):
        wordings[row.item_id].add((row.stem, *row.options, *(row.pinned if pool.shuffles_options else ())))
    if not (changed := [pk for pk, own in wordings.items() if len(own) > 1]):
        return set()
    unreserved = forms_among(pool, numbers).filter(holds(changed), reservation=None, releases=None)
    return set(unreserved.values_list("number", flat=True))


def revisions_shown(pool: Pool, numbers: Collection[int]) -> dict[int, int]:
    """For forms on paper: the revision of each one's last reservation, or else the pool's present one."""
    shown = dict.fromkeys(numbers, pool.revision)
    if pool.revision > 1 and pool.reservations.exists():
        released = ReleasedForm.objects.filter(form=OuterRef("pk")).order_by("-reservation")
        last = Coalesce("reservation__revision", Subquery(released.values("reservation__revision")[:1]), pool.revision)
        for batch in batches(numbers):
            shown.update(forms_among(pool, batch).values_list("number", last))
    return shown


def forms_given(pool: Pool, candidates: Iterable[str]) -> dict[str, dict[int, Given]]:
    """For each of those who have had a form of the pool, what they had on each attempt."""
    given: dict[str, dict[int, Given]] = {}
    possible = (name for name in candidates if "\0" not in name)
    for candidate, attempt, *rest in database().select_for_each(FORMS_GIVEN, pool.pk, possible):
        given.setdefault(candidate, {})[attempt] = Given(*rest)
    return given


def _not_on_record(pool: Pool, uses: list[Use]) -> list[Use]:
    given = forms_given(pool, (use.candidate for use in uses))
    known = {Sitting(name, attempt): one.form for name, had in given.items() for attempt, one in had.items()}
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
        if use.version and pool.versions > 1:
            _settle_version(use, given, new)
    return list(new.values())


def _settle_version(use: Use, given: dict[str, dict[int, Given]], new: dict[Sitting, Use]) -> None:
    """A later record may give the version that an earlier one lacked, but never another."""
    if (sitting := Sitting(use.candidate, use.attempt)) in new:
        new[sitting] = new[sitting]._replace(version=(version := new[sitting].version or use.version))
    elif not (version := (record := given[use.candidate][use.attempt]).version):
        version = fill_versions({record.pk: use.version or 0})[record.pk]
    if version != use.version:
        message = _(
            'Candidate "%(candidate)s" cannot have had both version %(other)d and version %(version)d on attempt '
            "%(attempt)d. Nothing was recorded."
        )
        raise UsageConflict(message % {**use._asdict(), "other": version})


def fill_versions(versions: Mapping[int, int]) -> dict[int, int]:
    """Gives assignments, by primary key, the versions that they lack. Returns those that they have then."""
    found: dict[int, int] = {}
    for version, keys in by_amount(versions).items():
        for batch in batches(keys):
            Assignment.objects.filter(pk__in=batch, version=UNKNOWN_VERSION).update(version=version)
            found.update(Assignment.objects.filter(pk__in=batch).values_list("pk", "version"))
    return found


def _add_uses(pool: Pool, forms: list[Any], uses: Mapping[int, int]) -> None:
    """`uses` goes by the form's number. The pool's counts follow from the rows as they were read under its lock."""
    for amount, form_ids in by_amount({form.pk: uses[form.number] for form in forms}).items():
        write(USE.format(forms=key_list(form_ids)), amount)
    unused = [form for form in forms if not form.times_used]
    is_reserved = Counter(form.reservation is not None for form in unused if not form.withdrawn)
    Pool.objects.filter(pk=pool.pk).update(
        used_count=F("used_count") + len(unused),
        reserved_count=F("reserved_count") - is_reserved[True],
        left_count=F("left_count") - is_reserved[False],
    )
