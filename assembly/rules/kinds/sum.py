"""The total of an attribute over a form's matches is from min to max."""

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.rules.builder import ProblemBuilder
from assembly.rules.quantity import AttributeQuantityKind
from assembly.rules.requirement import Requirement
from assembly.rules.tally import Tally, Value


class Sum(AttributeQuantityKind):
    name = "sum"
    label = _("Total: of time, words or another number")
    position = 20
    sentence = _("The total %(attribute)s of a form’s %(items)s is %(amount)s")
    name_start = _("total %(attribute)s")
    word = "total"

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        problem.add_row(requirement, requirement.weights, requirement.min, requirement.max)

    def value(self, tally: Tally) -> Value:
        return Value(tally.total, tally.min, tally.max)

    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float]:
        rising = np.sort(requirement.weights)
        return rising[:length].clip(max=0).sum(), rising[-length:].clip(min=0).sum()
