"""A Reed-Solomon code as it leaves the engine, to be stored beside a pool."""

from typing import TypedDict


class StoredReedSolomon(TypedDict):
    """A polynomial f of at most this degree names the form that takes slots[s][f(points[s])] from each slot s."""

    degree: int
    # For each slot, its point of the field.
    points: list[int]
    # For each slot, an item number for each element of the field; -1 marks an empty place.
    slots: list[list[int]]
