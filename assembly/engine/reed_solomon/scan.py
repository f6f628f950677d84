"""Walks a range of codewords and keeps those that meet the rules. Ranges are independent of one another."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import (
    LANES,
    WORDS,
    Words,
    broadcast,
    excess,
    load,
    lowest_bit,
    store,
    zero_lanes,
    zero_words,
)
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.finite_field import Table, field_tables
from assembly.engine.compute.parts import cache_padded, on_threads
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles, meets_rules
from assembly.engine.problem import Floats, Forms, Ints, Problem
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.search.binding import screening_rows, screening_slack

# Rows that are summed for all constant terms at once. Codewords that pass them are screened one by one on up to so
# many rows, and then checked in full.
PREFILTER_ROWS, SCREENED_ROWS = 12, 70
# Those sums are kept in 16 bits. A row's bounds are so many units apart, or stand for at least this much of the
# standard deviation of its weights: rounding then lets few through, and so does a sum that wraps round.
UNITS_IN_BOUNDS, NARROWEST = 2048, 0.25
# Valid codewords that one call finds.
FORMS_AT_ONCE = 20_000


@by_reference
class Prefilter(NamedTuple):
    degree: int
    points: Ints
    slots: Ints
    sums: Table
    products: Table
    # What a slot adds, in 16-bit lanes of one constant term each: by group of constants, slot, the value there of the
    # polynomial less its constant, and row. A sum may be within its bounds if, added to `start`, it is at most `span`.
    table: Words
    start: Words
    span: Words
    # The slot that is left out, and the spare one that takes its place. The first pair changes nothing.
    swaps: Ints
    # For a form that has passed those rows: what each item adds to the screened rows, and their bounds. A sum that is
    # `margin` inside them is certain to meet them, and if the form has no other rules, it then needs no exact check.
    item_table: Singles
    item_lower: Singles
    item_upper: Singles
    margin: Singles
    screens_all: bool


@by_reference
class Scratch(NamedTuple):
    higher_terms: Table
    values: Table
    # For each slot, where its rows start in the table.
    offsets: NDArray[np.int64]
    totals: Words
    form_totals: Singles
    sums: Floats


class ReedSolomonScanner:
    """As `codes.source.Scanner`, with a plane for a batch. A sample tries every swap, and the rest the best so many."""

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        code: ReedSolomon,
        binding_rows: Ints,
        swaps: int,
        rng: np.random.Generator,
    ) -> None:
        self.code, self.order, self.batches = code, code.order, code.planes
        self._rules, self._kept_swaps, self._places = rules, swaps, problem.length - len(problem.anchors)
        self._weights, bounds = screening_rows(problem, binding_rows, SCREENED_ROWS)
        self._bounds = bounds - self._weights[:, problem.is_anchor].sum(axis=1)
        # The bounds are wider by one slack. A count that lies on its bound is therefore left to the exact check.
        self._margin = 2 * screening_slack(self._weights, problem.length)
        self._rows = min(len(binding_rows), PREFILTER_ROWS)
        self._slots = np.where((code.slots >= 0) & problem.usable[code.slots], code.slots, -1).astype(np.int32)
        self._stride, self._shift = int(rng.integers(code.planes)) + 1, int(rng.integers(code.planes))
        while math.gcd(self._stride, code.planes) > 1:
            self._stride += 1
        spares = range(self._places, len(code.points))
        self._swaps = np.array([(0, 0), *((at, spare) for spare in spares for at in range(self._places))], np.int32)

    @property
    def batch_work(self) -> float:
        return (10 + 0.35 * len(self._swaps)) * self.order**2

    def narrow(self, sample: Forms) -> Forms:
        """Keeps the swaps that gave most of these forms, since each takes time to try."""
        slot_of, places = np.zeros(len(self._rules.stimulus_of) + 1, dtype=np.int32), self._places
        slot_of[self._slots] = np.arange(len(self._slots))[:, None]
        # A spare slot's item stands in the place of the slot that is left out.
        held = slot_of[sample[:, :places]]
        highest = held.max(axis=1)
        swap_of = np.where(highest < places, 0, 1 + (highest - places) * places + held.argmax(axis=1))
        counts = np.bincount(swap_of, minlength=len(self._swaps))
        best = np.union1d(0, np.argsort(-counts, kind="stable")[: self._kept_swaps])
        self._swaps = self._swaps[best]
        return sample[np.isin(swap_of, best)]

    def scan(self, ranges: list[range], threads: int, price_limit: tuple[Floats, float] | None = None) -> list[Forms]:
        weights, bounds, rows = self._weights, self._bounds, self._rows
        if price_limit:
            weights, rows = np.vstack([price_limit[0], weights]), rows + 1
            bounds = np.insert(bounds, 0, [0, price_limit[1]], axis=1)
        return on_threads(partial(self._scan_range, self._prefilter(weights, bounds, rows)), ranges, threads)

    def _scan_range(self, prefilter: Prefilter, batches: range) -> Forms:
        rules, points = self._rules, int(prefilter.points.max()) + 1
        scratch = Scratch(
            cache_padded(np.zeros(points, np.uint8)),
            cache_padded(np.zeros(points, np.uint8)),
            cache_padded(np.zeros(len(prefilter.points), np.int64)),
            zero_words(*prefilter.span.shape),
            cache_padded(np.zeros(len(prefilter.item_lower), np.float32)),
            cache_padded(np.zeros(len(rules.lower))),
        )
        planes = (np.arange(batches.start, batches.stop, dtype=np.int64) * self._stride + self._shift) % self.batches
        buffer, found = np.empty((self.order**2 + FORMS_AT_ONCE, rules.length), dtype=np.int32), []
        while len(planes):
            done, count = _scan(rules, prefilter, scratch, planes, buffer)
            found.append(buffer[:count].copy())
            planes = planes[done:]
        return np.concatenate(found)

    def _prefilter(self, all_weights: Floats, bounds: Floats, rows: int) -> Prefilter:
        slots, places, order = self._slots, self._places, self.order
        sums, products = field_tables(order)
        weights, others = all_weights[:rows], self._weights
        lower = np.maximum(bounds[0, :rows], places * weights.min(axis=1))
        width = np.maximum(np.minimum(bounds[1, :rows], places * weights.max(axis=1)) - lower, 0)
        scale = UNITS_IN_BOUNDS / np.maximum(width, NARROWEST * weights.std(axis=1) + 1e-9)
        groups = -(-order // LANES)
        units = np.rint(weights.T * scale).astype(np.int64).astype(np.uint16)
        lanes = np.pad(units[slots][:, sums], [(0, 0), (0, 0), (0, groups * LANES - order), (0, 0)])
        table = _as_words(lanes.reshape(len(slots), order, groups, LANES, rows).transpose(2, 0, 1, 4, 3))
        # Each item's rounding moves a sum by half a unit at most.
        start, span = (
            _as_words(np.ceil(ends).astype(np.int64).astype(np.uint16)[:, None].repeat(LANES, axis=1))
            for ends in (places / 2 - lower * scale, width * scale + places + 1)
        )
        least, most = self._bounds.astype(np.float32)
        pad = (0, -len(others) % 16)
        item_table = np.ascontiguousarray(np.pad(others.T, [(0, 0), pad]), dtype=np.float32)
        screen = (np.pad(each, pad) for each in (least, most, self._margin.astype(np.float32)))
        lane_part = self.code.degree, self.code.points, slots, sums, products, table, start, span, self._swaps
        return Prefilter._make((*lane_part, item_table, *screen, len(others) == len(self._rules.lower)))


def _as_words(lanes: NDArray[np.uint16]) -> Words:
    words = zero_words(*lanes.shape[:-1], WORDS)
    words.view(np.uint16)[:] = lanes
    return words


@kernel
def _scan(
    rules: Rules, prefilter: Prefilter, scratch: Scratch, planes: NDArray[np.int64], forms: Forms
) -> tuple[int, int]:
    """Stops early when `forms` could not hold another plane. Returns the planes done and the forms found."""
    order, count = len(prefilter.sums), 0
    for done in range(len(planes)):
        if count + order**2 > len(forms):
            return done, count
        _evaluate_higher_terms(prefilter, scratch, planes[done])
        for slope in range(order):
            for point in range(len(scratch.values)):
                scratch.values[point] = prefilter.products[prefilter.sums[scratch.higher_terms[point], slope], point]
            for group in range(len(prefilter.table)):
                _sum_rows(prefilter, scratch, group, rules.length - len(rules.anchors))
                count = _write_valid(rules, prefilter, scratch, group, forms, count)
    return len(planes), count


@helper
def _evaluate_higher_terms(prefilter: Prefilter, scratch: Scratch, plane: int) -> None:
    """The terms of degree 2 and up at every point, by Horner's rule. The plane's digits are their coefficients."""
    order = len(prefilter.sums)
    scratch.higher_terms[:] = 0
    for _ in range(prefilter.degree - 1):
        plane, coefficient = divmod(plane, order)
        for point in range(len(scratch.higher_terms)):
            value = prefilter.sums[scratch.higher_terms[point], coefficient]
            scratch.higher_terms[point] = prefilter.products[value, point]


@helper(forceinline=True)
def _sum_rows(prefilter: Prefilter, scratch: Scratch, group: int, places: int) -> None:
    """For one group of constant terms, without the spare slots."""
    slots, order, rows = len(prefilter.points), len(prefilter.sums), len(prefilter.span)
    for slot in range(slots):
        value = scratch.values[np.uint32(prefilter.points[slot])]
        scratch.offsets[slot] = ((group * slots + slot) * order + value) * rows * WORDS
    for row in range(0, rows * WORDS, WORDS):
        total = load(prefilter.start, row)
        for slot in range(places):
            total = total + load(prefilter.table, scratch.offsets[slot] + row)
        store(scratch.totals, row, total)


@helper(forceinline=True)
def _write_valid(rules: Rules, prefilter: Prefilter, scratch: Scratch, group: int, forms: Forms, count: int) -> int:
    """A codeword gives one form at most: that of the first swap that makes it valid."""
    table, one = prefilter.table, np.uint64(1)
    unused = (one << np.uint64(min(LANES, len(prefilter.sums) - group * LANES))) - one
    for swap in range(len(prefilter.swaps)):
        out, spare = prefilter.swaps[swap, 0], prefilter.swaps[swap, 1]
        misses, leaving, entering = broadcast(0), scratch.offsets[np.uint32(out)], scratch.offsets[np.uint32(spare)]
        for row in range(0, len(prefilter.span) * WORDS, WORDS):
            total = load(scratch.totals, row) - load(table, leaving + row) + load(table, entering + row)
            misses = misses | excess(total, load(prefilter.span, row))
        lanes = unused & zero_lanes(misses)
        while lanes:
            lane, form = lowest_bit(lanes), forms[count]
            lanes &= lanes - one
            if not _write_form(rules, prefilter, scratch, group * LANES + lane, out, spare, form):
                continue
            miss, doubt = _screened(prefilter, scratch, form, rules.length - len(rules.anchors))
            if miss <= 0 and ((doubt <= 0 and prefilter.screens_all) or meets_rules(rules, form, scratch.sums)):
                unused ^= one << np.uint64(lane)
                count += 1
    return count


@helper(forceinline=True)
def _write_form(
    rules: Rules, prefilter: Prefilter, scratch: Scratch, constant: int, out: int, spare: int, form: Ints
) -> bool:
    is_full, places = True, rules.length - len(rules.anchors)
    for place in range(places):
        slot = np.uint32(spare if place == out else place)
        form[place] = prefilter.slots[slot, prefilter.sums[scratch.values[np.uint32(prefilter.points[slot])], constant]]
        is_full &= form[place] >= 0
    for anchor in range(len(rules.anchors)):
        form[places + anchor] = rules.anchors[anchor]
    return is_full


@helper(fastmath=True, forceinline=True)
def _screened(prefilter: Prefilter, scratch: Scratch, form: Ints, places: int) -> tuple[np.float32, np.float32]:
    """How far the form is outside the bounds, and outside their margins. Far quicker than the exact check."""
    totals, miss, doubt = scratch.form_totals, np.float32(0), np.float32(0)
    totals[:] = 0
    for slot in range(places if len(totals) else 0):
        added = prefilter.item_table[np.uint32(form[slot])]
        for row in range(len(totals)):
            totals[row] += added[row]
    for row in range(len(totals)):
        outside = max(prefilter.item_lower[row] - totals[row], totals[row] - prefilter.item_upper[row])
        miss += max(outside, np.float32(0))
        doubt += max(outside + prefilter.margin[row], np.float32(0))
    return miss, doubt
