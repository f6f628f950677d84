"""The rows of a table, read into records."""

import re
import zlib
from collections.abc import Callable
from typing import Any

from itembank import irt
from itembank.content.from_text import as_typed
from itembank.importing import names
from itembank.importing.cells import NUMBER, is_blank, quoted, read_number, split_list, unescape
from itembank.importing.columns.matching import Columns
from itembank.importing.columns.standard_errors import error_columns
from itembank.importing.layouts.base import Layout
from itembank.importing.names import (
    ATTRIBUTE,
    ENEMY_SEPARATORS,
    IGNORED,
    STIMULUS_ATTRIBUTE,
    is_attribute,
    is_parameter,
    name_key,
)
from itembank.importing.reading.markup_doubts import loses_indentation, lost_signs
from itembank.importing.reading.records import LONGEST, Record, RowOptions, add_values
from itembank.importing.report import Place, Report, RowError
from itembank.kinds import KINDS, kind_named, letter
from itembank.pools.versions import REFERS_TO_PLACE

CHOICES = ("option#", "distractor#")
PROSE = ("stem", "options", "key", "stimulus_text")
# Other spellings of a blank, such as "null" or "-", are often a question's real options.
BLANK_PROSE = ("", "NA", "#N/A", "\\N")
TEXT_STYLES = MARKDOWN, PLAIN = "markdown", "plain"


def _word(words: dict[str, str], noun: str, choices: str) -> Callable[[str], str]:
    def read(cell: str) -> str:
        if name_key(cell) not in words:
            raise ValueError(f"{quoted(cell)} is not a {noun}; use {choices}.")
        return words[name_key(cell)]

    return read


def _count(cell: str) -> int:
    if (number := read_number(cell) or 0) < 0 or number % 1 or number > 1e15:
        raise ValueError(f"{quoted(cell)} is not a count.")
    return int(number)


read_model = _word(names.MODELS, "model", "1PL, 2PL, 3PL, 4PL, PCM, GPCM or GRM")
READERS: dict[str, Callable[[str], Any]] = {
    "model": read_model,
    "status": _word(names.STATUSES, "status", "draft, review, active or retired"),
    "kind": _word(names.KINDS, "kind of item", "one of " + ", ".join(KINDS)),
    "scale": read_number,
    "exposure_count": _count,
    "options": lambda cell: RowOptions(split_list(cell)),
    "enemies": lambda cell: split_list(cell, ENEMY_SEPARATORS),
    # Its meaning depends on the item's kind.
    "key": str,
    "pinned": str,
}


