"""A blueprint as plain data that checks itself, with the keys of the blueprint file."""

import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, fields
from typing import Any

from itembank.conditions import check_limits
from itembank.conditions.spelling import printable, shown, suggestion
from itembank.conf import setting
from itembank.errors import UserError

__all__ = ["BlueprintSpec", "BoundSpec", "RuleSpec", "SpecError"]

MEASURES = {"information": "Information", "expected_score": "Expected score"}
# The fields that each kind of rule takes, beside its name.
KINDS: dict[str, tuple[str, ...]] = {
    "count": ("where", "each", "min", "max"),
    "sum": ("where", "each", "attribute", "min", "max"),
    "mean": ("where", "each", "attribute", "min", "max"),
    "include": ("where",),
    "exclude": ("where",),
    "all-or-none": ("where", "each"),
    "enemies": ("where", "each"),
    "per-stimulus": ("where", "min", "max"),
    "order": ("attribute",),
}
LARGEST_NUMBER = 10**9
LARGEST_ABILITY = 1000


class SpecError(UserError):
    """A blueprint that makes no sense, or none on this bank. `field` names the key at fault, if one is."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def naming(place: str, field: str = "") -> Iterator[None]:
    """Starts the message of any error inside with the rule or bound that it is about."""
    try:
        yield
    except UserError as error:
        raise SpecError(f"{place}: {error}", getattr(error, "field", field)) from None


@dataclass(frozen=True)
class BoundSpec:
    theta: float
    min: float | None = None
    max: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "theta", _number("theta", self.theta, -LARGEST_ABILITY, LARGEST_ABILITY) + 0.0)
        _check_limits(self, least=0, whole=False)

    def as_dict(self) -> dict[str, Any]:
        return _without_defaults(self)


@dataclass(frozen=True)
class RuleSpec:
    name: str
    kind: str
    what: str = "item"
    where: str = ""
    each: str = ""
    attribute: str = ""
    min: float | None = None
    max: float | None = None
    enabled: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_text("name", self.name, 200))
        if not self.name:
            raise SpecError("A rule needs a name.", "name")
        with naming(self.label, "where"):
            for key, width in (("kind", 100), ("what", 100), ("where", None), ("each", 100), ("attribute", 100)):
                object.__setattr__(self, key, checked_text(key, getattr(self, key), width))
            self._check_choice("kind", tuple(KINDS))
            self._check_choice("what", ("item", "stimulus"))
            if not isinstance(self.enabled, bool):
                raise SpecError(f"enabled must be true or false, not {_given(self.enabled)}.", "enabled")
            self._check_fields()

    def _check_choice(self, key: str, choices: Sequence[str]) -> None:
        value = getattr(self, key)
        if value.lower() not in choices:
            raise SpecError(f"{key} cannot be {shown(value)}. {suggestion(value, choices)}", key)
        object.__setattr__(self, key, value.lower())

    def _check_fields(self) -> None:
        takes = KINDS[self.kind]
        for key in ("where", "each", "attribute", "min", "max"):
            if key not in takes and getattr(self, key) not in (None, ""):
                raise SpecError(f'A rule of kind "{self.kind}" takes no {key}, only {", ".join(takes)}.', key)
        if "attribute" in takes and not self.attribute:
            raise SpecError(f'A rule of kind "{self.kind}" needs an attribute, such as "time".', "attribute")
        if "min" in takes:
            counts = "attribute" not in takes
            _check_limits(self, least=0 if counts else -LARGEST_NUMBER, whole=counts)
        elif "where" in takes and not (self.where or self.each):
            raise SpecError(f'A rule of kind "{self.kind}" needs a condition (where).', "where")
        if self.where:
            check_limits(self.where)

    @property
    def label(self) -> str:
        return f"Rule {shown(self.name)}"

    @property
    def on_stimuli(self) -> bool:
        """Whether its condition and attributes are those of stimuli."""
        return self.what == "stimulus" or self.kind == "per-stimulus"

    def as_dict(self) -> dict[str, Any]:
        return _without_defaults(self)


@dataclass(frozen=True)
class BlueprintSpec:
    length: int
    max_overlap: int
    max_exposure: float | None = None
    max_deliveries: int | None = None
    earlier_pools: tuple[str, ...] = ()
    information: tuple[BoundSpec, ...] = ()
    expected_score: tuple[BoundSpec, ...] = ()
    rules: tuple[RuleSpec, ...] = ()

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {
            "length": _whole("length", self.length, 1, setting("MAX_LENGTH")),
            "max_overlap": _whole("max_overlap", self.max_overlap, 0),
            "earlier_pools": tuple(
                dict.fromkeys(
                    checked_text("earlier_pools", name, 100) for name in _list("earlier_pools", self.earlier_pools)
                )
            ),
            **{key: tuple(_list(key, getattr(self, key))) for key in (*MEASURES, "rules")},
        }
        if self.max_deliveries is not None:
            checked["max_deliveries"] = _whole("max_deliveries", self.max_deliveries, 0)
        if self.max_exposure is not None:
            checked["max_exposure"] = cap = _number("max_exposure", self.max_exposure, -LARGEST_NUMBER)
            if not 0 < cap <= 1:
                message = f"max_exposure is a share above 0 and at most 1 (0.05 means 5%), not {cap:g}."
                raise SpecError(message, "max_exposure")
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        for measure in MEASURES:
            thetas = [bound.theta for bound in getattr(self, measure)]
            if repeated := [theta for theta in thetas if thetas.count(theta) > 1]:
                raise SpecError(f"{measure} has two bounds at theta {repeated[0]:g}; keep one.", measure)

    @classmethod
    def from_dict(cls, data: Any) -> "BlueprintSpec":
        given = _keys_of(cls, data, "A blueprint")
        for measure in MEASURES:
            entries = enumerate(_list(measure, given.get(measure, ())), 1)
            given[measure] = tuple(_bound_from(entry, f"{measure}, entry {place}") for place, entry in entries)
        entries = enumerate(_list("rules", given.get("rules", ())), 1)
        given["rules"] = tuple(_rule_from(entry, place) for place, entry in entries)
        return cls(**given)

    def as_dict(self) -> dict[str, Any]:
        data = _without_defaults(self)
        for key, value in data.items():
            if isinstance(value, tuple):
                data[key] = [entry if isinstance(entry, str) else entry.as_dict() for entry in value]
        return data


def _bound_from(entry: Any, place: str) -> BoundSpec:
    with naming(place):
        return BoundSpec(**_keys_of(BoundSpec, entry, "A bound"))


def _rule_from(entry: Any, place: int) -> RuleSpec:
    if isinstance(entry, Mapping):
        entry = {"name": f"rule {place}", **entry}
    named = isinstance(entry, Mapping) and isinstance(entry["name"], str)
    with naming(f"Rule {shown(entry['name']) if named else place}"):
        given = _keys_of(RuleSpec, entry, "A rule")
    return RuleSpec(**given)


def _keys_of(cls: type, data: Any, noun: str) -> dict[str, Any]:
    keys = [field.name for field in fields(cls)]
    if not isinstance(data, Mapping):
        raise SpecError(f"{noun} must be a table with keys such as {keys[0]} and {keys[1]}, not {_given(data)}.")
    for key in data:
        if key not in keys:
            hint = suggestion(str(key), keys)
            if cls is RuleSpec and key in [field.name for field in fields(BlueprintSpec)]:
                hint = "In a TOML file it must stand above the first [[rules]]."
            raise SpecError(f"{noun} has no key {shown(str(key))}. {hint}")
    for field in fields(cls):
        if field.default is MISSING and data.get(field.name) is None:
            raise SpecError(f"{noun} needs a value for {field.name}.", field.name)
    return {key: value for key, value in data.items() if value is not None}


def _without_defaults(spec: Any) -> dict[str, Any]:
    return {field.name: value for field in fields(spec) if (value := getattr(spec, field.name)) != field.default}


def _check_limits(spec: BoundSpec | RuleSpec, *, least: int, whole: bool) -> None:
    if spec.min is None and spec.max is None:
        raise SpecError("Give a min, a max or both.", "min")
    for key, no_limit in (("min", -math.inf), ("max", math.inf)):
        value = getattr(spec, key)
        if value is None or (value == no_limit and spec.min != spec.max):
            object.__setattr__(spec, key, None)
        else:
            object.__setattr__(spec, key, (_whole if whole else _number)(key, value, least))
    if spec.min is None and spec.max is None:
        raise SpecError("Give a finite min, a finite max or both.", "min")
    if spec.min is not None and spec.max is not None and spec.min > spec.max:
        raise SpecError(f"min ({spec.min:g}) is above max ({spec.max:g}).", "min")


def _number(key: str, value: Any, least: int, most: int = LARGEST_NUMBER) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        hint = " Write it without quotes." if isinstance(value, str) else ""
        raise SpecError(f"{key} must be a number, not {_given(value)}.{hint}", key)
    number: Any = value
    if not least <= number <= most:
        raise SpecError(f"{key} must be from {least:,} to {most:,}, not {_given(value)}.", key)
    return float(value)


def _whole(key: str, value: Any, least: int, most: int = LARGEST_NUMBER) -> int:
    number = _number(key, value, least, most)
    if not number.is_integer():
        raise SpecError(f"{key} must be a whole number, not {number:g}.", key)
    return int(number)


def checked_text(key: str, value: Any, width: int | None = None) -> str:
    if not isinstance(value, str):
        raise SpecError(f"{key} must be text in quotes, not {_given(value)}.", key)
    if width is not None and len(value.strip()) > width:
        raise SpecError(f"{key} is longer than {width} characters.", key)
    # No database can store these.
    if re.search("[\0\ud800-\udfff]", value):
        raise SpecError(f"{key} holds a character that is not text.", key)
    return value.strip()


def _list(key: str, value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        hint = f" Start each entry with [[{key}]], in double brackets." if isinstance(value, Mapping) else ""
        raise SpecError(f"{key} must be a list, not {_given(value)}.{hint}", key)
    limit = setting("MAX_ABILITY_POINTS" if key in MEASURES else "MAX_RULES")
    if len(value) > limit:
        raise SpecError(f"{key} has {len(value):,} entries; the limit is {limit:,}.", key)
    return value


def _given(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "a table" if isinstance(value, Mapping) else "a list"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number this large"
    return shown(value) if isinstance(value, str) else printable(str(value))
