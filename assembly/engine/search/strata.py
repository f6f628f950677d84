"""Finds the family of counts that binds most, and fills a code's slots so that every codeword meets it."""

import math
from typing import NamedTuple

import numpy as np

from assembly.engine.problem import Floats, Ints, Problem, are_counts

# Slots are filled by category if a random form would meet that family of counts less often than this.
RARE_CHANCE = 0.1
# A category offers this many times the items that its share asks for, since parts never fill slots exactly.
SPARE_ITEMS = 1.15


class Strata(NamedTuple):
    """Counts that share no item. The last stratum holds the items that are in none of them."""

    rows: Ints
    of_item: Ints
    # For each stratum, anchors apart: the least, the most and the average that a form holds.
    least: Ints
    most: Ints
    mean: Floats


def strata_of(problem: Problem, shares: Floats) -> Strata:
    """The counts that a random form most often misses; none if it meets them all often enough."""
    rows, places = problem.rows, problem.length - len(problem.anchors)
    mix = shares[: problem.items] * (problem.usable & ~problem.is_anchor) + 1e-12
    mix *= places / mix.sum()
    fixed = rows.weights[:, problem.is_anchor].sum(axis=1)
    least, most = (
        np.ceil(rows.lower - fixed - 1e-9).clip(0, places),
        np.floor(rows.upper - fixed + 1e-9).clip(0, places),
    )
    counts, means = np.flatnonzero(are_counts(rows.weights)), rows.weights @ mix
    chance = {
        row: binomial_chance(places, means[row] / places, int(least[row]), int(most[row])) for row in counts.tolist()
    }
    # A blueprint states a family's counts one after another, so each run of disjoint ones is a candidate.
    families: list[list[int]] = []
    held = np.ones(problem.items, dtype=bool)
    for row in chance:
        if (held & (members := rows.weights[row] > 0)).any() or not families:
            families.append([])
            held[:] = False
        families[-1].append(row)
        held |= members
    family = min(families, key=lambda family: math.prod(chance[row] for row in family), default=[])
    if math.prod(chance[row] for row in family) > RARE_CHANCE:
        family = []
    of_item = np.vstack([rows.weights[family], np.full(problem.items, 0.5)]).argmax(axis=0).astype(np.int32)
    return Strata(
        np.array(family, dtype=np.int32),
        of_item,
        np.append(least[family], 0).astype(np.int32),
        np.append(most[family], places).astype(np.int32),
        np.bincount(of_item, mix, len(family) + 1).astype(np.float64),
    )


def binomial_chance(places: int, share: float, least: int, most: int) -> float:
    """That a binomial count lies within these."""
    share, counts = min(max(share, 1e-9), 1 - 1e-9), np.arange(places + 1)
    ways = np.append(0, np.cumsum(np.log((places - counts[:-1]) / counts[1:])))
    return float(
        np.exp(ways + counts * math.log(share) + (places - counts) * math.log1p(-share))[least : most + 1].sum()
    )


def fill_slots(strata: Strata, free: Ints, slots: int, depth: int) -> Ints:
    """The `free` items, most wanted first, in a new order: that of the slots' places, and then those left out.

    A stratum gets whole slots for its least. The rest of it is cut into parts, each of which stays in one slot.
    """
    queues = [free[strata.of_item[free] == stratum].tolist() for stratum in range(len(strata.least))]
    filled: list[list[int]] = []
    parts: list[list[int]] = []
    for queue, least, most, mean in zip(queues, strata.least, strata.most, strata.mean, strict=True):
        wanted = min(most * depth, max(least * depth, math.ceil(SPARE_ITEMS * mean * depth)))
        cut = [queue[first : min(first + depth, wanted)] for first in range(0, min(wanted, len(queue)), depth)]
        filled += cut[:least]
        parts += cut[least:]
    parts.sort(key=len)
    filled = [*filled, *([] for _ in range(slots - len(filled)))][:slots]
    for slot in filled:
        while parts and (room := depth - len(slot)):
            # The smallest part that fills the slot wastes least.
            slot += parts.pop(next((at for at, part in enumerate(parts) if len(part) >= room), -1))[:room]
    placed = {item for slot in filled for item in slot}
    rest = [item for item in reversed(free.tolist()) if item not in placed]
    for slot in filled:
        slot += (rest.pop() for _ in range(depth - len(slot)))
    return np.array([*(item for slot in filled for item in slot), *reversed(rest)], dtype=np.int32)
