"""What counts, sums and means have in common: one number for a form, whose reach a solver can work out."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from assembly.engine.problem import Floats
from assembly.figures import rounded
from assembly.rules.kind import SelectionKind
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.supply import supply_in_words
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import printable, shown


class QuantityKind(SelectionKind):
    # Whether the sum of `terms` is divided by the number of members held.
    is_average: ClassVar[bool] = False

    @abstractmethod
    def terms(self, requirement: Requirement) -> Floats:
        """What each member adds."""

    @abstractmethod
    def quantity(self, requirement: Requirement) -> str:
        """Such as "the total time"."""

    def is_whole(self, requirement: Requirement) -> bool:
        terms = self.terms(requirement)
        return not self.is_average and bool((terms == np.round(terms)).all())


class AttributeQuantityKind(QuantityKind):
    """A sum or a mean."""

    fields = ("where", "each", "attribute", "min", "max")
    # "total" or "mean"
    word: ClassVar[str]

    def terms(self, requirement: Requirement) -> Floats:
        return requirement.weights

    def quantity(self, requirement: Requirement) -> str:
        return f"the {self.word} {printable(requirement.attribute)}{requirement.where_clause}"

    def demand_of_each(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"asks for a {self.word} {printable(requirement.attribute)} of {asked}"

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        text = self.demand_of_each(requirement, asked, snapshot)
        if requirement.where_clause or requirement.on_stimuli:
            text += f" over the {requirement.nouns}{requirement.where_clause}"
        return text if len(requirement.members) else f"{text}; {supply_in_words(requirement, snapshot)}"

    def advice(self, requirement: Requirement, where: str) -> str:
        is_scarce, values = requirement.min is not None, requirement.weights
        usual = rounded(float(np.median(values)), up=is_scarce) if len(values) else 0
        side = "above" if is_scarce else "below"
        return (
            f"Write {requirement.nouns}{where} whose {printable(requirement.attribute)} is {side} the usual {usual:g}."
        )

    def breach_words(self, group: Requirement, held: Sequence[str], value: float, low: float, high: float) -> str:
        if not np.isnan(value):
            return super().breach_words(group, held, value, low, high)
        if not held:
            return f"it holds no {group.noun} to take the {self.word} of"
        return f"one of its {group.nouns} has no number under {shown(group.attribute)}"
