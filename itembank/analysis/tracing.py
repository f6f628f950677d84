"""Traces a leak, from the ids of its items to those who had the suspect forms."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from itembank import audit
from itembank.analysis.suspects import Findings, Suspect, search_forms
from itembank.audit import LONGEST_NAME, Action, Actor
from itembank.conditions.spelling import listed, shown
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell, unguard
from itembank.formatting import normalized, number
from itembank.importing.files.decoding import decode
from itembank.importing.files.opening import File
from itembank.importing.files.tables import read_rows
from itembank.importing.files.workbooks import is_workbook
from itembank.importing.names import field_of
from itembank.models import Form, LeakTrace, Pool, ReleasedForm
from itembank.storage.sql import batches


class Holder(NamedTuple):
    """Who had a form. Without a candidate, it was only reserved."""

    suspect: Suspect
    candidate: str
    reservation: int | None
    recorded_at: datetime | None = None
    is_voided: bool = False
    # Its record was made after the trace, or was voided because nobody saw the form. The file does not name them.
    is_doubtful: bool = False


def text_of(file: File) -> str:
    if is_workbook(file.data):
        return "\n".join(cell for row in read_rows(file.data).rows for cell in row.cells)
    return decode(file.data)[0]


def leaked_items(pool: Pool, text: str) -> dict[int, str]:
    """By primary key. An id is the pool's or the bank's present one. "pool:" or "bank:" before it says which."""
    in_bank, in_pool = (
        {normalized("NFC", code): pk for code, pk in rows}
        for rows in (pool.bank.items.values_list("code", "pk"), pool.items.values_list("code", "item"))
    )
    known = {f"{name}:{code}": own[code] for name, own in (("bank", in_bank), ("pool", in_pool)) for code in own}
    known, codes = known | in_bank | in_pool, list[str]()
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
    if reused := [code for code in codes if in_bank.get(code, known[code]) != known[code]]:
        message = _(
            "These ids have passed to other items since the pool was built: %(ids)s. Write bank:%(id)s for the item "
            "that has the id now, or pool:%(id)s for the one that has it in the pool's forms."
        )
        raise UserError(message % {"ids": listed([*map(shown, reused)]), "id": reused[0]})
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
    findings = search_forms(pool, held)
    findings["elsewhere"] = [code for pk, code in items.items() if pk not in held]
    forms = listed([str(one["form"]) for one in findings["suspects"]], 200) or "none"
    name = (actor or Actor.of_process()).name[:LONGEST_NAME]
    with transaction.atomic():
        trace = LeakTrace.objects.create(pool=pool, item_ids=held, findings=findings, created_by=name)
        detail = f"{trace}. Items: {len(held):,}. Forms searched: {findings['searched']:,}. Forms named: {forms}."
        audit.record(actor, Action.TRACE_LEAK, pool, detail)
    return trace


def holders_of(trace: LeakTrace) -> list[Holder]:
    """The most suspect form first."""
    pool, suspects = trace.pool, {one["form"]: one for one in trace.findings["suspects"]}
    found, reservations = defaultdict[int, list[Any]](list), dict[int, int | None]()
    for batch in batches(suspects):
        forms = dict(pool.stored_forms.filter(number__in=batch).values_list("pk", "number"))
        released = ReleasedForm.objects.filter(form__in=forms).order_by("reservation")
        reservations |= {forms[pk]: key for pk, key in released.values_list("form", "reservation")}
        reservations |= dict(
            Form.objects.filter(pk__in=forms).exclude(reservation=None).values_list("number", "reservation")
        )
        given = pool.assignments.filter(form__in=forms).order_by("pk")
        voided = pool.voided_assignments.filter(form__in=forms).order_by("pk")
        for pk, candidate, time in given.values_list("form", "candidate", "created_at"):
            found[forms[pk]].append((candidate, time, False, time > trace.created_at))
        for pk, candidate, was_seen in voided.values_list("form", "candidate", "was_seen"):
            found[forms[pk]].append((candidate, None, True, not was_seen))
    return [
        Holder(suspect, candidate, reservations.get(form), *record)
        for form, suspect in suspects.items()
        for candidate, *record in found[form] or [("",)]
    ]


def trace_file(holders: Iterable[Holder]) -> Iterator[bytes]:
    yield b"candidate,form,shared,p\n"
    for suspect, own in groupby(holders, key=lambda holder: holder.suspect):
        for candidate in [holder.candidate for holder in own if not holder.is_doubtful] or [""]:
            yield f"{csv_cell(candidate)},{suspect['form']},{suspect['shared']},{suspect['p']:.2g}\n".encode()


def voided_note(holders: Iterable[Holder]) -> list[str]:
    names = [shown(holder.candidate) for holder in holders if holder.is_voided]
    message = _("The assignments of these candidates were voided, and may have been mistakes: %s.")
    return [message % listed(names, len(names))] * bool(names)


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
        sentences.append(_("The leak may have further sources that do not stand out."))
        sentences.append(
            _(
                "This is evidence, and not proof. It points to a form, which people other than its candidate may "
                "have seen. Do not act against anyone on this result alone."
            )
        )
    elif findings["needed"] is None:
        sentences.append(_("No form could stand out: these items are too few, or too large a part of the pool's."))
    else:
        message = _("That clears nobody: a form would have to hold at least %d of these items to stand out.")
        sentences.append(message % findings["needed"])
    return sentences
