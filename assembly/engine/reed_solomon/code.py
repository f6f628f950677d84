"""A Reed-Solomon code, and the shapes that one can take for a given length and overlap limit."""

import math
from typing import Any, NamedTuple

import numpy as np

from assembly.engine.compute.finite_field import ORDERS
from assembly.engine.problem import Ints, Problem
from assembly.engine.stored_codes import StoredReedSolomon

# So that multiplying two plane numbers cannot overflow.
MOST_PLANES = 2**31


class ReedSolomon(NamedTuple):
    """A polynomial f of at most this degree names the form that takes slots[s, f(points[s])] from each slot s.

    Slots past the places of a form are spare: the form may take the item of one in place of any other.
    """

    degree: int
    points: Ints
    # One column for each element of the field; -1 marks an empty place.
    slots: Ints

    @property
    def order(self) -> int:
        return self.slots.shape[1]

    @property
    def planes(self) -> int:
        """A plane is the order² polynomials that differ only in their constant and linear terms."""
        return self.order ** (self.degree - 1)

    @property
    def in_words(self) -> str:
        return f"a code of degree {self.degree} over GF({self.order})"

    def as_dict(self) -> StoredReedSolomon:
        return {"degree": self.degree, "points": self.points.tolist(), "slots": self.slots.tolist()}


class Shape(NamedTuple):
    """A Reed-Solomon code before any item is in its slots."""

    order: int
    degree: int
    points: Ints
    # Items in each slot.
    depth: int
    # The last so many of the slots.
    spare: int

    @property
    def log_codewords(self) -> float:
        """Of the codewords that hit no empty place."""
        filled = math.log(self.depth / self.order) * min(self.order, len(self.points))
        return (self.degree + 1) * math.log(self.order) + filled


def shape_of(problem: Problem, order: int, spare: int = 0) -> Shape | None:
    """The highest degree that keeps the limit. Where there are more slots than points, slots share points."""
    places, room = problem.length - len(problem.anchors), problem.overlap_limit - len(problem.anchors)
    if places < 2:
        return None
    points = (np.arange(places + spare) % order).astype(np.int32)
    degree = int((np.cumsum(np.bincount(points)) <= room).sum())
    degree = min(degree, min(places, order) - 1, 1 + int(math.log(MOST_PLANES, order)))
    depth = min(order, int((problem.usable & ~problem.is_anchor).sum()) // len(points))
    return Shape(order, degree, points, depth, spare) if degree >= 1 and depth >= 2 else None


def with_spare_slots(problem: Problem, shape: Shape, most: int) -> Shape:
    """As many as cost neither degree nor depth."""
    wider = (shape_of(problem, shape.order, spare) for spare in range(most, 0, -1))
    return next((one for one in wider if one and (one.degree, one.depth) == (shape.degree, shape.depth)), shape)


def shapes(problem: Problem) -> list[Shape]:
    return [shape for order in ORDERS if (shape := shape_of(problem, order))]


def read_reed_solomon(problem: Problem, stored: Any) -> ReedSolomon | None:
    """An earlier run's, if it still keeps this problem's overlap limit."""
    if stored is None:
        return None
    try:
        known = ReedSolomon(
            int(stored["degree"]), np.array(stored["points"], np.int32), np.array(stored["slots"], np.int32)
        )
        shape = shape_of(problem, known.order, max(0, len(known.points) - problem.length + len(problem.anchors)))
    except (KeyError, TypeError, ValueError, IndexError, OverflowError, ZeroDivisionError):
        return None
    slotted = known.slots[known.slots >= 0]
    fits = (
        shape is not None
        and known.order in ORDERS
        and known.slots.shape == (len(shape.points), known.order)
        and np.array_equal(known.points, shape.points)
        and 1 <= known.degree <= shape.degree
        and len(np.unique(slotted)) == len(slotted) > 0
        and slotted.max() < problem.items
        and not problem.is_anchor[slotted].any()
    )
    return known if fits else None
