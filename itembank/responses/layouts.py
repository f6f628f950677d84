"""The two layouts of a response file: a row for each response, or a row for each candidate."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.importing.names import name_key
from itembank.responses import fixed_width
from itembank.responses.columns import KNOWN, NAMES, Columns
from itembank.responses.faults import Faults
from itembank.responses.moodle_reports import as_plain_table, is_known_column
from itembank.responses.options import Reading
from itembank.responses.table import Ints, LargeTable, Texts, read_table

LAYOUTS = "Give the columns candidate, item and score; or else candidate, and a column named for each item."
# Moodle ends its file with such rows.
AVERAGES = ("Overall average", "Group average", "Class average", "Average", "average", "AVERAGE")


@dataclass(frozen=True)
class ResponseFile:
    """Cells are numbers of `texts`. A line is a row of the file, and an entry is a response that is not blank."""

    texts: Texts
    notes: list[str]
    # For each line: its row, and its cell under "candidate", and under any "attempt", "form" and "version".
    rows: Ints
    columns: dict[str, Ints]
    # For each entry.
    lines: Ints
    items: Ints
    scores: Ints
    # Of a wide file, whose header names the items; else None.
    header_row: int | None
    # The items that a wide file's header names; or the lines and the items of a long file's blanks.
    header: Ints
    blanks: tuple[Ints, Ints]
    # Whether the column's name, such as "response", would suit answers as well as scores.
    may_be_answers: bool
    # The user's choices, with what the file itself has settled.
    reading: Reading


def read_responses(
    data: bytes,
    codes: Collection[str],
    faults: Faults,
    reading: Reading,
    has_meaning: Callable[[str], bool],
    in_order: Sequence[str] | None,
) -> ResponseFile:
    """`codes` are the items' ids, by which a header is told from a title. A bank also gives them `in_order`."""
    is_fixed, mapped = fixed_width.is_mapped(reading.mapping), {column for _field, column in reading.mapping}

    def is_known(cell: str) -> bool:
        return name_key(cell) in KNOWN or cell in codes or cell in mapped or is_known_column(cell)

    def convert(text: str) -> str:
        if is_fixed:
            return fixed_width.as_csv(text, reading.mapping, in_order)
        if not any(map(is_known, text[:1000].partition("\n")[0].split())):
            fixed_width.refuse_if_fixed_width(text)
        return text

    def read(table: LargeTable) -> ResponseFile:
        mapping = [pair for pair in reading.mapping if not is_fixed or pair[1] == "row"]
        own = as_plain_table(table, replace(reading, mapping=mapping), codes)
        return _read(table, Columns(table.header, codes, own), faults, is_fixed, own)

    return read_table(data, read, is_known, has_meaning, len(codes), reading, convert)


def _read(table: LargeTable, columns: Columns, faults: Faults, is_fixed: bool, reading: Reading) -> ResponseFile:
    header, named, texts = table.header, columns.named, table.texts
    is_long = {"item", "score"} <= named.keys()
    # Beside a column of candidates, R's row names are numbers. These are the candidates themselves.
    if named.get("candidate") == [1] and not all(map(str.isdigit, table.row_names)):
        raise UserError(_("Each row of %s has one cell more than the header. Name every column.") % faults.source)
    if not is_long:
        if "item" in named or not any(header):
            raise UserError(f"{faults.source} has no {'column of scores' if named else 'header'}. {LAYOUTS}")
        named.pop("score", None)
        # R and pandas leave the column of row names without a name.
        if not header[0] and not columns.numbers_rows:
            named.setdefault("candidate", [0])
    if "candidate" not in named and not columns.numbers_rows:
        remedy = _("Name it with --map candidate=COLUMN, or number the rows with --map candidate=row.")
        raise UserError(f"{faults.source} has no column of candidates, only: {listed(header)}. {remedy}")
    taken = [column for each in named.values() for column in each]
    others = [column for column in range(len(header)) if column not in (*taken, *columns.ignored)]
    unread = [*(others if is_long else ()), *(column for each in named.values() for column in each[1:])]
    if names := [header[column] for column in sorted(unread) if header[column]]:
        table.notes.append(f"These columns were left out: {listed(names)}.")
    scored = [] if is_long else [column for column in others if column or header[0]]
    items = np.array([texts[header[column]] for column in scored], dtype=np.int32)
    averages, label = [texts[text] for text in AVERAGES], named.get("candidate", [0])[0]

    rows, kept, entries, count, has_average = [], [], [], 0, False
    for numbers, cells in table.blocks:
        is_average = np.isin(np.where(cells[:, label], cells[:, label], cells[:, 0]), averages)
        if is_average.any():
            numbers, cells, has_average = numbers[~is_average], cells[~is_average], True
        if not is_long:
            scores = cells[:, scored]
            lines, places = np.nonzero(~texts.are_blank(scores))
            entries.append(np.array([count + lines, items[places], scores[lines, places]], dtype=np.int32))
        # A fixed-width file has been given a header.
        rows.append(numbers - is_fixed)
        kept.append(cells.T[taken])
        count += len(numbers)
    if has_average:
        table.notes.append(_("A row of averages was left out."))
    more = f"It has more cells than the header's {len(header):,}. Put quotation marks around any that holds a comma."
    faults.add(table.long_rows, True, lambda _row: more)
    # A lost cell would put every later score under the wrong item.
    fewer = "It has fewer cells than the header. Leave a cell empty, or write NA."
    faults.add(table.short_rows, True, lambda _row: fewer)
    if not count:
        faults.refuse_if_any()
        missing = "finished attempts" if reading.report else "candidates"
        raise UserError(f"{faults.source} has {'a header but ' * (not is_fixed)}no {missing}.")

    by_column = dict(zip(taken, np.hstack(kept), strict=True))
    for field, possible in named.items():
        columns.check_agreement(field, [by_column[column] for column in possible], texts)
    by_name = {field: by_column[possible[0]] for field, possible in named.items()}
    if columns.numbers_rows:
        by_name["candidate"] = np.array([texts[str(line)] for line in range(1, count + 1)], dtype=np.int32)
    shared = (texts, table.notes, np.concatenate(rows), by_name)
    if not is_long:
        lines, held, scores = np.hstack(entries)
        return ResponseFile(
            *shared, lines, held, scores, table.header_row, items, (items[:0], items[:0]), False, reading
        )
    held, scores = by_name.pop("item"), by_name.pop("score")
    is_blank, numbers = texts.are_blank(scores), np.arange(count, dtype=np.int32)
    is_neutral = name_key(header[named["score"][0]]) in NAMES["answer"].split() and "score" not in columns.mapped
    blanks = (numbers[is_blank], held[is_blank])
    return ResponseFile(
        *shared, numbers[~is_blank], held[~is_blank], scores[~is_blank], None, items, blanks, is_neutral, reading
    )
