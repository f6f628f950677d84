"""How each layout's numbers become a, b, c, u and absolute steps."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.importing.names import family_of
from itembank.importing.report import RowError

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Numbers = dict[str, float]
# How far b may lie from the mean of its steps, when each is printed to two decimals.
MEAN_STEP_TOLERANCE = 0.011


class RowParameters(NamedTuple):
    """The parameters in one row, on the file's D. `steps_of` is the model that the names of its steps suggest."""

    model: str = ""
    a: float | None = None
    b: float | None = None
    c: float | None = None
    u: float | None = None
    steps: tuple[float, ...] = ()
    steps_of: str = ""

    @property
    def has_numbers(self) -> bool:
        return bool(self.steps) or any(value is not None for value in (self.a, self.b, self.c, self.u))


def _series(numbers: Numbers, family: str) -> tuple[float, ...]:
    places = sorted(int(name[len(family) :]) for name in numbers if family_of(name) == f"{family}#")
    for expected, place in enumerate((place for place in places if place), 1):
        if place != expected:
            raise RowError(f"{family}{expected}", f"{family}{expected} is blank, though {family}{place} is given.")
    return tuple(numbers[f"{family}{place}"] for place in places if place)


def _standard(numbers: Numbers, model: str) -> RowParameters:
    a, b, c, u = map(numbers.get, "abcu")
    if numbers.keys() <= {"a", "b", "c", "u"}:
        return RowParameters(model, a, b, c, u)
    families = {"b": "", "step": "GPCM", "threshold": "GRM"}
    series = {family: steps for family in families if (steps := _series(numbers, family))}
    if len(series) > 1:
        raise RowError("steps", "The row has two sets of steps or thresholds; keep one.")
    ((family, steps),) = series.items()
    # Some programs print the mean of the steps beside them.
    if b is not None and abs(b - sum(steps) / len(steps)) > MEAN_STEP_TOLERANCE:
        raise RowError("b", "The row has both b and steps. If step k is b minus the number, give --layout offsets.")
    if len(steps) == 1 and "steps" not in irt.MODELS.get(model, ()):
        return RowParameters(model, a, steps[0], c, u)
    return RowParameters(model, a, None, c, u, steps, families[family])


def _catr(numbers: Numbers, model: str) -> RowParameters:
    return _standard({"u" if name == "d" else name: value for name, value in numbers.items()}, model)


def _offsets(numbers: Numbers, model: str) -> RowParameters:
    a, b, c, u = map(numbers.get, "abcu")
    if numbers.get("d0"):
        raise RowError("d0", "The offset of the lowest score must be 0 or blank.")
    if not (offsets := _series(numbers, "d")):
        return RowParameters(model, a, b, c, u)
    if b is None:
        raise RowError("b", "Offsets need the location b.")
    # Rounding removes only the noise of the subtraction.
    return RowParameters(model, a, None, c, u, tuple(round(b - offset, 12) for offset in offsets), "GPCM")


def _testdesign(numbers: Numbers, model: str) -> RowParameters:
    if not (values := _series(numbers, "par")):
        return RowParameters(model)
    if not model:
        raise RowError("model", "The model is blank, so PAR1 and the rest could mean anything.")
    names = irt.MODELS[model]
    if "steps" in names:
        slopes = len(names) - 1
        if len(values) <= slopes:
            raise RowError("par2", f"A {model} item needs steps after its slope.")
        return RowParameters(model, values[0] if slopes else None, steps=values[slopes:])
    if len(values) != len(names):
        wrong = f"par{min(len(values), len(names)) + 1}"
        raise RowError(wrong, f"A {model} item has {', '.join(names)}, but the row has {len(values)} of PAR1 and on.")
    given = dict(zip(names, values, strict=True))
    return RowParameters(model, given.get("a"), given.get("b"), given.get("c"), given.get("u"))


def _mirt(numbers: Numbers, model: str) -> RowParameters:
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
    intercepts = _series(numbers, "d")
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
        raise RowError("d1", "The intercepts of a graded item must fall. For gpcm items, give --model GPCM.")
    return RowParameters(model or "GRM", a, None, c, u, tuple(0 - intercept / a for intercept in intercepts))


def _winsteps(numbers: Numbers, model: str) -> RowParameters:
    return RowParameters("1PL", b=numbers["b"]) if numbers else RowParameters()


def logistic_model(a: float | None, c: float | None, u: float | None) -> str:
    """The simplest model that has room for these."""
    return "4PL" if u not in (None, 1) else "3PL" if c else "1PL" if a is None else "2PL"


@dataclass(frozen=True)
class Layout:
    name: str
    # Follows the name in the upload page's list.
    label: "StrOrPromise"
    # The families of fields that it reads: "b#" stands for b1, b2 and so on.
    fields: Collection[str]
    # From a row's numbers, by field, and its model, which may be blank. Raises RowError.
    convert: Callable[[Numbers, str], RowParameters]
    # The D that it is always on; None where the user must say.
    scale: float | None = None
    # With this, it is offered when a file's columns are refused and would fit it.
    meaning: str = ""
    # A program's own file, which `files.programs` reads, and so no layout for a linked table.
    is_program_file: bool = False


_STANDARD = ("a", "b", "c", "u", "b#", "step#", "threshold#")
_MIRT = ("a", "a#", "ak#", "d", "d#", "c", "u")
_OFFSETS = ("a", "b", "c", "u", "d#")
LAYOUTS = {
    layout.name: layout
    for layout in [
        Layout("standard", _("a, b, c, and steps b1, b2…"), _STANDARD, _standard),
        Layout(
            "testdesign",
            _("MODEL, PAR1, PAR2…"),
            ("par#",),
            _testdesign,
            scale=1.0,
            meaning="PAR1 and on are as in TestDesign, with D = 1",
        ),
        Layout("mirt", _("d is an intercept"), _MIRT, _mirt, scale=1.0, meaning="d is an intercept"),
        Layout("catr", _("d is the upper asymptote"), (*_STANDARD, "d"), _catr, meaning="d is the upper asymptote"),
        Layout("offsets", _("steps are b − d1, b − d2…"), _OFFSETS, _offsets, meaning="step k is b - dk"),
        Layout("flexmirt", _("a -prm.txt file"), _MIRT, _mirt, scale=1.0, is_program_file=True),
        Layout("bilog", _("a .PAR file"), _STANDARD, _standard, is_program_file=True),
        Layout("winsteps", _("an item file"), ("b",), _winsteps, scale=1.0, is_program_file=True),
    ]
}
