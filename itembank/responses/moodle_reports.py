"""Moodle's reports of a quiz, Grades and Responses, as plain tables of candidates and positions."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import numpy as np
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.importing.columns.matching import find_column
from itembank.importing.files.tables import Table
from itembank.importing.names import name_key
from itembank.responses.options import DASH, GRADES, RESPONSES, Reading
from itembank.responses.table import Block, Ints, LargeTable

MARKS = r"[0-9]+(?:[.,][0-9]+)?"
# In any language: "Grade/10.00", and then "Q. 1 /0.25" or "Response 1".
TOTAL = re.compile(rf"[^\d/]{{1,30}}/{MARKS}")
QUESTION = re.compile(rf"([^\d/]{{1,30}})([1-9][0-9]{{0,3}})(?: ?/({MARKS}))?")
STATES, STARTS = ("state", "status"), ("startedon", "started")
# In order of preference.
IDENTITIES = ("idnumber", "username", "emailaddress")
# Columns that a user may add.
OWN = ("candidate", "attempt", "form", "version")
# The months are read by name, whatever the locale of this process.
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Moodle puts an apostrophe before whatever a spreadsheet could take for a formula, a negative number too.
GUARD = re.compile(r"'(?=[-+=@])")


def is_known_column(cell: str) -> bool:
    return name_key(cell) in (*STATES, *STARTS, *IDENTITIES) or bool(TOTAL.fullmatch(cell))


def as_plain_table(table: LargeTable, reading: Reading) -> Reading:
    """If it is such a report, this changes the table, and returns how to read it. A grade becomes "0.50/1.00"."""
    header, keys = table.header, [name_key(name) for name in table.header]
    total = next((column for column, name in enumerate(header) if TOTAL.fullmatch(name)), None)
    state = next((column for column, key in enumerate(keys) if key in STATES), None)
    is_report = total is not None or (state is not None and "emailaddress" in keys and "response1" in keys)
    report, questions = _question_columns(header, total if is_report else len(header))
    if not questions:
        return reading
    # Nothing that a candidate types is a blank.
    table.texts.has_meaning = bool
    blocks = list(table.blocks)
    if not blocks:
        return reading
    rows, cells = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    texts = table.texts

    def column(place: int) -> list[str]:
        return [
            GUARD.sub("", text, 1) if text[:1] == "'" else text
            for text in map(texts.cleaned.__getitem__, cells[:, place])
        ]

    if is_report:
        # A row of averages has a label, and then nothing until its grades.
        kept = cells[:, 1 : min(questions) if total is None else total].any(axis=1) | (total == 1)
        table.notes += [_("A row of averages was left out.")] * (not kept.all())
        rows, cells = rows[kept], cells[kept]
    mapped, candidate = {field for field, _column in reading.mapping}, None
    if "candidate" not in (*mapped, *keys) and (candidate := _identity(keys, cells, table)) is not None:
        reading = replace(reading, mapping=[*reading.mapping, ("candidate", f"#{candidate + 1}")])
        table.notes.append(_("Candidates are named by the column “%s”.") % header[candidate])
    if is_report:
        is_english = state is not None and not set(STARTS).isdisjoint(keys)
        states = column(state if is_english and state is not None else total or 0)
        is_finished = np.array([text == "Finished" if is_english else text != DASH for text in states], dtype=bool)
        if not is_finished.all():
            names = listed(np.array(column(candidate or 0), dtype=object)[~is_finished])
            table.notes.append(_("Warning: attempts that were not finished are left out: %s.") % names)
        rows, cells = rows[is_finished], cells[is_finished]
    for place, (number, marks) in questions.items():
        header[place] = f"Q. {number} /{marks}" if report == GRADES else f"Response {number}"
        ending = f"/{marks}" * (report == GRADES)
        cells[:, place] = [
            texts[(text or DASH * (report == RESPONSES)) + ending * bool(text)] for text in column(place)
        ]
    others = [place for place, key in enumerate(keys) if place not in questions and key not in OWN] * is_report
    start = next((place for place, key in enumerate(keys) if key in STARTS), None)
    who = _candidate_column(table, reading)
    if start is not None and who is not None and "attempt" not in (*mapped, *keys):
        cells = _with_attempts(table, cells, cells[:, who], column(start))
    table.blocks = iter([Block(rows, cells)])
    ignore = [*reading.ignore, *(f"#{place + 1}" for place in others)]
    return replace(reading, report=report, answers=report == RESPONSES, ignore=ignore)


def _question_columns(header: list[str], total: int | None) -> tuple[str, dict[int, tuple[str, str]]]:
    """Which report it is; and the number and the marks of each question, by column."""
    found = {place: match for place, name in enumerate(header) if (match := QUESTION.fullmatch(name))}
    is_report = total != len(header)
    graded = {place: (one[2], one[3]) for place, one in found.items() if one[3] and (is_report or one[1][0] in "Qq")}
    if graded or not is_report:
        return GRADES, graded
    by_name = defaultdict[str, dict[int, tuple[str, str]]](dict)
    for place, one in found.items():
        if place > (total or 0):
            by_name[one[1].strip()][place] = (one[2], "")
    series = list(by_name.values())
    if "Response" in by_name or len(series) != 2 and not by_name.keys() & {"Question", "Right answer"}:
        # With all three, the response stands between the question and the right answer.
        return RESPONSES, by_name.get("Response") or (series[len(series) // 2] if series else {})
    raise UserError(
        _("Download Moodle's report again, with the responses shown, and without the questions and answers.")
    )


def _identity(keys: list[str], cells: Ints, table: LargeTable) -> int | None:
    named = [keys.index(name) for name in IDENTITIES if name in keys and cells[:, keys.index(name)].any()]
    first = [table.texts.cleaned[cell] for cell in cells[:1].ravel()]
    addresses = [place for place, text in enumerate(first) if re.fullmatch(r"[^@\s]+@[^@\s]+", text)]
    return next(iter(named + addresses), None)


def _candidate_column(table: LargeTable, reading: Reading) -> int | None:
    names = [name for field, name in reading.mapping if field == "candidate" and name != "row"]
    return find_column(Table([], "", header=table.header), names[-1]) if names else None


def _with_attempts(table: LargeTable, cells: Ints, candidates: Ints, starts: list[str]) -> Ints:
    """The report does not number attempts, so those of one candidate are numbered by when they began."""
    by_candidate, attempts = defaultdict(list), [0] * len(cells)
    for line, candidate in enumerate(candidates.tolist()):
        by_candidate[candidate].append(line)
    for lines in (lines for lines in by_candidate.values() if len(lines) > 1):
        times = {time: line for line in lines if (time := _time(starts[line]))}
        for attempt, time in enumerate(sorted(times) if len(times) == len(lines) else (), 1):
            attempts[times[time]] = table.texts[str(attempt)]
    if not any(attempts):
        return cells
    table.header.append("attempt")
    table.notes.append(_("Some candidates have several attempts, which were numbered by when they began."))
    return np.column_stack([cells, np.array(attempts, dtype=np.int32)])


def _time(text: str) -> datetime | None:
    found = re.fullmatch(r"(\d\d?) (\w+) (\d{4}),? +(\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?", text.lower())
    with suppress(ValueError):
        if found:
            day, month, year, hour, minute, second, half = found.groups()
            hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
            return datetime(int(year), MONTHS.index(month[:3]) + 1, int(day), hours, int(minute), int(second or 0))
    return None
