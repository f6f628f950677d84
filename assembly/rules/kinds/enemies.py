"""A form holds at most one match."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from assembly.rules.builder import ProblemBuilder
from assembly.rules.kind import SelectionKind
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed


class Enemies(SelectionKind):
    name = "enemies"
    label = _("At most one: items that give each other away")
    position = 70
    fields = ("where", "each")
    sentence = _("A form has at most one of the %(items)s")
    name_start = _("at most one")
    needs_condition = True
    breach = "enemies"
    shows_worst_group = True

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        if not requirement.on_stimuli:
            problem.add_enemies(requirement.members)
        elif len(requirement.members) > 1:
            problem.add_row(requirement, 1.0, None, 1)

    def value(self, tally: Tally) -> Value:
        return Value(tally.count, max=1)

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"allows a form only one of {requirement.listed_members(snapshot)}"

    def demand_of_each(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"allows only one {requirement.noun}"

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        return f"it holds {listed(held)}, of which only one is allowed"


class BankEnemies(Enemies):
    """The enemies that are recorded on the bank's items, which hold whatever a blueprint says."""

    def describe(self, in_conflict: Sequence[Requirement], whole: Sequence[Requirement], snapshot: Snapshot) -> str:
        sets = listed([f"({group.listed_members(snapshot)})" for group in in_conflict])
        return f"The bank's enemies allow a form only one item of each of these sets: {sets}."
