"""A blueprint as plain data that checks itself, with the keys of the blueprint file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, Required, TypedDict

from assembly.rules import RuleSpec, SpecError
from assembly.rules.fields import (
    LARGEST_NUMBER,
    as_given,
    checked_limits,
    checked_number,
    checked_text,
    checked_whole,
    naming,
    without_defaults,
)
from assembly.rules.spec import RuleData
from assembly.rules.words import where_clause
from itembank.conditions import parse
from itembank.conditions.spelling import shown, suggestion

__all__ = ["BlueprintSpec", "BoundSpec", "RuleSpec", "SpecError"]

MEASURES = {"information": "Information", "expected_score": "Expected score"}
# The keys that hold one number.
SETTINGS = ("length", "max_overlap", "max_exposure", "max_deliveries", "pass_mark")
LARGEST_ABILITY = 1000
# That of the columns for the names of blueprints and pools.
NAME_WIDTH = 100


class BoundData(TypedDict, total=False):
    theta: Required[float]
    min: float
    max: float
    where: str


class BlueprintData(TypedDict, total=False):
    """What a blueprint file holds, and `Run.spec` and `Pool.blueprint` store."""

    length: Required[int]
    max_overlap: Required[int]
    max_exposure: float
    max_deliveries: int
    pass_mark: float
    earlier_pools: list[str]
    information: list[BoundData]
    expected_score: list[BoundData]
    rules: list[RuleData]


def checked_ability(key: str, value: Any) -> float:
    # Adding 0.0 turns -0.0 into 0.0.
    return checked_number(key, value, -LARGEST_ABILITY, LARGEST_ABILITY) + 0.0


@dataclass(frozen=True)
class BoundSpec:
    theta: float
    min: float | None = None
    max: float | None = None
    # The items that count, if not all.
    where: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        theta, where = checked_ability("theta", self.theta), checked_text("where", self.where)
        low, high = checked_limits(self.min, self.max, least=0, whole=False)
        if where:
            parse(where)
        for key, value in (("theta", theta), ("min", low), ("max", high), ("where", where)):
            object.__setattr__(self, key, value)

    def name(self, measure: str) -> str:
        return f"{MEASURES[measure]} at {self.theta}{where_clause(self.where)}"

    def as_dict(self) -> BoundData:
        return without_defaults(self)


@dataclass(frozen=True)
class BlueprintSpec:
    """It reads no setting, so that what was stored always opens. `limits` is for new input."""

    length: int
    max_overlap: int
    max_exposure: float | None = None
    max_deliveries: int | None = None
    # An ability.
    pass_mark: float | None = field(default=None, kw_only=True, repr=False)
    earlier_pools: tuple[str, ...] = ()
    information: tuple[BoundSpec, ...] = ()
    expected_score: tuple[BoundSpec, ...] = ()
    rules: tuple[RuleSpec, ...] = ()

    def __post_init__(self) -> None:
        pools = (checked_text("earlier_pools", name, NAME_WIDTH) for name in _list("earlier_pools", self.earlier_pools))
        checked: dict[str, object] = {
            "length": checked_whole("length", self.length, 1),
            "max_overlap": checked_whole("max_overlap", self.max_overlap, 0),
            "earlier_pools": tuple(dict.fromkeys(pools)),
            **{key: tuple(_list(key, getattr(self, key))) for key in (*MEASURES, "rules")},
        }
        if self.max_deliveries is not None:
            checked["max_deliveries"] = checked_whole("max_deliveries", self.max_deliveries, 0)
        if self.pass_mark is not None:
            checked["pass_mark"] = checked_ability("pass_mark", self.pass_mark)
        if self.max_exposure is not None:
            checked["max_exposure"] = cap = checked_number("max_exposure", self.max_exposure, -LARGEST_NUMBER)
            if not 0 < cap <= 1:
                message = f"max_exposure is a share above 0 and at most 1 (0.05 means 5%), not {cap:g}."
                raise SpecError(message, "max_exposure")
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        for measure in MEASURES:
            places = Counter((bound.theta, bound.where) for bound in getattr(self, measure))
            for (theta, where), count in places.items():
                if count > 1:
                    raise SpecError(
                        f"{measure} has two bounds at theta {theta:g}{where_clause(where)}; keep one.", measure
                    )

    @classmethod
    def from_dict(cls, data: Any) -> "BlueprintSpec":
        given = _keys_of(cls, data, "A blueprint")
        for measure in MEASURES:
            entries = enumerate(_list(measure, given.get(measure, ())), 1)
            given[measure] = tuple(_bound_from(entry, f"{measure}, entry {place}") for place, entry in entries)
        entries = enumerate(_list("rules", given.get("rules", ())), 1)
        given["rules"] = tuple(_rule_from(entry, place) for place, entry in entries)
        return cls(**given)

    def as_dict(self) -> BlueprintData:
        data = without_defaults(self)
        for key, value in data.items():
            if isinstance(value, tuple):
                data[key] = [entry if isinstance(entry, str) else entry.as_dict() for entry in value]
        return data

    def whole_form_bounds(self, measure: str) -> list[BoundSpec]:
        return [bound for bound in getattr(self, measure) if not bound.where]

    def rules_in_force(self) -> dict[str, RuleSpec]:
        """By the key under which a diagnosis or a check speaks of each."""
        return {f"rules.{place}": rule for place, rule in enumerate(self.rules) if rule.enabled}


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
        raise SpecError(f"{noun} must be a table with keys such as {keys[0]} and {keys[1]}, not {as_given(data)}.")
    for key in data:
        if key not in keys:
            hint = suggestion(str(key), keys)
            if cls is RuleSpec and key in [field.name for field in fields(BlueprintSpec)]:
                hint = "In a TOML file it must stand above the first [[rules]]."
            raise SpecError(f"{noun} has no key {shown(str(key))}. {hint}")
    for each in fields(cls):
        if each.default is MISSING and data.get(each.name) is None:
            raise SpecError(f"{noun} needs a value for {each.name}.", each.name)
    return {key: value for key, value in data.items() if value is not None}


def _list(key: str, value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        hint = f" Start each entry with [[{key}]], in double brackets." if isinstance(value, Mapping) else ""
        raise SpecError(f"{key} must be a list, not {as_given(value)}.{hint}", key)
    return value
