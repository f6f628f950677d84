"""Which forms are distinct codewords of a Reed-Solomon code. No two of those need comparing.

Two polynomials of degree at most d agree at no more than d points. So two codewords share no more than the anchors and
the slots of the d most used points. Every step of that argument is checked here, the field's axioms included.
"""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import kernel
from assembly.engine.compute.finite_field import ORDERS, Table, field_tables
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.reed_solomon.stored import StoredReedSolomon

# In place of a slot, for an item that is in none.
ANCHOR, UNSLOTTED = -1, -2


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
    slot_of, symbol_of = (
        np.where(problem.is_anchor, ANCHOR, UNSLOTTED).astype(np.int32),
        np.zeros(problem.items, np.uint8),
    )
    slot_of[slots[slots >= 0]], symbol_of[slots[slots >= 0]] = np.nonzero(slots >= 0)
    basis = np.unique(points, return_index=True)[1][: degree + 1]
    coefficients = _lagrange(sums, products, points[basis], points)
    keys = np.empty(len(forms), dtype=np.int64)

    def name(thread: int) -> None:
        rows = slice(thread * len(forms) // threads, (thread + 1) * len(forms) // threads)
        symbols = np.empty(len(points) + 64, dtype=np.int32)[: len(points)]
        _name_codewords(forms[rows], slot_of, symbol_of, basis, coefficients, sums, products, symbols, keys[rows])

    on_threads(name, range(threads), threads)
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
        and len(slots) + len(problem.anchors) == problem.length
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


def _lagrange(sums: Table, products: Table, known: Ints, wanted: Ints) -> Table:
    """A polynomial's value at wanted[w] is the sum over k of coefficients[w, k] times its value at known[k]."""
    negative, inverse = (sums == 0).argmax(axis=1), (products == 1).argmax(axis=1)
    coefficients = np.ones((len(wanted), len(known)), dtype=np.uint8)
    for column, point in enumerate(known):
        for other in known[known != point]:
            factor = products[sums[wanted, negative[other]], inverse[sums[point, negative[other]]]]
            coefficients[:, column] = products[coefficients[:, column], factor]
    return coefficients


@kernel
def _name_codewords(
    forms: Forms,
    slot_of: Ints,
    symbol_of: Table,
    basis: NDArray[np.intp],
    coefficients: Table,
    sums: Table,
    products: Table,
    symbols: Ints,
    keys: NDArray[np.int64],
) -> None:
    """A codeword's key is its polynomial's values on the basis. Any other form's key is -1."""
    for row in range(len(forms)):
        symbols[:] = -1
        for item in forms[row]:
            if slot_of[item] >= 0:
                symbols[slot_of[item]] = symbol_of[item]
        is_codeword = True
        for item in forms[row]:
            is_codeword &= slot_of[item] != UNSLOTTED
        for symbol in symbols:
            is_codeword &= symbol >= 0
        for slot in range(len(symbols) if is_codeword else 0):
            value = np.uint8(0)
            for column in range(len(basis)):
                known = np.uint8(symbols[np.uint64(basis[column])])
                value = sums[value, products[coefficients[slot, column], known]]
            is_codeword &= value == symbols[slot]
        key = 0
        for slot in basis:
            key = key * len(sums) + symbols[slot]
        keys[row] = key if is_codeword else -1
