"""What a blueprint asks of one form, with its conditions resolved to items or stimuli."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from assembly.engine.problem import Floats, Ints
from assembly.figures import figure
from assembly.rules.builder import ProblemBuilder
from assembly.rules.words import where_clause
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed

NO_MEMBERS: Ints = np.empty(0, dtype=np.int32)
# A conflict names this many of a rule's groups, and speaks of more as a whole.
GROUPS_NAMED = 3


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
    # The section that the members are limited to.
    section: str = ""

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
        return where_clause(self.where, self.section)

    def listed_members(self, snapshot: Snapshot) -> str:
        codes = snapshot.stimulus_codes if self.on_stimuli else snapshot.codes
        return listed([codes[member] for member in self.members])

    def items(self, snapshot: Snapshot) -> Ints:
        """The members, or all the items of those that are stimuli."""
        if not self.on_stimuli:
            return self.members
        return np.flatnonzero(np.isin(snapshot.stimulus_of, self.members)).astype(np.int32)


class Asked(NamedTuple):
    """The sides of a rule that are in a conflict, such as ("at least ", 3)."""

    words: str
    number: float

    def __str__(self) -> str:
        return self.words + figure(self.number)


class RequirementKind(ABC):
    """What the solver and the diagnosis need to know of a requirement, be it a rule or a limit on the pool."""

    @abstractmethod
    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        """Adds to the problem what makes a method keep the requirement."""

    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float] | None:
        """How it can be eased: the min and max at which it asks nothing, or None if it can only be switched off."""
        return None

    @abstractmethod
    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        """What it asks, to follow its name in a conflict, as in "asks for at least 3 items"."""

    def demand_of_all(self, groups: Sequence[Requirement], asked: Asked, snapshot: Snapshot) -> str:
        """As `demand`, where too many of a rule's groups are in a conflict to name each."""
        return self.demand(replace(groups[0], where=""), asked, snapshot)

    def describe(self, in_conflict: Sequence[Requirement], whole: Sequence[Requirement], snapshot: Snapshot) -> str:
        """A sentence on the `pieces` of a rule that are in a conflict. `whole` holds all of the rule."""
        by_group: dict[str, list[Requirement]] = {}
        for piece in in_conflict:
            by_group.setdefault(piece.group, []).append(piece)
        name, whole_group = whole[0].name, {requirement.group: requirement for requirement in whole}
        if len(by_group) > GROUPS_NAMED:
            return f"{name} {self.demand_of_all(whole, _asked(in_conflict, whole[0]), snapshot)}."
        demands = (self.demand(same[0], _asked(same, whole_group[group]), snapshot) for group, same in by_group.items())
        return f"{name} {'. It '.join(demands)}."

    def pieces(self, requirement: Requirement) -> Iterator[Requirement]:
        """The least pieces that ask the same together, so that a conflict names no more than it must."""
        if requirement.min is not None and requirement.max is not None:
            yield from (replace(requirement, max=None), replace(requirement, min=None))
        else:
            yield requirement

    def is_whole(self, requirement: Requirement) -> bool:
        """Whether a form's value is always a whole number."""
        return not requirement.attribute

    def anchors(self, requirement: Requirement) -> Ints:
        """The items that it puts in every form, and so exempts from the exposure cap."""
        return NO_MEMBERS

    def excluded(self, requirement: Requirement, snapshot: Snapshot) -> Ints:
        """The items that it keeps out of every form."""
        return NO_MEMBERS

    def why_unmet(self, requirement: Requirement) -> str:
        """As `demand`, if the bank lacks what it names, so that it cannot even be compiled."""
        return ""

    def shortfall(self, requirement: Requirement) -> int:
        """How many more matches the bank needs for this alone."""
        return 0

    def remedy(self, requirements: Sequence[Requirement]) -> str:
        """What the bank would need, where the rule is a conflict by itself."""
        return ""

    def advice(self, requirement: Requirement, where: str) -> str:
        """Which items to write, where this piece limits the pool. `where` says which matches, to follow a noun."""
        return ""


def _asked(pieces: Sequence[Requirement], whole: Requirement) -> Asked:
    low, high = (any(getattr(piece, side) is not None for piece in pieces) for side in ("min", "max"))
    if whole.min == whole.max:
        return Asked("", whole.min or 0)
    if low and high:
        return Asked(f"{figure(whole.min or 0)} to ", whole.max or 0)
    return Asked("at least ", whole.min or 0) if low else Asked("at most ", whole.max or 0)
