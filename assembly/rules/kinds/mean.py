"""A form holds at least one match, and the mean of an attribute over its matches is from min to max."""

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.rules.builder import ProblemBuilder
from assembly.rules.quantity import AttributeQuantityKind
from assembly.rules.requirement import Requirement
from assembly.rules.stated import StatedRule
from assembly.rules.tally import Tally, Value


class Mean(AttributeQuantityKind):
    name = "mean"
    label = _("Mean: of difficulty or another number")
    position = 30
    sentence = _("The mean %(attribute)s of a form’s %(items)s is %(amount)s")
    name_start = _("mean %(attribute)s")
    word = "mean"
    is_average = True

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        values, low, high = requirement.weights, requirement.min, requirement.max
        if problem.fills_form(requirement):
            problem.add_row(requirement, values / problem.length, low, high)
            return
        # The number of matches varies, so "mean ≥ m" becomes "the sum of (value - m) ≥ 0".
        problem.add_row(requirement, 1.0, 1, None, detail="matches to take the mean of")
        if low is not None:
            problem.add_row(requirement, values - low, 0, None, detail=f"total excess over a mean of {low:g}")
        if high is not None:
            problem.add_row(requirement, values - high, None, 0, detail=f"total excess over a mean of {high:g}")

    def value(self, tally: Tally) -> Value:
        return Value(tally.total / np.where(tally.count > 0, tally.count, np.nan), tally.min, tally.max)

    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float]:
        values = requirement.weights
        return (values.min(), values.max()) if len(values) else (0, length)

    def needs_a_match(self, rule: StatedRule) -> bool:
        return True
