"""From a blueprint and its items to the engine's `Problem`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from assembly.blueprints.requirements import Requirement, requirements_of
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.engine.problem import Floats, Forms, Ints, Problem, Rows, Stimuli, no_forms
from itembank.conditions.spelling import listed
from itembank.errors import UserError

__all__ = ["build_problem"]

# The engine holds its rows as one dense table of 8-byte numbers.
MAX_WEIGHTS = 50_000_000


class Row(NamedTuple):
    source: Requirement
    name: str
    columns: Ints
    weights: Floats | float
    lower: float
    upper: float


def build_problem(
    spec: BlueprintSpec, snapshot: Snapshot, *, earlier: Forms | None = None, exclude_withdrawn: bool = False
) -> Problem:
    """The first rows are the information bounds, then those on the expected score, in the blueprint's order.

    `earlier` holds forms of other pools as item numbers, with -1 for an item that the snapshot lacks.
    """
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    requirements = requirements_of(spec, snapshot, exclude_withdrawn=exclude_withdrawn)
    for part in requirements:
        if is_unmet(part):
            raise SpecError(f"{part.label} {unmet_include(part)}.", "where")
    return combine(spec, snapshot, requirements, earlier)


def no_items_message(snapshot: Snapshot) -> str:
    if not snapshot.left_out:
        return "The bank is empty. Import or write items first."
    reasons = Counter(reason for _, reason in snapshot.left_out)
    counts = listed([f"{reason}: {count:,}" for reason, count in reasons.items()])
    return f"The bank has no active, calibrated item ({counts}). Calibrate and activate items first."


def is_unmet(part: Requirement) -> bool:
    return part.kind == "include" and bool(part.missing or not len(part.members))


def unmet_include(part: Requirement) -> str:
    if part.missing:
        return f"puts its matches in every form, but {listed(part.missing)}"
    return f"puts its matches in every form, but matches no usable {'stimulus' if part.on_stimuli else 'item'}"


def combine(
    spec: BlueprintSpec, snapshot: Snapshot, requirements: Sequence[Requirement], earlier: Forms | None = None
) -> Problem:
    """The problem that holds just these requirements."""
    item_rows, stimulus_rows = linear_rows(spec, snapshot, requirements)
    on_items = [part for part in requirements if not part.on_stimuli]
    excluded = np.zeros(len(snapshot), dtype=bool)
    for part in requirements:
        # A set that lacks a member can only be "none".
        if part.kind == "exclude" or (part.kind == "all-or-none" and part.missing):
            excluded[np.isin(snapshot.stimulus_of, part.members) if part.on_stimuli else part.members] = True

    stimuli = None
    if stimulus_rows or any(part.kind == "per-stimulus" and len(part.members) for part in requirements):
        fewest, most = _stimulus_sizes(spec, snapshot, requirements)
        excluded |= np.isin(snapshot.stimulus_of, np.flatnonzero(fewest > most))
        rows = _dense(stimulus_rows, len(fewest))
        stimuli = Stimuli(snapshot.stimulus_of, fewest, np.maximum(fewest, most), rows, snapshot.stimulus_codes)

    return Problem(
        length=spec.length,
        max_overlap=spec.max_overlap,
        rows=_dense(item_rows, len(snapshot)),
        max_exposure=spec.max_exposure,
        anchors=[item for part in on_items if part.kind == "include" for item in part.members],
        excluded=np.flatnonzero(excluded).tolist(),
        enemies=[part.members.tolist() for part in on_items if part.kind == "enemies"],
        bundles=_merged([part.members for part in on_items if part.kind == "all-or-none"]),
        stimuli=stimuli,
        earlier=no_forms(1) if earlier is None else earlier,
        item_names=snapshot.codes,
    )


def linear_rows(
    spec: BlueprintSpec, snapshot: Snapshot, requirements: Sequence[Requirement]
) -> tuple[list[Row], list[Row]]:
    """The rows over items and those over stimuli, in the order that the problem holds them."""
    rows = [row for part in requirements for row in _rows(part, spec.length, len(snapshot))]
    if not snapshot.stimulus_codes:
        # Such rows have no columns, and the engine takes no empty set of stimuli.
        return rows, []
    return [row for row in rows if not row.source.on_stimuli], [row for row in rows if row.source.on_stimuli]


def _rows(part: Requirement, length: int, items: int) -> Iterator[Row]:
    lower = -np.inf if part.min is None else part.min
    upper = np.inf if part.max is None else part.max
    members, name = part.members, part.label
    is_whole_form = not part.on_stimuli and len(members) == items
    match part.kind:
        case "count":
            fewest, most = (length, length) if is_whole_form else (0, min(length, len(members)))
            if lower > fewest or upper < most:
                yield Row(part, name, members, 1.0, lower, upper)
        case "sum":
            yield Row(part, name, members, part.values, lower, upper)
        case "mean" if is_whole_form:
            yield Row(part, name, members, part.values / length, lower, upper)
        case "mean":
            # The number of matches varies, so "mean ≥ m" becomes "the sum of (value - m) ≥ 0".
            yield Row(part, f"{name}, matches to take the mean of", members, 1.0, 1, np.inf)
            if part.min is not None:
                yield Row(
                    part, f"{name}, total excess over a mean of {lower:g}", members, part.values - lower, 0, np.inf
                )
            if part.max is not None:
                yield Row(
                    part, f"{name}, total excess over a mean of {upper:g}", members, part.values - upper, -np.inf, 0
                )
        case "include" if part.on_stimuli:
            yield Row(part, name, members, 1.0, len(members), len(members))
        case "enemies" if part.on_stimuli and len(members) > 1:
            yield Row(part, name, members, 1.0, -np.inf, 1)
        case "all-or-none" if part.on_stimuli:
            for other in members[1:]:
                yield Row(part, name, np.array([members[0], other]), np.array([1.0, -1.0]), 0, 0)


def _dense(rows: Sequence[Row], columns: int) -> Rows:
    if len(rows) * columns > MAX_WEIGHTS:
        name, count = Counter(row.source.name for row in rows).most_common(1)[0]
        raise SpecError(
            f"The blueprint sets {len(rows):,} limits on {columns:,} items, which is more than fits in memory. "
            f'{name} alone sets {count:,}. For "at most one of each value", use a rule of kind "enemies".'
        )
    weights = np.zeros((len(rows), columns))
    for place, row in enumerate(rows):
        weights[place, row.columns] = row.weights
    return Rows(weights, [row.lower for row in rows], [row.upper for row in rows], [row.name for row in rows])


def _stimulus_sizes(spec: BlueprintSpec, snapshot: Snapshot, requirements: Sequence[Requirement]) -> tuple[Ints, Ints]:
    """The fewest and the most items that a form may take from each stimulus that it holds."""
    sizes = np.bincount(snapshot.stimulus_of[snapshot.stimulus_of >= 0], minlength=len(snapshot.stimulus_codes))
    fewest, most = np.ones(len(sizes), dtype=np.int32), np.minimum(sizes, spec.length).astype(np.int32)
    for part in requirements:
        if part.kind == "per-stimulus":
            if part.min is not None:
                fewest[part.members] = np.maximum(fewest[part.members], part.min)
            if part.max is not None:
                most[part.members] = np.minimum(most[part.members], part.max)
    return fewest, most


def _merged(groups: Sequence[Ints]) -> list[list[int]]:
    """All-or-none sets that share an item stand or fall together, so they become one."""
    set_of: dict[int, set[int]] = {}
    for group in groups:
        joined = set(group.tolist())
        joined = joined.union(*{id(set_of[item]): set_of[item] for item in joined if item in set_of}.values())
        set_of.update(dict.fromkeys(joined, joined))
    return [sorted(joined) for joined in {id(joined): joined for joined in set_of.values()}.values()]
