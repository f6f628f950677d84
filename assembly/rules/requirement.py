"""What a blueprint asks of one form, with its conditions resolved to items or stimuli."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from assembly.engine.problem import Floats, Ints
from assembly.rules.words import where_clause
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed

if TYPE_CHECKING:
    from assembly.rules.kind import RequirementKind

NO_MEMBERS: Ints = np.empty(0, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Requirement:
    """A bound, a rule, or one group of a rule that has several, as a rule with `each` does."""

    # Where the blueprint says it: "rules.3", "information.0", "max_deliveries", or "enemies" for the bank's own.
    key: str
    name: str
    kind: "RequirementKind"
    # Numbers of items, or of stimuli.
    members: Ints
    on_stimuli: bool = False
    # Each member's number under `attribute`, or NaN where it has none.
    values: Floats = field(default_factory=lambda: np.empty(0))
    min: float | None = None
    max: float | None = None
    # The condition that chose the members.
    where: str = ""
    attribute: str = ""
    each: str = ""
    # Such as "skill = 7".
    group: str = ""
    # Such as "I007 is retired", for what the rule needs and cannot have.
    missing: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.name} ({self.group})" if self.group else self.name

    @property
    def has_values(self) -> bool:
        """Whether it is about numbers that its members hold, as a sum or a bound is, and not about counts."""
        return bool(self.attribute or len(self.values))

    @property
    def weights(self) -> Floats:
        """`values` for a solver. Only members that no form may hold lack a number, so any will do for them."""
        return np.nan_to_num(self.values)

    @property
    def noun(self) -> str:
        return "stimulus" if self.on_stimuli else "item"

    @property
    def nouns(self) -> str:
        return "stimuli" if self.on_stimuli else "items"

    @property
    def where_clause(self) -> str:
        return where_clause(self.where)

    def listed_members(self, snapshot: Snapshot) -> str:
        codes = snapshot.stimulus_codes if self.on_stimuli else snapshot.codes
        return listed([codes[member] for member in self.members])

    def items(self, snapshot: Snapshot) -> Ints:
        """The members, or all the items of those that are stimuli."""
        if not self.on_stimuli:
            return self.members
        return np.flatnonzero(np.isin(snapshot.stimulus_of, self.members)).astype(np.int32)
