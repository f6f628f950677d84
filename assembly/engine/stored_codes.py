"""A code as it leaves the engine, to be stored beside a pool."""

from typing import TypedDict


class StoredReedSolomon(TypedDict):
    """A polynomial f of at most this degree names the form that takes slots[s][f(points[s])] from each slot s.

    Where there are more slots than a form has places, it leaves some of them out.
    """

    degree: int
    # For each slot, its point of the field.
    points: list[int]
    # For each slot, an item number for each element of the field; -1 marks an empty place.
    slots: list[list[int]]


class StoredLinearCode(TypedDict):
    """A message m names the forms that take, from each slot s, one item of cells[s][m · generator[s] mod modulus]."""

    # A prime.
    modulus: int
    # The first slots' rows are those of the identity, so that their symbols are the message.
    generator: list[list[int]]
    cells: list[list[list[int]]]


StoredCode = StoredReedSolomon | StoredLinearCode
