"""A `Problem` laid out for the kernels that move units between forms. A unit is an item, or a bundle of them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import SLACK
from assembly.engine.presolve import merged_bundles
from assembly.engine.problem import Floats, Forms, Ints, Problem, are_counts
from assembly.engine.programs.pool import most_uses

# Each unit's nearest others: so many that count toward the same rules, and as many of any sort.
NEIGHBOURS = 12
# They are looked for among this many units at a time, since the cost is the square of that.
BLOCK = 2500


@by_reference
class Lists(NamedTuple):
    """The entries of list n run from starts[n] to starts[n + 1]."""

    starts: Ints
    keys: Ints
    weights: Floats


@by_reference
class Layout(NamedTuple):
    size: Ints
    min_uses: Ints
    max_uses: int
    # A line for each unit: the `aims` rows that the objective reads, then bounds that touch most items.
    dense: Floats
    aims: int
    # For each unit, its entries in the other rows. Those of the stimuli come first, and count the items taken.
    sparse: Lists
    # Of the dense rows, then the others: what the items that are in every form add, the bounds, and 1 over a swap.
    base: Floats
    lower: Floats
    upper: Floats
    scale: Floats
    stimuli: int
    # For each stimulus, its entries in rows on stimuli, and its units.
    stimulus_rows: Lists
    stimulus_units: Lists
    # That of each unit's first item, or -1.
    stimulus_of: Ints
    # Beyond the items that are in every form; -1 where pairs need no watching.
    max_overlap: int
    max_shared_stimuli: int
    # Whether two short forms could be the same within the overlap limit.
    may_repeat: bool
    may_resize: bool
    neighbours: Ints


class Units(NamedTuple):
    # For each item, its unit; -1 if it is in every form, or in none.
    of_item: Ints
    in_every_form: NDArray[np.bool_]
    total: int

    def summed(self, weights: Floats) -> Floats:
        """From a column for each item to a line for each unit."""
        sums, moving = np.zeros((self.total, len(weights))), self.of_item >= 0
        np.add.at(sums, self.of_item[moving], weights.T[moving])
        return sums

    def forms(self, members: Ints, counts: Ints, length: int) -> Forms:
        forms = np.full((len(counts), length), -1, dtype=np.int32)
        for form, (units, count) in enumerate(zip(members, counts, strict=True)):
            held = np.zeros(self.total + 1, dtype=bool)
            held[units[:count]] = True
            items = np.flatnonzero(held[self.of_item] | self.in_every_form)
            forms[form, : len(items)] = items
        return forms

    def held_by(self, form: NDArray[np.integer]) -> Ints:
        return np.setdiff1d(self.of_item[form[form >= 0]], [-1])


def units_of(problem: Problem) -> Units:
    leader, fixed, usable = np.arange(problem.items), problem.is_anchor.copy(), problem.usable.copy()
    for bundle in merged_bundles(problem):
        leader[bundle], fixed[bundle], usable[bundle] = bundle[0], fixed[bundle].any(), usable[bundle].all()
    of_item, moving = np.full(problem.items, -1, dtype=np.int32), usable & ~fixed
    leaders, of_item[moving] = np.unique(leader[moving], return_inverse=True)
    return Units(of_item, fixed, len(leaders))


class _SparseRows:
    """Rows as (row, item, weight) entries, since there may be one for each form of an earlier pool."""

    def __init__(self) -> None:
        self.entries: list[tuple[NDArray[np.intp], NDArray[np.intp], Floats]] = []
        self.bounds: list[Floats] = []
        self.count = 0

    def add(self, rows: np.ndarray, items: np.ndarray, weights: Floats | float, *bounds: np.ndarray | float) -> None:
        """`bounds` are the lower, the upper and the scale. At least one of them has a value for each row."""
        self.entries.append((rows + self.count, items, np.broadcast_to(weights, len(items))))
        self.bounds.append(np.array(np.broadcast_arrays(*bounds), dtype=np.float64))
        self.count += self.bounds[-1].shape[1]


def lay_out(problem: Problem, units: Units, forms: int, aims: Floats, aim_units: Floats) -> Layout:
    """`aims` are the objective's rows, and `aim_units` what counts as a difference of 1 in each."""
    weights, stimuli = problem.rows.weights, problem.stimuli
    is_count = are_counts(weights)
    spread = weights[:, problem.usable].std(axis=1)
    scale = 1 / np.where(is_count | (spread == 0), 1, spread)
    is_dense = ~is_count & (2 * np.count_nonzero(weights, axis=1) > problem.items)
    bounds = np.array([problem.rows.lower, problem.rows.upper, scale])

    rows, every_item = _SparseRows(), np.arange(problem.items)
    of_item = np.full(problem.items, -1, dtype=np.int32) if stimuli is None else stimuli.of_item
    stimulus_weights = np.zeros((0, 0)) if stimuli is None else stimuli.rows.weights
    if stimuli is not None:
        rows.add(of_item[of_item >= 0], every_item[of_item >= 0], 1, stimuli.min_items, stimuli.max_items, 1)
        swap = np.abs(stimulus_weights).sum(axis=1) / np.count_nonzero(stimulus_weights, axis=1).clip(1)
        swap[swap == 0] = 1
        rows.add(every_item[:0], every_item[:0], 1, stimuli.rows.lower, stimuli.rows.upper, 1 / swap)
    rows.add(0 * every_item, every_item, 1, np.array([problem.shortest]), problem.length, 1)
    in_row, in_column = np.nonzero(weights[~is_dense])
    rows.add(in_row, in_column, weights[~is_dense][in_row, in_column], *bounds[:, ~is_dense])
    sizes = [len(group) for group in problem.enemies]
    enemies = np.array([item for group in problem.enemies for item in group], dtype=np.intp)
    rows.add(np.repeat(np.arange(len(sizes)), sizes), enemies, 1, np.zeros(len(sizes)), 1, 1)
    earlier = binding_earlier(problem)
    rows.add(np.nonzero(earlier >= 0)[0], earlier[earlier >= 0], 1, np.zeros(len(earlier)), problem.overlap_limit, 1)

    dense = np.vstack([aims, weights[is_dense]])
    row, item, weight = (np.concatenate(part) for part in zip(*rows.entries, strict=True))
    base = np.append(dense @ units.in_every_form, np.bincount(row, weight * units.in_every_form[item], rows.count))
    moving, count = units.of_item[item] >= 0, stimulus_weights.shape[1]
    on_stimuli = np.nonzero(stimulus_weights)
    base[len(dense) + count :][: len(stimulus_weights)] = stimulus_weights @ (base[len(dense) :][:count] > 0)
    free = np.tile([[-np.inf], [np.inf], [1.0]], len(aims))
    lower, upper, scale = np.hstack([free, bounds[:, is_dense], *rows.bounds])

    first_item = np.unique(units.of_item, return_index=True)[1][-units.total :] if units.total else every_item[:0]
    stimulus_of, fixed = of_item[first_item], int(units.in_every_form.sum())
    on_one = np.flatnonzero(stimulus_of >= 0)
    sparse = _lists(units.of_item[item[moving]], len(dense) + row[moving], weight[moving], units.total)
    least = np.zeros(units.total + 1, dtype=np.int32)
    np.maximum.at(least, units.of_item, problem.min_uses)
    size = np.bincount(units.of_item + 1, minlength=units.total + 1)[1:].astype(np.int32)
    max_uses, unit_rows = most_uses(problem, forms), units.summed(dense)
    distances = unit_rows * np.append(1 / aim_units, scale[len(aims) : len(dense)] * (not len(aims)))
    return Layout(
        size=size,
        min_uses=least[:-1].copy(),
        max_uses=max_uses,
        dense=unit_rows,
        aims=len(aims),
        sparse=sparse,
        base=base,
        lower=lower - SLACK * np.maximum(1, np.abs(lower)),
        upper=upper + SLACK * np.maximum(1, np.abs(upper)),
        scale=scale,
        stimuli=count,
        stimulus_rows=_lists(on_stimuli[1], len(dense) + count + on_stimuli[0], stimulus_weights[on_stimuli], count),
        stimulus_units=_lists(stimulus_of[on_one], on_one, np.ones(len(on_one)), count),
        stimulus_of=stimulus_of,
        max_overlap=problem.overlap_limit - fixed if max_uses > 1 else -1,
        max_shared_stimuli=-1 if problem.max_shared_stimuli is None else problem.max_shared_stimuli,
        may_repeat=problem.overlap_limit >= problem.shortest,
        may_resize=problem.min_length is not None or bool((size > 1).any()),
        neighbours=_neighbours(distances, units.summed(weights[is_count]), stimulus_of),
    )


