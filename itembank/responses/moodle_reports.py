"""Moodle's reports of a quiz, Grades and Responses, as plain tables of candidates and positions."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from itembank.conditions.spelling import shown
from itembank.errors import UserError
from itembank.importing.cells import is_blank, listed, read_number
from itembank.importing.columns.matching import find_column
from itembank.importing.files.tables import Table
from itembank.importing.names import name_key
from itembank.responses.options import DASH, GRADES, RESPONSES, Reading
from itembank.responses.table import Block, LargeTable

MARKS = r"[0-9]+(?:[.,][0-9]+)?"
# In any language: "Grade/10.00", and then "Q. 1 /0.25" or "Response 1".
TOTAL = re.compile(rf"[^\d/]{{1,30}}/{MARKS}")
QUESTION = re.compile(rf"([^\d/]{{1,30}})([1-9][0-9]{{0,3}})(?: ?/({MARKS}))?")
STATES, STARTS = ("state", "status"), ("startedon", "started")
UNFINISHED = ("In progress", "Overdue", "Never submitted", "Not started", "Submitted", DASH)
# Two for the name, and then the state, the start, the end and the duration.
COLUMNS_BEFORE_TOTAL = 6
# In order of preference.
IDENTITIES = ("idnumber", "username", "emailaddress")
# Columns that a user may add.
OWN = ("candidate", "attempt", "form", "version")
# The months are read by name, whatever the locale of this process.
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Moodle puts an apostrophe before whatever a spreadsheet could take for a formula, a negative number too.
GUARD = re.compile(r"^'(?=[-+=@])")
ADDRESS = re.compile(r"[^@\s]++@[^@\s]++")


def is_known_column(cell: str) -> bool:
    return name_key(cell) in (*STATES, *STARTS, *IDENTITIES) or bool(TOTAL.fullmatch(cell))


def as_plain_table(table: LargeTable, reading: Reading, codes: Container[str]) -> Reading:
    """If it is such a report, this changes the table, and returns how to read it. `codes` are the items' ids."""
    report = _Report(table, codes)
    if not report.questions:
        return reading
    report.load()
    reading = report.with_candidates(reading)
    # In this order, a download of only the finished attempts gives each the same number.
    report.keep_finished()
    report.number_attempts(reading)
    report.rewrite_questions(reading)
    table.blocks = iter([Block(report.rows, report.cells)])
    ignore = [*reading.ignore, *(f"#{column + 1}" for column in report.other_columns())]
    asked = report.question_texts(reading)
    return replace(reading, report=report.name, answers=report.name == RESPONSES, ignore=ignore, questions=asked)


