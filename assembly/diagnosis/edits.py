"""The limits of a blueprint that can give way, and edits of them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from assembly.blueprints.deliveries import COUNTS
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.diagnosis.report import Edit
from assembly.diagnosis.subproblem import Subproblem
from assembly.figures import rounded
from assembly.rules import Requirement


@dataclass(frozen=True)
class Limit:
    """A number that can move from `old` toward `loosest`, where it no longer asks anything. A switch goes 1 to 0."""

    key: str
    field: str
    old: float
    loosest: float
    whole: bool = True

    def edit(self, value: float) -> Edit:
        if self.field == "enabled":
            return Edit(self.key, self.field, True, False)
        is_count = self.whole and float(self.old).is_integer()
        return Edit(self.key, self.field, *(int(number) if is_count else number for number in (self.old, value)))


def limits_of(subproblem: Subproblem, keys: Collection[str]) -> list[Limit]:
    """The bank's own enemies, and items that it now rules out, have none: the blueprint cannot change them."""
    limits: dict[tuple[str, str], Limit] = {}
    for key in keys:
        for limit in _limits(subproblem, key, subproblem.under(key)):
            limits[limit.key, limit.field] = limit
    return list(limits.values())


def _limits(subproblem: Subproblem, key: str, groups: list[Requirement]) -> Iterator[Limit]:
    spec, first = subproblem.spec, groups[0]
    if key in ("max_overlap", "earlier_pools"):
        yield Limit("max_overlap", "max_overlap", spec.max_overlap, max(spec.max_overlap, spec.length))
    elif key == "max_exposure":
        yield Limit(key, key, spec.max_exposure or 1, 1, whole=False)
    elif key == "max_shared_stimuli":
        yield Limit(key, key, spec.max_shared_stimuli or 0, max(spec.max_shared_stimuli or 0, spec.length))
    elif key in COUNTS:
        deliveries = max(getattr(item, COUNTS[key]) for item in subproblem.snapshot.items)
        yield Limit(key, key, getattr(spec, key), max(deliveries, getattr(spec, key)))
    elif key in spec.rules_in_force():
        yield Limit(key, "enabled", 1, 0)
    if spans := [span for group in groups if (span := group.kind.loosest(group, spec.length)) is not None]:
        whole = all(group.kind.is_whole(group) for group in groups)
        if first.min is not None and (least := rounded(np.min(spans), up=False, whole=whole)) < first.min:
            yield Limit(key, "min", first.min, least, whole)
        if first.max is not None and (most := rounded(np.max(spans), up=True, whole=whole)) > first.max:
            yield Limit(key, "max", first.max, most, whole)


def moved(subproblem: Subproblem, values: Mapping[Limit, float]) -> Subproblem:
    """As `subproblem.of` the edited blueprint, but with no condition read again."""
    new = {(limit.key, limit.field): value for limit, value in values.items() if value != limit.old}
    requirements = []
    for requirement in subproblem.requirements:
        key = requirement.key
        changes: dict[str, Any] = {side: new[key, side] for side in ("min", "max") if (key, side) in new}
        setting = "max_overlap" if key == "earlier_pools" else key
        if (value := new.get((setting, setting))) is not None:
            if setting in COUNTS:
                items = subproblem.snapshot.items
                counts = np.array([getattr(items[item], COUNTS[setting]) for item in requirement.members])
                changes["members"] = requirement.members[counts > value]
            else:
                changes["max"] = value
        if (key, "enabled") not in new:
            requirements.append(replace(requirement, **changes) if changes else requirement)
    return subproblem.holding(requirements)


def apply_edits(spec: BlueprintSpec, edits: Iterable[Mapping[str, Any]]) -> BlueprintSpec:
    """The blueprint after one of a diagnosis's changes. Refuses edits of values that have changed since."""
    data: Any = spec.as_dict()
    data["length"], applied = {"min": spec.shortest, "max": spec.length}, spec.rules_in_force()
    for edit in edits:
        group, _, place = edit["key"].partition(".")
        entries = data.get(group, [])[int(place) :] if place else [data]
        field, old = edit["field"], edit["old"]
        if group in ("length", "uses"):
            entries = [data.get(group, {})]
        if edit["key"] in applied and isinstance(entries[0].get(field), str):
            # A percentage gives way to a count.
            entries[0][field] = getattr(applied[edit["key"]], field)
        # A fixed length moves as one.
        for name in ("min", "max") if field == "length" else (field,):
            if not entries or entries[0].get(name, name == "enabled" or None) != old:
                raise SpecError("The blueprint has changed since it was checked. Check it again.")
            entries[0][name] = edit["new"]
    return BlueprintSpec.from_dict(data)
