"""What a kind of rule must say of itself, and the registry of kinds."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assembly.engine.problem import Ints
from assembly.figures import figure
from assembly.rules.builder import ProblemBuilder
from assembly.rules.matching import Group, column_of, groups_of, values_of, values_passed_over
from assembly.rules.requirement import NO_MEMBERS, Requirement
from assembly.rules.tally import Tally, Value
from assembly.rules.words import amount, attribute_label, condition_in_words
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed, printable
from itembank.conditions.table import SortKey

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Text

    from assembly.rules.spec import RuleSpec

# By name, in the order that the admin offers them.
KINDS: dict[str, "RuleKind"] = {}
RULE_FIELDS = ("where", "each", "attribute", "min", "max")
# That of the column which stores it.
LONGEST_KIND_NAME = 20
LONGEST_DEFAULT_NAME = 80
# A conflict names this many of a rule's groups, and speaks of more as a whole.
GROUPS_NAMED = 3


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

    @abstractmethod
    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float] | None:
        """How it can be eased: the min and max at which it asks nothing, or None if it can only be switched off."""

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


class RuleKind(ABC):
    """A subclass that sets `name` is registered in `KINDS`, and is refused at once if it lacks a part."""

    # What a blueprint file calls it.
    name: ClassVar[str]
    # Its line in the admin's list of kinds, which is in order of `position`.
    label: ClassVar["Text"]
    position: ClassVar[int] = 100
    # Those of `RULE_FIELDS` that it takes.
    fields: ClassVar[tuple[str, ...]]
    # What a rule says, with places for %(items)s, %(amount)s and %(attribute)s.
    sentence: ClassVar["Text"]
    # How the name of a rule begins if the user gives none, with a place for %(attribute)s.
    name_start: ClassVar["Text"] = ""
    # Whether a rule about all items would make no sense.
    needs_condition: ClassVar[bool] = False
    always_on_stimuli: ClassVar[bool] = False
    # Whether its attribute must hold numbers.
    needs_numbers: ClassVar[bool] = True

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "name" not in vars(cls):
            return
        lacking = [part for part in ("label", "fields", "sentence") if not hasattr(cls, part)]
        lacking += [part for part in dir(cls) if getattr(getattr(cls, part, None), "__isabstractmethod__", False)]
        if lacking:
            raise TypeError(f'The rule kind "{cls.name}" lacks {", ".join(lacking)}.')
        if not set(cls.fields) <= set(RULE_FIELDS) or ("min" in cls.fields) != ("max" in cls.fields):
            raise TypeError(f'The rule kind "{cls.name}" may take {", ".join(RULE_FIELDS)}; min and max go together.')
        if cls.name in KINDS or cls.name != cls.name.lower() or not 0 < len(cls.name) <= LONGEST_KIND_NAME:
            raise TypeError(f'"{cls.name}" must be a new name, in lower case, of up to {LONGEST_KIND_NAME} letters.')
        kinds = sorted([*KINDS.values(), cls()], key=lambda kind: kind.position)
        KINDS.clear()
        KINDS.update((kind.name, kind) for kind in kinds)

    @abstractmethod
    def requirements(self, rule: "RuleSpec", snapshot: Snapshot, key: str) -> list[Requirement]:
        """What the rule asks of a form's choice of items. Raises SpecError where it does not fit the bank."""

    def warning(self, rule: "RuleSpec", requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        """What is allowed, but is probably not what the coordinator means."""
        return ""

    def in_words(self, rule: "RuleSpec | Requirement") -> str:
        subject = self.subject(rule, 2)
        if rule.where:
            subject = _("%(items)s where %(condition)s") % {
                "items": subject,
                "condition": condition_in_words(rule.where),
            }
        words = {"amount": amount(rule.min, rule.max), "items": subject, "attribute": attribute_label(rule.attribute)}
        sentence = str(self.sentence) % words
        if rule.each:
            return _("%(rule)s, for each %(attribute)s.") % {"rule": sentence, "attribute": attribute_label(rule.each)}
        return f"{sentence}."

    def subject(self, rule: "RuleSpec | Requirement", count: int) -> str:
        return ngettext("stimulus", "stimuli", count) if rule.on_stimuli else ngettext("item", "items", count)

    def default_name(self, rule: "RuleSpec") -> str:
        """It leaves the limits out, so that it stays true when they change."""
        start = str(self.name_start) % {"attribute": attribute_label(rule.attribute)}
        each = _("each %s") % attribute_label(rule.each) if rule.each else ""
        name = ", ".join(filter(None, (start, each, condition_in_words(rule.where))))
        name = name or (_("number of stimuli") if rule.on_stimuli else _("number of items"))
        return Truncator(name).chars(LONGEST_DEFAULT_NAME)


class SelectionKind(RuleKind, RequirementKind):
    """A kind of rule on which items a form holds."""

    # The `kind` of its breaches in a pool's report.
    breach: ClassVar[str] = "row"
    # Whether a form's page shows one line for the rule, since it may have thousands of groups.
    shows_worst_group: ClassVar[bool] = False

    @abstractmethod
    def value(self, tally: Tally) -> Value:
        """How forms stand against a rule. This is what verifies them, so it must not lean on `compile`."""

    def requirements(self, rule: "RuleSpec", snapshot: Snapshot, key: str) -> list[Requirement]:
        found = []
        for group in groups_of(rule, snapshot):
            requirement = Requirement(
                key,
                rule.label,
                self,
                group.members,
                rule.on_stimuli,
                min=rule.min,
                max=rule.max,
                where=group.where,
                attribute=rule.attribute,
                each=rule.each,
                group=group.name,
                missing=self.missing(rule, group, snapshot),
            )
            if rule.attribute:
                values = values_of(column_of(rule, snapshot, "attribute"), group.members)
                requirement = replace(requirement, values=values)
            found.append(requirement)
        return found

    def missing(self, rule: "RuleSpec", group: Group, snapshot: Snapshot) -> tuple[str, ...]:
        """Why each unusable match that the rule needs cannot be had."""
        return ()

    def tallied(self, requirement: Requirement, snapshot: Snapshot) -> list[Requirement]:
        """The groups that each have a `value`."""
        return [requirement]

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        """To follow "Form 3 breaks" and the group's label. `held` has the ids of the members that the form holds."""
        return f"{value:.10g} is " + (f"below {low:.10g}" if value < low else f"above {high:.10g}")

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        sentence = self.in_words(replace(requirement, each=""))
        return f"says that {sentence[0].lower()}{sentence[1:-1]}"

    def demand_of_all(self, groups: Sequence[Requirement], asked: Asked, snapshot: Snapshot) -> str:
        values = f"each of {len(groups):,} values of {printable(groups[0].each)}"
        return f"{self.demand_of_each(replace(groups[0], where=''), asked, snapshot)} for {values}"

    def demand_of_each(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        """As `demand`, in words that hold for every group."""
        return self.demand(requirement, asked, snapshot)

    def warning(self, rule: "RuleSpec", requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        noun = "stimulus" if rule.on_stimuli else "item"
        if not requirements or (not len(requirements[0].members) and not self.needs_a_match(rule)):
            return f"{rule.label} matches no usable {noun}, so it has no effect."
        if rule.each and (rule.min or 0) > 0 and (unused := values_passed_over(rule, snapshot)):
            return f"{rule.label} passes over {printable(rule.each)} {listed(unused)}, which no usable {noun} has."
        return ""

    def needs_a_match(self, rule: "RuleSpec") -> bool:
        return bool(rule.min)


class OrderKind(RuleKind):
    """A kind of rule on the order in which a form presents its items."""

    # Whether ties are broken at random, and not by the bank's order.
    shuffles: ClassVar[bool] = False

    @abstractmethod
    def sort_keys(self, rule: "RuleSpec", snapshot: Snapshot) -> list[SortKey | None]:
        """For each usable item, or stimulus, what it is sorted by. None comes last."""

    def requirements(self, rule: "RuleSpec", snapshot: Snapshot, key: str) -> list[Requirement]:
        # Any items can be put in order, but the rule must still fit the bank.
        self.sort_keys(rule, snapshot)
        return []
