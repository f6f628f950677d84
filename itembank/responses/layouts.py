"""The two layouts of a response file: a row for each score, or a row for each candidate."""

from collections import Counter
from collections.abc import Collection, Container
from dataclasses import dataclass

import numpy as np

from itembank.errors import UserError
from itembank.importing.cells import is_number, listed, quoted
from itembank.importing.names import name_key
from itembank.responses.faults import Faults
from itembank.responses.table import Ints, LargeTable, Texts, read_table

# In order of preference, where a file has several.
NAMES = {
    "candidate": "candidate candidateid candidatenumber examinee examineeid person personid student studentid "
    "respondent respondentid participant participantid testtaker subject subjectid userid id 受験者 受験者id 受験番号",
    "attempt": "attempt",
    "form": "form formnumber",
    "item": "item itemid itemcode question questionid 項目 項目id 問題id",
    "score": "score itemscore points point mark marks correct resp response 得点",
}
KNOWN = {name for names in NAMES.values() for name in names.split()}
TRUTHS = {"true": 1, "false": 0}
LAYOUTS = "Give the columns candidate, item and score; or else candidate, and a column named for each item."


@dataclass(frozen=True)
class ResponseFile:
    """Cells are numbers of `texts`. A line is a row of the file, and an entry is a score that is not blank."""

    texts: Texts
    notes: list[str]
    # For each line: its row, and its cell under "candidate", and under "attempt" and "form" where the file has them.
    rows: Ints
    columns: dict[str, Ints]
    # For each entry.
    lines: Ints
    items: Ints
    scores: Ints
    # Of a wide file, whose header names the items; else None.
    header_row: int | None


def read_responses(
    data: bytes, codes: Collection[str], faults: Faults, *, encoding: str = "", sheet: str = ""
) -> ResponseFile:
    """`codes` are the items' ids, by which a header is told from a title."""
    return read_table(
        data,
        lambda table: _read(table, codes, faults),
        lambda cell: name_key(cell) in KNOWN or cell in codes,
        len(codes),
        encoding,
        sheet,
    )


def _read(table: LargeTable, codes: Container[str], faults: Faults) -> ResponseFile:
    named = _named_columns(table.header, codes)
    is_long = {"item", "score"} <= named.keys()
    if not is_long:
        if "item" in named or not any(table.header):
            raise UserError(f"{faults.source} has no {'column of scores' if named else 'header'}. {LAYOUTS}")
        named.pop("score", None)
        # R and pandas leave the column of row names without a name.
        if not table.header[0]:
            named.setdefault("candidate", 0)
    if "candidate" not in named:
        raise UserError(f"{faults.source} has no column of candidates, only: {listed(table.header)}. {LAYOUTS}")
    others = [column for column in range(len(table.header)) if column not in named.values()]
    if is_long and (unread := [table.header[column] for column in others if table.header[column]]):
        table.notes.append(f"These columns were left out: {listed(unread)}.")
    scored = [named["score"]] if is_long else [column for column in others if column or table.header[0]]
    keys = [name for name in ("candidate", "attempt", "form") if name in named]
    items = np.array([table.texts[table.header[column]] for column in scored], dtype=np.int32)

    rows, cells_of_keys, entries, count = [], [], [], 0
    for block in table.blocks:
        scores = block.cells[:, scored]
        lines, columns = np.nonzero(~table.texts.are_blank(scores))
        held = block.cells[lines, named["item"]] if is_long else items[columns]
        entries.append(np.array([count + lines, held, scores[lines, columns]], dtype=np.int32))
        rows.append(block.rows)
        cells_of_keys.append(block.cells.T[[named[name] for name in keys]])
        count += len(block.rows)
    more = (
        f"It has more cells than the header's {len(table.header):,}. Put quotation marks around any that holds a comma."
    )
    faults.add(table.long_rows, True, lambda _: more)
    # A lost cell would put every later score under the wrong item.
    faults.add(table.short_rows, True, lambda _: "It has fewer cells than the header. Leave a cell empty, or write NA.")
    if not count:
        faults.refuse_if_any()
        raise UserError(f"{faults.source} has a header but no candidates.")
    by_name = dict(zip(keys, np.hstack(cells_of_keys), strict=True))
    lines, held, scores = np.hstack(entries) if is_long else _without_remarks(np.hstack(entries), table, codes)
    header_row = None if is_long else table.header_row
    return ResponseFile(table.texts, table.notes, np.concatenate(rows), by_name, lines, held, scores, header_row)


def _without_remarks(entries: Ints, table: LargeTable, codes: Container[str]) -> Ints:
    """A column that names no item and holds no number, such as one of names, cannot be of scores."""
    texts, (_, items, scores) = table.texts.cleaned, entries
    unknown = [column for column in np.flatnonzero(np.bincount(items)).tolist() if texts[column] not in codes]
    if not unknown:
        return entries
    cells = np.flatnonzero(np.bincount(scores[np.isin(items, unknown)])).tolist()
    numbers = [cell for cell in cells if is_number(texts[cell]) or texts[cell].lower() in TRUTHS]
    if not (remarks := np.setdiff1d(unknown, items[np.isin(scores, numbers)]).tolist()):
        return entries
    table.notes.append(f"These columns hold no scores, and were left out: {listed(texts[cell] for cell in remarks)}.")
    return entries[:, ~np.isin(items, remarks)]


def _named_columns(header: list[str], codes: Container[str]) -> dict[str, int]:
    """An item's id comes first, so that an item called "mark" is not taken for a column of scores."""
    keys = ["" if name in codes else name_key(name) for name in header]
    named = {}
    for meaning, names in NAMES.items():
        if name := next((name for name in names.split() if name in keys), None):
            if Counter(keys)[name] > 1:
                raise UserError(f"Two columns are called {quoted(header[keys.index(name)])}. Keep one.")
            named[meaning] = keys.index(name)
    return named
