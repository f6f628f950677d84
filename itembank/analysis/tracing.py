"""Traces a leak: which of the forms that have left the system hold more of its items than chance explains."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypedDict

import numpy as np
from django.db import transaction
from django.db.models import Count, F, Max, Min, Q
from django.utils.translation import gettext as _

from itembank import audit
from itembank.analysis.chance import FEWEST_TO_MEASURE, ChanceOverlap
from itembank.audit import LONGEST_NAME, Action, Actor
from itembank.conditions.spelling import listed, shown
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell, unguard
from itembank.formatting import number
from itembank.importing.cells import normalized
from itembank.importing.files.decoding import decode
from itembank.importing.files.opening import File
from itembank.importing.files.tables import read_rows
from itembank.importing.files.workbooks import is_workbook
from itembank.importing.names import field_of
from itembank.models import Form, LeakTrace, Pool, ReleasedForm
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.passing import evenly
from itembank.responses.sheets import Numbers
from itembank.storage.connections import read_in_parallel
from itembank.storage.databases import database
from itembank.storage.sql import batches, key_list, select

# A form is named if the chance that any of the forms searched holds so many of the items is at most this.
LARGEST_CHANCE = 0.001
SAMPLED_FORMS, FORMS_AT_ONCE = 2000, 25_000
# Reading a range of forms takes less time than finding one in so many of them.
SCANNED_IF_ONE_IN = 3
SHARED = """
    SELECT form_id, COUNT(*) FROM itembank_membership WHERE form_id {forms} AND {is_leaked}
    GROUP BY form_id HAVING COUNT(*) >= %s
