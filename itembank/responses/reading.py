"""From a response file to sheets, for a pool or a bank. A file with any fault is refused whole."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from itembank.conditions.spelling import printable, shown
from itembank.errors import UserError
from itembank.formatting import number
from itembank.importing.cells import is_blank, is_number, read_number
from itembank.importing.files.opening import File
from itembank.models import Pool
from itembank.responses.cells import EXPLAINED, TRUTHS, code_hint, read_cells
from itembank.responses.faults import Faults
from itembank.responses.layouts import LAYOUTS, read_responses
from itembank.responses.marking import Marker, PoolMarker
from itembank.responses.matching import (
    UNKNOWN,
    Names,
    Sittings,
    looked_up,
    sittings_in,
    with_forms_given,
    without_remarks,
)
from itembank.responses.moodle_cells import is_question, rounding_of
from itembank.responses.options import DASH, GRADES, WRONG, Reading
from itembank.responses.sheets import BLANK_CELL, OMITTED_CELL, Cells, Numbers, Sheets

ENTRIES_AT_ONCE = 100_000
# If so large a share of the cells cannot be scores, and at least so many, they are probably answers.
MISREAD_SHARE, FEWEST_MISREAD = 1 / 3, 4


@dataclass(frozen=True)
class Batch:
    """The responses of one file or request."""

    sittings: Sittings
    sheets: Sheets
    notes: list[str]
    # What a blank means wherever no file has said anything of an item: WRONG, SKIP, or empty.
    unmentioned: str = ""
    # Whether its scores are another system's marks of the same answers, which yield to answers that are stored.
    is_marked_elsewhere: bool = False


def explain_blanks(marker: Marker, sheets: Sheets, meaning: str, among: Numbers | bool = True) -> Sheets:
    """A blank under an open response stays, since its score may come later."""
    if not meaning:
        return sheets
    blanks = np.flatnonzero((sheets.cells == BLANK_CELL) & among)
    pairs, places = marker.distinct(sheets.revisions[sheets.owners[blanks]], sheets.items[blanks], sheets.cells[blanks])
    is_open = np.array([key.kind.is_marked_by_hand for key, _cell in pairs], dtype=bool)
    cells = sheets.cells.copy()
    cells[blanks[~is_open[places]]] = sheets.values[EXPLAINED[meaning]]
    return replace(sheets, cells=cells)


def read_for_pool(file: File, marker: PoolMarker, reading: Reading, *, to_store: bool = True) -> Batch:
    """Each sheet has every item of its form."""
    scorer, pool, deed = marker.scorer, marker.scorer.pool, "imported" if to_store else "scored"
    reading = replace(reading, has_versions=pool.versions > 1)
    reader = _Reader(file, marker, reading, Faults(file.name, deed), f"The pool {shown(pool.name)}", {}, pool.length)
    # An import of scores records the revision too, and answers may follow it.
    matters = reader.reading.answers or to_store
    sittings, wrong = with_forms_given(
        reader.sittings, pool, "--revision N" * matters, needs_version=matters or reader.names.by_position
    )
    places, faults = list(wrong), reader.faults
    faults.add(reader.lines.first_rows[places], True, lambda fault: wrong[places[fault]])
    has_form = sittings.forms > 0
    forms = np.full((len(has_form), pool.length), UNKNOWN, dtype=np.int32)
    forms[has_form] = scorer.forms(sittings.forms[has_form].tolist())
    # For each position as it was printed, the stored one.
    columns = marker.columns(sittings.forms, forms, sittings.versions) if pool.versions > 1 else None
    reader.place_on(forms if columns is None else np.take_along_axis(forms, columns, axis=1), sittings)
    cells = np.full(forms.shape, BLANK_CELL, dtype=np.int32)
    if columns is None:
        cells[reader.who, reader.positions] = reader.cells(sittings.revisions)
    else:
        cells[reader.who, columns[reader.who, reader.positions]] = reader.cells(sittings.revisions, sittings.versions)
    is_held = forms != UNKNOWN
    sheets = Sheets(reader.values, is_held.sum(axis=1), sittings.revisions, forms[is_held], cells[is_held])
    if reader.file.header_row is None:
        return Batch(sittings, sheets, reader.file.notes, reading.blank)
    # A wide file explains only its own columns, so that the others can come in a later file.
    if reading.blank and reader.names.by_position:
        has_column = np.broadcast_to(
            np.isin(range(pool.length), reader.names.positions(reader.file.header)), forms.shape
        )
        if columns is not None:
            has_column = np.take_along_axis(has_column, np.argsort(columns, axis=1), axis=1)
        sheets = explain_blanks(marker, sheets, reading.blank, has_column[is_held])
    elif reading.blank:
        has_column = np.isin(sheets.items, reader.names.items(reader.file.header))
        sheets = explain_blanks(marker, sheets, reading.blank, has_column)
    if reader.names.by_position and not reader.file.texts.cleaned[reader.file.header[-1]].startswith("item_"):
        reader.file.notes.append(
            _("The numbers in the columns' names were read as positions in each candidate's form.")
        )
    return Batch(sittings, sheets, reader.file.notes, is_marked_elsewhere=reader.reading.report == GRADES)


def read_for_bank(file: File, marker: Marker, reading: Reading, why_not: Mapping[str, str]) -> Batch:
    """Each sheet has the items with a response, and those of its blanks that matter to the result."""
    shuffled = Pool.objects.filter(bank__name=marker.scorer.name, shuffles_options=True)
    reading = replace(reading, has_versions=reading.answers and shuffled.exists())
    reader = _Reader(file, marker, reading, Faults(file.name), f"The bank {shown(marker.scorer.name)}", why_not, 0)
    sittings, count = reader.sittings, len(marker.codes)
    if reading.answers and (sittings.versions > 1).any():
        raise UserError(_("Only a pool knows the order of the options in each version. Use --pool instead of --bank."))
    who, items, cells = reader.who, reader.items, reader.cells(sittings.revisions)
    if reading.blank == WRONG or (not reading.blank and marker.scorer.policy.has_cut):
        blank_who, blank_items = np.divmod(reader.blanks(is_one_enough=not reading.blank), count)
        who, items = np.append(who, blank_who), np.append(items, blank_items)
        cells = np.append(cells, np.full(len(blank_who), BLANK_CELL))
    order, lengths = np.argsort(who, kind="stable"), np.bincount(who, minlength=len(sittings.candidates))
    sheets = Sheets(reader.values, lengths, sittings.revisions, items[order], cells[order])
    return Batch(sittings, explain_blanks(marker, sheets, reading.blank), reader.file.notes)


class _Reader:
    """Its arrays have an entry for each response that is still in play."""

    def __init__(
        self,
        source: File,
        marker: Marker,
        reading: Reading,
        faults: Faults,
        owner: str,
        why_not: Mapping[str, str],
        length: int,
    ) -> None:
        self.marker, self.reading, self.faults, self.values = marker, reading, faults, Cells()
        in_order = None if length else marker.codes
        self.file = file = read_responses(
            source.data, {*marker.codes, *why_not}, faults, reading, self._has_meaning, in_order
        )
        self.reading = reading = file.reading
        self.sittings, self.lines = sittings_in(file, reading, faults)
        self.names = Names(file, marker.codes, why_not, length)
        self.entry_lines, self.named, self.texts = file.lines, file.items, file.scores
        self.who = self.lines.of_line[file.lines]
        self.items, self.positions = self.names.items(file.items), self.names.positions(file.items)
        is_unknown = (self.items == UNKNOWN) & (self.positions == UNKNOWN)
        if is_unknown.any():
            is_unknown &= without_remarks(file, is_unknown, reading) & ~self._is_gap()
            if file.header_row is None:
                self._add(is_unknown, lambda entry: self.names.fault(self.named[entry], owner))
            else:
                columns = np.unique(self.named[is_unknown])
                faults.add(np.full(len(columns), file.header_row), True, lambda n: self.names.fault(columns[n], owner))
            self._keep((self.items != UNKNOWN) | (self.positions != UNKNOWN))

    def _has_meaning(self, text: str) -> bool:
        return (
            text == DASH or bool(self.reading.code_of(text)) or (self.reading.answers and text.lower() in self._words)
        )

    @cached_property
    def _words(self) -> set[str]:
        """The options and answers that are short enough to look like a blank. This is read only for a file with NA."""
        return {text.strip().lower() for text in self.marker.short_texts()}

    def _is_gap(self) -> Numbers:
        """Such a cell may stand under an item that the candidate never had."""
        return looked_up(self.file, self.texts, lambda text: is_blank(text) or bool(self.reading.code_of(text))) > 0

    def _add(self, at_fault: Numbers, words: Callable[[int], str]) -> None:
        if at_fault.any():
            self.faults.add(self.file.rows[self.entry_lines], at_fault, words)

    def _keep(self, kept: Numbers) -> None:
        for name in ("entry_lines", "named", "texts", "who", "items", "positions") if not kept.all() else ():
            setattr(self, name, getattr(self, name)[kept])

    def place_on(self, forms: Numbers, sittings: Sittings) -> None:
        """Gives each entry both its item and its position. Having no form is a fault already."""
        self._check_once_each(self.positions if self.names.by_position else self.items)
        self._keep(sittings.forms[self.who] > 0)
        if self.names.by_position:
            self.items = forms[self.who, self.positions]
        for first in range(0, 0 if self.names.by_position else len(self.items), ENTRIES_AT_ONCE):
            some = slice(first, first + ENTRIES_AT_ONCE)
            self.positions[some] = (forms[self.who[some]] == self.items[some, None]).argmax(axis=1)
        is_stray = (self.items == UNKNOWN) | (forms[self.who, self.positions] != self.items)

        def words(entry: int) -> str:
            who = self.who[entry]
            if self.names.by_position:
                length, position = (forms[who] != UNKNOWN).sum(), self.positions[entry] + 1
                return f"Form {sittings.forms[who]} has {length} items, so there is none at position {position}."
            code, candidate = printable(self.marker.codes[self.items[entry]]), shown(sittings.candidates[who])
            words = f"Item {code} is not on form {sittings.forms[who]}, which candidate {candidate} was given."
            return words + code_hint(self.file.texts.cleaned[self.texts[entry]]) * may_be_code

        if is_stray.any():
            texts = self.texts[at_fault := is_stray & ~self._is_gap()]
            may_be_code = len(texts) >= FEWEST_MISREAD and bool((texts == texts[0]).all())
            self._add(at_fault, words)
            self._keep(~is_stray)

    def cells(self, revisions: Numbers, versions: Numbers | None = None) -> Numbers:
        """The last step, which refuses the file if any step has found a fault."""
        if not self.marker.scorer.length:
            self._check_once_each(self.items)
        entries = (revisions[self.who], self.items, self.texts)
        versions = None if versions is None else versions[self.who]
        if self.reading.report == GRADES:
            self.reading = replace(self.reading, marks_for_a_point=self._check_marks())
        if self.reading.questions and self.names.by_position:
            self._check_questions(entries)
        read = read_cells(self.marker, entries, self.file.texts.cleaned, self.values, self.reading, versions=versions)
        if not (self.reading.answers or self.reading.report):
            self._refuse_answers(entries, read.at_fault >= 0)
        self._add(read.at_fault >= 0, lambda entry: read.faults[read.at_fault[entry]])
        self.faults.refuse_if_any()
        if not (read.cells >= OMITTED_CELL).any():
            raise UserError(f"{self.faults.source} holds no score. {LAYOUTS}")
        self.file.notes.extend(read.notes)
        scores = {value for value in self.values.known if isinstance(value, int) and value >= 0}
        if not (self.reading.answers or self.reading.report) and 0 not in scores and len(scores) > 1:
            self.file.notes.append(
                _("Warning: no score is 0. Scores count from 0, so if these count from 1, every result is too high.")
            )
        return read.cells

    def _refuse_answers(self, entries: tuple[Numbers, Numbers, Numbers], is_misread: Numbers) -> None:
        name, texts = self.faults.source, self.file.texts.cleaned
        if is_misread.sum() >= max(FEWEST_MISREAD, MISREAD_SHARE * len(is_misread)):
            # One text that recurs is a code for a missing response, and its own fault says what to do.
            misread = [texts[text] for text in np.unique(self.texts[is_misread]).tolist()]
            if len(misread) > 1 or not is_number(misread[0]) and is_misread.all():
                message = _(
                    "The cells of %(file)s, such as %(text)s, are not scores. If they are answers, give --answers."
                )
                raise UserError(message % {"file": name, "text": shown(misread[0])})
        is_truth = looked_up(self.file, self.texts, lambda text: text.lower() in TRUTHS) > 0
        pairs, _places = self.marker.distinct(*(part[is_truth] for part in entries))
        has_such_options = any(texts[text].lower() in map(str.lower, key.options) for key, text in pairs)
        if pairs and (self.file.may_be_answers or (has_such_options and self.file.header_row is not None)):
            message = _(
                "Are True and False in %s answers or scores? If they are answers, give --answers. If they are scores, "
                "write 1 and 0, or name their column with --map score=COLUMN."
            )
            raise UserError(message % name)

    def _check_questions(self, entries: tuple[Numbers, Numbers, Numbers]) -> None:
        """Options such as true and false would fit any form."""
        rows, numbers = self.file.rows[self.entry_lines].tolist(), (self.positions + 1).tolist()
        shown_texts = [self.reading.questions[row].get(n, DASH) for row, n in zip(rows, numbers, strict=True)]
        texts = {text: place for place, text in enumerate(dict.fromkeys(shown_texts))}
        pairs, places = self.marker.distinct(*entries[:2], np.array([texts[text] for text in shown_texts]))
        by_place = list(texts)
        differs = np.array([not is_question(key, by_place[text]) for key, text in pairs], dtype=bool)
        message = _(
            "Moodle's question %(number)d is not item %(item)s. Check the form, the version and the quiz's order. If "
            "it was only reworded in Moodle, --ignore the column with its text."
        )

        def words(entry: int) -> str:
            return message % {"number": numbers[entry], "item": printable(self.marker.codes[self.items[entry]])}

        self._add(differs[places], words)

    def _check_marks(self) -> float:
        """Returns what a point is worth in Moodle. Marks that are out of proportion show another form or order."""
        scorer, texts = self.marker.scorer, self.file.texts.cleaned
        pairs, places = np.unique(np.array([self.named, self.items]), axis=1, return_inverse=True)
        written = [texts[cell].rpartition("/")[2] for cell in pairs[0]]
        marks, points = np.array([read_number(text) or 0 for text in written]), scorer.points[pairs[1]]
        counts = scorer.counts[pairs[1]] & ~scorer.is_credited[pairs[1]]
        is_known = counts & (points > 0) & (marks > 0)
        worth = (
            float(np.median(marks[is_known] / points[is_known]))
            if is_known.any()
            else float((marks[marks > 0] == 1).all())
        )
        slack = np.array([rounding_of(text) * ("." in text or "," in text) for text in written]) * (1 + points) + 1e-9
        is_wrong = counts & ((marks == 0) | (np.abs(marks - worth * points) > slack))
        message = _(
            "Item %(item)s has a top score of %(top)s, but its column is %(column)s, out of proportion to the others. "
            "Check the form and the order of the quiz's questions, and give each its marks in Moodle."
        )

        def words(entry: int) -> str:
            code, top = self.marker.codes[self.items[entry]], number(scorer.points[self.items[entry]].item())
            return message % {"item": printable(code), "top": top, "column": shown(texts[self.named[entry]])}

        self._add(is_wrong[places.ravel()], words)
        return worth

    def _check_once_each(self, places: Numbers) -> None:
        pairs = self.who.astype(np.int64) * (int(places.max(initial=0)) + 1) + places
        if (np.diff(pairs) > 0).all() or np.diff(np.sort(pairs)).all():
            return
        is_repeat = np.ones(len(pairs), dtype=bool)
        is_repeat[np.unique(pairs, return_index=True)[1]] = False
        if self.file.header_row is not None:
            # A candidate's second row is at fault already.
            is_repeat &= self.file.rows[self.entry_lines] == self.lines.first_rows[self.who]

        def words(entry: int) -> str:
            candidate, code = self.sittings.candidates[self.who[entry]], self.file.texts.cleaned[self.named[entry]]
            repeat = f"Candidate {shown(candidate)} has a second score for item {printable(code)}."
            return f"{repeat} Keep one, or add an attempt column."

        self._add(is_repeat, words)

    def blanks(self, *, is_one_enough: bool) -> Numbers:
        """Each as its sitting times the number of items, plus its item."""
        count, sittings = len(self.marker.codes), np.arange(len(self.sittings.candidates), dtype=np.int64)
        if self.file.header_row is None:
            lines, items = self.file.blanks[0], self.names.items(self.file.blanks[1])
            possible = (self.lines.of_line[lines].astype(np.int64) * count + items)[items != UNKNOWN]
        else:
            items = np.setdiff1d(self.names.items(self.file.header), [UNKNOWN])
            answered = np.bincount(self.who, minlength=len(sittings))
            # One more item than anyone has answered must hold a blank of each of them.
            items = items[: int(answered.max()) + 1] if is_one_enough else items
            possible = (sittings[answered < len(items), None] * count + items).ravel()
        return np.setdiff1d(possible, self.who.astype(np.int64) * count + self.items)
