"""Which column of a response file holds what. Where two columns could, and they disagree, the user must choose."""

from collections import Counter
from collections.abc import Container, Sequence

import numpy as np
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.importing.cells import listed, quoted
from itembank.importing.columns.matching import find_column
from itembank.importing.files.tables import Table
from itembank.importing.names import name_key
from itembank.responses.cells import TRUTHS, whole
from itembank.responses.options import Reading
from itembank.responses.table import Ints, Texts

# In order of preference. The first name is beyond doubt, and the others are guesses.
NAMES = {
    "candidate": "candidate candidateid candidatenumber examinee examineeid person personid student studentid "
    "respondent respondentid participant participantid testtaker subject subjectid userid id username "
    "受験者 受験者id 受験番号",
    "attempt": "attempt",
    "form": "form formnumber",
    "version": "version versionnumber formversion testversion",
    "item": "item itemid itemcode question questionid 項目 項目id 問題id",
    "score": "score itemscore points point mark marks correct resp response 得点",
    "answer": "answer response resp choice 解答 回答",
}
KNOWN = {name for names in NAMES.values() for name in names.split()}
ROW_NUMBERS = ("candidate", "row")


class Columns:
    """`named` has the columns that may hold each field, with the likeliest first. "score" stands for answers too."""

    def __init__(self, header: list[str], codes: Container[str], reading: Reading) -> None:
        self.header, table = header, Table([], "", header=header)
        self.ignored = {find_column(table, name) for name in reading.ignore}
        self.numbers_rows, self.mapped = ROW_NUMBERS in reading.mapping, dict[str, int]()
        for field, name in (pair for pair in reading.mapping if pair != ROW_NUMBERS):
            if field == "ignore":
                self.ignored.add(find_column(table, name))
            elif field in NAMES:
                self.mapped["score" if field == "answer" else field] = find_column(table, name)
            else:
                message = _("A response file has no field %(field)s. Give one of these: %(known)s.")
                raise UserError(message % {"field": quoted(field), "known": listed(NAMES)})
        # An item's id comes first, so that an item called "mark" is not taken for a column of scores.
        taken = {*self.ignored, *self.mapped.values()}
        keys = ["" if name in codes or column in taken else name_key(name) for column, name in enumerate(header)]
        found = {field: self._called(names.split(), keys) for field, names in NAMES.items()}
        found["version"] *= reading.has_versions
        answers, scores = found.pop("answer"), found["score"]
        found["score"] = (answers or scores) if reading.answers else (scores or answers)
        found |= {field: [column] for field, column in self.mapped.items()}
        if self.numbers_rows:
            del found["candidate"]
        self.named = {field: columns for field, columns in found.items() if columns}

    def _called(self, names: Sequence[str], keys: list[str]) -> list[int]:
        counts = Counter(keys)
        present = [name for name in names if counts[name]]
        if present and counts[present[0]] > 1:
            raise UserError(f"Two columns are called {quoted(self.header[keys.index(present[0])])}. Keep one.")
        return [keys.index(name) for name in (present[:1] if counts[names[0]] else present)]

    def check_agreement(self, field: str, cells: Sequence[Ints], texts: Texts) -> None:
        """`cells` are those of the field's columns. Names agree if they group the rows alike."""
        first = self.named[field][0]
        for column, other in zip(self.named[field][1:], cells[1:], strict=True):
            pairs = np.unique(cells[0].astype(np.int64) << 32 | other)
            ones, others = (pairs >> 32).tolist(), (pairs & 0xFFFFFFFF).tolist()
            if field == "score":
                own, rival = ([_as_score(texts.cleaned[cell]) for cell in some] for some in (ones, others))
                agrees = own == rival or (-1 in rival and -1 not in own)
            else:
                agrees = len(set(ones)) == len(set(others)) == len(pairs) or not any(others)
            if not agrees:
                message = _(
                    "Both %(one)s and %(other)s could be the column for the %(field)s, and they disagree. Give "
                    "--map %(field)s=%(first)s or --map %(field)s=%(second)s."
                )
                names = [self.header[each] for each in sorted((first, column))]
                words = [quoted(name) if " " in name else name for name in names]
                facts = {"one": quoted(names[0]), "other": quoted(names[1]), "first": words[0], "second": words[1]}
                raise UserError(message % {**facts, "field": field})


def _as_score(text: str) -> int | None:
    return TRUTHS.get(text.lower(), whole(text)) if text else None
