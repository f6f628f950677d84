"""A blueprint's objective as plain data that checks itself, with the keys of the blueprint file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from assembly.rules.fields import (
    LARGEST_NUMBER,
    SpecError,
    checked_ability,
    checked_list,
    checked_number,
    checked_switch,
    checked_table,
    checked_text,
    naming,
    without_defaults,
)
from assembly.rules.spec import ATTRIBUTE_WIDTH
from itembank.conditions.spelling import shown, suggestion

# The keys that each kind takes.
OBJECTIVE_KINDS = {
    "maximin": ("theta", "fair", "section"),
    "minimax": ("information", "expected_score", "totals", "fair", "section"),
    "alike": ("theta", "totals", "section"),
}


class Target(NamedTuple):
    theta: float
    target: float


class Total(NamedTuple):
    attribute: str
    # None where forms need only agree in it.
    target: float | None = None


@dataclass(frozen=True)
class ObjectiveSpec:
    kind: str
    theta: tuple[float, ...] = ()
    information: tuple[Target, ...] = ()
    expected_score: tuple[Target, ...] = ()
    totals: tuple[Total, ...] = ()
    # Forms are first made as alike as fairness asks.
    fair: bool = False
    # The one whose items count, if not all. It is not in the repr, by which stored checks know their blueprint.
    section: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", kind := checked_text("kind", self.kind).lower())
        if kind not in OBJECTIVE_KINDS:
            raise SpecError(f"kind cannot be {shown(kind)}. {suggestion(kind, OBJECTIVE_KINDS)}", "kind")
        checked_switch("fair", self.fair)
        object.__setattr__(self, "section", checked_text("section", self.section))
        for key in without_defaults(self).keys() - {"kind", *OBJECTIVE_KINDS[kind]}:
            raise SpecError(f"{kind} takes no {key}, only {', '.join(OBJECTIVE_KINDS[kind])}.", key)
        if kind == "maximin" and not self.theta:
            raise SpecError(
                "maximin needs the abilities at which to maximise information, such as theta = [0.5].", "theta"
            )
        if kind == "minimax" and not (self.information or self.expected_score or self.totals):
            raise SpecError("minimax needs a target under information, expected_score or totals.")
        if any((total.target is None) != (kind == "alike") for total in self.totals):
            raise SpecError(f"With {kind}, a total {'takes no' if kind == 'alike' else 'needs a'} target.", "totals")
        for key in ("information", "expected_score", "totals"):
            if len({entry[0] for entry in getattr(self, key)}) < len(getattr(self, key)):
                raise SpecError(f"{key} names the same {'attribute' if key == 'totals' else 'ability'} twice.", key)

    @property
    def needs_parameters(self) -> bool:
        return bool(self.theta or self.information or self.expected_score or self.fair or not self.totals)

    @property
    def keeps_forms_alike(self) -> bool:
        return self.fair or self.kind == "alike"

    @classmethod
    def from_dict(cls, data: Any, hints: Mapping[str, str] | None = None) -> "ObjectiveSpec":
        given = checked_table(data, "It", [each.name for each in fields(cls)], ["kind"], hints)
        thetas = given.get("theta", ())
        thetas = thetas if isinstance(thetas, list | tuple) else [thetas]
        given["theta"] = tuple(dict.fromkeys(checked_ability("theta", theta) for theta in thetas))
        for key in ("information", "expected_score", "totals"):
            given[key] = tuple(_entries(key, given.get(key, ())))
        return cls(**given)

    def as_dict(self) -> dict[str, Any]:
        def plain(entry: Any) -> Any:
            if not isinstance(entry, Target | Total):
                return entry
            return {key: value for key, value in entry._asdict().items() if value is not None}

        data = without_defaults(self)
        return {key: [*map(plain, value)] if isinstance(value, tuple) else value for key, value in data.items()}


def _entries(key: str, entries: Any) -> Iterator[Target | Total]:
    for place, entry in enumerate(checked_list(key, entries), 1):
        with naming(f"{key}, entry {place}", key):
            if key != "totals":
                given = checked_table(entry, "A target", Target._fields, Target._fields)
                yield Target(checked_ability("theta", given["theta"]), checked_number("target", given["target"], 0))
                continue
            given = checked_table(entry, "A total", Total._fields, ["attribute"])
            if not (attribute := checked_text("attribute", given["attribute"], ATTRIBUTE_WIDTH)):
                raise SpecError('A total needs an attribute, such as "time".')
            target = given.get("target")
            yield Total(attribute, None if target is None else checked_number("target", target, -LARGEST_NUMBER))
