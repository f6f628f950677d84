"""Which forms are distinct codewords of a Reed-Solomon code. No two of those need comparing.

Two polynomials of degree at most d agree at no more than d points. So two forms that take their items as two such
polynomials say share no more than the anchors and the slots of the d most used points, whichever slots they leave out.
Every step of that argument is checked here, the field's axioms included.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.finite_field import ORDERS, Table, field_tables
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.stored_codes import StoredReedSolomon

# In place of a point, for an item that is in no slot.
ANCHOR, UNSLOTTED = -1, -2
FORMS_AT_ONCE = 200_000


class Field(NamedTuple):
    sums: Table
    products: Table
    differences: Table
    quotients: Table


def distinct_codewords(problem: Problem, forms: Forms, stored: StoredReedSolomon, threads: int) -> NDArray[np.bool_]:
    """`forms` hold distinct known items. If `stored` proves nothing, none is a codeword."""
    is_codeword = np.zeros(len(forms), dtype=bool)
    try:
        degree, points, slots = (
            int(stored["degree"]),
            np.array(stored["points"], np.int32),
            np.array(stored["slots"], np.int32),
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        return is_codeword
    if not _keeps_limit(problem, degree, points, slots):
        return is_codeword
    sums, products = field_tables(slots.shape[1])
    if not _is_field(sums, products):
        return is_codeword
    point_of = np.where(problem.is_anchor, ANCHOR, UNSLOTTED).astype(np.int32)
    symbol_of, (slot, symbol) = np.zeros(problem.items, np.uint8), np.nonzero(slots >= 0)
    point_of[slots[slot, symbol]], symbol_of[slots[slot, symbol]] = points[slot], symbol
    negative, inverse = (sums == 0).argmax(axis=1), (products == 1).argmax(axis=1)
    field = Field(sums, products, np.ascontiguousarray(sums[:, negative]), np.ascontiguousarray(products[:, inverse]))
    keys = np.empty(len(forms), dtype=np.int64)

    def name(first: int) -> None:
        rows = slice(first, first + FORMS_AT_ONCE)
        nodes, coefficients = np.empty((2, degree + 65), dtype=np.uint8)[:, : degree + 1]
        _name_codewords(forms[rows], point_of, symbol_of, field, nodes, coefficients, keys[rows])

    on_threads(name, range(0, len(forms), FORMS_AT_ONCE), threads)
    is_codeword[np.unique(keys, return_index=True)[1]] = True
    return is_codeword & (keys >= 0)


def _keeps_limit(problem: Problem, degree: int, points: Ints, slots: Ints) -> bool:
    if slots.ndim != 2 or slots.shape[1] not in ORDERS or points.shape != (len(slots),) or not len(slots):
        return False
    order, slotted = slots.shape[1], slots[slots >= 0]
    if points.min() < 0 or points.max() >= order or slotted.max(initial=0) >= problem.items:
        return False
    slots_at_point = np.sort(np.unique(points, return_counts=True)[1])[::-1]
    return bool(
        0 <= degree < len(slots_at_point)
        and order ** (degree + 1) < 2**62
        and len(np.unique(slotted)) == len(slotted)
        and not problem.is_anchor[slotted].any()
        and len(problem.anchors) + slots_at_point[:degree].sum() <= problem.overlap_limit
    )


def _is_field(sums: Table, products: Table) -> bool:
    elements = np.arange(len(sums))
    return bool(
        all((table == table.T).all() and (table[table] == table[:, table]).all() for table in (sums, products))
        and (sums[0] == elements).all()
        and (products[1] == elements).all()
        and (sums == 0).any(axis=1).all()
        and (products[1:] == 1).any(axis=1).all()
        and (products[:, sums] == sums[products[:, :, None], products[:, None, :]]).all()
    )


@kernel
def _name_codewords(
    forms: Forms,
    point_of: Ints,
    symbol_of: Table,
    field: Field,
    nodes: Table,
    coefficients: Table,
    keys: NDArray[np.int64],
) -> None:
    """A codeword's key is its polynomial's values at the first points of the field. Any other form's key is -1."""
    for row in range(len(forms)):
        known, is_codeword = 0, True
        for item in forms[row]:
            point = point_of[item]
            is_codeword &= point != UNSLOTTED
            if point >= 0:
                miss = field.differences[symbol_of[item], _value(field, nodes, coefficients, known, point)]
                product = np.uint8(known < len(nodes))
                for node in range(known if product else 0):
                    product = field.products[product, field.differences[np.uint8(point), nodes[node]]]
                # Newton's form: a new point adds a term, until there are enough. Every other item must agree.
                if product:
                    nodes[known], coefficients[known] = point, field.quotients[miss, product]
                    known += 1
                else:
                    is_codeword &= miss == 0
        key = 0
        for point in range(known):
            key = key * len(field.sums) + _value(field, nodes, coefficients, known, point)
        keys[row] = key if is_codeword and known == len(nodes) else -1


@helper(forceinline=True)
def _value(field: Field, nodes: Table, coefficients: Table, terms: int, point: int) -> np.uint8:
    value = np.uint8(0)
    for term in range(terms - 1, -1, -1):
        at = np.uint32(term)
        value = field.sums[field.products[value, field.differences[np.uint8(point), nodes[at]]], coefficients[at]]
    return value
