"""What stands at the same positions in every form of a pool: its sections, and its anchors if they are fixed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Forms, Ints
from assembly.snapshot import Snapshot

# To follow "Form 3".
MISPLACED = "has an anchor that is not at its fixed position"


class Span(NamedTuple):
    """A section, or a whole form that has none. Columns are positions from 0, with the pretest items counted."""

    start: int
    end: int
    field_test: int


def spans_of(spec: BlueprintSpec) -> Iterator[Span]:
    start = 0
    for section in spec.sections:
        yield Span(start, start := start + section.length + (section.field_test or 0), section.field_test or 0)
    if not spec.sections:
        yield Span(0, spec.full_length, spec.field_test_count or 0)


class Positions:
    """For a blueprint that a run has settled. In any other, no anchor is fixed yet."""

    def __init__(self, spec: BlueprintSpec, snapshot: Snapshot) -> None:
        stated = dict(spec.anchor_positions) if isinstance(spec.anchor_positions, tuple) else {}
        pairs = sorted((stated[code] - 1, item) for item, code in enumerate(snapshot.codes) if code in stated)
        self.columns, self.anchors = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
        # The last place is for the end of a short form.
        self.is_fixed = np.isin(np.arange(len(snapshot.in_full) + 1), self.anchors)
        self.spans = list(spans_of(spec))

    def free_columns(self, span: Span) -> Ints:
        return np.setdiff1d(np.arange(span.start, span.end, dtype=np.int32), self.columns)

    def placed(self, forms: Forms) -> Forms:
        """Whole forms with their anchors in position, and the other items in the order that they had."""
        if not len(self.anchors):
            return forms
        placed, free = np.empty_like(forms), np.setdiff1d(np.arange(forms.shape[1]), self.columns)
        placed[:, self.columns], placed[:, free] = self.anchors, self._anchors_last(forms)[:, : len(free)]
        # A form that lacks an anchor stays as it is, for the check to find.
        return np.where(self.is_fixed[forms].sum(axis=1, keepdims=True) == len(self.anchors), placed, forms)

    def movable(self, forms: Forms) -> Forms:
        """Without the fixed anchors. The last of the other items is repeated in their place."""
        if not len(self.anchors):
            return forms
        last = np.maximum((~self.is_fixed[forms]).sum(axis=1, keepdims=True) - 1, 0)
        return np.take_along_axis(self._anchors_last(forms), np.minimum(np.arange(forms.shape[1]), last), axis=1)

    def misplaced(self, forms: Forms) -> Ints:
        """The rows of whole forms in which an anchor is not in position."""
        if self.columns.max(initial=0) >= forms.shape[1]:
            return np.arange(len(forms), dtype=np.int32)
        return np.flatnonzero((forms[:, self.columns] != self.anchors).any(axis=1)).astype(np.int32)

    def _anchors_last(self, forms: Forms) -> Forms:
        return np.take_along_axis(forms, np.argsort(self.is_fixed[forms], axis=1, kind="stable"), axis=1)
