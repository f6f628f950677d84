"""Makes a valid form of a codeword, by choosing among the items of its cells."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import (
    LANES,
    WORDS,
    Words,
    beyond,
    broadcast,
    lane_sum,
    load,
    store,
    zero_words,
)
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.parts import cache_padded
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream, uniform
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles, meets_rules, outside
from assembly.engine.linear_code.code import MOST_CHOICES, LinearCode
from assembly.engine.problem import Floats, Forms, Ints

# So many rows are summed in 16-bit lanes. The others, such as enemies, are summed one by one.
MOST_LANE_ROWS = 8 * LANES
# A row's unit is half the width of its bounds, but from this share of a typical swap up to a whole one.
LEAST_UNIT = 0.3
# A unit is this over the root of the length, so that rounding matters little and sums seldom wrap round.
UNIT_SCALE = 2000
# An open bound is taken to lie this far from the usual sum.
OPEN_BOUND = 12_000
# Bounds are narrowed by so many standard deviations of the rounding, so that the exact check seldom fails.
ROUNDING_MARGIN = 1.5
# A worse choice is taken if it costs less than an allowance. Its mean, in units, is this over the length, or 1 at most.
TEMPERATURE = 40
# Allowances are read from a table of this size, which is quicker than drawing them.
ALLOWANCES = 4096


@by_reference
class Table(NamedTuple):
    generator: Ints
    cells: Ints
    # For each cell: its items, and the running totals of the chances that a form starts with each.
    sizes: Ints
    chances: Singles
    # In lanes: what each item adds, what a form starts from, and how far from 0 its sum may be.
    weights: Words
    start: Words
    reach: Words
    unit: int
    # Rows from this one on have no lane. An item's entries in them run from its place in `other_starts`.
    first_other: int
    other_starts: Ints


@by_reference
class Chooser(NamedTuple):
    """One thread's working space."""

    stream: RandomStream
    message: Ints
    # The items of the codeword's cells that the form does not hold, and the slot of each.
    spare_items: Ints
    spare_slots: Ints
    lanes: Words
    sums: Floats
    allowances: Ints


def table_of(rules: Rules, code: LinearCode, shares: Floats, rows: int) -> Table:
    """The first `rows` of the rules are the problem's own."""
    rows, items = min(rows, MOST_LANE_ROWS), len(rules.stimulus_of)
    is_lane, entry_item = rules.entry_row < rows, np.repeat(np.arange(items), np.diff(rules.starts))
    weights = np.zeros((items, rows))
    weights[entry_item[is_lane], rules.entry_row[is_lane]] = rules.entry_weight[is_lane]
    lower, upper, is_count = rules.lower[:rows], rules.upper[:rows], rules.is_count[:rows]
    unit = round(UNIT_SCALE / math.sqrt(max(rules.length, 16)))
    scale = (
        unit
        * rules.scale[:rows]
        / np.where(is_count, 1, np.clip(rules.scale[:rows] * (upper - lower) / 2, LEAST_UNIT, 1))
    )
    usual = np.clip(shares[:items] @ weights, lower, upper) * scale
    low, high = np.maximum(lower * scale, usual - OPEN_BOUND), np.minimum(upper * scale, usual + OPEN_BOUND)
    margin = np.where(
        is_count, -1, ROUNDING_MARGIN * np.sqrt(np.minimum(shares[:items] @ (weights != 0), rules.length) / 12)
    )
    chances = np.cumsum(np.append(shares[:items] + 1e-9, 0)[code.cells], axis=2)
    return Table(
        code.generator,
        code.cells,
        (code.cells >= 0).sum(axis=2, dtype=np.int32),
        (chances / np.maximum(chances[..., -1:], 1e-30)).astype(np.float32),
        _in_lanes(weights * scale),
        _in_lanes(-(low + high) / 2),
        _in_lanes(np.maximum((high - low) / 2 - margin, 0)),
        unit,
        rows,
        (rules.starts[:-1] + np.bincount(entry_item[is_lane], minlength=items)).astype(np.int32),
    )


