"""BILOG-MG's .PAR file, which is of fixed width."""

import re

from django.utils.translation import gettext_lazy as _

from itembank.importing.cells import is_number, read_number
from itembank.importing.files.lines import first_lines, lines
from itembank.importing.files.tables import Row, Table
from itembank.importing.layouts.base import Layout
from itembank.importing.layouts.standard import FIELDS, standard

BILOG_ROW = re.compile(r".{8,16}(?:[ \d-]{4}\.\d{5}){12}")


def _read(text: str, description: str) -> Table:
    table = Table([], description, ["id", "subtest", "model", "a", "b", "c", "a_se", "b_se", "c_se"])
    for number, line in lines(text):
        # Two lines of title, then counts of subtests and items.
        if not table.rows and not BILOG_ROW.match(line) and (number <= 4 or re.fullmatch(r"[\d ]+", line)):
            continue
        numbers = [line[start : start + 10].strip() for start in range(16, 146, 10)]
        a, b, c = numbers[2], numbers[4], numbers[8]
        errors = numbers[3], numbers[5], numbers[9]
        model = "2PL" if is_number(c) and not read_number(c) else "3PL"
        table.rows.append(Row(number, [line[:8].strip(), line[8:16].strip(), model, a, b, c, *errors]))
        if not all("." in cell and is_number(cell) for cell in numbers[:10]):
            table.faults[number] = "A BILOG-MG row has two names of 8 characters, then 13 numbers of 10."
    return table


def _is_bilog(text: str) -> bool:
    return any(map(BILOG_ROW.match, first_lines(text)))


BILOG = Layout("bilog", _("BILOG-MG’s .PAR file"), FIELDS, standard, is_text=_is_bilog, read_text=_read)
