"""Which options a key in a table names: by letter, by position or by text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from itembank.content.from_text import as_typed
from itembank.errors import UserError
from itembank.importing.cells import column_letter, quoted, unescape
from itembank.importing.files.tables import clean
from itembank.importing.reading.reader import FROM_0, FROM_1, LETTERS, TEXT
from itembank.importing.report import RowError
from itembank.kinds.numeric import number_in

# Besides the user's choices: any reading that fits, where letters come first; or any, if only one fits.
ANY, ONLY = "", "only"
NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
DESCRIPTIONS = {
    LETTERS: "a letter",
    TEXT: "the text of an option",
    FROM_0: "a position from 0",
    FROM_1: "a position from 1",
}


class Readings(NamedTuple):
    """The letters that a cell names in each way, or none."""

    letters: list[str]
    text: list[str]
    from_0: list[str]
    from_1: list[str]
    # Letters and positions together.
    mixed: list[str]
    has_capitals: bool
    # The options whose only number is the cell, as in "2 cm".
    by_number: list[str]


def readings_of(cell: str, options: list[str]) -> Readings:
    letters = [column_letter(place) for place in range(len(options) or 26)]
    texts = {unescape(cell), as_typed(cell)}
    by_text = [letter for letter, text in zip(letters, options, strict=False) if clean(text) in texts]
    if not by_text and (number := number_in(cell)) is not None:
        # A spreadsheet writes 2.00 as 2.
        by_text = [letter for letter, text in zip(letters, options, strict=False) if number_in(text) == number]
    words = [word for word in re.split(r"[\s|,;&()]+|\.$", cell) if word]
    has_capitals = bool(words) and set(words) <= set(letters)
    if len(words) == 1 and words[0].isalpha() and words[0].isupper() and not has_capitals:
        words = list(words[0]) if len(set(words[0])) == len(words[0]) else words

    def named(names: dict[str, str]) -> list[str]:
        found = {names.get(word.upper()) for word in words}
        return [] if None in found else [letter for letter in letters if letter in found]

    own, from_0, from_1 = (
        {letter: letter for letter in letters},
        *({str(place): letter for place, letter in enumerate(letters, first)} for first in (0, 1)),
    )
    by_number = [
        one for one, text in zip(letters, options, strict=False) if cell.isdigit() and NUMBER.findall(text) == [cell]
    ]
    return Readings(named(own), by_text, named(from_0), named(from_1), named(own | from_1), has_capitals, by_number)


def key_letters_in(cell: str, options: list[str], style: str = ANY) -> list[str]:
    """A key is letters (B; A, C; AC), positions, or the text of the right option."""
    found, last = readings_of(cell, options), column_letter((len(options) or 26) - 1)
    if (style == TEXT or style == ONLY and found.mixed) and not found.text and len(found.by_number) == 1:
        found = found._replace(text=found.by_number)
    by_text = found.text if len(found.text) == 1 else []
    if style in DESCRIPTIONS:
        if chosen := {LETTERS: found.letters, TEXT: by_text, FROM_0: found.from_0, FROM_1: found.from_1}[style]:
            return chosen
        raise RowError("key", f"{quoted(cell)} is not {DESCRIPTIONS[style]}, among options A to {last}.")
    if found.has_capitals and (style == ANY or found.text in ([], found.letters)):
        return found.letters
    # AB beside the options A, B, AB and O is a text.
    by_code = [] if found.text and len(found.letters) > 1 and cell.isalpha() else found.mixed
    if found.text and by_code and by_code != found.text:
        what, choice = ("a letter", LETTERS) if found.letters else ("a position", FROM_1)
        message = f"{quoted(cell)} is both the text of an option and {what}. Give --keys {choice} or --keys {TEXT}."
        raise RowError("key", message)
    if not (by_code or by_text):
        raise RowError("key", f"{quoted(cell)} is not one of the options. Give a letter from A to {last}.")
    return by_code or by_text


def style_of(keys: Iterable[tuple[str, list[str]]]) -> str:
    """How to read a file whose user has not said, from the key and the options of each of its rows."""
    has_codes = has_texts = has_positions = False
    zeros: list[Readings] = []
    for cell, options in keys:
        if len(cell) == 1 and cell.isupper() and cell not in options:
            has_codes = True
            continue
        found = readings_of(cell, options)
        has_codes |= bool(found.mixed and not found.text and not found.by_number)
        has_texts |= bool(found.text and not found.mixed)
        has_positions |= bool(found.from_0 and not found.text)
        zeros += [found] if found.from_0 and not found.from_1 and found.from_0[0] == "A" else []
    if zeros and has_positions:
        raise UserError(
            f"A key is 0, so the file's keys may count the options from 0, and not from 1. Give --keys {FROM_0} or "
            f"--keys {FROM_1}; or --keys {TEXT}, if they are the options' texts."
        )
    return ANY if has_codes and not has_texts else ONLY
