"""Allocates the items to slots, by category where counts are tight, and each slot's items to its cells."""

import numpy as np

from assembly.engine.linear_code.code import MOST_CHOICES
from assembly.engine.problem import Floats, Ints, Problem, are_counts
from assembly.engine.search.strata import strata_of


def allocate_slots(problem: Problem, shares: Floats, rng: np.random.Generator) -> list[Ints]:
    """Each slot's items. A slot keeps to one stratum, so that every form has the same counts of those."""
    strata, places = strata_of(problem, shares), problem.length - len(problem.anchors)
    free = rng.permutation(np.flatnonzero(problem.usable & ~problem.is_anchor)).astype(np.int32)
    counts = strata.least.copy()
    for _ in range(places - counts.sum()):
        counts[np.where(counts < strata.most, strata.mean - counts, -np.inf).argmax()] += 1
    slots: list[Ints] = []
    for stratum in np.flatnonzero(counts):
        slots += _divide(problem, free[strata.of_item[free] == stratum], int(counts[stratum]))
    return [slots[slot] for slot in rng.permutation(len(slots))]


def _divide(problem: Problem, items: Ints, count: int) -> list[Ints]:
    """A smaller category within the stratum gets whole slots for its least."""
    rows, depth = problem.rows, max(1, len(items) // count)
    slots: list[Ints] = []
    inside = rows.weights[:, items].sum(axis=1)
    is_within = are_counts(rows.weights) & (inside < len(items))
    is_within &= (rows.lower > 0) & (inside == rows.weights[:, problem.usable & ~problem.is_anchor].sum(axis=1))
    for row in np.flatnonzero(is_within):
        members = items[rows.weights[row, items] > 0]
        whole = min(int(np.ceil(rows.lower[row])), len(members) // depth, count - len(slots) - 1)
        slots += list(members[: whole * depth].reshape(whole, depth))
        items = items[~np.isin(items, members[: whole * depth])]
    return [*slots, *np.array_split(items, count - len(slots))]


def allocate_cells(problem: Problem, slots: list[Ints], shares: Floats, modulus: int, rng: np.random.Generator) -> Ints:
    """An item that has a cell to itself cannot be avoided, so those go to items that are wanted and have no enemies."""
    cells = np.full((len(slots), modulus, MOST_CHOICES), -1, dtype=np.int32)
    has_enemies = np.isin(np.arange(problem.items), [item for group in problem.enemies for item in group])
    for slot, items in zip(cells, slots, strict=True):
        items = items[np.argsort(-shares[items], kind="stable")][: slot.size]
        items = items[np.argsort(has_enemies[items], kind="stable")]
        alone = max(0, min(len(items), 2 * modulus - len(items)))
        symbols, rest = rng.permutation(modulus), np.arange(len(items) - alone)
        slot[symbols[:alone], 0] = items[:alone]
        if len(rest):
            slot[symbols[alone + rest % (modulus - alone)], rest // (modulus - alone)] = rng.permutation(items[alone:])
    return cells
