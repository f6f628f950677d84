"""irtQ's item table: cats, model, then par.1 and on. Unlike TestDesign's, it always begins with a slope."""

import re

from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.importing.cells import is_blank, is_number, read_number
from itembank.importing.files.tables import Table
from itembank.importing.layouts.base import (
    Layout,
    Numbers,
    RowParameters,
    header_keys,
    logistic_model,
    rename_models,
    series,
)
from itembank.importing.names import MODELS, name_key
from itembank.importing.report import RowError


def _prepare(table: Table) -> None:
    """DRM stands for any dichotomous model."""
    rename_models(table, {"DRM": "3PL"})
    keys = header_keys(table)
    if "cats" not in keys or "model" not in keys:
        return
    later = [table.column(column) for column, key in enumerate(keys) if re.fullmatch(r"par(?:[2-9]|\d\d)", key)]
    rows = zip(table.rows, table.column(keys.index("cats")), table.column(keys.index("model")), *later, strict=True)
    for row, cats, model, *cells in rows:
        steps = sum(not is_blank(cell) for cell in cells)
        has_steps = "steps" in irt.MODELS.get(MODELS.get(name_key(model), ""), ())
        if steps and is_number(cats) and read_number(cats) != (found := steps + 1 if has_steps else 2):
            message = f"cats says {cats} categories, but the model and parameters have {found}. Is one missing?"
            table.faults.setdefault(row.number, message)


def _convert(numbers: Numbers, model: str) -> RowParameters:
    if not numbers:
        return RowParameters(model)
    if not model:
        raise RowError("model", "The model is blank, so par.1 and the later columns cannot be interpreted.")
    a, *others = series({"par1": 1.0} | numbers if model in ("1PL", "PCM") else numbers, "par")
    if "steps" in irt.MODELS[model]:
        return RowParameters("GPCM" if model == "PCM" and a != 1 else model, a, steps=tuple(others))
    if not 1 <= len(others) <= 2:
        raise RowError("par2", "A dichotomous item has a, b and c as par.1, par.2 and par.3.")
    c = others[1] if len(others) > 1 else None
    return RowParameters(logistic_model(a, c, None) if model == "1PL" and a != 1 else model, a, others[0], c)


IRTQ = Layout(
    "irtq",
    _("cats, model, par.1, par.2…"),
    ("par#",),
    _convert,
    meaning="par.1 is the slope for every model, as in irtQ",
    is_table=lambda table: {"cats", "par1"} <= set(header_keys(table)),
    prepare=_prepare,
)
