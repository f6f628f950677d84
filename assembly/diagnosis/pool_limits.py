"""Limits on a whole pool, as requirements that a conflict can name. They compile to nothing: methods keep them."""

from assembly.engine.problem import Ints
from assembly.figures import counted, figure, percent
from assembly.rules import ProblemBuilder, Requirement
from assembly.rules.kind import Asked, RequirementKind
from assembly.rules.requirement import NO_MEMBERS
from assembly.snapshot import Snapshot


class PoolLimit(RequirementKind):
    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        pass

    def loosest(self, requirement: Requirement, length: int) -> None:
        """It is eased through one of the blueprint's settings."""
        return None


class ExposureCap(PoolLimit):
    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"keeps each item, anchors apart, in at most {percent(asked.number)} of the forms"


class OverlapOfAnchors(PoolLimit):
    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"lets two forms share {counted(asked.number, 'item')}, anchors included"


class OverlapWithEarlier(PoolLimit):
    def __init__(self, forms: int) -> None:
        self.forms = forms

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"of {figure(asked.number)} also holds against the {counted(self.forms, 'form')} of the earlier pools"


def exposure_cap(items: Ints, share: float) -> Requirement:
    return Requirement("max_exposure", "The exposure cap", ExposureCap(), items, max=share)


def overlap_of_anchors(limit: int) -> Requirement:
    return Requirement("max_overlap", "The overlap limit", OverlapOfAnchors(), NO_MEMBERS, max=limit)


def overlap_with_earlier(limit: int, forms: int) -> Requirement:
    return Requirement("earlier_pools", "The overlap limit", OverlapWithEarlier(forms), NO_MEMBERS, max=limit)