class _Report:
    def __init__(self, table: LargeTable, codes: Container[str]) -> None:
        self.table, self.header = table, table.header
        self.keys = [name_key(name) for name in self.header]
        self.total = next((column for column, name in enumerate(self.header) if TOTAL.fullmatch(name)), None)
        self.state, self.start = self._named(STATES), self._named(STARTS)
        self.candidate: int | None = None
        self._asked: dict[int, tuple[str, ...]] = {}
        # The name, the number and any marks, by column.
        numbered = {
            column: found.groups("")
            for column, name in enumerate(self.header)
            if name not in codes and (found := QUESTION.fullmatch(name))
        }
        graded = {column: one for column, one in numbered.items() if one[2] and (self.total or one[0][0] in "Qq")}
        self.name, self.questions = (GRADES, graded) if graded else (RESPONSES, self._responses(numbered))

    def _named(self, names: Container[str]) -> int | None:
        return next((column for column, key in enumerate(self.keys) if key in names), None)

    def _responses(self, numbered: dict[int, tuple[str, ...]]) -> dict[int, tuple[str, ...]]:
        """Other files have numbered columns and a total too, so these must follow Moodle's own columns."""
        by_name = defaultdict[str, dict[int, tuple[str, ...]]](dict)
        for column, one in numbered.items():
            if one[0].endswith(" ") and (column > (self.total or 0) or self.start is not None):
                by_name[one[0].strip().capitalize()][column] = one
        if self.state is not None and (self.total or self.start or "emailaddress" in self.keys):
            if "Response" in by_name:
                self._asked = by_name.get("Question", {})
                return by_name["Response"]
            if "Right answer" in by_name:
                raise UserError(_("Download Moodle's report again, with the responses shown."))
        return self._in_another_language(list(by_name.values()))

    def _in_another_language(self, series: list[dict[int, tuple[str, ...]]]) -> dict[int, tuple[str, ...]]:
        if not series or (self.total or 0) < COLUMNS_BEFORE_TOTAL or self.start is not None:
            return {}
        if len(series) not in (1, 3):
            raise UserError(_("Download Moodle's report again, with the question text, response and right answer."))
        # The response stands between the question and the right answer.
        self._asked = series[0] if len(series) == 3 else {}
        return series[len(series) // 2]

    def load(self) -> None:
        # Nothing that a candidate types is a blank.
        self.table.texts.has_meaning = bool
        blocks = [Block(np.empty(0, np.int32), np.empty((0, len(self.header)), np.int32)), *self.table.blocks]
        self.rows, self.cells = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        if self.total and 2 < self.total < min(self.questions):
            # A row of averages has a label, and then nothing until its grades.
            is_attempt = np.count_nonzero(self.cells[:, 1 : self.total], axis=1) > 0
            self.table.notes += [_("A row of averages was left out.")] * (not is_attempt.all())
            self._keep(is_attempt)

    def _keep(self, kept: Sequence[bool] | NDArray[np.bool_]) -> None:
        mask = np.asarray(kept, dtype=bool)
        self.rows, self.cells = self.rows[mask], self.cells[mask]

    def _column(self, column: int) -> list[str]:
        return [GUARD.sub("", self.table.texts.cleaned[cell]) for cell in self.cells[:, column]]

    def with_candidates(self, reading: Reading) -> Reading:
        if mapped := [name for field, name in reading.mapping if field == "candidate"]:
            self.candidate = None if mapped[-1] == "row" else find_column(Table([], "", self.header), mapped[-1])
            return reading
        if "candidate" in self.keys:
            self.candidate = self.keys.index("candidate")
            return reading
        named = [self.keys.index(name) for name in IDENTITIES if name in self.keys]
        first = [self.table.texts.cleaned[cell] for cell in self.cells[:1].ravel()]
        addresses = [column for column, text in enumerate(first) if ADDRESS.fullmatch(text)]
        possible = (
            one for one in named + addresses if (self.cells[:, one].any() or not first) and one not in self.questions
        )
        if (column := next(possible, None)) is None:
            return reading
        if not self.cells[:, column].all():
            message = _(
                "Some rows have no “%s”. Fill it in, or name the candidates' column with --map candidate=COLUMN."
            )
            raise UserError(message % self.header[column])
        self.candidate = column
        self.table.notes.append(_("Candidates are named by the column “%s”.") % self.header[column])
        return replace(reading, mapping=[*reading.mapping, ("candidate", f"#{column + 1}")])

    def keep_finished(self) -> None:
        """In any language, an attempt that is not finished has a dash for its grade."""
        is_finished = [text != DASH for text in self._column(self.total)] if self.total else [True] * len(self.rows)
        if self.state is not None:
            states = zip(is_finished, self._column(self.state), strict=True)
            is_finished = [state == "Finished" or (graded and state not in UNFINISHED) for graded, state in states]
        if not all(is_finished):
            names = zip(self._column(self.candidate or 0), is_finished, strict=True)
            left_out = listed(name for name, finished in names if not finished)
            self.table.notes.append(_("Warning: attempts that were not finished are left out: %s.") % left_out)
            self._keep(is_finished)

    def number_attempts(self, reading: Reading) -> None:
        """The report does not number them, so those of one candidate are numbered by when they began."""
        if self.start is None or self.candidate is None or "attempt" in (*self.keys, *dict(reading.mapping)):
            return
        by_candidate, attempts, starts = defaultdict(list), [0] * len(self.rows), self._column(self.start)
        people = self.cells[:, [column for column in range(self.state or 0) if self.keys[column] not in OWN]]
        for line, candidate in enumerate(self.cells[:, self.candidate].tolist()):
            by_candidate[candidate].append(line)
        for lines in (lines for lines in by_candidate.values() if len(lines) > 1):
            if (people[lines] != people[lines[0]]).any():
                message = _("Several people are called %s. Name the candidates' column with --map candidate=COLUMN.")
                raise UserError(message % shown(self._column(self.candidate)[lines[0]]))
            times = {time: line for line in lines if (time := _time(starts[line]))}
            for attempt, time in enumerate(sorted(times) if len(times) == len(lines) else (), 1):
                attempts[times[time]] = self.table.texts[str(attempt)]
        if any(attempts):
            self.header.append("attempt")
            self.cells = np.column_stack([self.cells, np.array(attempts, dtype=np.int32)])
            self.table.notes.append(_("Some candidates have several attempts, which were numbered by when they began."))

    def rewrite_questions(self, reading: Reading) -> None:
        """Each column gets its English name, and a grade becomes "0.50/1.00"."""

        def grade(text: str, marks: str) -> str:
            return text if reading.code_of(text) else "" if is_blank(text) and text != DASH else f"{text}/{marks}"

        if self.name == GRADES and not any(read_number(marks) for _name, _number, marks in self.questions.values()):
            raise UserError(
                _("Every question has 0 marks. Raise the quiz's maximum grade, or show more decimal places.")
            )
        for column, (_name, number, marks) in self.questions.items():
            self.header[column] = f"Q. {number} /{marks}" if marks else f"Response {number}"
            texts = (grade(text, marks) if marks else text or DASH for text in self._column(column))
            self.cells[:, column] = [self.table.texts[text] for text in texts]

    def question_texts(self, reading: Reading) -> dict[int, dict[int, str]]:
        """As `Reading.questions`."""
        ignored = {find_column(Table([], "", self.header), name) for name in reading.ignore}
        texts = {int(one[1]): self._column(column) for column, one in self._asked.items() if column not in ignored}
        if not texts:
            self.table.notes.append(
                _("The report does not show the questions, so be sure that its quiz is this form and this version.")
            )
            return {}
        return {
            row: {number: own[line] for number, own in texts.items()} for line, row in enumerate(self.rows.tolist())
        }

    def other_columns(self) -> list[int]:
        """Moodle's own, if the file still has them."""
        is_whole = self.total is not None or self.state is not None
        return [
            column
            for column, key in enumerate(self.keys)
            if is_whole and column not in self.questions and key not in OWN
        ]


def _time(text: str) -> datetime | None:
    text = re.sub(r"^([A-Za-z]+) (\d\d?),?", r"\2 \1", text)
    found = re.fullmatch(r"(\d\d?) (\w+) (\d{4}),? +(\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?", text.lower())
    with suppress(ValueError):
        if found:
            day, month, year, hour, minute, second, half = found.groups()
            hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
            return datetime(int(year), MONTHS.index(month[:3]) + 1, int(day), hours, int(minute), int(second or 0))
    return None
