"""TestDesign's pool file: MODEL, then PAR1 and on."""

from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, series
from itembank.importing.report import RowError


def _testdesign(numbers: Numbers, model: str) -> RowParameters:
    if not (values := series(numbers, "par")):
        return RowParameters(model)
    if not model:
        raise RowError("model", "The model is blank, so PAR1 and the later columns cannot be interpreted.")
    names = irt.MODELS[model]
    if "steps" in names:
        slopes = len(names) - 1
        if len(values) <= slopes:
            raise RowError("par2", f"A {model} item needs steps after its slope.")
        return RowParameters(model, values[0] if slopes else None, steps=values[slopes:])
    if len(values) != len(names):
        wrong = f"par{min(len(values), len(names)) + 1}"
        raise RowError(
            wrong, f"A {model} item has {', '.join(names)}, but the row has {len(values)} of the PAR columns."
        )
    given = dict(zip(names, values, strict=True))
    return RowParameters(model, given.get("a"), given.get("b"), given.get("c"), given.get("u"))


TESTDESIGN = Layout(
    "testdesign",
    _("MODEL, PAR1, PAR2…"),
    ("par#",),
    _testdesign,
    scale=1.0,
    meaning="only for a file from TestDesign, which uses D = 1",
)
