"""What a blueprint states of a rule. Kinds read this, and `RuleSpec` checks it against its kind."""

from dataclasses import dataclass, field
from typing import ClassVar

from itembank.conditions.spelling import shown

# The keys that a kind may or may not take.
RULE_FIELDS = ("where", "each", "attribute", "min", "max")


@dataclass(frozen=True)
class StatedRule:
    name: str
    kind: str
    what: str = "item"
    where: str = ""
    each: str = ""
    attribute: str = ""
    min: float | None = None
    max: float | None = None
    enabled: bool = True
    # These are not in the repr, by which stored checks know their blueprint.
    section: str = field(default="", kw_only=True, repr=False)
    # In place of `min` and `max`, until the rule is applied to a length.
    min_percent: float | None = field(default=None, kw_only=True, repr=False)
    max_percent: float | None = field(default=None, kw_only=True, repr=False)
    # The condition of its section, once the rule is applied.
    within: ClassVar[str] = ""

    @property
    def label(self) -> str:
        return f"Rule {shown(self.name)}"

    @property
    def on_stimuli(self) -> bool:
        """Whether its condition and attributes are those of stimuli."""
        return self.what == "stimulus"
