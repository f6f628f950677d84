"""Allocates items to slots so that many codewords land within the bounds, with no item in too many of them."""

import numpy as np

from assembly.engine.compute.random_numbers import new_stream
from assembly.engine.problem import Floats, Problem, are_counts
from assembly.engine.reed_solomon.annealing import Cells, Peers, anneal, moments_of
from assembly.engine.reed_solomon.code import ReedSolomon, Shape
from assembly.engine.search.binding import BindingRows
from assembly.engine.search.strata import Strata, fill_slots

# A cell may be in this many times an even share of the codewords, even if the target shares are all lower.
LEAST_HEADROOM = 1.05
# The variance of an even spread between bounds that are 1 from the centre.
BOUNDS_VARIANCE = 1 / 3


class SlotAllocation:
    """The first of `items` fill the slots, one after another; the rest are left out, or fill the spare slots."""

    def __init__(
        self,
        problem: Problem,
        binding: BindingRows,
        strata: Strata,
        shape: Shape,
        shares: Floats,
        rng: np.random.Generator,
    ) -> None:
        self.binding, self.shape, self._stream, self._shares = binding, shape, new_stream(rng), shares
        self._points = shape.points[: len(shape.points) - shape.spare]
        free = rng.permutation(np.flatnonzero(problem.usable & ~problem.is_anchor))
        free = free[np.argsort(-shares[free], kind="stable")].astype(np.int32)
        if len(strata.rows):
            free = fill_slots(strata, free, len(self._points), shape.depth)
        else:
            # Items of one category side by side: a slot drawn from one category meets its count by construction.
            slotted = free[: len(self._points) * shape.depth]
            counts = problem.rows.weights[are_counts(problem.rows.weights)]
            slotted[:] = slotted[np.lexsort([rng.random(len(slotted)), *counts[::-1, slotted]])]
        self.items = free
        order = np.argsort(of_place := strata.of_item[free], kind="stable")
        self._peers = Peers(order, *(np.searchsorted(of_place[order], of_place, side) for side in ("left", "right")))
        self._chances = np.full((self._points.max() + 1, shape.depth), 1 / shape.depth)
        self._peak = max(float(shares[free].max()), LEAST_HEADROOM / shape.depth)
        self._spare_order = rng.permutation(shape.spare * shape.depth)

    def anneal(self, moves: int, temperature: float) -> None:
        """For the time that so many moves take with a few rows."""
        weights, rows = self.binding.weights, len(self.binding.centre)
        if not rows:
            return
        slotted = self.items[: len(self._points) * self.shape.depth].reshape(-1, self.shape.depth)
        values = np.zeros((*self._chances.shape, rows))
        np.add.at(values, self._points, weights[slotted])
        # Each row is measured in the spread of its sum, so that one slot's part in that spread can be judged.
        variances = moments_of(values, self._chances, self.binding.centre).covariance.diagonal()
        scale = 1 / np.sqrt(variances + BOUNDS_VARIANCE)
        cells = Cells(weights * scale, self._points, self.items, values * scale, self._chances, self._peak, scale)
        moments = moments_of(cells.values, self._chances, self.binding.centre * scale)
        moves = moves * 250 // (200 + rows**3 // 3 + 4 * rows**2)
        anneal(cells, self._peers, moments, moves, temperature / slotted.size, self._stream)

    def reed_solomon(self, *, with_spares: bool = True) -> ReedSolomon:
        shape, filled = self.shape, len(self._points) * self.shape.depth
        left_out = self.items[filled:]
        spares = left_out[np.argsort(-self._shares[left_out], kind="stable")[self._spare_order]]
        slots = np.full((len(shape.points), shape.order), -1, dtype=np.int32)
        slots[:, : shape.depth] = np.append(self.items[:filled], spares).reshape(-1, shape.depth)
        kept = len(shape.points if with_spares else self._points)
        return ReedSolomon(shape.degree, shape.points[:kept], slots[:kept])