def binding_earlier(problem: Problem) -> Forms:
    """The earlier forms that hold enough usable items to matter."""
    earlier = np.where(np.append(problem.usable, False)[problem.earlier], problem.earlier, -1)
    return earlier[(earlier >= 0).sum(axis=1) > problem.overlap_limit]


def _lists(owners: np.ndarray, keys: np.ndarray, weights: Floats, count: int) -> Lists:
    """Entries with the same owner and key are added up."""
    span = int(keys.max(initial=0)) + 1
    pairs, pair_of = np.unique(owners.astype(np.int64) * span + keys, return_inverse=True)
    starts = np.searchsorted(pairs, np.arange(count + 1) * span)
    summed = np.bincount(pair_of, weights, len(pairs)).astype(np.float64)
    return Lists(starts.astype(np.int32), (pairs % span).astype(np.int32), summed)


def _neighbours(points: Floats, counted: Floats, stimulus_of: Ints) -> Ints:
    """For each unit, the nearest of those that count toward the same rules, then the nearest of any."""
    count, wanted = len(points), NEIGHBOURS
    rng = np.random.default_rng(0)
    sorts = np.unique(counted @ rng.random(counted.shape[1]) + stimulus_of, return_inverse=True)[1]
    # Ties, as where there is nothing to be near in, are broken at random.
    points = np.hstack([points, 1e-3 * (points.std() if points.any() else 1) * rng.random((count, 1))])
    found = np.empty((count, 2 * wanted), dtype=np.int32)
    for block in np.array_split(np.lexsort((points.sum(axis=1), sorts)), -(-count // BLOCK) or 1):
        squares = (points[block] ** 2).sum(axis=1)
        distances = squares[:, None] + squares - 2 * points[block] @ points[block].T
        far = 2 * distances.max(initial=0) + 1
        np.fill_diagonal(distances, 3 * far)
        for half, penalty in enumerate((far * (sorts[block, None] != sorts[block]), 0) if len(block) else ()):
            nearest = np.argpartition(distances + penalty, min(wanted, len(block) - 1), axis=1)
            found[block, half * wanted : (half + 1) * wanted] = block[nearest[:, np.arange(wanted) % len(block)]]
    return found
