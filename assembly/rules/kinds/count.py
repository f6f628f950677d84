"""A form holds from min to max matches."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.engine.problem import Floats
from assembly.figures import counted
from assembly.rules.builder import ProblemBuilder
from assembly.rules.quantity import QuantityKind
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.stated import StatedRule
from assembly.rules.supply import supply_in_words
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed


class Count(QuantityKind):
    name = "count"
    label = _("Count: how many items of one type a form has")
    position = 10
    fields = ("where", "each", "min", "max")
    sentence = _("A form has %(amount)s %(items)s")

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        fills_form = problem.fills_form(requirement)
        most = problem.length if fills_form else min(problem.length, len(requirement.members))
        fewest = most if fills_form else 0
        # A row that no form could break would only slow the search.
        if (requirement.min or 0) > fewest or (requirement.max is not None and requirement.max < most):
            problem.add_row(requirement, 1.0, requirement.min, requirement.max)

    def value(self, tally: Tally) -> Value:
        return Value(tally.count, tally.min, tally.max)

    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float]:
        return 0, length

    def terms(self, requirement: Requirement) -> Floats:
        return np.ones(len(requirement.members))

    def subject(self, rule: StatedRule | Requirement, count: int) -> str:
        return super().subject(rule, 1 if (rule.min if rule.max is None else rule.max) == 1 else count)

    def quantity(self, requirement: Requirement) -> str:
        return f"the number of {requirement.nouns}{requirement.where_clause}"

    def demand_of_each(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"asks for {asked.words}{counted(asked.number, requirement.noun)}"

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        text = self.demand_of_each(requirement, asked, snapshot) + requirement.where_clause
        if requirement.min is not None and (requirement.where_clause or self.shortfall(requirement)):
            return f"{text}; {supply_in_words(requirement, snapshot)}"
        return text

    def shortfall(self, requirement: Requirement) -> int:
        return max(0, int(requirement.min or 0) - len(requirement.members))

    def remedy(self, requirements: Sequence[Requirement]) -> str:
        needs = [f"{lack:,} more{group.where_clause}" for group in requirements if (lack := self.shortfall(group))]
        return f"To meet the rule, the bank needs usable {requirements[0].nouns}: {listed(needs)}." if needs else ""

    def advice(self, requirement: Requirement, where: str) -> str:
        if not requirement.where_clause:
            return ""
        return f"Write more {requirement.nouns}{' other than those' * (requirement.min is None)}{where}."
