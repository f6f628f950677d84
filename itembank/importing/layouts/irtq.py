"""irtQ's item table: cats, model, then par.1 and on. Unlike TestDesign's, it always begins with a slope."""

from django.utils.translation import gettext_lazy as _

from itembank import irt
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
from itembank.importing.report import RowError


def _prepare(table: Table) -> None:
    """DRM stands for any dichotomous model."""
    rename_models(table, {"DRM": "3PL"})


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
