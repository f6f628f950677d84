"""Fills in what a blueprint leaves to the run, so that its pool states it and every later form keeps it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from assembly.blueprints.field_test import FieldTest
from assembly.blueprints.positions import Span, spans_of
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import excluded_by, fixed_items, stated_requirements
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.engine.problem import Ints
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed, shown
from itembank.pools.records import Exclusion

KEY = "anchor_positions"


def settled(spec: BlueprintSpec, snapshot: Snapshot, exclusions: Sequence[Exclusion] = ()) -> BlueprintSpec:
    """With each section's number of pretest items, and each anchor's position. A form must be known to exist."""
    field_test = FieldTest(spec, snapshot, exclusions)
    if spec.sections and spec.field_test_count:
        shares = zip(spec.sections, field_test.counts, strict=True)
        spec = replace(spec, sections=tuple(replace(section, field_test=count) for section, count in shares))
    if not spec.anchor_positions:
        return spec
    requirements, whole = stated_requirements(spec, snapshot, exclusions), snapshot.in_full
    if not len(anchors := fixed_items(requirements)):
        raise SpecError("The anchors are to keep their positions, but no include rule names any item.", KEY)
    presentation = Presentation(spec, whole)
    block, section = presentation.inseparable(), presentation.section
    usable = np.flatnonzero(~excluded_by(requirements, snapshot))
    others = np.setdiff1d([*usable.tolist(), *field_test.available], anchors).astype(np.int32)
    stated = None if spec.anchor_positions is True else _stated(dict(spec.anchor_positions), anchors, snapshot)
    columns: dict[int, int] = {}
    for number, span in enumerate(spans_of(spec)):
        span = span._replace(end=span.end - spec.length + spec.shortest)
        own = sorted(anchors[section[anchors] == number].tolist(), key=lambda item: block[item])
        groups = [list(items) for _block, items in groupby(own, key=lambda item: block[item])]
        rest = block[others[section[others] == number]]
        # An anchor between two other items could fall within a stimulus or a set.
        is_divisible = len(np.unique(rest)) == len(rest)
        if stated is None:
            columns.update(_spread(groups, span, span.end - span.start - len(own) if is_divisible else 0))
        else:
            _check(spec, snapshot, [{item: stated[item] for item in group} for group in groups], span, is_divisible)
    positions = tuple((snapshot.codes[item], column + 1) for item, column in (stated or columns).items())
    return replace(spec, anchor_positions=positions)


def _spread(groups: list[list[int]], span: Span, others: int) -> Iterator[tuple[int, int]]:
    """Evenly among so many other items."""
    taken = 0
    for nth, group in enumerate(groups):
        first = span.start + taken + (2 * nth + 1) * max(others, 0) // (2 * len(groups))
        yield from zip(group, range(first, first + len(group)), strict=True)
        taken += len(group)


def _stated(positions: dict[str, int], anchors: Ints, snapshot: Snapshot) -> dict[int, int]:
    numbers = {snapshot.codes[item]: item for item in anchors.tolist()}
    if unknown := [shown(code) for code in positions if code not in numbers]:
        raise SpecError(f"{KEY}: Only an anchor can have a position, and no rule includes {listed(unknown)}.", KEY)
    if lacking := [shown(code) for code in numbers if code not in positions]:
        raise SpecError(f"{KEY}: Give a position for {listed(lacking)} too.", KEY)
    return {numbers[code]: position - 1 for code, position in positions.items()}


def _check(
    spec: BlueprintSpec, snapshot: Snapshot, groups: list[dict[int, int]], span: Span, is_divisible: bool
) -> None:
    taken = {column for group in groups for column in group.values()}
    free = sorted(set(range(span.start, span.end)) - taken)
    for group in groups:
        codes, first, last = listed([snapshot.codes[item] for item in group]), min(group.values()), max(group.values())
        fault = ""
        if first < span.start or last >= span.end:
            fault = f"The position of {codes} must be from {span.start + 1} to {span.end}."
        elif last - first >= len(group):
            fault = f"The items {codes} share a stimulus or a set, so their positions must follow one another."
        elif not is_divisible and free and free[0] < first and (last < free[-1] or spec.min_length):
            fault = (
                f"The position of {codes} could fall among the items of a stimulus or a set. Put the anchors at the "
                f"start of the {'section' if spec.sections else 'form'}, from position {span.start + 1}."
            )
        if fault:
            raise SpecError(f"{KEY}: {fault}", KEY)