def _in_lanes(values: Floats) -> Words:
    rows = values.shape[-1]
    words = zero_words(*values.shape[:-1], -(-rows // LANES) * WORDS)
    words.view(np.uint16)[..., :rows] = np.rint(values).astype(np.int64).astype(np.uint16)
    return words


def new_chooser(rules: Rules, table: Table, rng: np.random.Generator) -> Chooser:
    slots, digits = table.generator.shape
    allowances = (min(1, TEMPERATURE / slots) * table.unit * rng.standard_exponential(ALLOWANCES)).astype(np.int32)
    lanes = zero_words(len(table.start) + WORDS)[: len(table.start)]
    sizes = digits, slots * MOST_CHOICES, slots * MOST_CHOICES
    message, items, places = (cache_padded(np.zeros(size, dtype=np.int32)) for size in sizes)
    return Chooser(new_stream(rng), message, items, places, lanes, cache_padded(np.zeros(len(rules.lower))), allowances)


@kernel
def choose_forms(
    rules: Rules, table: Table, chooser: Chooser, messages: NDArray[np.int64], most_trials: int, forms: Forms
) -> tuple[int, int]:
    """Returns how many of the messages gave a form, and the work done."""
    count = trials = checked = 0
    for message in messages:
        form = forms[count]
        spares = _begin(rules, table, chooser, message, form)
        if spares >= 0:
            tried = _improve(rules, table, chooser, form, spares, most_trials)
            trials += tried
            if tried < most_trials:
                checked += 1
                count += meets_rules(rules, form, chooser.sums)
    vectors, entries = len(table.start) // WORDS, len(rules.entry_row) // len(rules.stimulus_of)
    starting = rules.length * (25 + 2 * vectors) + len(chooser.sums) // 2
    return count, len(messages) * starting + trials * (6 + 2 * vectors) + checked * rules.length * (2 + entries)


@helper
def _begin(rules: Rules, table: Table, chooser: Chooser, message: int, form: Ints) -> int:
    """Takes an item of each cell, and counts the others. -1 if a cell is empty."""
    modulus, slots, spares, rest = table.cells.shape[1], len(table.cells), 0, np.uint32(message)
    for digit in range(len(chooser.message)):
        chooser.message[digit] = rest % np.uint32(modulus)
        rest = np.uint32(rest // np.uint32(modulus))
    for slot in range(slots):
        total = 0
        for digit in range(len(chooser.message)):
            total += table.generator[slot, digit] * chooser.message[digit]
        symbol, mark, taken = np.int64(np.uint32(total) % np.uint32(modulus)), uniform(chooser.stream), 0
        size = table.sizes[slot, symbol]
        if size == 0:
            return -1
        for choice in range(MOST_CHOICES - 1):
            taken += table.chances[slot, symbol, choice] < mark
        form[slot] = table.cells[slot, symbol, taken]
        # Written whether or not they count, since a branch on the size would often be mispredicted.
        for choice in range(MOST_CHOICES):
            chooser.spare_items[spares], chooser.spare_slots[spares] = table.cells[slot, symbol, choice], slot
            spares += (choice < size) & (choice != taken)
    for anchor in range(len(rules.anchors)):
        form[slots + anchor] = rules.anchors[anchor]
    words = len(table.start)
    for word in range(0, words, WORDS):
        lanes = load(table.start, word)
        for item in form:
            lanes = lanes + load(table.weights, item * words + word)
        store(chooser.lanes, word, lanes)
    return spares


@helper
def _improve(rules: Rules, table: Table, chooser: Chooser, form: Ints, spares: int, most_trials: int) -> int:
    """Tries each spare item in turn, until no rule is broken. Returns the trials, or `most_trials` on failure."""
    cost, other_cost = _cost_after(table, chooser, form[0], form[0]), _other_cost(rules, table, chooser, form)
    spare, first_allowance = below(chooser.stream, spares), below(chooser.stream, ALLOWANCES)
    for trial in range(most_trials):
        if cost == 0 and other_cost < 0.5:
            return trial
        if spares == 0:
            break
        spare = spare + 1 if spare + 1 < spares else 0
        slot = np.uint32(chooser.spare_slots[np.uint32(spare)])
        leaver, entrant = form[slot], chooser.spare_items[np.uint32(spare)]
        after = _cost_after(table, chooser, leaver, entrant)
        gain = cost - after + chooser.allowances[np.uint32(first_allowance + trial) % np.uint32(ALLOWANCES)]
        if gain + other_cost <= 0:
            continue
        change = _add_other(rules, table, chooser, leaver, -1.0) + _add_other(rules, table, chooser, entrant, 1.0)
        if change < gain:
            _swap_in_lanes(table, chooser, leaver, entrant)
            form[slot], chooser.spare_items[spare], cost, other_cost = entrant, leaver, after, other_cost + change
        else:
            _add_other(rules, table, chooser, entrant, -1.0)
            _add_other(rules, table, chooser, leaver, 1.0)
    return most_trials


@helper(forceinline=True)
def _cost_after(table: Table, chooser: Chooser, leaver: int, entrant: int) -> int:
    """How far the rows in lanes would be from their bounds after this swap."""
    words, misses = len(table.start), broadcast(0)
    for word in range(0, words, WORDS):
        change = load(table.weights, entrant * words + word) - load(table.weights, leaver * words + word)
        misses = misses + beyond(load(chooser.lanes, word) + change, load(table.reach, word))
    return lane_sum(misses)


@helper(forceinline=True)
def _swap_in_lanes(table: Table, chooser: Chooser, leaver: int, entrant: int) -> None:
    words = len(table.start)
    for word in range(0, words, WORDS):
        change = load(table.weights, entrant * words + word) - load(table.weights, leaver * words + word)
        store(chooser.lanes, word, load(chooser.lanes, word) + change)


@helper
def _other_cost(rules: Rules, table: Table, chooser: Chooser, form: Ints) -> float:
    """Sums the rows that have no lane, and returns how far they are from their bounds."""
    cost = 0.0
    for row in range(table.first_other, len(chooser.sums)):
        chooser.sums[row] = 0.0
        cost += table.unit * rules.scale[row] * outside(0.0, rules.lower[row], rules.upper[row])
    for item in form:
        cost += _add_other(rules, table, chooser, item, 1.0)
    return cost


@helper(forceinline=True)
def _add_other(rules: Rules, table: Table, chooser: Chooser, item: int, times: float) -> float:
    """Returns how much further those rows are from their bounds."""
    change = 0.0
    for entry in range(table.other_starts[np.uint32(item)], rules.starts[np.uint32(item + 1)]):
        row = np.uint32(rules.entry_row[entry])
        before = outside(chooser.sums[row], rules.lower[row], rules.upper[row])
        chooser.sums[row] += times * rules.entry_weight[entry]
        change += rules.scale[row] * (outside(chooser.sums[row], rules.lower[row], rules.upper[row]) - before)
    return table.unit * change
