"""Makes a valid form of a codeword, by choosing among the items of its cells."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.parts import cache_padded
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream, uniform
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import MOST_DENSE_ROWS, Rules, Singles, meets_rules, outside
from assembly.engine.linear_code.code import LinearCode
from assembly.engine.problem import Floats, Forms, Ints

# Passes over the slots before a codeword is given up, and how much worse a choice may be and still be likely.
PASSES, TEMPERATURE = 40, 0.12


@by_reference
class Table(NamedTuple):
    generator: Ints
    cells: Ints
    # The items in each cell.
    sizes: Ints
    # What each item adds to the dense rows, and their bounds, all in typical swaps.
    weights: Singles
    lower: Singles
    upper: Singles


@by_reference
class Chooser(NamedTuple):
    """One thread's working space."""

    stream: RandomStream
    message: Ints
    symbols: Ints
    # For each slot, the place in its cell of the item taken.
    chosen: Ints
    dense_sums: Singles
    sums: Floats


def table_of(rules: Rules, code: LinearCode) -> Table:
    rows = len(rules.dense)
    scale, spare = rules.scale[:rows], (0, MOST_DENSE_ROWS - rows)
    weights = np.ascontiguousarray(np.pad(rules.dense.T * scale, [(0, 0), spare]), dtype=np.float32)
    lower, upper = (np.pad((ends[:rows] * scale).clip(-1e30, 1e30), spare) for ends in (rules.lower, rules.upper))
    sizes = (code.cells >= 0).sum(axis=2, dtype=np.int32)
    return Table(code.generator, code.cells, sizes, weights, lower.astype(np.float32), upper.astype(np.float32))


def new_chooser(rules: Rules, table: Table, rng: np.random.Generator) -> Chooser:
    slots, digits = table.generator.shape
    arrays: tuple[NDArray[Any], ...] = (
        new_stream(rng),
        *(np.zeros(size, dtype=np.int32) for size in (digits, slots, slots)),
        np.zeros(len(table.lower), dtype=np.float32),
        np.zeros(len(rules.lower)),
    )
    return Chooser._make(map(cache_padded, arrays))


@kernel
def choose_forms(
    rules: Rules, table: Table, chooser: Chooser, messages: NDArray[np.int64], forms: Forms
) -> tuple[int, int]:
    """Returns how many of the messages gave a form, and the work done."""
    count = passes = 0
    for message in messages:
        form = forms[count]
        if _begin(rules, table, chooser, message, form):
            passes += _improve(rules, table, chooser, form)
            count += meets_rules(rules, form, chooser.sums)
    return count, rules.length * (80 * len(messages) + 30 * passes)


@helper
def _begin(rules: Rules, table: Table, chooser: Chooser, message: int, form: Ints) -> bool:
    """Takes any item of each cell. False if one is empty."""
    modulus, slots = table.cells.shape[1], len(table.cells)
    for digit in range(len(chooser.message)):
        message, chooser.message[digit] = divmod(message, modulus)
    for slot in range(slots):
        total = 0
        for digit in range(len(chooser.message)):
            total += table.generator[slot, digit] * chooser.message[digit]
        symbol = chooser.symbols[slot] = np.uint32(total) % np.uint32(modulus)
        if table.sizes[slot, symbol] == 0:
            return False
        chooser.chosen[slot] = below(chooser.stream, table.sizes[slot, symbol])
        form[slot] = table.cells[slot, symbol, chooser.chosen[slot]]
    for anchor in range(len(rules.anchors)):
        form[slots + anchor] = rules.anchors[anchor]
    chooser.dense_sums[:] = 0
    chooser.sums[:] = 0.0
    for item in form:
        _add_dense(table, chooser, item, np.float32(1))
        _add_sparse(rules, chooser, item, 1.0)
    return True


@helper
def _improve(rules: Rules, table: Table, chooser: Chooser, form: Ints) -> int:
    """Tries another item of each cell in turn, until no rule is broken. Returns the passes begun."""
    slots, dense, sparse = len(table.cells), _dense_cost(table, chooser, form[0], form[0]), 0.0
    for row in range(len(rules.dense), len(chooser.sums)):
        sparse += rules.scale[row] * outside(chooser.sums[row], rules.lower[row], rules.upper[row])
    slot = below(chooser.stream, slots)
    for step in range(PASSES * slots):
        if dense <= 0 and sparse < 1e-6:
            return 1 + step // slots
        slot = slot + 1 if slot + 1 < slots else 0
        size = table.sizes[slot, chooser.symbols[slot]]
        if size < 2:
            continue
        other = chooser.chosen[slot] + 1 + (below(chooser.stream, size - 1) if size > 2 else 0)
        other -= size * (other >= size)
        leaver, entrant = form[slot], table.cells[slot, chooser.symbols[slot], other]
        after = _dense_cost(table, chooser, leaver, entrant)
        change = _add_sparse(rules, chooser, leaver, -1.0) + _add_sparse(rules, chooser, entrant, 1.0)
        worse = (after - dense + change) / TEMPERATURE
        if worse <= 0 or (worse < 8 and uniform(chooser.stream) < math.exp(-worse)):
            _add_dense(table, chooser, leaver, np.float32(-1))
            _add_dense(table, chooser, entrant, np.float32(1))
            form[slot], chooser.chosen[slot], dense, sparse = entrant, other, after, sparse + change
        else:
            _add_sparse(rules, chooser, entrant, -1.0)
            _add_sparse(rules, chooser, leaver, 1.0)
    return PASSES


@helper(fastmath=True)
def _dense_cost(table: Table, chooser: Chooser, leaver: int, entrant: int) -> np.float32:
    """How far the dense rows would be from their bounds after this swap."""
    out, into, cost = table.weights[np.uint32(leaver)], table.weights[np.uint32(entrant)], np.float32(0)
    for row in range(len(out)):
        total = chooser.dense_sums[row] - out[row] + into[row]
        cost += max(max(table.lower[row] - total, total - table.upper[row]), np.float32(0))
    return cost


@helper(fastmath=True)
def _add_dense(table: Table, chooser: Chooser, item: int, times: np.float32) -> None:
    weights = table.weights[np.uint32(item)]
    for row in range(len(weights)):
        chooser.dense_sums[row] += times * weights[row]


@helper(forceinline=True)
def _add_sparse(rules: Rules, chooser: Chooser, item: int, times: float) -> float:
    """Returns how much further those rows are from their bounds."""
    change = 0.0
    for entry in range(rules.sparse_starts[item], rules.starts[item + 1]):
        row = np.uint32(rules.entry_row[entry])
        before = outside(chooser.sums[row], rules.lower[row], rules.upper[row])
        chooser.sums[row] += times * rules.entry_weight[entry]
        change += rules.scale[row] * (outside(chooser.sums[row], rules.lower[row], rules.upper[row]) - before)
    return change
