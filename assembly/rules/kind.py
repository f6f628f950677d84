"""What a kind of rule must say of itself, and the registry of kinds."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assembly.rules.fields import SpecError
from assembly.rules.matching import Group, column_of, groups_of, values_of, values_passed_over
from assembly.rules.requirement import Asked, Requirement, RequirementKind
from assembly.rules.stated import RULE_FIELDS, StatedRule
from assembly.rules.tally import Tally, Value
from assembly.rules.words import amount, attribute_label, condition_in_words
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed, printable, shown
from itembank.conditions.table import SortKey

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Text

# By name, in the order that the admin offers them.
KINDS: dict[str, "RuleKind"] = {}
# That of the column which stores it.
LONGEST_KIND_NAME = 20
LONGEST_DEFAULT_NAME = 80


def _amount(rule: StatedRule | Requirement) -> str:
    if isinstance(rule, Requirement) or (rule.min_percent is None and rule.max_percent is None):
        return amount(rule.min, rule.max)
    sides = ((rule.min, rule.min_percent), (rule.max, rule.max_percent))
    shares = amount(*(count if percent is None else f"{percent:g}%" for count, percent in sides))
    if any(count is None and percent is not None for count, percent in sides):
        return _("%s of its") % shares
    return f"{amount(rule.min, rule.max)} ({shares})"


class RuleKind(ABC):
    """A subclass that sets `name` is registered in `KINDS`, and is refused at once if it lacks a part."""

    # What a blueprint file calls it.
    name: str
    # Its line in the admin's list of kinds, which is in order of `position`.
    label: "Text"
    position: ClassVar[int] = 100
    # Those of `RULE_FIELDS` that it takes.
    fields: tuple[str, ...]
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
        if not re.fullmatch("[a-z0-9_-]+", cls.name) or len(cls.name) > LONGEST_KIND_NAME:
            raise TypeError(f'"{cls.name}" must be up to {LONGEST_KIND_NAME} of a to z, 0 to 9, "-" and "_".')
        if cls.name in KINDS:
            owner = type(KINDS[cls.name])
            raise TypeError(f'The rule kind "{cls.name}" is already defined by {owner.__module__}.{owner.__name__}.')
        kinds = sorted([*KINDS.values(), cls()], key=lambda kind: kind.position)
        KINDS.clear()
        KINDS.update((kind.name, kind) for kind in kinds)

    @abstractmethod
    def requirements(self, rule: StatedRule, snapshot: Snapshot, key: str) -> list[Requirement]:
        """What the rule asks of a form's choice of items. Raises SpecError where it does not fit the bank."""

    def warning(self, rule: StatedRule, requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        """What is allowed, but is probably not what the coordinator means."""
        return ""

    def in_words(self, rule: StatedRule | Requirement) -> str:
        subject = self.subject(rule, 2)
        if rule.where:
            subject = _("%(items)s where %(condition)s") % {
                "items": subject,
                "condition": condition_in_words(rule.where),
            }
        words = {"amount": _amount(rule), "items": subject, "attribute": attribute_label(rule.attribute)}
        # A host's sentence may hold a plain percent sign.
        sentence = re.sub(r"%%|%(?!\()", "%%", str(self.sentence)) % words
        if rule.section:
            sentence = _("%(rule)s, within the section “%(section)s”") % {"rule": sentence, "section": rule.section}
        if rule.each:
            return _("%(rule)s, for each %(attribute)s.") % {"rule": sentence, "attribute": attribute_label(rule.each)}
        return f"{sentence}."

    def subject(self, rule: StatedRule | Requirement, count: int) -> str:
        return ngettext("stimulus", "stimuli", count) if rule.on_stimuli else ngettext("item", "items", count)

    def default_name(self, rule: StatedRule) -> str:
        """It leaves the limits out, so that it stays true when they change."""
        start = str(self.name_start) % {"attribute": attribute_label(rule.attribute)}
        each = _("each %s") % attribute_label(rule.each) if rule.each else ""
        name = ", ".join(filter(None, (rule.section, start, each, condition_in_words(rule.where))))
        name = name or (_("number of stimuli") if rule.on_stimuli else _("number of items"))
        return Truncator(name).chars(LONGEST_DEFAULT_NAME)


class MissingKind(RuleKind):
    """Stands for the kind of a stored rule whose app has been removed. The rule can be shown, but not applied."""

    needs_numbers = False

    def __init__(self, rule: StatedRule) -> None:
        given = {key for key in RULE_FIELDS if getattr(rule, key) not in (None, "")}
        self.name, self.label = rule.kind, _("%s (not installed)") % rule.kind
        self.fields = tuple(given | {"min", "max"} if given & {"min", "max"} else given)

    def requirements(self, rule: StatedRule, snapshot: Snapshot, key: str) -> list[Requirement]:
        remedy = _("Install the app that defines it. A blueprint can also disable the rule.")
        raise SpecError(f"{rule.label}: {self.in_words(rule)} {remedy}", "kind")

    def in_words(self, rule: StatedRule | Requirement) -> str:
        return _("Its kind, %s, is not installed, so the rule cannot be applied or checked.") % shown(self.name)


class SelectionKind(RuleKind, RequirementKind):
    """A kind of rule on which items a form holds. docs/extending.md says what a host's subclass may rely on."""

    # The `kind` of its breaches in a pool's report.
    breach: ClassVar[str] = "row"
    # Whether a form's page shows one line for the rule, since it may have thousands of groups.
    shows_worst_group: ClassVar[bool] = False

    @abstractmethod
    def value(self, tally: Tally) -> Value:
        """How forms stand against a rule. This is what verifies them, so it must not depend on `compile`."""

    def requirements(self, rule: StatedRule, snapshot: Snapshot, key: str) -> list[Requirement]:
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
                section=rule.section,
            )
            if rule.attribute:
                values = values_of(column_of(rule, snapshot, "attribute"), group.members)
                requirement = replace(requirement, values=values)
            found.append(requirement)
        return found

    def missing(self, rule: StatedRule, group: Group, snapshot: Snapshot) -> tuple[str, ...]:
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

    def warning(self, rule: StatedRule, requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        noun = "stimulus" if rule.on_stimuli else "item"
        if not requirements or (not len(requirements[0].members) and not self.needs_a_match(rule)):
            return f"{rule.label} matches no usable {noun}, so it has no effect."
        if rule.each and (rule.min or 0) > 0 and (unused := values_passed_over(rule, snapshot)):
            return f"{rule.label} ignores {printable(rule.each)} {listed(unused)}, which no usable {noun} has."
        return ""

    def needs_a_match(self, rule: StatedRule) -> bool:
        return bool(rule.min)


class OrderKind(RuleKind):
    """A kind of rule on the order in which a form presents its items."""

    # Whether ties are broken at random, and not by the bank's order.
    shuffles: ClassVar[bool] = False

    @abstractmethod
    def sort_keys(self, rule: StatedRule, snapshot: Snapshot) -> list[SortKey | None]:
        """For each usable item, or stimulus, what it is sorted by. None comes last."""

    def requirements(self, rule: StatedRule, snapshot: Snapshot, key: str) -> list[Requirement]:
        # Any items can be put in order, but the rule must still fit the bank.
        self.sort_keys(rule, snapshot)
        return []
