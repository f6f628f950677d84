"""Which field each column holds. Where a guess could give a wrong parameter, the file is refused instead."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from itembank.errors import UserError
from itembank.importing import names
from itembank.importing.cells import column_index, column_letter, has_decimals, is_blank, is_number, listed, quoted
from itembank.importing.files.tables import Table
from itembank.importing.names import ATTRIBUTE, IGNORED, field_of, is_attribute, is_parameter, name_key

# (FIELD, COLUMN), as --map gives them.
Mapping = Sequence[tuple[str, str]]
NUMBERED_ROWS = ("id", "row")
# A longer value under "passage" cannot be an id, so it is the passage itself.
LONGEST_ID = 100
# How like a field's name a word in --map must be to count as its misspelling, from 0 to 1.
MISSPELLING_LIKENESS = 0.85
WORD_LISTS = {"status": names.STATUSES, "kind": names.KINDS}


class Columns:
    """`fields[i]` is what column i holds: a field, `attribute:NAME`, `stimulus:NAME` or `ignore`."""

    def __init__(self, table: Table, *, bank_has_text: bool = False) -> None:
        self.table = table
        self.mapped: set[int] = set()
        # Attributes that a note has spoken of already.
        self.doubted: set[int] = set()
        self.numbers_rows = False
        # The id column only counts the rows, so another file would have the same ids for other items.
        self.ids_are_places = False
        self._values: dict[int, list[str]] = {}
        self.notes: list[str] = []
        self.fields = [self._by_header(column) for column in range(len(table.header))]
        self._find_lettered_options()
        self._find_options_in_series()
        # Beside options, or with no question, these are notes or statistics.
        if not (self.holding("stem") and self.holding("key")) or self._family("option#"):
            for column in self._family("distractor#"):
                self.make_attribute(column)
        if not self.has_text:
            for column in self.holding("kind", *([] if bank_has_text else ["key"])):
                if self.fields[column] == "key" or name_key(table.header[column]) != "kind":
                    self.make_attribute(column)

    @property
    def has_text(self) -> bool:
        return any(field == "stem" or field.startswith("option") for field in self.fields)

    @property
    def has_distractors(self) -> bool:
        return bool(self._family("distractor#"))

    @property
    def is_export(self) -> bool:
        """Whether it has the columns that `export_bank` gives any bank with questions."""
        return {"id", "model", "status", "kind", "stem", "key"} <= set(self.table.header)

    @property
    def may_lack_options(self) -> bool:
        """Whether its keys are letters, and columns that were not understood could hold the options."""
        keys = [cell for column in self.holding("key") for cell in self.values(column)]
        if not keys or not self.holding("stem") or self.holding("kind", "options", "content_reference"):
            return False
        unread = sum(is_attribute(field) and column not in self.mapped for column, field in enumerate(self.fields))
        has_choices = self._family("option#") or self.has_distractors
        return unread > 1 and not has_choices and all(re.fullmatch("[A-Ha-h]", cell) for cell in keys)

    def _family(self, family: str) -> list[int]:
        return [column for column, field in enumerate(self.fields) if names.family_of(field) == family]

    def holding(self, *fields: str) -> list[int]:
        return [column for column, field in enumerate(self.fields) if field in fields]

    def values(self, column: int) -> list[str]:
        if column not in self._values:
            self._values[column] = [cell for cell in self.table.column(column) if not is_blank(cell)]
        return self._values[column]

    def make_attribute(self, column: int) -> None:
        self.fields[column] = self._as_attribute(column)

    def _as_attribute(self, column: int) -> str:
        return ATTRIBUTE + self.table.header[column] if self.table.header[column] else IGNORED

    def _by_header(self, column: int) -> str:
        header = self.table.header[column]
        field, name = field_of(header), name_key(header)
        if column in self.table.fields:
            return self.table.fields[column]
        if (field == "d" or name in ("scale", "scaling", "metric")) and self._is_normal_scale(column):
            return "scale"
        if field is None or is_attribute(field):
            return field or self._as_attribute(column)
        values = set(self.values(column))
        is_all_models = values and all(name_key(value) in names.MODELS for value in values)
        if field == "kind" and is_all_models and "model" not in map(field_of, self.table.header):
            return "model"
        if field.startswith("other"):
            fits = has_decimals(list(values))
        elif is_parameter(field):
            # A difficulty of "easy" or "hard" is an attribute.
            fits = name in ("a", "b", "c") or not values or any(re.match(r"\W?[.,]?\d", value) for value in values)
        elif field in WORD_LISTS and values:
            known = [name_key(value) in WORD_LISTS[field] for value in values]
            fits = any(known) if name in ("status", "itemstatus", "kind") else all(known)
        else:
            fits = name != "passage" or all(len(value) <= LONGEST_ID for value in values)
            if not fits:
                return "stimulus_text"
        return field if fits else self._as_attribute(column)

    def _is_normal_scale(self, column: int) -> bool:
        values = set(self.values(column))
        return bool(values) and all(re.fullmatch(r"1[.,]70?[0-9]*", value) for value in values)

    def _find_lettered_options(self) -> None:
        """Beside a question, columns A, B, C and D are its options if they hold text, or a and b are there too."""
        header = self.table.header
        if not (lettered := self.lettered_columns()):
            return
        cells = [cell for column in lettered for cell in self.values(column)]
        has_both_cases = {"a", "A"} <= set(header) or {"b", "B"} <= set(header)
        if has_both_cases or 4 * sum(not is_number(cell) for cell in cells) > len(cells):
            for place, column in enumerate(lettered, 1):
                self.fields[column] = f"option{place}"

    def _find_options_in_series(self) -> None:
        """Columns such as opa, opb and opc are the options if every key is one of their letters or their texts."""
        if not (self.holding("stem") and self.holding("key")) or self.holding("options") or self._family("option#"):
            return
        series: dict[str, dict[str, int]] = defaultdict(dict)
        for column, header in enumerate(self.table.header):
            if self.fields[column] == ATTRIBUTE + header and len(name := name_key(header)) > 1:
                series[name[:-1]][name[-1]] = column
        keys = self.table.column(self.holding("key")[0])
        for found in (found for found in series.values() if len(found) > 1):
            ends = "".join(found)
            codes = {*"abcdefgh"[: len(ends)], *("012345678"[: len(ends) + 1] if ends.isalpha() else "")}
            rows = zip(keys, zip(*map(self.table.column, found.values()), strict=True), strict=True)
            fits = (
                key in cells or set(re.findall(r"\w", key.lower())) <= codes
                for key, cells in rows
                if key and any(cells)
            )
            if ends in ("abcdefgh"[: len(ends)], "12345678"[: len(ends)]) and set(fits) == {True}:
                for place, column in enumerate(found.values(), 1):
                    self.fields[column] = f"option{place}"
                labels = listed(map(self.table.label, found.values()))
                self.notes.append(f"Warning: columns {labels} were read as the options. If they are not, give --map.")
                return

    def lettered_columns(self) -> list[int]:
        if not self.holding("stem") or any(field.startswith("option") for field in self.fields):
            return []
        header = self.table.header
        for alphabet in ("ABCDEFGH", "abcdefgh"):
            count = next((place for place, letter in enumerate(alphabet) if letter not in header), len(alphabet))
            if count > 1:
                return [header.index(letter) for letter in alphabet[:count]]
        return []

    def apply(self, mapping: Mapping) -> None:
        for name, reference in mapping:
            if (name.lower(), reference) == NUMBERED_ROWS and "row" not in map(str.lower, self.table.header):
                self.numbers_rows = True
                continue
            column = find_column(self.table, reference)
            field = self._mapped_field(name, column)
            if column in self.mapped and self.fields[column] != field:
                raise UserError(f"Column {self.table.label(column)} is mapped twice. Give it one field.")
            self.fields[column] = field
            self.mapped.add(column)
        taken = {self.fields[column] for column in self.mapped} | ({"id"} if self.numbers_rows else set())
        for column, field in enumerate(self.fields):
            if column not in self.mapped and field in taken - {"enemies"} and not is_attribute(field):
                self.make_attribute(column)
        if self.has_text and not self.holding("key"):
            for column, header in enumerate(self.table.header):
                if column not in self.mapped and field_of(header) == "key":
                    self.fields[column] = "key"

    def _mapped_field(self, name: str, column: int) -> str:
        if name.lower() in ("attribute", ATTRIBUTE):
            return ATTRIBUTE + self.table.label(column)
        if field := IGNORED if name.lower() == IGNORED else "scale" if name.lower() == "scale" else field_of(name):
            return field
        near = get_close_matches(name.lower(), [*names.TEXT_FIELDS, *names.PARAMETERS], 1, MISSPELLING_LIKENESS)
        if near or is_parameter(self.fields[column]):
            raise UserError(
                f"{quoted(name)} is not a field. "
                + (f'Did you mean "{near[0]}"? ' if near else "Fields: id, model, a, b, c, u, b1, stem and others. ")
                + f"For an attribute, give --map {ATTRIBUTE}{name}={self.table.label(column)}."
            )
        return ATTRIBUTE + name

    def settle(self) -> None:
        """Leaves each field one column, or several that never disagree."""
        self._settle_id()
        claims = defaultdict(list)
        for column, field in enumerate(self.fields):
            if field not in (IGNORED, "enemies") and not is_attribute(field):
                claims[field].append(column)
        for field, columns in claims.items():
            if len(columns) > 1:
                self._settle_duplicates(field, columns)
        decided = {*self.mapped, *self.table.fields, *self._row_numbers()}
        unnamed = [column for column in self.holding(IGNORED) if column not in decided and self.values(column)]
        if unnamed:
            letters = listed(map(column_letter, unnamed))
            self.notes.append(f"Columns with no header were left out: {letters}. To keep one, give --map NAME=LETTER.")

    def _settle_id(self) -> None:
        header, candidates = self.table.header, self.holding("id")
        if len(self.mapped.intersection(candidates)) > 1:
            raise UserError("Two columns are mapped to id. Choose one.")
        if len(candidates) > 1:
            candidates.sort(key=lambda column: names.ID_NAMES.index(name_key(header[column])))
            first, second = candidates[:2]
            if name_key(header[first]) == name_key(header[second]) and self._disagree([first, second]):
                raise UserError(f"Two columns are called {header[first]}. Choose with --map id=#{first + 1}.")
            for column in candidates[1:]:
                self.make_attribute(column)
        if candidates or self.numbers_rows:
            return
        has_items = self.has_text or any(map(is_parameter, self.fields))
        filled = [column for column in range(len(header)) if self.values(column)]
        # A column with no header; or else the first, if it names every row.
        row_numbers = self._row_numbers()
        unnamed = [column for column in filled if not header[column] and any(header)]
        named = [column for column in filled if column not in row_numbers]
        others = [column for column in named[:1] if has_items and not field_of(header[column])]
        others += [
            column for column in named if row_numbers and re.search("(?:id|code|name|label)$", name_key(header[column]))
        ]
        for column in [*(column for column in unnamed if column not in row_numbers), *others, *row_numbers]:
            cells = self.values(column)
            is_distinct = len(set(cells)) == len(self.table.rows) or column in unnamed and column == filled[0]
            if is_distinct and column not in self.mapped and not has_decimals(cells):
                self.fields[column] = "id"
                self.ids_are_places = column in row_numbers and int(cells[-1]) - int(cells[0]) + 1 == len(cells)
                return

    def _row_numbers(self) -> list[int]:
        """The first column, if it is R's or pandas' numbering of rows: it has no header, and rises."""
        if not any(self.table.header) or self.table.header[0] or 0 in self.mapped:
            return []
        cells = self.table.column(0)
        is_whole = all(re.fullmatch("0|[1-9][0-9]{0,5}", cell) for cell in cells)
        return [0] if is_whole and all(int(low) < int(high) for low, high in pairwise(cells)) else []

    def _settle_duplicates(self, field: str, columns: list[int]) -> None:
        if not self._disagree(columns) and is_parameter(field):
            return
        header = self.table.header
        exact = [column for column in columns if name_key(header[column]) == name_key(field)]
        if len(exact) != 1 and self._disagree(columns) or self.mapped.issuperset(columns):
            labels = " and ".join(f"{self.table.label(column)} (#{column + 1})" for column in columns[:5])
            raise UserError(f"Columns {labels} could each be {field}. Choose with --map {field}=#{columns[0] + 1}.")
        kept = (exact or sorted(columns, key=lambda column: -len(self.values(column))))[0]
        for column in columns:
            if column != kept:
                self.make_attribute(column)
                self.notes.append(f"Column {header[kept]} is {field}, so {header[column]} was kept as an attribute.")

    def _disagree(self, columns: list[int]) -> bool:
        rows = zip(*map(self.table.column, columns), strict=True)
        return any(len({cell for cell in cells if not is_blank(cell)}) > 1 for cells in rows)

    def describe(self) -> str:
        fields, attributes = [], []
        for column, field in enumerate(self.fields):
            if is_attribute(field):
                attributes.append(field.removeprefix(ATTRIBUTE))
            elif field != IGNORED:
                label = self.table.label(column)
                fields.append(field if label.lower() == field else f"{field}={label}")
        return f"Fields: {listed(fields, 30)}." + (f" Attributes: {listed(attributes, 30)}." if attributes else "")


def find_column(table: Table, reference: str) -> int:
    """By header, by spreadsheet letter, or by position as in #3."""
    width, reference = len(table.header), " ".join(reference.split())
    exact = [column for column, header in enumerate(table.header) if header == reference]
    if (position := re.fullmatch(r"#([0-9]{1,4})", reference)) and 1 <= int(position[1]) <= width:
        return int(position[1]) - 1
    found = exact or [column for column, header in enumerate(table.header) if header.lower() == reference.lower()]
    # A small letter is far more likely a header that the file lacks.
    if not exact and re.fullmatch("[A-Z]{1,2}", reference) and column_index(reference) < width:
        found = sorted({*found, column_index(reference)})
    if len(found) > 1:
        choices = " or ".join(f"#{column + 1} ({table.label(column)})" for column in found[:5])
        raise UserError(f"{quoted(reference)} could be column {choices}. Give its position, as in #{found[0] + 1}.")
    if not found:
        known = listed(map(table.label, range(width)), 40)
        raise UserError(f"The file has no column {quoted(reference)}. Give a header or a capital letter: {known}.")
    return found[0]
