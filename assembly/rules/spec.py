"""A rule as plain data that checks itself, with the keys of the blueprint file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Required, TypedDict

from assembly.rules.fields import (
    LARGEST_NUMBER,
    SpecError,
    checked_limits,
    checked_switch,
    checked_text,
    naming,
    without_defaults,
)
from assembly.rules.kind import KINDS, MissingKind, RuleKind
from assembly.rules.stated import RULE_FIELDS, StatedRule
from itembank.conditions import parse
from itembank.conditions.spelling import shown, suggestion

# Those of the columns that store a rule.
NAME_WIDTH, ATTRIBUTE_WIDTH = 200, 100


class RuleData(TypedDict, total=False):
    name: Required[str]
    kind: Required[str]
    what: str
    where: str
    each: str
    attribute: str
    min: float
    max: float
    enabled: bool


@dataclass(frozen=True)
class RuleSpec(StatedRule):
    """Its kind need not be installed, so that what was stored always opens. `check_kind` is for new input."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_text("name", self.name, NAME_WIDTH))
        if not self.name:
            raise SpecError("A rule needs a name.", "name")
        with naming(self.label, "where"):
            for key in ("kind", "what", "where", "each", "attribute"):
                width = None if key == "where" else ATTRIBUTE_WIDTH
                object.__setattr__(self, key, checked_text(key, getattr(self, key), width))
            object.__setattr__(self, "kind", self.kind.lower())
            self._check_choice("what", ("item", "stimulus"))
            checked_switch("enabled", self.enabled)
            self._check_fields()

    def check_kind(self) -> None:
        with naming(self.label):
            self._check_choice("kind", tuple(KINDS))

    def _check_choice(self, key: str, choices: Sequence[str]) -> None:
        value = getattr(self, key)
        if value.lower() not in choices:
            raise SpecError(f"{key} cannot be {shown(value)}. {suggestion(value, choices)}", key)
        object.__setattr__(self, key, value.lower())

    def _check_fields(self) -> None:
        takes = self.meaning.fields
        only = f", only {', '.join(takes)}" if takes else ""
        for key in RULE_FIELDS:
            if key not in takes and getattr(self, key) not in (None, ""):
                raise SpecError(f'A rule of kind "{self.kind}" takes no {key}{only}.', key)
        if "attribute" in takes and not self.attribute:
            raise SpecError(f'A rule of kind "{self.kind}" needs an attribute, such as "time".', "attribute")
        if "min" in takes:
            counts = "attribute" not in takes
            low, high = checked_limits(self.min, self.max, least=0 if counts else -LARGEST_NUMBER, whole=counts)
            object.__setattr__(self, "min", low)
            object.__setattr__(self, "max", high)
        if self.meaning.needs_condition and not (self.where or self.each):
            raise SpecError(f'A rule of kind "{self.kind}" needs a condition (where).', "where")
        if self.where:
            parse(self.where)

    @property
    def meaning(self) -> RuleKind:
        return KINDS.get(self.kind) or MissingKind(self)

    @property
    def on_stimuli(self) -> bool:
        return super().on_stimuli or self.meaning.always_on_stimuli

    def in_words(self) -> str:
        return self.meaning.in_words(self)

    def as_dict(self) -> RuleData:
        return without_defaults(self)
