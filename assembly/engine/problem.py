"""The one description of an assembly problem that every method, and the verifier, reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
# One row for each form, holding item numbers. Where lengths may differ, -1 fills up the end of a shorter form.
Forms = NDArray[np.int32]

# Sums in another order differ in their last bits. A bound holds to within this share of max(1, |bound|).
TOLERANCE = 1e-9
# The search counts shared items in ten bits.
LONGEST_FORM = 1024


class EngineError(ValueError):
    """A problem, method or parameter that cannot be used. The message says what to change."""


def no_forms(length: int) -> Forms:
    """An empty table of forms of this length."""
    return np.empty((0, length), dtype=np.int32)


def padded_forms(given: ArrayLike, items: int) -> Forms:
    """Forms of any width, with -1 in a place that holds none of these items. Kernels check no index, so this does."""
    forms = np.ascontiguousarray(given, dtype=np.int32)
    if forms.ndim != 2 or forms.min(initial=0) < -1 or forms.max(initial=-1) >= items:
        raise EngineError("Earlier forms must be a table of item numbers, filled up with -1.")
    return forms


def padded(forms: Forms, length: int) -> Forms:
    """Filled up with -1 to this length."""
    missing = length - forms.shape[1]
    return np.pad(forms, [(0, 0), (0, missing)], constant_values=-1) if missing else forms


def by_length(forms: NDArray[Any]) -> Iterator[tuple[NDArray[np.intp], NDArray[Any]]]:
    """For each length: the rows of the forms that have it, and those forms without the -1 at their ends."""
    if not forms.size or forms[:, -1].min() >= 0:
        yield np.arange(len(forms)), forms
        return
    lengths = forms.shape[1] - np.logical_and.accumulate(forms[:, ::-1] == -1, axis=1).sum(axis=1)
    for length in np.unique(lengths).tolist():
        rows = np.flatnonzero(lengths == length)
        yield rows, forms[rows, :length]


def are_counts(weights: Floats) -> NDArray[np.bool_]:
    """For each row, whether it only counts some of the columns."""
    return np.asarray(np.isin(weights, (0, 1)).all(axis=1))


class Rows:
    """Linear rules: over the chosen columns, each row of `weights` sums to between `lower` and `upper`.

    Args:
        weights: One row for each rule, and one column for each item (or, in `Stimuli`, each stimulus).
        lower: A bound for each row, or one for all; minus infinity for none.
        upper: Likewise; infinity for none.
        names: What a breach calls each row.
    """

    def __init__(
        self, weights: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, names: Sequence[str] = ()
    ) -> None:
        self.weights: Floats = np.array(weights, dtype=np.float64, ndmin=2, order="C")
        if self.weights.ndim != 2 or not np.isfinite(self.weights).all():
            raise EngineError("The weights must be a table of finite numbers, with one column for each item.")
        self.lower = self._bounds(lower)
        self.upper = self._bounds(upper)
        self.names = tuple(names) or tuple(f"row {row}" for row in range(len(self)))
        if len(self.names) != len(self):
            raise EngineError(f"There are {len(self)} rows but {len(self.names)} names.")

    def _bounds(self, given: ArrayLike) -> Floats:
        bounds = np.asarray(given, dtype=np.float64)
        if bounds.shape not in ((), (len(self),)) or np.isnan(bounds).any():
            raise EngineError(f"Give one bound for each of the {len(self)} rows; use infinity for none.")
        return np.broadcast_to(bounds, len(self)).copy()

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True, eq=False)
class Stimuli:
    """Sets of items. A form holds a stimulus exactly when it holds at least one of its items."""

    # For each item, the number of its stimulus, or -1.
    of_item: Ints
    # For each stimulus, how many of its items a form that holds it takes.
    min_items: Ints
    max_items: Ints
    # One column for each stimulus.
    rows: Rows
    # What a breach calls each stimulus.
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        count = self.rows.weights.shape[1]
        object.__setattr__(self, "of_item", np.array(self.of_item, dtype=np.int32))
        object.__setattr__(self, "min_items", np.broadcast_to(np.maximum(self.min_items, 1), count).astype(np.int32))
        object.__setattr__(self, "max_items", np.broadcast_to(self.max_items, count).astype(np.int32))
        object.__setattr__(self, "names", tuple(self.names) or tuple(str(number) for number in range(count)))
        if ((self.of_item < -1) | (self.of_item >= count)).any():
            raise EngineError(f"Stimuli are numbered from 0 to {count - 1}; use -1 for an item that has none.")

    def __len__(self) -> int:
        return len(self.min_items)


@dataclass(frozen=True, eq=False)
class Likeness:
    """Rows in which forms should agree. Their gap is the largest difference between two forms in any row."""

    weights: Floats
    # For each row: 0 if a difference counts as it is, or else what it counts for when one form has twice another.
    relative: Floats
    # For each row, a level that forms should not sink below just to be alike.
    floors: Floats

    def gap(self, sums: Floats) -> Any:
        """`sums` has forms on its first axis and rows on its last. Axes between those give as many gaps."""
        least, difference = sums.min(axis=0), np.ptp(sums, axis=0)
        shares = self.relative * difference / np.maximum(least, TOLERANCE)
        return np.where(self.relative > 0, shares, difference).max(axis=-1, initial=0)


@dataclass(frozen=True, eq=False)
class Objective:
    """What makes one valid pool better than another of its size.

    "maximin" raises the least sum that a form has in a row of `weights`, "minimax" lowers the largest distance of such
    a sum from its row's target, and "alike" lowers the gap of `likeness`.
    """

    kind: str
    weights: Floats
    targets: Floats
    likeness: Likeness | None = None
    # With the first two kinds: the gap of `likeness` is brought within this first, or as near to it as can be.
    largest_gap: float = 0.0


@dataclass(frozen=True, eq=False)
class Problem:
    """The rules for each form and for the pool. Items are numbered from 0, as the columns of `rows`."""

    # Items in a form, and items that two forms may share.
    length: int
    max_overlap: int
    # Information, expected score, counts and sums.
    rows: Rows
    # The largest share of the pool's forms that an item, other than an anchor, may be in.
    max_exposure: float | None = None
    # In every form, and counted toward overlap.
    anchors: Sequence[int] = ()
    # In no form.
    excluded: Sequence[int] = ()
    # Groups of which a form holds at most one item.
    enemies: Sequence[Sequence[int]] = ()
    # Groups of which a form holds every item or none.
    bundles: Sequence[Sequence[int]] = ()
    stimuli: Stimuli | None = None
    # Forms of other pools that the overlap limit also holds against. Any width; -1 fills a place with no item here.
    earlier: Forms = field(default_factory=lambda: no_forms(1))
    # What a breach calls each item.
    item_names: Sequence[str] = ()
    # With this, `length` is the most items in a form.
    min_length: int | None = field(default=None, kw_only=True)
    # The forms that each item, anchors apart, is in. The least is one number for every usable item, or one for each.
    min_uses: Any = field(default=0, kw_only=True)
    max_uses: int | None = field(default=None, kw_only=True)
    # The stimuli that two of the pool's forms may share.
    max_shared_stimuli: int | None = field(default=None, kw_only=True)
    objective: Objective | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.length, int | np.integer) or not 1 <= self.length <= LONGEST_FORM:
            raise EngineError(f"The length must be a whole number from 1 to {LONGEST_FORM}.")
        if not isinstance(self.max_overlap, int | np.integer) or self.max_overlap < 0:
            raise EngineError("The overlap limit must be a whole number, at least 0.")
        if self.max_exposure is not None and not 0 < self.max_exposure <= 1:
            raise EngineError("The exposure cap must be above 0 and at most 1.")
        for name in ("anchors", "excluded"):
            object.__setattr__(self, name, self._item_set(getattr(self, name)))
        for name in ("enemies", "bundles"):
            groups = dict.fromkeys(self._item_set(group) for group in getattr(self, name))
            object.__setattr__(self, name, tuple(group for group in groups if len(group) > 1))
        object.__setattr__(self, "earlier", padded_forms(self.earlier, self.items))
        if self.stimuli is not None and self.stimuli.of_item.shape != (self.items,):
            raise EngineError(f"Give a stimulus number, or -1, for each of the {self.items} items.")
        object.__setattr__(self, "item_names", tuple(self.item_names) or tuple(map(str, range(self.items))))
        if len(self.item_names) != self.items:
            raise EngineError(f"There are {self.items} items but {len(self.item_names)} names.")
        self._settle_pool_limits()

    def _settle_pool_limits(self) -> None:
        if self.min_length is not None and not 1 <= self.min_length <= self.length:
            raise EngineError("The least length must be from 1 to the length.")
        if self.min_length == self.length:
            object.__setattr__(self, "min_length", None)
        if self.stimuli is None:
            object.__setattr__(self, "max_shared_stimuli", None)
        if np.shape(self.min_uses) not in ((), (self.items,)):
            raise EngineError(f"Give the least uses as one number, or one for each of the {self.items} items.")
        due = self.min_uses * self.usable if np.ndim(self.min_uses) == 0 else self.min_uses
        object.__setattr__(self, "min_uses", np.where(self.is_anchor, 0, due).astype(np.int64))

    def _item_set(self, items: Sequence[int]) -> tuple[int, ...]:
        numbers = tuple(sorted({int(item) for item in items}))
        if numbers and not 0 <= numbers[0] <= numbers[-1] < self.items:
            raise EngineError(f"Items are numbered from 0 to {self.items - 1}.")
        return numbers

    @property
    def items(self) -> int:
        """How many there are, excluded ones too."""
        return self.rows.weights.shape[1]

    @property
    def shortest(self) -> int:
        return self.min_length or self.length

    @property
    def needs_exact_size(self) -> bool:
        """Whether fewer forms than were asked for would be no answer."""
        return self.objective is not None or bool(self.min_uses.any())

    @property
    def overlap_limit(self) -> int:
        """A pool never holds one form twice, however loose `max_overlap` is."""
        return min(self.max_overlap, self.length - 1)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """For each item, whether it is not excluded."""
        return ~np.isin(np.arange(self.items), self.excluded)

    @cached_property
    def is_anchor(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(self.items), self.anchors)
