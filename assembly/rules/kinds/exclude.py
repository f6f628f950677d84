"""No form holds a match."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from assembly.engine.problem import Ints
from assembly.figures import counted
from assembly.rules.builder import ProblemBuilder
from assembly.rules.kind import SelectionKind
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed


class Exclude(SelectionKind):
    name = "exclude"
    label = _("Never include")
    position = 50
    fields = ("where",)
    sentence = _("No form has %(items)s")
    name_start = _("never")
    needs_condition = True
    breach = "excluded"

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        problem.exclude(self.excluded(requirement, problem.snapshot))

    def value(self, tally: Tally) -> Value:
        return Value(tally.count, max=0)

    def excluded(self, requirement: Requirement, snapshot: Snapshot) -> Ints:
        return requirement.items(snapshot)

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"leaves out {counted(len(requirement.members), requirement.noun)}{requirement.where_clause}"

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        return f"it holds {listed(held)}"
