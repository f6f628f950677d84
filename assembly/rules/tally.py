"""What each of many forms holds of a rule's groups. A kind works out a form's value from this alone."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.form_sums import FormSums
from assembly.engine.problem import TOLERANCE, Floats, Forms
from assembly.rules.requirement import Requirement
from assembly.snapshot import Snapshot

Array = NDArray[Any]

# Up to this many groups, a pass over the forms for each is quicker than sorting members into their groups.
MOST_GROUPS_PASSED = 8
# A rule with more groups, such as enemies, is mostly zeros as a table. The second limit bounds the memory.
MOST_TABLE_GROUPS, MOST_TABLE_ROWS = 64, 512


class Value(NamedTuple):
    """For each cell of a tally, the value and its limits. A value of NaN meets none."""

    value: Array
    min: Array | float = -np.inf
    max: Array | float = np.inf

    def met(self) -> NDArray[np.bool_]:
        low, high = (TOLERANCE * np.maximum(1, np.abs(limit)) for limit in (self.min, self.max))
        return (self.value >= self.min - low) & (self.value <= self.max + high)


class Block:
    """Some forms. `items` and `stimuli` have a column for each, and -1 where there is nothing to count."""

    def __init__(self, snapshot: Snapshot, forms: Forms, tables: "Tables | None" = None) -> None:
        self.snapshot, self.forms, self.tables = snapshot, forms, tables

    def __len__(self) -> int:
        return len(self.forms)

    @cached_property
    def items(self) -> Array:
        return np.ascontiguousarray(self.forms.T, dtype=np.intp)

    @cached_property
    def sums(self) -> Floats:
        """Of the `tables`, with a row for each of theirs."""
        return self.tables.sums.of(self.forms).T if self.tables else np.empty((0, len(self)))

    @cached_property
    def stimuli(self) -> tuple[Array, Array]:
        """Each stimulus of a form once, and how many items the form takes from it."""
        held = np.ascontiguousarray(np.sort(self.snapshot.stimulus_of[self.items.T], axis=1).T, dtype=np.intp)
        repeats, taken = held[1:] == held[:-1], np.ones(held.shape)
        for place in reversed(range(len(repeats))):
            taken[place] += repeats[place] * taken[place + 1]
        held[1:][repeats] = -1
        return held, taken


class Groups:
    """A rule's requirements as tables, in which the last item or stimulus, number -1, belongs to none."""

    def __init__(self, requirements: Sequence[Requirement], snapshot: Snapshot) -> None:
        self.requirements = requirements
        self.on_stimuli = requirements[0].on_stimuli
        self.size = np.array([len(group.members) + len(group.missing) for group in requirements])
        self.min = np.array([-np.inf if group.min is None else group.min for group in requirements], dtype=float)
        self.max = np.array([np.inf if group.max is None else group.max for group in requirements], dtype=float)
        members = np.concatenate([group.members for group in requirements])
        values = np.concatenate([group.values for group in requirements])
        # One entry for each member of each group, in order of member, since a rule may have thousands of groups.
        order = np.argsort(members, kind="stable")
        self.member = members[order]
        self.group = np.repeat(np.arange(len(self)), [len(group.members) for group in requirements])[order]
        self.has_values = bool(len(values))
        self.value = values[order] if self.has_values else np.ones(len(members))
        self.entries = np.bincount(members, minlength=len(snapshot.stimulus_codes if self.on_stimuli else snapshot) + 1)
        self.first_entry = np.cumsum(self.entries) - self.entries

    def __len__(self) -> int:
        return len(self.requirements)

    @cached_property
    def tables(self) -> tuple[Floats, Floats]:
        """With a row for each group: 1 for each member, and each member's value."""
        ones, values = np.zeros((2, len(self), len(self.entries)))
        ones[self.group, self.member], values[self.group, self.member] = 1, self.value
        return ones, values


