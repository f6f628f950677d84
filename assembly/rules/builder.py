"""What a rule compiles to: the pieces of the engine's `Problem`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from assembly.engine.problem import Floats, Forms, Ints, Problem, Rows, Stimuli, no_forms
from assembly.rules.fields import SpecError
from assembly.snapshot import Snapshot

# The engine holds its rows as one dense table of 8-byte numbers.
MAX_WEIGHTS = 50_000_000


class Source(Protocol):
    """The part of a requirement that its rows are made from."""

    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def members(self) -> Ints: ...
    @property
    def on_stimuli(self) -> bool: ...


class Row(NamedTuple):
    source: Source
    name: str
    columns: Ints
    weights: Floats | float
    lower: float
    upper: float


class ProblemBuilder:
    def __init__(self, snapshot: Snapshot, length: int, min_length: int | None = None) -> None:
        """With `min_length`, `length` is the most items in a form, and no row may assume that many."""
        self.snapshot = snapshot
        self.length = length
        self.min_length = min_length
        self._item_rows: list[Row] = []
        self._stimulus_rows: list[Row] = []
        self._anchors: list[int] = []
        self._excluded = np.zeros(len(snapshot), dtype=bool)
        self._enemies: list[list[int]] = []
        self._bundles: list[Ints] = []
        self._has_stimuli = False
        sizes = np.bincount(snapshot.stimulus_of[snapshot.stimulus_of >= 0], minlength=len(snapshot.stimulus_codes))
        self._fewest, self._most = np.ones(len(sizes), dtype=np.int32), np.minimum(sizes, length).astype(np.int32)

    def fills_form(self, requirement: Source) -> bool:
        """Whether every form holds exactly `length` of the members."""
        return self.min_length is None and not requirement.on_stimuli and len(requirement.members) == len(self.snapshot)

    def add_row(
        self,
        requirement: Source,
        weights: Floats | float,
        lower: float | None,
        upper: float | None,
        *,
        members: Ints | None = None,
        detail: str = "",
    ) -> None:
        """The `weights` of the members that a form holds sum to from `lower` to `upper`; None leaves a side open."""
        # With no stimuli such a row has no columns, and the engine takes no empty set of stimuli.
        on_stimuli = requirement.on_stimuli and bool(self.snapshot.stimulus_codes)
        self._has_stimuli |= on_stimuli
        (self._stimulus_rows if on_stimuli else self._item_rows).append(
            Row(
                requirement,
                f"{requirement.label}, {detail}" if detail else requirement.label,
                requirement.members if members is None else members,
                weights,
                -np.inf if lower is None else lower,
                np.inf if upper is None else upper,
            )
        )

    def add_anchors(self, items: Ints) -> None:
        self._anchors += items.tolist()

    def exclude(self, items: Ints) -> None:
        self._excluded[items] = True

    def add_enemies(self, items: Ints) -> None:
        self._enemies.append(items.tolist())

    def add_bundle(self, items: Ints) -> None:
        """A form holds all of these, or none."""
        self._bundles.append(items)

    def limit_items_taken(self, stimuli: Ints, fewest: float | None, most: float | None) -> None:
        """From each of these stimuli that it holds, a form takes from `fewest` to `most` items."""
        self._has_stimuli |= bool(len(stimuli))
        if fewest is not None:
            self._fewest[stimuli] = np.maximum(self._fewest[stimuli], fewest)
        if most is not None:
            self._most[stimuli] = np.minimum(self._most[stimuli], most)

    def model_stimuli(self) -> None:
        """Gives the problem its stimuli, even if no rule is about them."""
        self._has_stimuli = bool(self.snapshot.stimulus_codes)

    def problem(self, *, max_overlap: int, max_exposure: float | None, earlier: Forms | None, **limits: Any) -> Problem:
        """`limits` are further fields of `Problem`."""
        snapshot, excluded, stimuli = self.snapshot, self._excluded.copy(), None
        if self._has_stimuli:
            fewest, most = self._fewest, self._most
            excluded |= np.isin(snapshot.stimulus_of, np.flatnonzero(fewest > most))
            rows = _dense(self._stimulus_rows, len(fewest))
            stimuli = Stimuli(snapshot.stimulus_of, fewest, np.maximum(fewest, most), rows, snapshot.stimulus_codes)
        bundles = _merged(self._bundles)
        for bundle in bundles:
            excluded[bundle] = excluded[bundle].any()
        return Problem(
            length=self.length,
            max_overlap=max_overlap,
            rows=_dense(self._item_rows, len(snapshot)),
            max_exposure=max_exposure,
            anchors=self._anchors,
            excluded=np.flatnonzero(excluded).tolist(),
            enemies=self._enemies,
            bundles=bundles,
            stimuli=stimuli,
            earlier=no_forms(1) if earlier is None else earlier,
            item_names=snapshot.codes,
            min_length=self.min_length,
            **limits,
        )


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


def _merged(groups: Sequence[Ints]) -> list[list[int]]:
    """All-or-none sets that share an item stand or fall together, so they become one."""
    set_of: dict[int, set[int]] = {}
    for group in groups:
        joined = set(group.tolist())
        joined = joined.union(*{id(set_of[item]): set_of[item] for item in joined if item in set_of}.values())
        set_of.update(dict.fromkeys(joined, joined))
    return [sorted(joined) for joined in {id(joined): joined for joined in set_of.values()}.values()]
