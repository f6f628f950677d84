"""What a blueprint states of a rule. Kinds read this, and `RuleSpec` checks it against its kind."""

from dataclasses import dataclass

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

    @property
    def label(self) -> str:
        return f"Rule {shown(self.name)}"

    @property
    def on_stimuli(self) -> bool:
        """Whether its condition and attributes are those of stimuli."""
        return self.what == "stimulus"
