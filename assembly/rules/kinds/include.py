"""Every form holds every match. Such items are the anchors."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.engine.problem import Ints
from assembly.figures import counted
from assembly.rules.builder import ProblemBuilder
from assembly.rules.kind import SelectionKind
from assembly.rules.matching import Group, groups_of, why_unusable
from assembly.rules.requirement import NO_MEMBERS, Asked, Requirement
from assembly.rules.stated import StatedRule
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions import parse
from itembank.conditions.spelling import listed


class Include(SelectionKind):
    name = "include"
    label = _("Always include: anchor items, in every form")
    position = 40
    fields = ("where",)
    sentence = _("Every form has all the %(items)s")
    name_start = _("always")
    needs_condition = True
    breach = "anchor"

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        if requirement.on_stimuli:
            problem.add_row(requirement, 1.0, len(requirement.members), len(requirement.members))
        else:
            problem.add_anchors(requirement.members)

    def value(self, tally: Tally) -> Value:
        return Value(tally.count, tally.size, tally.size)

    def missing(self, rule: StatedRule, group: Group, snapshot: Snapshot) -> tuple[str, ...]:
        """The rule needs those that it names by id, but not all that it describes."""
        named = parse(rule.where).named(snapshot.table(stimuli=rule.on_stimuli), "id")
        return why_unusable(rule, snapshot, group.unusable[named[group.unusable]])

    def anchors(self, requirement: Requirement) -> Ints:
        return NO_MEMBERS if requirement.on_stimuli else requirement.members

    def why_unmet(self, requirement: Requirement) -> str:
        if requirement.missing:
            return f"puts its matches in every form, but {listed(requirement.missing)}"
        if not len(requirement.members):
            return f"puts its matches in every form, but matches no usable {requirement.noun}"
        return ""

    def pieces(self, requirement: Requirement) -> Iterator[Requirement]:
        if self.why_unmet(requirement):
            yield requirement
        else:
            yield from (replace(requirement, members=member) for member in requirement.members[:, None])

    def describe(self, in_conflict: Sequence[Requirement], whole: Sequence[Requirement], snapshot: Snapshot) -> str:
        joined = replace(in_conflict[0], members=np.concatenate([piece.members for piece in in_conflict]))
        return super().describe([joined], whole, snapshot)

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return self.why_unmet(requirement) or f"puts {requirement.listed_members(snapshot)} in every form"

    def remedy(self, requirements: Sequence[Requirement]) -> str:
        return "Make each of these active and calibrated, or take it out of the rule." * bool(requirements[0].missing)

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        return f"it holds {value:g} of the {counted(high, group.noun)} that every form must"

    def warning(self, rule: StatedRule, requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        (requirement,), (group,) = requirements, groups_of(rule, snapshot)
        if self.why_unmet(requirement) or not (reasons := why_unusable(rule, snapshot, group.unusable)):
            return ""
        return f"{rule.label} includes only {counted(len(group.members), requirement.noun)}: {listed(reasons)}."
