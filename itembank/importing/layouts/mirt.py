"""mirt's slopes and intercepts."""

from itertools import pairwise

from django.utils.translation import gettext_lazy as _

from itembank.importing.layouts.base import Layout, Numbers, RowParameters, logistic_model, series
from itembank.importing.names import family_of
from itembank.importing.report import RowError

FIELDS = ("a", "a#", "ak#", "d", "d#", "c", "u")


def from_intercepts(numbers: Numbers, model: str) -> RowParameters:
    if not numbers:
        return RowParameters(model)
    for name, value in numbers.items():
        if family_of(name) == "a#" and name != "a1" and value:
            raise RowError(name, "The item loads on a second dimension; only unidimensional models can be imported.")
        if family_of(name) == "ak#" and value != int(name[2:]):
            raise RowError(name, "Scores other than 0, 1, 2 and so on make a nominal model, which cannot be imported.")
    a, c, u = numbers.get("a1", numbers.get("a")), numbers.get("c"), numbers.get("u")
    if a is None or a <= 0:
        raise RowError("a", "The slope must be given, and above 0.")
    intercepts = series(numbers, "d")
    if ("d" in numbers) == bool(intercepts):
        raise RowError("d", "Give either the intercept d, or d1, d2 and so on.")
    if a != 1:
        model = {"1PL": "2PL", "PCM": "GPCM"}.get(model, model)
    if not intercepts:
        return RowParameters(model or logistic_model(a, c, u), a, 0 - numbers["d"] / a, c, u)
    if model in ("GPCM", "PCM") or not model and ("d0" in numbers or "ak1" in numbers):
        rises = pairwise((numbers.get("d0", 0.0), *intercepts))
        return RowParameters(model or "GPCM", a, None, c, u, tuple((low - high) / a for low, high in rises))
    if len(intercepts) == 1 and model != "GRM":
        return RowParameters(model or logistic_model(a, c, u), a, 0 - intercepts[0] / a, c, u)
    if any(low <= high for low, high in pairwise(intercepts)):
        raise RowError("d1", "The intercepts of a graded item must decrease. For gpcm items, give --model GPCM.")
    return RowParameters(model or "GRM", a, None, c, u, tuple(0 - intercept / a for intercept in intercepts))


MIRT = Layout("mirt", _("d is an intercept"), FIELDS, from_intercepts, scale=1.0, meaning="d is an intercept")
