"""Evens out two forms by up to six swaps at once, which is finer than annealing can reach.

Each half of their units gives a list of what three swaps would change. Sorting one list finds the best pair of entries.
"""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import TOLERANCE, Floats, Ints, Problem, are_counts
from assembly.engine.simultaneous.goal import Goal
from assembly.engine.simultaneous.layout import Units

# For each half of two forms: the smallest swaps that are considered, and the triples drawn from them.
MOST_SWAPS, TRIPLES = 100, 100_000
# Entries tried on either side of the nearest in the tightest row.
NEIGHBOURS = 4
# In place of a position, for a swap that is not made.
NO_SWAP = -1


class Balancer:
    """It swaps only units that count alike in every count. The caller checks the other rules."""

    def __init__(self, problem: Problem, units: Units, goal: Goal) -> None:
        self._goal, self._weights = goal, units.summed(goal.rows)
        counts = problem.rows.weights[are_counts(problem.rows.weights)]
        stimuli = [] if problem.stimuli is None else [problem.stimuli.of_item + 1.0]
        traits = units.summed(np.vstack([np.ones(problem.items), counts, *stimuli]))
        self._sort = np.unique(traits, axis=0, return_inverse=True)[1].ravel()

    def balance(self, one: Ints, other: Ints, sums: Floats, rng: np.random.Generator) -> bool:
        """Changes the two forms' units in place, if that lowers their loss. `sums` has a line for each."""
        goal = self._goal
        # The loss is how far the change to `one` lies outside these, in its worst row.
        low = np.maximum(goal.lower - sums[0], sums[1] - goal.upper)
        high = np.minimum(goal.upper - sums[0], sums[1] - goal.lower)
        centre, room = (low + high) / 2, (high - low) / 2
        sides = [np.where(np.isin(a, b), -1, rng.integers(2, size=len(a))) for a, b in ((one, other), (other, one))]
        (left_swaps, left), (right_swaps, right) = (
            self._triples(one, other, np.flatnonzero(sides[0] == side), np.flatnonzero(sides[1] == side), rng)
            for side in (0, 1)
        )
        tightest = int(room.argmin())
        order = np.argsort(right[tightest])
        right, wanted = right[:, order], centre[:, None] - left
        nearest = np.searchsorted(right[tightest], wanted[tightest])
        best, swaps = float((np.abs(centre) - room).max()), None
        for offset in range(-NEIGHBOURS, NEIGHBOURS):
            partners = (nearest + offset).clip(0, len(order) - 1)
            losses = (np.abs(right.take(partners, axis=1) - wanted) - room[:, None]).max(axis=0)
            if losses[at := losses.argmin()] < best - TOLERANCE:
                best, swaps = losses[at], np.hstack([left_swaps[..., at], right_swaps[..., order[partners[at]]]])
        if swaps is None:
            return False
        ours, theirs = swaps[:, swaps[0] != NO_SWAP]
        one[ours], other[theirs] = other[theirs], one[ours]
        return True

    def _triples(
        self, one: Ints, other: Ints, ours: NDArray[np.intp], theirs: NDArray[np.intp], rng: np.random.Generator
    ) -> tuple[NDArray[np.intp], Floats]:
        """Positions, by form, swap and triple; and what each triple adds to `one`, by row."""
        pairs = np.nonzero(self._sort[one[ours], None] == self._sort[other[theirs]])
        swaps = np.array([ours[pairs[0]], theirs[pairs[1]]])
        changes = self._weights[other[swaps[1]]] - self._weights[one[swaps[0]]]
        # Small changes lie closest together.
        kept = np.argsort(np.abs(changes).max(axis=1))[:MOST_SWAPS]
        swaps = np.pad(swaps[:, kept], [(0, 0), (1, 0)], constant_values=NO_SWAP)
        changes = np.pad(changes[kept].T, [(0, 0), (1, 0)])
        drawn = rng.integers(len(kept) + 1, size=(3, min(TRIPLES, (len(kept) + 1) ** 3)))
        drawn[:, 0] = 0
        places = swaps[:, drawn]
        is_sound = ~((places == np.roll(places, 1, axis=1)) & (places != NO_SWAP)).any(axis=(0, 1))
        return places[..., is_sound], changes[:, drawn[:, is_sound]].sum(axis=1)
