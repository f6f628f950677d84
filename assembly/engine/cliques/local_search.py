"""Local search for a clique among all the valid forms of a tiny bank.

Two forms clash exactly when both hold some set of limit + 1 items. Each such set has at most one owner in the pool,
so a form's clashes are read from its few sets, and no graph is needed.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import Dice, below, helper, kernel, new_dice, uniform
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Floats, Forms, Ints, Problem

MOST_ENTRIES = 20_000_000
LOOKS_IN_A_TURN = 10_000_000
FREE = -1
SIZE, BEST, CURSOR, LOOKS_SINCE_DELETE = range(4)
# A trade that costs this much more is taken about one time in three.
HEAT = 0.05
SWEEPS_BETWEEN_DELETES = 100


def sets_in_a_form(problem: Problem) -> int:
    return math.comb(problem.length - len(problem.anchors), max(0, problem.overlap_limit + 1 - len(problem.anchors)))


class Cover(NamedTuple):
    # For each form, the numbers of its sets.
    sets: Ints
    set_count: int
    # How much of what is scarce each form takes. The forms of a large pool cost about 1 each.
    cost: Floats


def cover_of(problem: Problem, forms: Forms) -> Cover:
    """`forms` are ascending, with their anchors last."""
    places, size = problem.length - len(problem.anchors), problem.overlap_limit + 1 - len(problem.anchors)
    rank_of_item = np.cumsum(problem.usable & ~problem.is_anchor) - 1
    choose = np.array(
        [[min(math.comb(item, k + 1), 2**62) for item in range(rank_of_item[-1] + 1)] for k in range(size)]
    )
    ranks = np.stack(
        [
            sum(choose[k, rank_of_item[forms[:, place]]] for k, place in enumerate(subset))
            for subset in combinations(range(places), size)
        ],
        axis=1,
    )
    if ranks.max() < MOST_ENTRIES:
        numbers = np.cumsum(np.bincount(ranks.ravel()) > 0)[ranks] - 1
    else:
        numbers = np.unique(ranks, return_inverse=True)[1].reshape(ranks.shape)
    sets, count = numbers.astype(np.int32), int(numbers.max()) + 1
    cost = np.zeros(len(forms))
    _price(sets, np.zeros(count), np.zeros(count), cost, min(300, 300_000_000 // sets.size))
    return Cover(sets, count, cost)


@kernel(fastmath=True)
def _price(sets: Ints, prices: Floats, loads: Floats, cost: Floats, rounds: int) -> None:
    """Prices of the sets in the relaxed problem, smoothed: a set that is wanted more than once gets dearer."""
    sharpness = 12.0
    prices[:] = 1 / sets.shape[1]
    for _ in range(rounds):
        loads[:] = 1e-30
        for form in range(len(sets)):
            cost[form] = 0.0
            for number in sets[form]:
                cost[form] += prices[np.uint32(number)]
            weight = math.exp(sharpness * (1 - cost[form])) * len(prices) / sets.size
            for number in sets[form]:
                loads[np.uint32(number)] += weight
        for number in range(len(prices)):
            prices[number] = max(0.0, prices[number] + 1.5 * math.log(loads[number]) / (sharpness * sets.shape[1]))


class Walk(NamedTuple):
    dice: Dice
    counters: NDArray[np.int64]
    owner: Ints
    best_owner: Ints


class TinySearch:
    """One walk for each thread."""

    is_complete = False

    def __init__(self, forms: Forms, cover: Cover, rng: np.random.Generator, threads: int) -> None:
        self.forms, self.cover = forms, cover
        self._walks = [
            Walk(
                np.resize(new_dice(rng), 16),
                np.zeros(16, dtype=np.int64),
                *np.full((2, cover.set_count + 16), FREE, dtype=np.int32),
            )
            for _ in range(threads)
        ]
        self.work = 5 * LOOKS_IN_A_TURN * threads

    def turn(self) -> None:
        on_threads(lambda walk: _wander(self.cover, walk), self._walks, len(self._walks))

    @property
    def size(self) -> int:
        return max(int(walk.counters[BEST]) for walk in self._walks)

    def best(self) -> Forms:
        return self.forms[np.setdiff1d(max(self._walks, key=lambda walk: walk.counters[BEST]).best_owner, FREE)]


@kernel
def _wander(cover: Cover, walk: Walk) -> None:
    """Take a form that clashes with none; trade for one that clashes with one, unless it costs much more."""
    counters, sets, owner = walk.counters, cover.sets, walk.owner
    form, idle = counters[CURSOR], counters[LOOKS_SINCE_DELETE]
    for _ in range(LOOKS_IN_A_TURN * 4 // (sets.shape[1] + 2)):
        form = form + 1 if form + 1 < len(sets) else 0
        idle += 1
        highest, lowest = np.int32(FREE), np.uint32(FREE)
        for number in sets[form]:
            highest, lowest = max(highest, owner[np.uint32(number)]), min(lowest, np.uint32(owner[np.uint32(number)]))
        if highest == FREE:
            _enter(cover, walk, form)
        elif highest == lowest and highest != form:  # noqa: SIM102
            if uniform(walk.dice) < math.exp((cover.cost[highest] - cover.cost[form]) / HEAT):
                _enter(cover, walk, form)
        if idle > SWEEPS_BETWEEN_DELETES * len(sets):
            # The delete step: force in a random form, and so push out all that clash with it.
            idle = 0
            if counters[SIZE] >= counters[BEST] - 1:
                _enter(cover, walk, below(walk.dice, len(sets)))
    counters[CURSOR], counters[LOOKS_SINCE_DELETE] = form, idle


@helper
def _enter(cover: Cover, walk: Walk, form: int) -> None:
    counters, owner = walk.counters, walk.owner
    for number in cover.sets[form]:
        rival = owner[number]
        if rival != FREE:
            counters[SIZE] -= 1
            for lost in cover.sets[rival]:
                owner[lost] = FREE
    for number in cover.sets[form]:
        owner[number] = form
    counters[SIZE] += 1
    if counters[SIZE] > counters[BEST]:
        counters[BEST] = counters[SIZE]
        for number in range(len(owner)):
            walk.best_owner[number] = owner[number]
