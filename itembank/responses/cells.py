"""What the text of a cell means for its item: a score, an answer, or a reason why there is none."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from itembank.conditions.spelling import printable, shown
from itembank.formatting import normalized
from itembank.importing.cells import is_blank, is_number, listed, read_number
from itembank.kinds import LETTERS, SINGLE, letter
from itembank.pools.versions import bank_letters
from itembank.responses.faults import Unreadable
from itembank.responses.marking import Key, Marker
from itembank.responses.moodle_cells import UNMARKED, from_grade, from_response, is_partial
from itembank.responses.options import DASH, GRADES, RESPONSES, SKIP, WRONG, Reading
from itembank.responses.sheets import BLANK, OMITTED, SKIPPED, Cell, Cells, Numbers

TRUTHS = {"true": 1, "false": 0}
# Scanners write this for a double mark.
DOUBLE_MARK = "*"
EXPLAINED: dict[str, Cell] = {WRONG: OMITTED, SKIP: SKIPPED}
LARGEST_WHOLE, LONGEST_ANSWER = 2**31 - 1, 1000
SEPARATORS = re.compile(r"[\s,;|+/]+")


class Read(NamedTuple):
    # For each entry: the cell's number, and the place of its fault in `faults`, or -1.
    cells: Numbers
    at_fault: Numbers
    faults: list[str]
    notes: list[str]


def whole(text: str) -> int:
    """-1 for anything but a whole number from 0."""
    with suppress(ValueError):
        if (number := read_number(text)) is not None and number.is_integer() and 0 <= number <= LARGEST_WHOLE:
            return -1 if text.endswith("%") else int(number)
    return -1


def read_cells(
    marker: Marker,
    entries: tuple[Numbers, Numbers, Numbers],
    texts: Sequence[str],
    values: Cells,
    reading: Reading,
    *,
    is_file: bool = True,
    versions: Numbers | None = None,
) -> Read:
    """`entries` are the revisions, the items' numbers and the places in `texts`. Each different one is read once.

    Answers are in the letters of each entry's version, and the cells are in the bank's.
    """
    revisions, items, cells_given = entries
    if versions is not None:
        cells_given = cells_given + (versions.astype(np.int64) - 1) * len(texts)
    pairs, places = marker.distinct(revisions, items, cells_given)
    given = [(marker.in_version(key, text // len(texts) + 1), texts[text % len(texts)]) for key, text in pairs]
    orders = (marker.option_order(key, text // len(texts) + 1) for key, text in pairs)
    choices = [
        (key, text)
        for key, text in given
        if reading.answers
        and not reading.report
        and key.kind.is_choice
        and not (is_blank(text) or reading.code_of(text))
    ]
    # An option such as "2" could be named by its text or by its position, so the file as a whole decides.
    by_text = is_file and all(_option_with(key, text) for key, text in choices)
    by_code = all(options_named(key, text) for key, text in choices)
    notes = []
    if by_text and by_code and any(_option_with(key, text) != options_named(key, text) for key, text in choices):
        notes.append(_("The answers were read as letters or positions, although they are also texts of options."))
    if partial := {key.code: None for key, text in given if reading.report == GRADES and is_partial(key, text)}:
        notes.append(
            _("Moodle gave partial credit for these all-or-nothing items, which counts as 0: %s.") % listed(partial)
        )
    cells, faults, at_fault = [], list[str](), []
    for (key, text), order in zip(given, orders, strict=True):
        try:
            cell = _cell(key, text, reading, by_text and not by_code, is_file)
            if order and isinstance(cell, str):
                cell = ",".join(bank_letters(cell.split(","), order))
            cells.append(values[cell])
            at_fault.append(-1)
        except Unreadable as fault:
            cells.append(values[BLANK])
            at_fault.append(len(faults))
            faults.append(str(fault))
    return Read(np.array(cells, np.int32)[places], np.array(at_fault, np.int32)[places], faults, notes)


def _cell(key: Key, text: str, reading: Reading, by_text: bool, is_file: bool) -> Cell:
    if reading.report == GRADES and not reading.code_of(text):
        return from_grade(key, text, reading.marks_for_a_point)
    if reading.report == RESPONSES:
        cell = from_response(key, text)
        return _written(key, cell) if isinstance(cell, str) else cell
    is_written = reading.answers and key.kind.is_typed
    if meaning := reading.code_of(text):
        if is_written and key.mark(text):
            message = _("%(text)s is both a code and a right answer to item %(item)s. Use another code in the file.")
            raise Unreadable(message % {"text": shown(text), "item": printable(key.code)})
        return EXPLAINED[meaning]
    if not text:
        return OMITTED
    # A right answer may look like a blank: "NA", or a minus sign.
    if is_written and (not is_file or key.mark(text)):
        return _written(key, text)
    if by_text and (option := _option_with(key, text)):
        return option
    if text == DASH:
        return OMITTED
    if is_blank(text) or (text.lower() in UNMARKED and key.kind.is_marked_by_hand):
        return BLANK if key.kind.is_marked_by_hand else EXPLAINED.get(reading.blank, BLANK)
    if not reading.answers or key.kind.is_marked_by_hand:
        return _score(key, text, reading, is_file)
    return answer_to(key, text, hint=code_hint(text) * is_file)


def answer_to(key: Key, text: str, hint: str = "") -> str:
    """As it is stored. Raises `Unreadable`."""
    facts = {"item": printable(key.code), "text": shown(text), "last": letter(max(len(key.options), 1) - 1)}
    if key.kind.is_marked_by_hand or not key.keys[0]:
        raise Unreadable(
            _("Item %(item)s has no key here, so its answers cannot be marked. Give scores for it.") % facts
        )
    if key.kind.is_typed:
        return _written(key, text)
    # A number or a letter that is out of range is more likely a code than the text of an option.
    is_code = is_number(text) or len(text) == 1
    if chosen := options_named(key, text) or (not is_code and _option_with(key, text)):
        return chosen
    if key.options:
        raise Unreadable(_("Item %(item)s has options A to %(last)s, and %(text)s is none of them.") % facts + hint)
    raise Unreadable(_("Item %(item)s takes a letter or a position, and not %(text)s.") % facts + hint)


def _written(key: Key, text: str) -> str:
    if len(text) > LONGEST_ANSWER:
        message = _("The answer to item %(item)s has over %(most)d characters.")
        raise Unreadable(message % {"item": printable(key.code), "most": LONGEST_ANSWER})
    return text


def _score(key: Key, text: str, reading: Reading, is_file: bool) -> int:
    if 0 <= (score := TRUTHS.get(text.lower(), whole(text))) <= key.top:
        return score
    facts = {"item": printable(key.code), "top": key.top, "text": shown(text)}
    message = _("Item %(item)s needs a whole-number score from 0 to %(top)d, not %(text)s.") % facts
    if reading.answers:
        message += " " + _("It is an open response, which a person marks.")
    raise Unreadable(message + code_hint(text) * is_file)


def code_hint(text: str) -> str:
    hint = _("If it is a code, give --omitted %(code)s or --not-presented %(code)s.") % {"code": printable(text)}
    return f" {hint}" * (len(text) <= 4)


def options_named(key: Key, text: str) -> str:
    """The letters that the text names by letters or by positions, or nothing."""
    if text == DOUBLE_MARK and key.kind is SINGLE:
        return text
    count, text = len(key.options) or len(LETTERS), normalized("NFKC", text[: 4 * LONGEST_ANSWER]).upper()
    places = {name: place for place in range(count) for name in (letter(place), str(place + 1))}
    parts = [str(int(text[:-2]))] if re.fullmatch(r"[0-9]{1,2}\.0", text) else SEPARATORS.split(text.strip("()[]"))
    # Marks that are written together, as in AC or 13, unless that could be one option's name or a word.
    if len(parts) == 1 and count <= (9 if text.isdigit() else len(LETTERS)) and not _option_with(key, text):
        parts = list(parts[0])
    if not set(parts) <= places.keys() or len({places[part] for part in parts}) < len(parts):
        return ""
    # Where the options are not known, any word would pass for its letters.
    if not key.options and key.kind is SINGLE and len(parts) > 2:
        return ""
    return ",".join(map(letter, sorted(places[part] for part in parts)))


def _option_with(key: Key, text: str) -> str:
    """The letter of the one option that has this text, or nothing."""
    wanted = " ".join(text.split()).casefold()
    found = [place for place, option in enumerate(key.options) if " ".join(option.split()).casefold() == wanted]
    return letter(found[0]) if len(found) == 1 else ""
