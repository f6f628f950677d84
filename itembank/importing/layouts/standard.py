"""a, b, c, u and absolute steps, under their usual names; and catR's, where d is the upper asymptote."""

from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, series
from itembank.importing.report import RowError

FIELDS = ("a", "b", "c", "u", "b#", "step#", "threshold#")
# How far b may lie from the mean of its steps, when each is printed to two decimals.
MEAN_STEP_TOLERANCE = 0.011


def standard(numbers: Numbers, model: str) -> RowParameters:
    a, b, c, u = map(numbers.get, "abcu")
    if numbers.keys() <= {"a", "b", "c", "u"}:
        return RowParameters(model, a, b, c, u)
    families = {"b": "", "step": "GPCM", "threshold": "GRM"}
    found = {family: steps for family in families if (steps := series(numbers, family))}
    if len(found) > 1:
        raise RowError("steps", "The row has two sets of steps or thresholds; keep one.")
    ((family, steps),) = found.items()
    # Some programs print the mean of the steps beside them.
    if b is not None and abs(b - sum(steps) / len(steps)) > MEAN_STEP_TOLERANCE:
        raise RowError(
            "b",
            "The row has both b and steps. Give --layout offsets if step k is b minus the number, or --layout "
            "deviations if it is b plus the number.",
        )
    if len(steps) == 1 and "steps" not in irt.MODELS.get(model, ()):
        return RowParameters(model, a, steps[0], c, u)
    # Rasch programs say thresholds for the steps of a partial credit item, and print their mean as its location.
    is_rasch = a is None and b is not None
    return RowParameters(model, a, None, c, u, steps, "GPCM" if is_rasch else families[family])


def _catr(numbers: Numbers, model: str) -> RowParameters:
    return standard({"u" if name == "d" else name: value for name, value in numbers.items()}, model)


STANDARD = Layout("standard", _("a, b, c, and steps b1, b2…"), FIELDS, standard)
CATR = Layout("catr", _("d is the upper asymptote"), (*FIELDS, "d"), _catr, meaning="d is the upper asymptote")
