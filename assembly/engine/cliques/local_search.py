"""Local search for a clique among all the valid forms of a very small bank.

Two forms clash exactly when both hold some set of limit + 1 items. Each such set has at most one owner in the pool,
so a form's clashes are read from its few sets, and no graph is needed.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream, uniform
from assembly.engine.problem import Floats, Forms, Ints, Problem

# The sets of all forms, and of one, past which memory and time are better spent otherwise.
MOST_ENTRIES, MOST_SETS_IN_A_FORM = 20_000_000, 100
# Some tens of milliseconds, so that a stop is answered promptly.
LOOKS_IN_A_TURN = 10_000_000
# A trade that costs this much more is taken about one time in three.
TEMPERATURE = 0.05
# Trades alone can go round in circles, so a form is forced in after this many passes over all forms.
SWEEPS_BETWEEN_DELETES = 100
# Prices only guide the trades. They get so many rounds, or fewer if those would read over a million entries each.
PRICING_ROUNDS = 300
# How strongly a cheap form is preferred while pricing, and how far a price can move in a round without swinging.
SHARPNESS, STEP = 12.0, 1.5
# The owner of a set that no form of the pool holds.
FREE = -1
# Places in `Walk.counters`.
SIZE, BEST, CURSOR, LOOKS_SINCE_DELETE = range(4)


def suits_local_search(problem: Problem, forms: int) -> bool:
    """Whether the sets of so many forms are few enough. There are none if the anchors alone make any two clash."""
    free_overlap = problem.overlap_limit - len(problem.anchors)
    if free_overlap < 0:
        return False
    sets = math.comb(problem.length - len(problem.anchors), free_overlap + 1)
    return 0 < forms * sets <= MOST_ENTRIES and sets <= MOST_SETS_IN_A_FORM


class Subsets(NamedTuple):
    # For each form, the numbers of its sets.
    sets: Ints
    set_count: int
    # How much of what is scarce each form takes. The forms of a large pool cost about 1 each.
    cost: Floats


def subsets_of(problem: Problem, forms: Forms) -> Subsets:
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
    rounds = PRICING_ROUNDS * 10**6 // max(10**6, sets.size)
    _price(sets, np.zeros(count), np.zeros(count), cost, rounds)
    return Subsets(sets, count, cost)


@kernel(fastmath=True)
def _price(sets: Ints, prices: Floats, loads: Floats, cost: Floats, rounds: int) -> None:
    """Prices of the sets in the relaxed problem, smoothed: a set that is wanted more than once costs more."""
    prices[:] = 1 / sets.shape[1]
    for _ in range(rounds):
        loads[:] = 1e-30
        for form in range(len(sets)):
            cost[form] = 0.0
            for number in sets[form]:
                cost[form] += prices[np.uint32(number)]
            weight = math.exp(SHARPNESS * (1 - cost[form])) * len(prices) / sets.size
            for number in sets[form]:
                loads[np.uint32(number)] += weight
        for number in range(len(prices)):
            prices[number] = max(0.0, prices[number] + STEP * math.log(loads[number]) / (SHARPNESS * sets.shape[1]))


class Walk(NamedTuple):
    stream: RandomStream
    counters: NDArray[np.int64]
    owner: Ints
    best_owner: Ints


class LocalSearch:
    """One walk for each thread."""

    is_complete = False

    def __init__(self, forms: Forms, subsets: Subsets, rng: np.random.Generator, threads: int) -> None:
        self.forms, self.subsets = forms, subsets
        # Padded, since threads that write to one cache line slow each other down.
        self._walks = [
            Walk(
                new_stream(rng),
                np.zeros(16, dtype=np.int64),
                *np.full((2, subsets.set_count + 16), FREE, dtype=np.int32),
            )
            for _ in range(threads)
        ]
        self.work = 5 * LOOKS_IN_A_TURN * threads

    def turn(self) -> None:
        on_threads(lambda walk: _walk_on(self.subsets, walk), self._walks, len(self._walks))

    @property
    def size(self) -> int:
        return max(int(walk.counters[BEST]) for walk in self._walks)

    def best(self) -> Forms:
        return self.forms[np.setdiff1d(max(self._walks, key=lambda walk: walk.counters[BEST]).best_owner, FREE)]


@kernel
def _walk_on(subsets: Subsets, walk: Walk) -> None:
    """Take a form that clashes with none; trade for one that clashes with one, unless it costs much more."""
    counters, sets, owner = walk.counters, subsets.sets, walk.owner
    form, idle = counters[CURSOR], counters[LOOKS_SINCE_DELETE]
    for _ in range(LOOKS_IN_A_TURN * 4 // (sets.shape[1] + 2)):
        form = form + 1 if form + 1 < len(sets) else 0
        idle += 1
        highest, lowest = np.int32(FREE), np.uint32(FREE)
        for number in sets[form]:
            highest, lowest = max(highest, owner[np.uint32(number)]), min(lowest, np.uint32(owner[np.uint32(number)]))
        if highest == FREE:
            _enter(subsets, walk, form)
        elif highest == lowest and highest != form:  # noqa: SIM102
            if uniform(walk.stream) < math.exp((subsets.cost[highest] - subsets.cost[form]) / TEMPERATURE):
                _enter(subsets, walk, form)
        if idle > SWEEPS_BETWEEN_DELETES * len(sets):
            # The delete step: force in a random form, and so push out all that clash with it.
            idle = 0
            if counters[SIZE] >= counters[BEST] - 1:
                _enter(subsets, walk, below(walk.stream, len(sets)))
    counters[CURSOR], counters[LOOKS_SINCE_DELETE] = form, idle


@helper
def _enter(subsets: Subsets, walk: Walk, form: int) -> None:
    counters, owner = walk.counters, walk.owner
    for number in subsets.sets[form]:
        rival = owner[number]
        if rival != FREE:
            counters[SIZE] -= 1
            for lost in subsets.sets[rival]:
                owner[lost] = FREE
    for number in subsets.sets[form]:
        owner[number] = form
    counters[SIZE] += 1
    if counters[SIZE] > counters[BEST]:
        counters[BEST] = counters[SIZE]
        for number in range(len(owner)):
            walk.best_owner[number] = owner[number]
