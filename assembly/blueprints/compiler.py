"""From a blueprint and its items to the engine's `Problem`."""

from collections import Counter
from collections.abc import Sequence

from assembly.blueprints.requirements import items_to_use, requirements_of
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Forms, Problem
from assembly.rules import ProblemBuilder, Requirement, SpecError
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed
from itembank.errors import UserError
from itembank.pools.records import Exclusion

__all__ = ["build_problem"]


def build_problem(
    spec: BlueprintSpec, snapshot: Snapshot, *, earlier: Forms | None = None, exclusions: Sequence[Exclusion] = ()
) -> Problem:
    """The first rows are the information bounds, then those on the expected score, in the blueprint's order.

    `earlier` holds forms of other pools as item numbers, with -1 for an item that the snapshot lacks.
    """
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    requirements = requirements_of(spec, snapshot, exclusions)
    for requirement in requirements:
        if why := requirement.kind.why_unmet(requirement):
            raise SpecError(f"{requirement.label} {why}.", "where")
    builder = compiled(requirements, ProblemBuilder(snapshot, spec.length, spec.min_length))
    if spec.max_shared_stimuli is not None:
        builder.model_stimuli()
    return builder.problem(
        max_overlap=spec.max_overlap,
        max_exposure=spec.max_exposure,
        earlier=earlier,
        min_uses=spec.min_uses * items_to_use(requirements, snapshot) if spec.min_uses else 0,
        max_uses=spec.max_uses,
        max_shared_stimuli=spec.max_shared_stimuli,
    )


def compiled(requirements: Sequence[Requirement], builder: ProblemBuilder) -> ProblemBuilder:
    for requirement in requirements:
        requirement.kind.compile(requirement, builder)
    return builder


def no_items_message(snapshot: Snapshot) -> str:
    if not snapshot.left_out:
        return "The bank is empty. Import or write items first."
    reasons = Counter(reason for _, reason in snapshot.left_out)
    counts = listed([f"{reason}: {count:,}" for reason, count in reasons.items()])
    remedy = "Calibrate and activate items first."
    if any(not item.model for item, _ in snapshot.left_out):
        remedy += " Active items need no parameters if the blueprint has no bounds and no cut score."
    return f"The bank has no active, calibrated item ({counts}). {remedy}"
