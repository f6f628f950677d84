"""What a blueprint's forms could measure, worked out with no solver, so that only rules on single items count."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assembly.blueprints.requirements import anchors_of, excluded_by, overused
from assembly.blueprints.sections import section_numbers
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.engine.problem import Floats
from assembly.snapshot import Snapshot
from itembank.conditions.table import Mask


class Reach(NamedTuple):
    least: Floats
    typical: Floats
    most: Floats


def anchors_and_excluded(spec: BlueprintSpec, snapshot: Snapshot) -> tuple[Mask, Mask]:
    requirements = []
    for key, rule in spec.rules_in_force().items():
        if len(snapshot) and "min" not in rule.meaning.fields:
            # A page must still draw its plot beside a rule that is at fault.
            with suppress(SpecError):
                requirements += rule.meaning.requirements(rule, snapshot, key)
    anchors = np.isin(np.arange(len(snapshot)), anchors_of(requirements))
    excluded = overused(spec, snapshot) | excluded_by(requirements, snapshot)
    with suppress(SpecError):
        excluded |= section_numbers(spec.sections, snapshot) < 0
    return anchors, excluded


def reach(spec: BlueprintSpec, snapshot: Snapshot, thetas: ArrayLike, *, measure: str = "information") -> Reach:
    """For each ability point alone."""
    anchors, excluded = anchors_and_excluded(spec, snapshot)
    values = snapshot.measure(measure, thetas)
    fixed, free = values[:, anchors].sum(axis=1), np.sort(values[:, ~anchors & ~excluded], axis=1)
    size = free.shape[1]
    places = min(max(0, spec.length - int(anchors.sum())), size)
    typical = free.sum(axis=1) * places / max(1, size)
    fewest = max(0, places - spec.length + spec.shortest)
    return Reach(fixed + free[:, :fewest].sum(axis=1), fixed + typical, fixed + free[:, size - places :].sum(axis=1))