"""


class Suspect(TypedDict):
    form: int
    shared: int
    # What the other forms hold on average.
    expected: float
    p: float


class Findings(TypedDict):
    """`LeakTrace.findings`."""

    searched: int
    # Items of the leak that are in none of the pool's forms.
    elsewhere: list[str]
    # The fewest of its items that a form must hold to be named. None if no form could hold enough.
    needed: int | None
    suspects: list[Suspect]


class Holder(NamedTuple):
    """Who had a form. Without a candidate, it was only reserved."""

    suspect: Suspect
    candidate: str
    reservation: int | None
    is_voided: bool = False


def text_of(file: File) -> str:
    if is_workbook(file.data):
        return "\n".join(cell for row in read_rows(file.data).rows for cell in row.cells)
    return decode(file.data)[0]


def leaked_items(pool: Pool, text: str) -> dict[int, str]:
    """By primary key. An id is the pool's, or else the bank's present one."""
    rows = [*pool.bank.items.values_list("code", "pk"), *pool.items.values_list("code", "item")]
    known, codes = {normalized("NFC", code): pk for code, pk in rows}, list[str]()
    for line in map(str.strip, normalized("NFC", text).splitlines()):
        # An id may hold a comma, and a spreadsheet may have quoted it or added empty cells.
        whole = unguard(line.rstrip(",;\t").removeprefix('"').removesuffix('"').replace('""', '"').strip())
        parts = (unguard(part.strip().strip('"')) for part in re.split("[,;\t]", line))
        codes += [line] if line in known else [whole] if whole in known else filter(None, parts)
    codes = list(dict.fromkeys(codes))
    if codes and codes[0] not in known and field_of(codes[0]) == "id":
        del codes[0]
    if unknown := [shown(code) for code in codes if code not in known]:
        message = _("The bank “%(bank)s” has no item %(ids)s. Give the id of one item on each line.")
        raise UserError(message % {"bank": pool.bank, "ids": listed(unknown)})
    if not codes:
        raise UserError(_("No item is named. Give the id of one item on each line."))
    return {known[code]: code for code in codes}


def trace_leak(*, pool: Pool, items: dict[int, str], actor: Actor | None = None) -> LeakTrace:
    """`items` are from `leaked_items`. The result is kept, and the audit log records it."""
    pool.refresh_from_db()
    if pool.status not in Pool.FINISHED:
        raise UserError(_("That cannot be done while the pool’s status is “%s”.") % pool.get_status_display())
    held = sorted(items.keys() & set(pool.items.filter(form_count__gt=0).values_list("item", flat=True)))
    if not held:
        raise UserError(_("None of these items is in a form of the pool “%s”.") % pool)
    findings = _search(pool, held)
    findings["elsewhere"] = [code for pk, code in items.items() if pk not in held]
    forms = listed([str(one["form"]) for one in findings["suspects"]], 200) or "none"
    name = (actor or Actor.of_process()).name[:LONGEST_NAME]
    with transaction.atomic():
        trace = LeakTrace.objects.create(pool=pool, item_ids=held, findings=findings, created_by=name)
        detail = f"{trace}. Items: {len(held):,}. Forms searched: {findings['searched']:,}. Forms named: {forms}."
        audit.record(actor, Action.TRACE_LEAK, pool, detail)
    return trace


class _Stage:
    """Forms that were drawn from the same items. An extension leaves out those that were blocked before it."""

    def __init__(self, scorer: PoolScorer, numbers: range, stimuli: Numbers, is_leaked: Numbers) -> None:
        sample = scorer.forms((numbers.start + evenly(len(numbers), SAMPLED_FORMS)).tolist())
        self.numbers, self.chance = numbers, ChanceOverlap(sample, stimuli)
        self.tail, self.expected = self.chance.tail(is_leaked), float(is_leaked[sample].sum() / len(sample))

    def needed(self, searched: int) -> int:
        return int(np.count_nonzero(self.tail * max(searched, 1) > LARGEST_CHANCE))


def _spans(pool: Pool) -> list[range]:
    ends = [1]
    for last in sorted({stage["last_form"] for stage in pool.summary.get("stages", ())} | {pool.form_count}):
        if len(ends) > 1 and last + 1 - ends[-1] < FEWEST_TO_MEASURE:
            ends.pop()
        ends.append(last + 1)
    return list(map(range, ends, ends[1:]))


def _search(pool: Pool, item_ids: list[int]) -> Findings:
    scorer = PoolScorer(pool)
    is_leaked = np.append(np.isin(scorer.item_ids, item_ids), False)
    codes = np.array(pool.items.order_by("item_id").values_list("stimulus_code", flat=True))
    stimuli = np.where(codes != "", np.unique(codes, return_inverse=True)[1], -1)
    stages = [_Stage(scorer, numbers, stimuli, is_leaked) for numbers in _spans(pool)]
    released = ReleasedForm.objects.filter(reservation__pool=pool).values("form")
    seen = pool.voided_assignments.filter(was_seen=True).values("form")
    has_left = Q(times_used__gt=0) | Q(reservation__isnull=False) | Q(pk__in=released) | Q(pk__in=seen)
    parts = [
        partial(
            _holding,
            pool,
            has_left,
            stage.numbers[first : first + FORMS_AT_ONCE],
            item_ids,
            stage.needed(pool.used_count),
        )
        for stage in stages
        for first in range(0, len(stage.numbers), FORMS_AT_ONCE)
    ]
    answers = read_in_parallel(parts)
    searched, found = sum(count for count, _rows in answers), []
    for form, shared in (row for _count, rows in answers for row in rows):
        stage = next(stage for stage in stages if form in stage.numbers)
        if (chance := float(stage.tail[shared]) * searched) <= LARGEST_CHANCE:
            found.append((Suspect(form=form, shared=shared, expected=round(stage.expected, 2), p=chance), stage))
    found.sort(key=lambda pair: (pair[0]["p"], -pair[0]["shared"], pair[0]["form"]))
    needed = stages[0].needed(searched)
    return Findings(
        searched=searched,
        elsewhere=[],
        needed=needed if needed <= min(pool.length, len(item_ids)) else None,
        suspects=list(_unexplained(found, scorer, is_leaked, searched)),
    )


def _holding(
    pool: Pool, has_left: Q, numbers: range, item_ids: list[int], least: int
) -> tuple[int, list[tuple[int, int]]]:
    """How many of these forms have left the system, and those that hold at least so many of the items."""
    forms = Form.objects.filter(has_left, pool=pool, number__range=(numbers[0], numbers[-1]))
    # Not the key itself, for whose least value a planner would read the forms of other pools.
    count, low, high = forms.aggregate(n=Count("pk"), low=Min(F("pk") + 0), high=Max(F("pk") + 0)).values()
    if not count or least > min(pool.length, len(item_ids)):
        return count, []
    among = [f"BETWEEN {low:d} AND {high:d}"]
    if count * SCANNED_IF_ONE_IN < high - low:
        among = [f"IN {key_list(batch)}" for batch in batches(forms.values_list("pk", flat=True))]
    is_leaked = database().is_among_sql("item_id", item_ids)
    with database().without_compiling():
        shared = dict(row for each in among for row in select(SHARED.format(forms=each, is_leaked=is_leaked), least))
    rows = (row for batch in batches(shared) for row in forms.filter(pk__in=batch).values_list("number", "pk"))
    return count, [(form, shared[pk]) for form, pk in rows]


def _unexplained(
    found: list[tuple[Suspect, _Stage]], scorer: PoolScorer, is_leaked: Numbers, searched: int
) -> Iterator[Suspect]:
    """Without the forms that stand out only because they resemble a more suspect one."""
    forms, named = scorer.forms(suspect["form"] for suspect, _stage in found), list[int]()
    for place, (suspect, stage) in enumerate(found):
        is_own = np.isin(np.arange(len(is_leaked)), forms[place]) & is_leaked
        common = is_own[forms[named]].sum(axis=1)
        if named and (rest := suspect["shared"] - common.max()) < stage.needed(searched):
            is_other = is_leaked & ~np.isin(np.arange(len(is_leaked)), forms[named[common.argmax()]])
            if stage.chance.tail(is_other)[rest] > LARGEST_CHANCE:
                continue
        named.append(place)
        yield suspect


def holders_of(trace: LeakTrace) -> list[Holder]:
    """The most suspect form first."""
    pool, suspects = trace.pool, {one["form"]: one for one in trace.findings["suspects"]}
    found, reservations = defaultdict(list), dict[int, int | None]()
    for batch in batches(suspects):
        forms = dict(pool.stored_forms.filter(number__in=batch).values_list("pk", "number"))
        released = ReleasedForm.objects.filter(form__in=forms).order_by("reservation")
        reservations |= {forms[pk]: key for pk, key in released.values_list("form", "reservation")}
        reservations |= dict(
            Form.objects.filter(pk__in=forms).exclude(reservation=None).values_list("number", "reservation")
        )
        for is_voided, rows in enumerate((pool.assignments.all(), pool.voided_assignments.filter(was_seen=True))):
            for pk, candidate in rows.filter(form__in=forms).order_by("pk").values_list("form", "candidate"):
                found[forms[pk]].append((candidate, bool(is_voided)))
    return [
        Holder(suspect, candidate, reservations.get(form), is_voided)
        for form, suspect in suspects.items()
        for candidate, is_voided in found[form] or [("", False)]
    ]


def trace_file(holders: Iterable[Holder]) -> Iterator[bytes]:
    yield b"candidate,form,shared,p\n"
    for suspect, candidate, *_rest in holders:
        yield f"{csv_cell(candidate)},{suspect['form']},{suspect['shared']},{suspect['p']:.2g}\n".encode()


def trace_sentences(trace: LeakTrace) -> list[str]:
    findings: Findings = trace.findings
    counts = {"items": len(trace.item_ids), "searched": findings["searched"], "named": len(findings["suspects"])}
    summary = _(
        "Leaked items in the pool's forms: %(items)s. Forms that were assigned or reserved: %(searched)s. Forms that "
        "hold more of the items than chance explains: %(named)s."
    )
    sentences = [summary % {name: number(count) for name, count in counts.items()}]
    if findings["elsewhere"]:
        message = _("These items are in none of the pool's forms, so they came from elsewhere: %s.")
        sentences.append(message % listed(findings["elsewhere"]))
    if findings["suspects"]:
        sentences.append(
            _(
                "This is evidence, and not proof. It points to a form, which people other than its candidate may "
                "have seen. Do not act against anyone on this result alone."
            )
        )
    elif findings["needed"] is None:
        sentences.append(_("No form could stand out: these items are too few, or too large a part of the pool's."))
    else:
        message = _("That clears nobody: a form is named only if it holds at least %d of these items.")
        sentences.append(message % findings["needed"])
    return sentences
