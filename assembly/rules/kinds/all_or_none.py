"""A form holds every match, or none."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.engine.problem import Ints
from assembly.figures import counted
from assembly.rules.builder import ProblemBuilder
from assembly.rules.kind import SelectionKind
from assembly.rules.matching import Group, why_unusable
from assembly.rules.requirement import NO_MEMBERS, Asked, Requirement
from assembly.rules.stated import StatedRule
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed


class AllOrNone(SelectionKind):
    name = "all-or-none"
    label = _("All or none: items that only make sense together")
    position = 60
    fields = ("where", "each")
    sentence = _("A form has all or none of the %(items)s")
    name_start = _("all or none")
    needs_condition = True
    breach = "bundle"
    shows_worst_group = True

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        problem.exclude(self.excluded(requirement, problem.snapshot))
        if not requirement.on_stimuli:
            problem.add_bundle(requirement.members)
            return
        for other in requirement.members[1:]:
            pair = np.array([requirement.members[0], other])
            problem.add_row(requirement, np.array([1.0, -1.0]), 0, 0, members=pair)

    def value(self, tally: Tally) -> Value:
        wanted = np.where(tally.count > 0, tally.size, 0)
        return Value(tally.count, wanted, wanted)

    def missing(self, rule: StatedRule, group: Group, snapshot: Snapshot) -> tuple[str, ...]:
        return why_unusable(rule, snapshot, group.unusable)

    def excluded(self, requirement: Requirement, snapshot: Snapshot) -> Ints:
        """A set that lacks a member can only be "none"."""
        return requirement.items(snapshot) if requirement.missing else NO_MEMBERS

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        if requirement.missing:
            return f"rules out {requirement.listed_members(snapshot)}, since {listed(requirement.missing)}"
        return f"takes all or none of {requirement.listed_members(snapshot)}"

    def demand_of_each(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"takes every {requirement.noun} or none"

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        return f"it holds {listed(held)}, but not all {counted(high, group.noun)} of the set"

    def warning(self, rule: StatedRule, requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        if missing := [reason for requirement in requirements for reason in requirement.missing]:
            return f"{rule.label}: {listed(missing)}, so the rest of the set is left out too."
        return super().warning(rule, requirements, snapshot)
