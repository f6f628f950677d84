"""Stores responses. A blank never replaces anything, and nothing else is replaced unless a person confirms it."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.conditions.spelling import printable, shown
from itembank.formatting import number
from itembank.importing.cells import listed
from itembank.models import Assignment, Pool, ReplacedResponse
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.freezing import freeze_content
from itembank.pools.delivery.refusals import NotPublished, Refusal
from itembank.pools.delivery.scoring import Result
from itembank.pools.delivery.usage import REPORTABLE, Use, fill_versions, forms_given, report_usage
from itembank.responses.marking import PoolMarker
from itembank.responses.matching import Sittings
from itembank.responses.reading import Batch, explain_blanks
from itembank.responses.scoring import refuse_unfinished, result_notes
from itembank.responses.sheets import BLANK_CELL, OMITTED, SKIPPED, Cell, Numbers, Sheets
from itembank.results.policies import ChangedMeanwhile, check_reason
from itembank.results.rescoring import (
    basis_of,
    changing_results,
    count_unmarkable,
    note_change,
    rekeyed_items,
    unmarkable_note,
)
from itembank.results.rows import RECORDS, RESULTS, Records, cell_texts, read_records, write_records, write_results
from itembank.storage.databases import database
from itembank.storage.sql import key_list, select

MOST_LISTED = 200
# Assignments wait while the forms of so many candidates on paper are recorded.
USES_AT_ONCE = 4_000
# More than one request can hold.
MANY_ATTEMPTS = 20_000


class Conflict(NamedTuple):
    candidate: str
    attempt: int
    # From 1.
    position: int
    item: str
    stored: Cell
    sent: Cell


@dataclass
class Tally:
    """Counts of attempts. Each is one of the first four."""

    new: int = 0
    # Blanks in the stored record were filled.
    completed: int = 0
    unchanged: int = 0
    conflicting: int = 0
    # Those whose form was not on record.
    on_paper: int = 0
    # Those that they are recorded at, if the pool has several.
    revisions: list[int] = field(default_factory=list)
    unmarkable: int = 0
    # Those with a stored answer that Moodle has marked otherwise.
    overruled: int = 0
    # The first cells that differ; and a digest of all of them, and of how the file is marked.
    conflicts: list[Conflict] = field(default_factory=list)
    fingerprint: str = ""
    # Of the attempts that are stored or changed.
    results: list[Result] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def counts(self) -> str:
        message = _(
            "Attempts: %(new)s new, %(completed)s completed, %(conflicting)s different, %(unchanged)s unchanged."
        )
        return message % {
            name: number(getattr(self, name)) for name in ("new", "completed", "conflicting", "unchanged")
        }

    def all_notes(self, blank: str) -> list[str]:
        notes = [*self.notes, *result_notes(self.results, blank), *unmarkable_note(self.unmarkable)]
        if self.overruled:
            message = _(
                "Warning: attempts with a grade that differs from our mark of the stored answer, which stands: %s."
            )
            notes.append(message % number(self.overruled))
        if self.on_paper:
            notes.append(
                _("Candidates whose form was not on record, and is taken from the file: %s.") % number(self.on_paper)
            )
        if self.revisions:
            notes.append(_("The revision that they saw is taken to be: %s.") % ", ".join(map(str, self.revisions)))
        decisions = Counter(result.passed for result in self.results)
        if decisions[True] or decisions[False]:
            counts = {"passed": number(decisions[True]), "failed": number(decisions[False])}
            notes.append(_("Of the new and changed results, %(passed)s pass and %(failed)s fail.") % counts)
        return notes


class ResponseConflict(Refusal):
    code = "response_conflict"

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        message = _(
            "Nothing was stored. These candidates have different responses on record: %(names)s (%(count)s in all)."
        )
        names = listed(dict.fromkeys(shown(one.candidate) for one in tally.conflicts))
        super().__init__(message % {"names": names, "count": number(tally.conflicting)})


def cell_words(cell: Cell) -> str:
    known = {None: _("blank"), OMITTED: _("omitted"), SKIPPED: _("not presented")}
    return known.get(cell) or (_("score %d") % cell if isinstance(cell, int) else printable(cell or ""))


def marker_for_import(pool: Pool, *, dry_run: bool = False) -> PoolMarker:
    refuse_unfinished(pool)
    if pool.status not in REPORTABLE:
        raise NotPublished(pool)
    if not dry_run:
        freeze_content(pool=pool)
    return PoolMarker(PoolScorer(pool))


def _new_tally(pool: Pool, batch: Batch) -> Tally:
    on_paper = batch.sittings.revisions[batch.sittings.assignments == 0]
    revisions = np.unique(on_paper).tolist() if pool.revision > 1 else []
    return Tally(on_paper=len(on_paper), revisions=revisions, notes=list(batch.notes))


def preview_import(marker: PoolMarker, batch: Batch) -> Tally:
    tally = _new_tally(marker.scorer.pool, batch)
    for merged in _merged(marker, batch, tally):
        tally.results += marker.results(merged.records.sheets)
    return tally


def import_responses(
    *, marker: PoolMarker, batch: Batch, source: str, actor: Actor | None, reason: str = "", seen: str | None = None
) -> Tally:
    """Stores all the responses and their results, or none.

    Forms on paper are recorded first, in short transactions, so an interruption may leave only those. Importing again
    finishes the work. A `reason` confirms that different responses replace the stored ones. `seen` is the fingerprint
    of a preview. `source` names the file, if there is one.
    """
    if reason := reason.strip():
        check_reason(reason)
    pool, actor, on_paper = marker.scorer.pool, actor or Actor.of_process(), batch.sittings.assignments == 0
    tally = _new_tally(pool, batch)
    try:
        if on_paper.any():
            if seen is not None or not on_paper.all():
                for _merged_block in _merged(marker, batch, trial := Tally()):
                    pass
                _refuse_unconfirmed(trial, reason, seen)
            batch = _with_forms_recorded(marker.scorer, batch)
        with changing_results(pool):
            # The policy or a key may have changed while the file was read.
            _store(PoolMarker(PoolScorer(pool)), batch, tally, reason, actor)
            _refuse_unconfirmed(tally, reason, seen)
            _log(pool, tally, source, reason, actor)
    except ResponseConflict as conflict:
        audit.record(actor, Action.RESPONSE_CONFLICT, pool, f"{source} {conflict}".strip())
        raise
    if tally.new >= MANY_ATTEMPTS:
        database().update_statistics(Assignment._meta.db_table, RECORDS, RESULTS)
    return tally


def _refuse_unconfirmed(tally: Tally, reason: str, seen: str | None) -> None:
    if seen is not None and seen != tally.fingerprint:
        raise ChangedMeanwhile(
            _("The responses, the keys or the policy changed after the preview. Check this new one, then import.")
        )
    if tally.conflicting and not reason:
        raise ResponseConflict(tally)


def _with_forms_recorded(scorer: PoolScorer, batch: Batch) -> Batch:
    sittings, starts = batch.sittings, batch.sheets.starts.tolist()
    assignments, revisions, attempts = (
        sittings.assignments.copy(),
        sittings.revisions.copy(),
        np.maximum(sittings.attempts, 1),
    )
    item_ids, places = np.array(scorer.item_ids), np.flatnonzero(assignments == 0)
    for first in range(0, len(places), USES_AT_ONCE):
        some = places[first : first + USES_AT_ONCE]
        rows = zip(
            some.tolist(),
            *(numbers[some].tolist() for numbers in (sittings.forms, attempts, revisions, sittings.versions)),
            strict=True,
        )
        uses = {place: Use(sittings.candidates[place], *numbers) for place, *numbers in rows}
        held = {
            use.form: item_ids[batch.sheets.items[starts[at] : starts[at + 1]]].tolist() for at, use in uses.items()
        }
        report_usage(pool=scorer.pool, uses=uses.values(), item_ids=held)
        given = forms_given(scorer.pool, (use.candidate for use in uses.values()))
        found = [given.get(use.candidate, {}).get(use.attempt, (0, 0, 0, 0)) for use in uses.values()]
        assignments[some], _forms, revisions[some], _versions = np.transpose(found)
    sittings = replace(sittings, assignments=assignments, revisions=revisions, attempts=attempts)
    return replace(batch, sittings=sittings, sheets=replace(batch.sheets, revisions=revisions))


class _Merged(NamedTuple):
    # Those that are new or changed, as they will be stored.
    records: Records
    # The assignments among them that have a record, and the records that lose a response.
    stored: list[int]
    overwritten: Records


def _merged(marker: PoolMarker, batch: Batch, tally: Tally) -> Iterator[_Merged]:
    """A block at a time. It counts them in the tally."""
    sittings, digest, is_rekeyed = batch.sittings, hashlib.sha256(), rekeyed_items(marker.scorer)
    digest.update(basis_of(marker.scorer.pool).encode())
    for numbers in (sittings.forms, np.maximum(sittings.revisions, 1), sittings.versions):
        digest.update(numbers.astype(np.int64).tobytes())
    for some, sent in batch.sheets.blocks():
        assignments, forms = sittings.assignments[some], sittings.forms[some]
        is_stored, stored = _stored(marker.scorer, assignments, sent)
        cells, differs = _combined(marker, stored, sent)
        if batch.is_marked_elsewhere:
            overruled = differs & np.array([isinstance(value, str) for value in sent.values.known])[stored.cells]
            cells, differs = np.where(overruled, stored.cells, cells), differs & ~overruled
            tally.overruled += int(sent.having(overruled).sum())
        merged = explain_blanks(marker, replace(sent, cells=cells), batch.unmentioned)
        is_changed, is_conflict = sent.having(merged.cells != stored.cells) | ~is_stored, sent.having(differs)
        tally.new += int((~is_stored).sum())
        tally.conflicting += int(is_conflict.sum())
        tally.completed += int((is_changed & is_stored & ~is_conflict).sum())
        tally.unchanged += int((~is_changed).sum())
        tally.unmarkable += count_unmarkable(merged, is_rekeyed)
        for entry in np.flatnonzero(differs)[: MOST_LISTED - len(tally.conflicts)].tolist():
            tally.conflicts.append(_conflict(marker, sittings, some.start, stored, sent, entry))
        overwritten = Records(assignments, forms, stored).only(is_conflict)
        if is_conflict.any():
            texts = cell_texts(overwritten.sheets), cell_texts(sent.only(is_conflict))
            digest.update(repr((overwritten.assignments.tolist(), texts)).encode())
        tally.fingerprint = digest.hexdigest()
        changed = Records(assignments, forms, merged).only(is_changed)
        yield _Merged(changed, assignments[is_changed & is_stored].tolist(), overwritten)


def _conflict(marker: PoolMarker, sittings: Sittings, first: int, stored: Sheets, sent: Sheets, entry: int) -> Conflict:
    """With the position and the letters that the candidate saw. The sheets begin with the `first` sitting."""
    sheet, item = int(sent.owners[entry]), int(sent.items[entry])
    version, shown_at = int(sittings.versions[first + sheet]), (int(sent.revisions[sheet]), item)
    form = [marker.scorer.item_ids[one] for one in sent.items[sent.starts[sheet] : sent.starts[sheet + 1]].tolist()]
    presented = marker.versions.presented(int(sittings.forms[first + sheet]), form, version)
    key = marker.keys([shown_at])[shown_at]
    old, new = (marker.as_printed(key, sent.values.known[side.cells[entry]], version) for side in (stored, sent))
    who = sittings.candidates[first + sheet], int(sittings.attempts[first + sheet])
    return Conflict(*who, presented.index(marker.scorer.item_ids[item]) + 1, key.code, old, new)


def _stored(scorer: PoolScorer, assignments: Numbers, sent: Sheets) -> tuple[Numbers, Sheets]:
    """Which of the sheets have a record; and the records, laid out as those sheets are, with blanks for the others."""
    records = read_records(scorer, assignments[assignments > 0].tolist(), sent.values)
    is_stored, cells = np.isin(assignments, records.assignments), np.full_like(sent.cells, BLANK_CELL)
    entries = np.flatnonzero(is_stored[sent.owners])
    sheets, rows = sent.owners[entries], np.searchsorted(records.assignments, assignments)
    cells[entries] = records.sheets.cells[records.sheets.starts[rows[sheets]] + entries - sent.starts[sheets]]
    return is_stored, replace(sent, cells=cells)


def _combined(marker: PoolMarker, stored: Sheets, sent: Sheets) -> tuple[Numbers, Numbers]:
    """The cells to store, and which of them contradict the stored ones."""
    cells = np.where(sent.cells == BLANK_CELL, stored.cells, sent.cells)
    differs = (stored.cells != BLANK_CELL) & (cells != stored.cells)
    if differs.any():
        # A score agrees with an answer that earns it. The answer is kept, since it can be marked again.
        is_answer = np.array([isinstance(value, str) for value in sent.values.known])
        agrees = differs & (is_answer[stored.cells] != is_answer[sent.cells])
        agrees &= marker.scores(stored).scores == marker.scores(sent).scores
        cells, differs = np.where(agrees & is_answer[stored.cells], stored.cells, cells), differs & ~agrees
    return cells, differs


def _store(marker: PoolMarker, batch: Batch, tally: Tally, reason: str, actor: Actor) -> None:
    pool = marker.scorer.pool
    if pool.versions > 1:
        versions = dict(zip(batch.sittings.assignments.tolist(), batch.sittings.versions.tolist(), strict=True))
        if fill_versions(versions) != versions:
            raise ChangedMeanwhile(_("An assignment changed meanwhile, so nothing was stored. Try again."))
    for records, stored, overwritten in _merged(marker, batch, tally):
        # The rest is only counted, for the refusal.
        if (tally.conflicting and not reason) or not (assignments := records.assignments.tolist()):
            continue
        ((found,),) = select(f"SELECT COUNT(*) FROM {Assignment._meta.db_table} WHERE id IN {key_list(assignments)}")
        if found < len(assignments):
            raise ChangedMeanwhile(_("An assignment was voided meanwhile, so nothing was stored. Try again."))
        ReplacedResponse.objects.bulk_create(
            ReplacedResponse(pool=pool, assignment_id=pk, cells=cells, reason=reason, created_by=actor.name[:200])
            for pk, cells in zip(overwritten.assignments.tolist(), cell_texts(overwritten.sheets), strict=True)
        )
        write_records(marker.scorer, records, stored)
        write_results(pool, assignments, records.forms.tolist(), results := marker.results(records.sheets), stored)
        tally.results += results


def _log(pool: Pool, tally: Tally, source: str, reason: str, actor: Actor) -> None:
    """The log names no answer, since it cannot be erased and has readers of its own."""
    if tally.results:
        note_change(pool)
        if source:
            audit.record(actor, Action.IMPORT_RESPONSES, pool, f"{source}: {tally.counts}")
        else:
            audit.record_hourly(actor, Action.IMPORT_RESPONSES, pool, "Through the API.")
    if tally.conflicting:
        names = listed(dict.fromkeys(one.candidate for one in tally.conflicts), 50)
        audit.record(
            actor, Action.REPLACE_RESPONSES, pool, f"Attempts: {tally.conflicting:,}. Candidates: {names}. {reason}"
        )
