"""Allocates the items to slots, by category where counts are tight, and each slot's items to its cells."""

import numpy as np

from assembly.engine.linear_code.code import MOST_CHOICES
from assembly.engine.problem import Floats, Ints, Problem, are_counts
from assembly.engine.search.clusters import clusters_of
from assembly.engine.search.strata import strata_of

# Every item weighs at least this much of an even share when slots are cut, so that none gathers too many.
LEAST_WEIGHT = 0.1
# The log of an item's likely use falls by so much at the usual distance from its slot's mean, and if it has enemies.
UNTYPICAL, ENEMIES = 0.5, 0.5


def slot_layouts(problem: Problem, shares: Floats, curves: Floats, rng: np.random.Generator) -> list[list[Ints]]:
    """One or two ways to fill the slots. A slot keeps to one stratum, so that every form has the same counts of those.

    Within it, a slot gets items with similar curves. A codeword's sums then vary little, and few choices correct them.
    If there are smaller categories, the second way gives them slots of their own, whose items are then less alike.
    """
    strata, places = strata_of(problem, shares), problem.length - len(problem.anchors)
    free = rng.permutation(np.flatnonzero(problem.usable & ~problem.is_anchor)).astype(np.int32)
    counts = strata.least.copy()
    for _ in range(places - counts.sum()):
        counts[np.where(counts < strata.most, strata.mean - counts, -np.inf).argmax()] += 1
    weights = np.maximum(shares[: problem.items], LEAST_WEIGHT * places / len(free))
    whole = [(free[strata.of_item[free] == stratum], int(counts[stratum])) for stratum in np.flatnonzero(counts)]
    divided = [part for stratum in whole for part in _categories(problem, *stratum)]
    layouts = (
        [slot for items, count in parts for slot in clusters_of(items, count, curves, weights)]
        for parts in [whole, divided][: 1 + (len(divided) > len(whole))]
    )
    return [[slots[slot] for slot in rng.permutation(places)] for slots in layouts if len(slots) == places]


def _categories(problem: Problem, items: Ints, count: int) -> list[tuple[Ints, int]]:
    """Items, and the slots that they get. A smaller category within the stratum gets whole slots for its least."""
    rows, depth = problem.rows, max(1, len(items) // count)
    parts: list[tuple[Ints, int]] = []
    inside = rows.weights[:, items].sum(axis=1)
    is_within = are_counts(rows.weights) & (inside < len(items))
    is_within &= (rows.lower > 0) & (inside == rows.weights[:, problem.usable & ~problem.is_anchor].sum(axis=1))
    for row in np.flatnonzero(is_within):
        members = items[rows.weights[row, items] > 0]
        if whole := min(int(np.ceil(rows.lower[row])), len(members) // depth, count - 1):
            parts.append((members[: whole * depth], whole))
            items, count = items[~np.isin(items, members[: whole * depth])], count - whole
    return [*parts, (items, count)]


def allocate_cells(
    problem: Problem, slots: list[Ints], shares: Floats, curves: Floats, modulus: int, rng: np.random.Generator
) -> Ints:
    """Each cell is in the same share of the codewords, so the likely use of its items should add up to that.

    An item that has a cell to itself cannot be avoided. So those go to items that are wanted, are typical of their
    slot, and have no enemies.
    """
    cells = np.full((len(slots), modulus, MOST_CHOICES), -1, dtype=np.int32)
    has_enemies = np.isin(np.arange(problem.items), [item for group in problem.enemies for item in group])
    for slot, items in zip(cells, slots, strict=True):
        own = shares[items] + 1e-4
        distances = np.linalg.norm(curves[items] - own @ curves[items] / max(own.sum(), 1e-9), axis=1)
        distances /= max(own @ distances, 1e-9) / max(own.sum(), 1e-9)
        uses = own * np.exp(-UNTYPICAL * distances - ENEMIES * has_enemies[items])
        loads, sizes, symbols = np.zeros(modulus), np.zeros(modulus, dtype=int), rng.permutation(modulus)
        for place in np.argsort(-uses, kind="stable")[: slot.size]:
            cell = np.where(sizes < MOST_CHOICES, loads, np.inf).argmin()
            slot[symbols[cell], sizes[cell]] = items[place]
            loads[cell], sizes[cell] = loads[cell] + uses[place], sizes[cell] + 1
    return cells
