"""Bounds on a form's curves, and the lengths of its sections. They differ from rules only in their words."""

from assembly.rules.kinds.count import Count
from assembly.rules.kinds.sum import Sum
from assembly.rules.requirement import Asked, Requirement
from assembly.snapshot import Snapshot


class Bound(Sum):
    def __init__(self, theta: float) -> None:
        self.theta = theta

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"must be {asked}"

    def quantity(self, requirement: Requirement) -> str:
        return requirement.name[0].lower() + requirement.name[1:]


class InformationBound(Bound):
    def advice(self, requirement: Requirement, where: str) -> str:
        if requirement.min is not None:
            return f"Write items{where} that discriminate well at a difficulty near {self.theta:g}."
        how = "further from it in difficulty, or less discriminating"
        return f"Write items{where} that give less information at {self.theta:g}: {how}."


class ExpectedScoreBound(Bound):
    def advice(self, requirement: Requirement, where: str) -> str:
        return f"Write {'harder' if requirement.min is None else 'easier'} items{where}."


BOUND_KINDS: dict[str, type[Bound]] = {"information": InformationBound, "expected_score": ExpectedScoreBound}


class SectionLength(Count):
    """A count that no change of limits can ease, since the sections must fill the form."""

    def loosest(self, requirement: Requirement, length: int) -> None:  # type: ignore[override]
        return None