class RecordReader:
    """`model` is that of items with steps, where their rows name none. `text` is empty if nobody has said which."""

    def __init__(
        self, source: str, columns: Columns, layout: Layout, report: Report, model: str = "", text: str = MARKDOWN
    ) -> None:
        self.source, self.layout, self.report, self.model, self.text = source, layout, report, model, text
        self.blanks = ("",) if text == PLAIN else BLANK_PROSE
        self.table = columns.table
        used = [(column, name) for column, name in enumerate(columns.fields) if name != IGNORED]
        self.labels = {name: self.table.label(column) for column, name in reversed(used)}
        self._label_parameters()
        self.numbers = [(column, name) for column, name in used if is_parameter(name)]
        self.attributes = [(column, name) for column, name in used if is_attribute(name)]
        self.options = sorted((int(name[6:]), column) for column, name in used if names.family_of(name) == "option#")
        self.distractors = [
            column for column, name in sorted(used, key=lambda pair: pair[1]) if names.family_of(name) == "distractor#"
        ]
        self.errors = error_columns(columns)
        others = {*self.numbers, *self.attributes, *(pair for pair in used if names.ERROR_FIELD.fullmatch(pair[1]))}
        self.texts = [pair for pair in used if pair not in others and names.family_of(pair[1]) not in CHOICES]
        self.has_ids = bool(columns.holding("id"))
        self.lacks_options = columns.may_lack_options
        # R writes NA for every blank, and so in other columns too.
        plain = (column for column, name in enumerate(columns.fields) if names.family_of(name) not in CHOICES)
        self.has_na_blanks = text == "" and columns.has_text and any("NA" in self.table.column(one) for one in plain)
        self.comma_columns = _decimal_comma_columns(columns)

    def _label_parameters(self) -> None:
        """So that a fault in a converted parameter names the column that it came from."""
        sources = {"a": ["a1"], "b": ["d"], "u": ["d"], "steps": ["b1", "step1", "threshold1", "d1"]}
        for name, others in {**sources, "options": ["option1"]}.items():
            for other in others:
                if other in self.labels:
                    self.labels.setdefault(name, self.labels[other])

    def read(self, position: int, row: int | str, cells: list[str]) -> Record:
        cells = cells + [""] * (len(self.table.header) - len(cells))
        record = Record(Place(self.source, row, self.labels))
        faults = self._read_texts(record, cells)
        record.code = record.values.pop("id", "") if self.has_ids else str(position)
        if not record.code and not any(fault.field == "id" for fault in faults):
            faults.append(RowError("id", "The id is blank."))
        record.enemies = record.values.pop("enemies", [])
        self._read_attributes(record, cells)
        self._read_options(record, cells)
        self._read_distractors(record, cells, faults)
        kind = kind_named(record.values.get("kind", ""))
        if re.search(r"^\||(?<!\\)\|$", record.values.get("key", "")) and not kind.is_marked_by_hand:
            record.doubts.append("Its key has a | at one end, which separates answers. Write \\| for the sign itself.")
        self._read_markup(record)
        self._read_parameters(record, cells, faults)
        if isinstance(row, int) and row in self.table.faults:
            faults = [RowError("", self.table.faults[row])]
        elif isinstance(row, int) and row in self.table.warnings:
            self.report.warn(record.place, "", self.table.warnings[row])
        for fault in faults:
            self.report.error(record.place, fault.field, str(fault))
        record.is_valid = not faults
        return record

    def _read_texts(self, record: Record, cells: list[str]) -> list[RowError]:
        faults = []
        for column, name in self.texts:
            cell = cells[column]
            if cell in self.blanks if name in PROSE else is_blank(cell):
                continue
            try:
                if len(cell) > LONGEST.get(name, len(cell)):
                    raise ValueError(f"{quoted(cell)} is longer than {LONGEST[name]} characters.")
                if name in ("id", "stimulus") and not cell.isprintable() and re.search(r"[\x00-\x1f\x7f]", cell):
                    raise ValueError("An id cannot hold a line break or a tab. Is a quotation mark misplaced?")
                value = READERS.get(name, unescape)(cell)
                record.values[name] = record.values.get(name, []) + value if name == "enemies" else value
            except ValueError as error:
                faults.append(RowError(name, str(error)))
        return faults

    def values_in(self, cells: list[str], column: int) -> list[str]:
        if column >= len(cells) or is_blank(cell := cells[column]):
            return []
        return [cell.replace(",", ".")] if column in self.comma_columns else split_list(cell)

    def _read_attributes(self, record: Record, cells: list[str]) -> None:
        for column, name in self.attributes:
            values = self.values_in(cells, column)
            if name.startswith(ATTRIBUTE):
                add_values(record.attributes, name[len(ATTRIBUTE) :], values)
            else:
                add_values(record.stimulus_attributes, name[len(STIMULUS_ATTRIBUTE) :], values)

    def _read_options(self, record: Record, cells: list[str]) -> None:
        options = {place: cells[column] for place, column in self.options}
        last = max((place for place, cell in options.items() if cell not in self.blanks), default=0)
        found = [unescape(options[place]) if options.get(place) else None for place in range(1, last + 1)]
        if found:
            record.values["options"] = RowOptions(found, has_last=last < max(options))
            after = [cell for place, cell in options.items() if place > last and cell]
            if len(after) == 1 and not self.text and not self.has_na_blanks:
                record.doubts.append(
                    f"Its last option, {after[0]}, was read as a blank. If it is an option, write \\{after[0]} or give "
                    f"--text {PLAIN}. If it is not, empty the cell or give --text {MARKDOWN}."
                )
        elif self.lacks_options and "key" in record.values:
            record.doubts.append(
                "Its key is a letter, but no column was read as an option. Name the options, as in --map "
                "option1=COLUMN option2=COLUMN; or add a column kind, with the value short."
            )

    def _read_distractors(self, record: Record, cells: list[str], faults: list[RowError]) -> None:
        """The key is the right option's text. Its place follows from the id, so that it is not always A."""
        if not (options := [cells[column] for column in self.distractors if cells[column]]):
            return
        if "key" not in record.values or record.values["key"] in options:
            faults.append(
                RowError("key", "Give the text of the correct answer, which must differ from the distractors.")
            )
            return
        right, free = record.values["key"], sum(not REFERS_TO_PLACE.search(text) for text in options)
        place = len(options) if REFERS_TO_PLACE.search(right) else zlib.crc32(record.code.encode()) % (free + 1)
        options = [*options[:place], right, *options[place:]]
        record.values |= {"options": RowOptions([*map(unescape, options)]), "key": letter(place)}
        if "NA" in options and not self.text:
            record.doubts.append(
                f"One of its options is NA. If that is meant, give --text {PLAIN}; if not, empty the cell."
            )

    def _read_markup(self, record: Record) -> None:
        values = record.values
        if self.text == MARKDOWN or not values.keys() & {"stem", "options", "stimulus_text"}:
            return
        prose, options = [name for name in ("stem", "stimulus_text") if name in values], values.get("options")
        if self.text == PLAIN:
            values |= {name: as_typed(values[name]) for name in prose}
            if options:
                values["options"] = options._replace(texts=[text and as_typed(text) for text in options.texts])
            return
        lost = [lost_signs(values[name], option=False) for name in prose]
        lost += [lost_signs(text, option=True) for text in (options.texts if options else ()) if text]
        texts = [*(values[name] for name in prose), *filter(None, options.texts if options else ())]
        if signs := " ".join([*dict.fromkeys("".join(lost)), *["indentation"] * any(map(loses_indentation, texts))]):
            record.doubts.append(
                f"Its cells were read as Markdown, so candidates would not see all of this: {signs}. To show "
                f"the cells as typed, give --text {PLAIN}. If the markup is meant, give --text {MARKDOWN}."
            )

    def _read_parameters(self, record: Record, cells: list[str], faults: list[RowError]) -> None:
        numbers, earlier = {}, len(faults)
        for column, name in self.numbers:
            try:
                if (number := read_number(cells[column])) is not None:
                    numbers[name] = number
            except ValueError as error:
                faults.append(RowError(self.table.label(column), str(error)))
        if len(faults) > earlier or any(fault.field == "model" for fault in faults):
            return
        model = record.values.pop("model", "")
        if self.model and not model and any(name[-1] == "2" and name[0] != "a" for name in numbers):
            model = self.model
        try:
            record.given = self.layout.convert(numbers, model)
        except RowError as error:
            faults.append(error)
        if record.given.warning:
            self.report.warn(record.place, "steps", record.given.warning)
        self._read_errors(record, cells, numbers)

    def _read_errors(self, record: Record, cells: list[str], numbers: dict[str, float]) -> None:
        """Not of a parameter that the layout converts, whose error would need covariances."""
        given = record.given
        for name, column in self.errors.items():
            try:
                if (error := read_number(cells[column])) is not None and not 0 <= error <= irt.LARGEST_PARAMETER:
                    raise ValueError(f"{quoted(cells[column])} cannot be a standard error.")
            except ValueError as fault:
                self.report.warn(record.place, self.table.label(column), f"{fault} It is left out.")
                continue
            if name == "b1" and not given.steps and given.b is not None and "b" not in numbers:
                name = "b"
            value = getattr(given, name) if name in ("a", "b", "c", "u") else None
            if error is not None and (value is None or value in numbers.values()):
                record.errors[name] = error


def _decimal_comma_columns(columns: Columns) -> set[int]:
    """Columns whose 1,5 is 1.5. Where the file writes its other numbers with points, it is a list or text."""
    marks, numeric = set[str](), set[int]()
    for column, name in enumerate(columns.fields):
        cells = set(columns.values(column))
        if is_parameter(name):
            marks.update(mark for mark in ".," if any(mark in cell for cell in cells))
        if name != "id" and all(NUMBER.fullmatch(cell) and "." not in cell for cell in cells):
            numeric.add(column)
    return numeric if marks == {","} or not marks and columns.table.delimiter == ";" else set()
