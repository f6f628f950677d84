"""A rule as plain data that checks itself, with the keys of the blueprint file."""

import copy
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Required, Self, TypedDict

from assembly.rules.fields import (
    LARGEST_NUMBER,
    SpecError,
    checked_limits,
    checked_number,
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
SIDES = ("min", "max")
PERCENTAGE = re.compile(r"\s*([0-9]{1,3}(?:[.,][0-9]{1,9})?)\s*[%％]\s*")


def percent_in(value: object) -> float | None:
    """20 for "20%", and None for anything else."""
    found = PERCENTAGE.fullmatch(value) if isinstance(value, str) else None
    return float(found[1].replace(",", ".")) if found else None


class RuleData(TypedDict, total=False):
    name: Required[str]
    kind: Required[str]
    what: str
    where: str
    each: str
    attribute: str
    # A number, or a percentage such as "20%".
    min: float | str
    max: float | str
    section: str
    enabled: bool


@dataclass(frozen=True)
class RuleSpec(StatedRule):
    """Its kind need not be installed, so that what was stored always opens. `check_kind` is for new input."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_text("name", self.name, NAME_WIDTH))
        if not self.name:
            raise SpecError("A rule needs a name.", "name")
        with naming(self.label, "where"):
            for key in ("kind", "what", "where", "each", "attribute", "section"):
                width = None if key == "where" else ATTRIBUTE_WIDTH
                object.__setattr__(self, key, checked_text(key, getattr(self, key), width))
            object.__setattr__(self, "kind", self.kind.lower())
            self._check_choice("what", ("item", "stimulus"))
            checked_switch("enabled", self.enabled)
            self._check_percentages()
            self._check_fields()

    def check_kind(self) -> None:
        with naming(self.label):
            self._check_choice("kind", tuple(KINDS))

    def _check_choice(self, key: str, choices: Sequence[str]) -> None:
        value = getattr(self, key)
        if value.lower() not in choices:
            raise SpecError(f"{key} cannot be {shown(value)}. {suggestion(value, choices)}", key)
        object.__setattr__(self, key, value.lower())

    def _check_percentages(self) -> None:
        for side in SIDES:
            if (percent := percent_in(getattr(self, side))) is not None:
                object.__setattr__(self, side, None)
            elif (percent := getattr(self, f"{side}_percent")) is None:
                continue
            if self.kind != "count" or self.on_stimuli:
                raise SpecError("Only a rule that counts items takes a percentage.", side)
            object.__setattr__(self, f"{side}_percent", checked_number(side, percent, 0, 100))
        if self.max_percent is not None and (self.min_percent or 0) > self.max_percent:
            raise SpecError(f"min ({self.min_percent:g}%) is above max ({self.max_percent:g}%).", "min")

    def _check_fields(self) -> None:
        takes = self.meaning.fields
        only = f", only {', '.join(takes)}" if takes else ""
        for key in RULE_FIELDS:
            if key not in takes and getattr(self, key) not in (None, ""):
                raise SpecError(f'A rule of kind "{self.kind}" takes no {key}{only}.', key)
        if "attribute" in takes and not self.attribute:
            raise SpecError(f'A rule of kind "{self.kind}" needs an attribute, such as "time".', "attribute")
        if "min" in takes and not (self.has_percentage and self.min is None and self.max is None):
            counts = "attribute" not in takes
            low, high = checked_limits(self.min, self.max, least=0 if counts else -LARGEST_NUMBER, whole=counts)
            object.__setattr__(self, "min", low)
            object.__setattr__(self, "max", high)
        if self.meaning.needs_condition and not (self.where or self.each):
            raise SpecError(f'A rule of kind "{self.kind}" needs a condition (where).', "where")
        if self.where:
            parse(self.where)

    @property
    def has_percentage(self) -> bool:
        return self.min_percent is not None or self.max_percent is not None

    def applied(self, shortest: int, longest: int, within: str) -> Self:
        """With percentages as counts that suit every such length, and with the condition of its section."""
        if not (within or self.has_percentage):
            return self
        rule, values = copy.copy(self), {"within": within, "min": self.min, "max": self.max}
        if self.min_percent is not None:
            values["min"] = float(math.floor(Fraction(str(self.min_percent)) * longest / 100))
        if self.max_percent is not None:
            values["max"] = float(math.ceil(Fraction(str(self.max_percent)) * shortest / 100))
        vars(rule).update(values)
        if rule.min is not None and rule.max is not None and rule.min > rule.max:
            message = f"{self.label}: At this length, min ({rule.min:g} items) is above max ({rule.max:g})."
            raise SpecError(message, "min")
        return rule

    @property
    def meaning(self) -> RuleKind:
        return KINDS.get(self.kind) or MissingKind(self)

    @property
    def on_stimuli(self) -> bool:
        return super().on_stimuli or self.meaning.always_on_stimuli

    def in_words(self) -> str:
        return self.meaning.in_words(self)

    def as_dict(self) -> RuleData:
        data = without_defaults(self)
        for side in SIDES:
            if (percent := data.pop(f"{side}_percent", None)) is not None:
                data[side] = f"{percent:.12g}%"
        ordered: RuleData = {key: data[key] for key in RuleData.__annotations__ if key in data}  # type: ignore[assignment]
        return ordered
