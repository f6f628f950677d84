"""The limits of a blueprint that can give way, and edits of them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from assembly.blueprints.requirements import Requirement
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.diagnosis.extremes import is_whole
from assembly.diagnosis.figures import rounded
from assembly.diagnosis.report import Edit
from assembly.diagnosis.trial import Trial

SETTINGS = ("length", "max_overlap", "max_exposure", "max_deliveries")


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


def limits_of(trial: Trial, keys: Collection[str]) -> list[Limit]:
    """The bank's own enemies and withdrawn items have none: the blueprint cannot change them."""
    limits: dict[tuple[str, str], Limit] = {}
    for key in keys:
        for limit in _limits(trial, key, trial.only([key]).parts):
            limits[limit.key, limit.field] = limit
    return list(limits.values())


def _limits(trial: Trial, key: str, parts: tuple[Requirement, ...]) -> Iterator[Limit]:
    spec, first = trial.spec, parts[0]
    if first.kind in ("anchors", "earlier"):
        yield Limit("max_overlap", "max_overlap", spec.max_overlap, max(spec.max_overlap, spec.length))
    elif key == "max_exposure":
        yield Limit(key, key, spec.max_exposure or 1, 1, whole=False)
    elif key == "max_deliveries":
        most = max(item.exposure_count for item in trial.snapshot.items)
        yield Limit(key, key, spec.max_deliveries or 0, max(most, spec.max_deliveries or 0))
    elif key.startswith("rules."):
        yield Limit(key, "enabled", 1, 0)
    if first.kind in ("count", "sum", "mean", "per-stimulus"):
        whole = all(map(is_whole, parts))
        spans = np.array([_span(part, spec.length) for part in parts])
        if first.min is not None and (least := rounded(spans.min(), up=False, whole=whole)) < first.min:
            yield Limit(key, "min", first.min, least, whole)
        if first.max is not None and (most_ := rounded(spans.max(), up=True, whole=whole)) > first.max:
            yield Limit(key, "max", first.max, most_, whole)


def _span(part: Requirement, length: int) -> tuple[float, float]:
    """No form's value lies outside it."""
    if part.kind == "mean" and len(part.values):
        return part.values.min(), part.values.max()
    if part.kind == "sum":
        ordered = np.sort(part.values)
        return ordered[:length].clip(max=0).sum(), ordered[-length:].clip(min=0).sum()
    return 0, length


def moved(trial: Trial, values: Mapping[Limit, float]) -> Trial:
    """As `trial.of` the edited blueprint, but with no condition read again."""
    new = {(limit.key, limit.field): value for limit, value in values.items() if value != limit.old}
    parts = []
    for part in trial.parts:
        changes: dict[str, Any] = {side: new[part.key, side] for side in ("min", "max") if (part.key, side) in new}
        setting = "max_overlap" if part.kind == "earlier" else part.key
        if (value := new.get((setting, setting))) is not None:
            if setting == "max_deliveries":
                counts = np.array([trial.snapshot.items[item].exposure_count for item in part.members])
                changes["members"] = part.members[counts > value]
            else:
                changes["max"] = value
        if (part.key, "enabled") not in new:
            parts.append(replace(part, **changes) if changes else part)
    return trial.holding(parts)


def apply_edits(spec: BlueprintSpec, edits: Iterable[Mapping[str, Any]]) -> BlueprintSpec:
    """The blueprint after one of a diagnosis's changes. Refuses edits of values that have changed since."""
    data = spec.as_dict()
    for edit in edits:
        group, _, place = edit["key"].partition(".")
        entries = [data] if group in SETTINGS else data.get(group, [])[int(place) :]
        if not entries or entries[0].get(edit["field"], edit["field"] == "enabled" or None) != edit["old"]:
            raise SpecError("The blueprint has changed since it was checked. Check it again.")
        entries[0][edit["field"]] = edit["new"]
    return BlueprintSpec.from_dict(data)