class Tables:
    """The groups of many rules on items, so that one pass over the forms gives all their counts and totals.

    A count is left out where members have values, since few such rules ask for it.
    """

    def __init__(self, rules: Iterable[Groups], places: int) -> None:
        self.rows: dict[tuple[Groups, bool], slice] = {}
        tables, count = [], 0
        for groups in rules:
            if not groups.on_stimuli and count + len(groups) <= MOST_TABLE_ROWS and len(groups) <= MOST_TABLE_GROUPS:
                self.rows[groups, groups.has_values] = slice(count, count := count + len(groups))
                tables.append(groups.tables[groups.has_values][:, :-1])
        self.sums = FormSums(np.vstack(tables) if tables else np.empty((0, 0)), places)


class Tally:
    """Each attribute has one cell for a form and a group, and they combine cell by cell.

    With `held_only`, a group of which a form holds no member may have no cell.
    """

    def __init__(self, groups: Groups, block: Block, *, held_only: bool = False) -> None:
        self._groups, self._block, self._forms = groups, block, len(block)
        self._taken: Array | None = block.stimuli[1] if groups.on_stimuli else None
        self._cells: Array | None = None
        # Cells are a table of groups by forms, or else a list of places in that table.
        self._group: Array = np.arange(len(groups))[:, None]
        if held_only and len(groups) > MOST_GROUPS_PASSED and self._rows(groups.has_values) is None:
            at, entry, cell = self._held
            self._cells, cell = np.unique(cell, return_inverse=True)
            self._held, self._group = (at, entry, cell), self._cells // self._forms
        # The group's members, with those that it is missing, and the rule's limits, infinite on an open side.
        self.size, self.min, self.max = groups.size[self._group], groups.min[self._group], groups.max[self._group]

    @cached_property
    def count(self) -> Array:
        """The members that the form holds."""
        return self._sum()

    @cached_property
    def total(self) -> Array:
        """The sum of their values."""
        return self._sum(of_values=True)

    @cached_property
    def items(self) -> Array:
        """The items that they bring to the form, which for stimuli may be more than `count`."""
        return self._sum(times=self._taken)

    def locate(self, cells: NDArray[np.bool_]) -> tuple[Array, Array]:
        """The group and the form of each marked cell."""
        return np.divmod(np.flatnonzero(cells) if self._cells is None else self._cells[cells], self._forms)

    @property
    def _places(self) -> Array:
        return self._block.stimuli[0] if self._groups.on_stimuli else self._block.items

    @cached_property
    def _held(self) -> tuple[Array, Array, Array]:
        """For each place and each group that it is in: the place, the entry and the cell."""
        at, entry = _entries_held(self._groups, self._places.ravel())
        return at, entry, self._groups.group[entry] * self._forms + at % self._forms

    def _rows(self, of_values: bool) -> slice | None:
        return self._block.tables.rows.get((self._groups, of_values)) if self._block.tables else None

    def _sum(self, *, of_values: bool = False, times: Array | None = None) -> Array:
        groups = self._groups
        if (rows := self._rows(of_values and groups.has_values)) is not None:
            return self._block.sums[rows]
        if len(groups) <= MOST_GROUPS_PASSED:
            terms = (row.take(self._places) for row in groups.tables[of_values])
            return np.array([(term if times is None else term * times).sum(axis=0) for term in terms])
        at, entry, cell = self._held
        weights = groups.value[entry] if of_values else None if times is None else times.ravel()[at]
        if self._cells is not None:
            return np.bincount(cell, weights, len(self._cells))
        return np.bincount(cell, weights, len(groups) * self._forms).reshape(len(groups), self._forms)


def _entries_held(groups: Groups, places: Array) -> tuple[Array, Array]:
    """For each place and each group that its item or stimulus is in: the place, and the entry."""
    at = np.flatnonzero(groups.entries[places])
    first = groups.first_entry[places[at]]
    if groups.entries.max() <= 1:
        return at, first
    counts = groups.entries[places[at]]
    return np.repeat(at, counts), np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
