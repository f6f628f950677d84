"""IRTPRO's tables of estimates, where c is an intercept and g is the guessing."""

import math
import re

from django.utils.translation import gettext_lazy as _

from itembank.importing.files.tables import Table
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, header_keys, series
from itembank.importing.layouts.mirt import from_intercepts
from itembank.importing.layouts.standard import standard
from itembank.importing.names import IGNORED
from itembank.importing.report import RowError

# The field that a header stands for here. "other0" is one that no other layout reads.
FIELDS = {"label": "id", "se": IGNORED, "logitg": "other0"}


def _is_irtpro(table: Table) -> bool:
    keys = header_keys(table)
    return keys[:3] == ["item", "label", "a"] and table.header.count("s.e.") > 1


def _prepare(table: Table) -> None:
    keys = header_keys(table)
    has_b = any(re.fullmatch("b[0-9]*", key) for key in keys)
    for column, key in enumerate(keys):
        if intercept := re.fullmatch("c([0-9]{0,2})", key):
            table.fields[column] = IGNORED if has_b else f"d{intercept[1]}"
        elif key in FIELDS:
            table.fields[column] = IGNORED if key == "logitg" and "g" in keys else FIELDS[key]
        elif key == "item" and "label" in keys:
            table.fields[column] = IGNORED
    table.notes.append("Column c is IRTPRO's intercept, and not the guessing parameter.")


def _convert(numbers: Numbers, model: str) -> RowParameters:
    if "other0" in numbers:
        numbers = dict(numbers)
        numbers["c"] = (1 + math.tanh(numbers.pop("other0") / 2)) / 2
    if "b" in numbers and series(numbers, "d"):
        raise RowError("d1", "Import a partial credit item with b and its offsets alone, in the layout offsets.")
    if numbers.keys() & {"d", "d1"}:
        return from_intercepts(numbers, model)
    return standard(numbers, model or "GRM" * ("b2" in numbers))


IRTPRO = Layout(
    "irtpro",
    _("c is an intercept, and g is guessing"),
    ("a", "b", "c", "b#", "d", "d#", "other#"),
    _convert,
    is_table=_is_irtpro,
    prepare=_prepare,
)
