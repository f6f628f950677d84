"""A location b and an offset for each step. NAEP and TIMSS subtract the offsets; PISA and Rasch programs add them."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, series
from itembank.importing.report import RowError

FIELDS = ("a", "b", "c", "u", "d#")
# Offsets sum to 0, but for the rounding of each.
SUM_TOLERANCE = 0.011


def with_offsets(sign: int, numbers: Numbers, model: str) -> RowParameters:
    a, b, c, u = map(numbers.get, "abcu")
    if numbers.get("d0"):
        raise RowError("d0", "The offset of the lowest score must be 0 or blank.")
    offsets, warning = series(numbers, "d"), ""
    if not any(offsets):
        # Tables fill the columns of a dichotomous item with zeros.
        is_stepped = offsets and "steps" in irt.MODELS.get(model, ())
        return RowParameters("" if is_stepped else model, a, b, c, u)
    if b is None:
        raise RowError("b", "Offsets need the location b.")
    while len(offsets) > 2 and offsets[-1] == 0 and abs(sum(offsets)) < SUM_TOLERANCE:
        offsets, warning = offsets[:-1], "A last offset of 0 was read as a filler value, and not as a step."
    # Rounding removes only the noise of the sum.
    steps = tuple(round(b + sign * offset, 12) for offset in offsets)
    return RowParameters(model, a, None, c, u, steps, "GPCM", warning)


OFFSETS = Layout(
    "offsets",
    _("steps are b − d1, b − d2…"),
    FIELDS,
    partial(with_offsets, -1),
    meaning="step k is b - dk, as in NAEP and TIMSS",
)
DEVIATIONS = Layout(
    "deviations",
    _("steps are b + d1, b + d2…"),
    FIELDS,
    partial(with_offsets, 1),
    meaning="step k is b + dk, as in Rasch programs",
)
