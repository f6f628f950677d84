"""A blueprint as plain data that checks itself, with the keys of the blueprint file."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Required, TypedDict

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.sections import SectionData, SectionSpec, check_sections, section_named
from assembly.rules import RuleSpec, SpecError
from assembly.rules.fields import (
    LARGEST_NUMBER,
    checked_ability,
    checked_date,
    checked_limits,
    checked_list,
    checked_number,
    checked_switch,
    checked_table,
    checked_text,
    checked_whole,
    naming,
    without_defaults,
)
from assembly.rules.spec import RuleData
from assembly.rules.words import where_clause
from itembank.conditions import parse
from itembank.conditions.spelling import shown

__all__ = ["BlueprintSpec", "BoundSpec", "RuleSpec", "SpecError"]

MEASURES = {"information": "Information", "expected_score": "Expected score"}
# The fields that hold one value. In a file, some are gathered under "length", "uses" and "field_test".
SETTINGS = (
    *("length", "max_overlap", "max_exposure", "max_deliveries", "pass_mark"),
    *("min_length", "min_uses", "max_uses", "max_shared_stimuli", "uncalibrated", "forms"),
    *("field_test_count", "field_test_where", "max_scored_deliveries", "deliveries_since"),
    *("versions", "shuffle_options"),
)
MOST_VERSIONS = 26
# That of the columns for the names of blueprints and pools.
NAME_WIDTH = 100


class BoundData(TypedDict, total=False):
    theta: Required[float]
    min: float
    max: float
    where: str
    section: str


class BlueprintData(TypedDict, total=False):
    """What a blueprint file holds, and `Run.spec` and `Pool.blueprint` store."""

    length: Required[int | dict[str, int]]
    max_overlap: Required[int]
    max_exposure: float
    max_deliveries: int
    max_scored_deliveries: int
    deliveries_since: str
    pass_mark: float
    uses: dict[str, int]
    max_shared_stimuli: int
    uncalibrated: bool
    forms: int
    field_test: dict[str, Any]
    versions: int
    shuffle_options: bool
    anchor_positions: bool | dict[str, int]
    reference_pool: str
    earlier_pools: list[str]
    information: list[BoundData]
    expected_score: list[BoundData]
    objective: dict[str, Any]
    sections: list[SectionData]
    rules: list[RuleData]


KEYS = list(BlueprintData.__annotations__)


def _later(default: Any = None) -> Any:
    """For what release 0.1.0 lacked. The checks that it stored know their blueprint by its repr."""
    return field(default=default, kw_only=True, repr=False)


@dataclass(frozen=True)
class BoundSpec:
    theta: float
    min: float | None = None
    max: float | None = None
    # The items that count, if not all.
    where: str = field(default="", repr=False)
    section: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        theta, where = checked_ability("theta", self.theta), checked_text("where", self.where)
        low, high = checked_limits(self.min, self.max, least=0, whole=False)
        if where:
            parse(where)
        for key, value in (("theta", theta), ("min", low), ("max", high), ("where", where)):
            object.__setattr__(self, key, value)
        object.__setattr__(self, "section", checked_text("section", self.section))

    def name(self, measure: str) -> str:
        return f"{MEASURES[measure]} at {self.theta}{where_clause(self.where, self.section)}"

    def as_dict(self) -> BoundData:
        return without_defaults(self)


@dataclass(frozen=True)
class BlueprintSpec:
    """It reads no setting, so that what was stored always opens. `limits` is for new input."""

    # With `min_length`, the most items in a form.
    length: int
    max_overlap: int
    max_exposure: float | None = None
    max_deliveries: int | None = None
    # An ability.
    pass_mark: float | None = _later()
    min_length: int | None = _later()
    min_uses: int | None = _later()
    max_uses: int | None = _later()
    max_shared_stimuli: int | None = _later()
    # Whether active items without parameters are used beside the others.
    uncalibrated: bool = _later(False)
    # How many a run makes, unless it is told.
    forms: int | None = _later()
    objective: ObjectiveSpec | None = _later()
    # Unscored items that each form gets on top of its length, and the condition that they meet.
    field_test_count: int | None = _later()
    field_test_where: str = _later("")
    max_scored_deliveries: int | None = _later()
    # An ISO date, from which those are counted.
    deliveries_since: str = _later("")
    sections: tuple[SectionSpec, ...] = _later(())
    # The orders in which each form is printed. None is one.
    versions: int | None = _later()
    shuffle_options: bool = _later(False)
    # True leaves the positions to the run. Otherwise pairs of an anchor's id and its position.
    anchor_positions: bool | tuple[tuple[str, int], ...] = _later(False)
    # The name of the pool whose standard this one keeps.
    reference_pool: str = _later("")
    # Never stored. It is set for a pool whose verdict covered only the abilities where its bank measures well.
    has_narrow_verdict: bool = field(default=False, kw_only=True, repr=False, compare=False)
    earlier_pools: tuple[str, ...] = ()
    information: tuple[BoundSpec, ...] = ()
    expected_score: tuple[BoundSpec, ...] = ()
    rules: tuple[RuleSpec, ...] = ()

    def __post_init__(self) -> None:
        names = checked_list("earlier_pools", self.earlier_pools)
        pools = (checked_text("earlier_pools", name, NAME_WIDTH) for name in names)
        checked: dict[str, object] = {
            "length": checked_whole("length", self.length, 1),
            "max_overlap": checked_whole("max_overlap", self.max_overlap, 0),
            "earlier_pools": tuple(dict.fromkeys(pools)),
            "deliveries_since": checked_date("deliveries_since", self.deliveries_since),
            **{key: tuple(checked_list(key, getattr(self, key))) for key in (*MEASURES, "rules", "sections")},
            "anchor_positions": _positions_from(self.anchor_positions),
            "reference_pool": checked_text("reference_pool", self.reference_pool, NAME_WIDTH),
        }
        least = {
            "max_deliveries": 0,
            "max_scored_deliveries": 0,
            "min_length": 1,
            "min_uses": 0,
            "max_uses": 1,
            "max_shared_stimuli": 0,
            "forms": 1,
        }
        for key in least:
            if (value := getattr(self, key)) is not None:
                checked[key] = checked_whole(key, value, least[key])
        if self.pass_mark is not None:
            checked["pass_mark"] = checked_ability("pass_mark", self.pass_mark)
        if self.max_exposure is not None:
            checked["max_exposure"] = cap = checked_number("max_exposure", self.max_exposure, -LARGEST_NUMBER)
            if not 0 < cap <= 1:
                message = f"max_exposure is a share above 0 and at most 1 (0.05 means 5%), not {cap:g}."
                raise SpecError(message, "max_exposure")
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        if self.deliveries_since and self.max_scored_deliveries is None:
            message = "Give the limit on scored deliveries (max_scored_deliveries) too, or remove the date."
            raise SpecError(message, "deliveries_since")
        self._check_ranges()
        self._check_field_test()
        self._check_versions()
        self._check_sections()
        if checked_switch("uncalibrated", self.uncalibrated) and self.needs_parameters:
            raise SpecError(
                "Items without parameters have no information, expected score or ability. To use them, remove those "
                'bounds and the cut score. An objective may use only totals, and may not be "fair".',
                "uncalibrated",
            )
        for measure in MEASURES:
            places = Counter((bound.theta, bound.where, bound.section) for bound in getattr(self, measure))
            for (theta, *among), count in places.items():
                if count > 1:
                    message = f"{measure} has two bounds at theta {theta:g}{where_clause(*among)}; keep one."
                    raise SpecError(message, measure)

    def _check_ranges(self) -> None:
        if self.shortest > self.length:
            raise SpecError(f"The minimum length ({self.shortest}) is above the maximum ({self.length}).", "min_length")
        if self.max_uses is not None and (self.min_uses or 0) > self.max_uses:
            raise SpecError(
                f"The minimum number of uses ({self.min_uses}) is above the maximum ({self.max_uses}).", "min_uses"
            )
        if self.min_length == self.length:
            object.__setattr__(self, "min_length", None)
        object.__setattr__(self, "min_uses", self.min_uses or None)

    def _check_field_test(self) -> None:
        with naming("field_test", "field_test_where"):
            if where := checked_text("where", self.field_test_where):
                parse(where)
            count = 0 if self.field_test_count is None else checked_whole("count", self.field_test_count, 0)
            if where and self.field_test_count is None:
                raise SpecError("Say how many items each form gets, or remove the condition.", "field_test_count")
        object.__setattr__(self, "field_test_count", count or None)
        object.__setattr__(self, "field_test_where", where if count else "")

    def _check_versions(self) -> None:
        count = 1 if self.versions is None else checked_whole("versions", self.versions, 1, MOST_VERSIONS)
        if checked_switch("shuffle_options", self.shuffle_options) and count == 1:
            raise SpecError("Version 1 keeps the bank's order of options, so ask for 2 or more versions.", "versions")
        object.__setattr__(self, "versions", count if count > 1 else None)

    def _check_sections(self) -> None:
        if self.sections:
            check_sections(self.sections, self.length, self.shortest, self.field_test_count or 0)
        self.rules_in_force()
        shares_no_scale = self.sections and all(section.own_scale for section in self.sections)
        if shares_no_scale and self.pass_mark is not None:
            raise SpecError("Every section has its own scale, so give the cut scores in the sections.", "pass_mark")
        for measure, bound in ((key, bound) for key in MEASURES for bound in getattr(self, key)):
            if bound.section:
                with naming(bound.name(measure)):
                    section_named(self.sections, bound.section)
            elif shares_no_scale:
                raise SpecError("Every section has its own scale, so each bound must name its section.", measure)
        if self.objective and self.objective.section:
            with naming("The objective"):
                section_named(self.sections, self.objective.section)

    @property
    def has_own_scales(self) -> bool:
        return any(section.own_scale for section in self.sections)

    @property
    def depends_on_length(self) -> bool:
        """A section's length, and what a percentage comes to, would have to move with the form's."""
        return bool(self.sections) or any(rule.has_percentage for rule in self.rules if rule.enabled)

    @property
    def full_length(self) -> int:
        """With the pretest items."""
        return self.length + (self.field_test_count or 0)

    @property
    def shortest(self) -> int:
        return self.min_length or self.length

    @property
    def length_in_words(self) -> str:
        return f"{self.min_length:,} to {self.length:,}" if self.min_length else f"{self.length:,}"

    @property
    def needs_parameters(self) -> bool:
        has_bounds = bool(self.information or self.expected_score or self.has_own_scales or self.reference_pool)
        return has_bounds or self.pass_mark is not None or bool(self.objective and self.objective.needs_parameters)

    @property
    def needs_exact_size(self) -> bool:
        """Whether all forms are assembled together, so that their number must be known."""
        return self.objective is not None or self.min_uses is not None

    def for_more_forms(self) -> "BlueprintSpec":
        """What is left to ask of forms that join a pool which has met this blueprint."""
        return replace(self, objective=None, min_uses=None, forms=None)

    @classmethod
    def from_dict(cls, data: Any) -> "BlueprintSpec":
        given = checked_table(data, "A blueprint", KEYS, ["length", "max_overlap"])
        if isinstance(given["length"], Mapping):
            given["min_length"], given["length"] = _range_from("length", given["length"], 1, ["min", "max"])
        if isinstance(uses := given.pop("uses", None), Mapping):
            given["min_uses"], given["max_uses"] = _range_from("uses", uses, 0, [])
        elif uses is not None:
            given["min_uses"] = given["max_uses"] = checked_whole("uses", uses, 1)
        if "field_test" in given:
            with naming("field_test", "field_test"):
                table = checked_table(given.pop("field_test"), "It", ["count", "where"], ["count"])
            given |= {f"field_test_{key}": value for key, value in table.items()}
        if "objective" in given:
            with naming("The objective"):
                given["objective"] = ObjectiveSpec.from_dict(given["objective"], _misplaced("[objective]"))
        for measure in MEASURES:
            entries = enumerate(checked_list(measure, given.get(measure, ())), 1)
            given[measure] = tuple(_bound_from(entry, f"{measure}, entry {place}") for place, entry in entries)
        entries = enumerate(checked_list("rules", given.get("rules", ())), 1)
        given["rules"] = tuple(_rule_from(entry, place) for place, entry in entries)
        entries = enumerate(checked_list("sections", given.get("sections", ())), 1)
        hints = _misplaced("the first [[sections]]")
        given["sections"] = tuple(SectionSpec.from_dict(entry, place, hints) for place, entry in entries)
        return cls(**given)

    def as_dict(self) -> BlueprintData:
        data = without_defaults(self)
        if self.anchor_positions and isinstance(self.anchor_positions, tuple):
            data["anchor_positions"] = dict(self.anchor_positions)
        for key, value in data.items():
            if isinstance(value, tuple):
                data[key] = [entry if isinstance(entry, str) else entry.as_dict() for entry in value]
        if self.min_length:
            data["length"] = {"min": self.min_length, "max": self.length}
        if uses := {side: data[f"{side}_uses"] for side in ("min", "max") if f"{side}_uses" in data}:
            data["uses"] = uses
        if table := {key: data[f"field_test_{key}"] for key in ("count", "where") if f"field_test_{key}" in data}:
            data["field_test"] = table
        if self.objective:
            data["objective"] = self.objective.as_dict()
        ordered: Any = {key: data[key] for key in KEYS if key in data}
        return ordered

    def whole_form_bounds(self, measure: str) -> list[BoundSpec]:
        return [bound for bound in getattr(self, measure) if self.is_on_whole_form(bound)]

    def is_on_whole_form(self, bound: BoundSpec) -> bool:
        return not (bound.where or bound.section or self.has_own_scales)

    def rules_in_force(self) -> dict[str, RuleSpec]:
        """By the key under which a diagnosis or a check speaks of each."""
        return {f"rules.{place}": self.applied(rule) for place, rule in enumerate(self.rules) if rule.enabled}

    def applied(self, rule: RuleSpec) -> RuleSpec:
        if not rule.section:
            return rule.applied(self.shortest, self.length, "")
        with naming(rule.label):
            section = section_named(self.sections, rule.section)
        return rule.applied(section.length, section.length, section.where)


def _positions_from(data: Any) -> bool | tuple[tuple[str, int], ...]:
    if isinstance(data, bool):
        return data
    with naming("anchor_positions", "anchor_positions"):
        if not isinstance(data, Mapping | tuple):
            raise SpecError("Give true, or a table of item ids and positions, such as { M014 = 3, M022 = 8 }.")
        pairs = [(checked_text("An id", code), checked_whole("A position", at, 1)) for code, at in dict(data).items()]
        for position, count in Counter(position for _code, position in pairs).items():
            if count > 1:
                raise SpecError(f"Two anchors have position {position}.")
    return tuple(sorted(pairs, key=lambda pair: pair[1])) or False


def _range_from(key: str, data: Any, least: int, required: list[str]) -> tuple[int | None, int | None]:
    with naming(key, key):
        given = checked_table(data, "A range", ["min", "max"], required)
        low, high = checked_limits(given.get("min"), given.get("max"), least=least, whole=True)
        if high == 0:
            raise SpecError("max must be at least 1.")
    return None if low is None else int(low), None if high is None else int(high)


def _misplaced(header: str) -> dict[str, str]:
    return dict.fromkeys(KEYS, f"In a TOML file it must be written above {header}.")


def _bound_from(entry: Any, place: str) -> BoundSpec:
    with naming(place):
        return BoundSpec(**checked_table(entry, "A bound", [each.name for each in fields(BoundSpec)], ["theta"]))


def _rule_from(entry: Any, place: int) -> RuleSpec:
    if isinstance(entry, Mapping):
        entry = {"name": f"rule {place}", **entry}
    named = isinstance(entry, Mapping) and isinstance(entry["name"], str)
    with naming(f"Rule {shown(entry['name']) if named else place}"):
        keys = list(RuleData.__annotations__)
        given = checked_table(entry, "A rule", keys, ["name", "kind"], _misplaced("the first [[rules]]"))
    return RuleSpec(**given)
