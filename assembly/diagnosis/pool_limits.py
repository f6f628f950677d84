"""Limits on a whole pool, as requirements that a conflict can name. They compile to nothing: methods keep them."""

from assembly.engine import MOST_FORMS_AT_ONCE
from assembly.engine.problem import Ints
from assembly.figures import counted, figure, percent
from assembly.rules import ProblemBuilder, Requirement
from assembly.rules.requirement import NO_MEMBERS, Asked, RequirementKind
from assembly.snapshot import Snapshot

POOL_KEYS = ("max_exposure", "max_overlap", "uses", "max_shared_stimuli")


class PoolLimit(RequirementKind):
    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        pass


class ExposureCap(PoolLimit):
    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"keeps each item, except anchors, in at most {percent(asked.number)} of the forms"


class Overlap(PoolLimit):
    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"lets two forms share {counted(asked.number, 'item')}, anchors included"


class Uses(PoolLimit):
    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float]:
        return 0, MOST_FORMS_AT_ONCE

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        items = counted(len(requirement.members), "usable item")
        return f"puts each of the {items} in {asked.words}{counted(asked.number, 'form')}"


class SharedStimuli(PoolLimit):
    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        problem.model_stimuli()

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        stimuli = len(snapshot.stimulus_codes)
        return f"lets two forms share {counted(asked.number, 'stimulus')}; {stimuli:,} have usable items"


class OverlapWithEarlier(PoolLimit):
    def __init__(self, forms: int) -> None:
        self.forms = forms

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        return f"of {figure(asked.number)} also applies against the {counted(self.forms, 'form')} of the earlier pools"


def exposure_cap(items: Ints, share: float) -> Requirement:
    return Requirement("max_exposure", "The exposure cap", ExposureCap(), items, max=share)


def overlap_limit(limit: int) -> Requirement:
    return Requirement("max_overlap", "The overlap limit", Overlap(), NO_MEMBERS, max=limit)


def uses_limit(items: Ints, least: int | None, most: int | None) -> Requirement:
    return Requirement("uses", "The limit on uses", Uses(), items, min=least, max=most)


def shared_stimuli(limit: int) -> Requirement:
    return Requirement("max_shared_stimuli", "The limit on shared stimuli", SharedStimuli(), NO_MEMBERS, max=limit)


def overlap_with_earlier(limit: int, forms: int) -> Requirement:
    return Requirement("earlier_pools", "The overlap limit", OverlapWithEarlier(forms), NO_MEMBERS, max=limit)
