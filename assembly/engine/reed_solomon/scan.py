"""Walks a range of codewords and keeps those that meet the rules. Ranges are independent of one another."""

import math
from typing import Any, NamedTuple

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
from assembly.engine.compute.parts import Arrays, cache_padded
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles, meets_rules
from assembly.engine.problem import Floats, Forms, Ints, Problem
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.search.binding import screening_rows

# Rows that are summed for all constant terms at once. Codewords that pass them are screened one by one on further
# rows, up to so many in all, and then checked in full.
PREFILTER_ROWS, SCREENED_ROWS = 6, 70
# Those sums are kept in 16 bits. A row's bounds are so many units apart, or stand for at least this much of the
# standard deviation of its weights: rounding then lets few through, and so does a sum that wraps round.
UNITS_IN_BOUNDS, NARROWEST = 2048, 0.25
# Valid codewords that are handled at a time: found by one call, sampled to measure a code, or thinned together.
PORTION = 20_000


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
    # For a form that has passed those rows: what each item adds to further rows, and their bounds.
    item_table: Singles
    item_lower: Singles
    item_upper: Singles


@by_reference
class Scratch(NamedTuple):
    higher_terms: Table
    values: Table
    # For each slot, where its rows start in the table.
    offsets: NDArray[np.int64]
    totals: Words
    form_totals: Singles
    sums: Floats


def scan_inputs(
    problem: Problem, rules: Rules, reed_solomon: ReedSolomon, binding_rows: Ints, rng: np.random.Generator
) -> Arrays:
    """What every call of `scan_range` needs, as plain arrays that can be sent to another machine."""
    weights, bounds = screening_rows(problem, binding_rows, SCREENED_ROWS)
    stride = int(rng.integers(reed_solomon.planes)) + 1
    while math.gcd(stride, reed_solomon.planes) > 1:
        stride += 1
    places = problem.length - len(problem.anchors)
    swaps = [(0, 0), *((place, spare) for spare in range(places, len(reed_solomon.points)) for place in range(places))]
    return {
        "swaps": np.array(swaps, dtype=np.int32),
        **{f"rules_{name}": np.asarray(value) for name, value in rules._asdict().items()},
        "walk": np.array([reed_solomon.degree, stride, rng.integers(reed_solomon.planes)]),
        "prefilter_rows": np.array(min(len(binding_rows), PREFILTER_ROWS)),
        "points": reed_solomon.points,
        "slots": np.where(
            (reed_solomon.slots >= 0) & problem.usable[reed_solomon.slots], reed_solomon.slots, -1
        ).astype(np.int32),
        "weights": weights,
        "bounds": bounds - weights[:, problem.is_anchor].sum(axis=1),
    }


def with_best_swaps(common: Arrays, forms: NDArray[Any], count: int) -> tuple[Arrays, NDArray[np.bool_]]:
    """Keeps the swaps that gave most of these forms, since each takes time to try. Says which forms those gave."""
    swaps, slots = common["swaps"], common["slots"]
    slot_of = np.zeros(len(common["rules_stimulus_of"]) + 1, dtype=np.int32)
    slot_of[slots], places = np.arange(len(slots))[:, None], int(common["rules_length"]) - len(common["rules_anchors"])
    # A spare slot's item stands in the place of the slot that is left out.
    held = slot_of[forms[:, :places]]
    swap_of = np.where(held.max(axis=1) < places, 0, 1 + (held.max(axis=1) - places) * places + held.argmax(axis=1))
    best = np.union1d(0, np.argsort(-np.bincount(swap_of, minlength=len(swaps)), kind="stable")[:count])
    return common | {"swaps": swaps[best]}, np.isin(swap_of, best)


def with_price_limit(common: Arrays, prices: Floats, most: float) -> Arrays:
    """Passes over forms whose items cost more than this in all, before any time is spent on checking them."""
    return common | {
        "weights": np.vstack([prices, common["weights"]]),
        "bounds": np.insert(common["bounds"], 0, [0, most], axis=1),
        "prefilter_rows": common["prefilter_rows"] + 1,
    }


def scan_range(common: Arrays, job: NDArray[np.int64]) -> NDArray[Any]:
    """The valid forms in planes job[0] to job[1] of a random walk over all planes."""
    rules = Rules._make(common[f"rules_{name}"] for name in Rules._fields)._replace(length=int(common["rules_length"]))
    degree, stride, shift = common["walk"].tolist()
    prefilter = _prefilter(degree, common)
    order, points = len(prefilter.sums), int(prefilter.points.max()) + 1
    scratch = Scratch(
        cache_padded(np.zeros(points, np.uint8)),
        cache_padded(np.zeros(points, np.uint8)),
        cache_padded(np.zeros(len(prefilter.points), np.int64)),
        zero_words(*prefilter.span.shape),
        cache_padded(np.zeros(len(prefilter.item_lower), np.float32)),
        cache_padded(np.zeros(len(rules.lower))),
    )
    planes = (np.arange(job[0], job[1], dtype=np.int64) * stride + shift) % order ** (degree - 1)
    buffer = np.empty((order**2 + PORTION, rules.length), dtype=np.int32)
    found = []
    while len(planes):
        done, count = _scan(rules, prefilter, scratch, planes, buffer)
        found.append(buffer[:count].astype(np.min_scalar_type(len(rules.stimulus_of))))
        planes = planes[done:]
    return np.concatenate(found)


def _prefilter(degree: int, common: Arrays) -> Prefilter:
    points, slots, rows = common["points"], common["slots"], int(common["prefilter_rows"])
    places, order = int(common["rules_length"]) - len(common["rules_anchors"]), slots.shape[1]
    sums, products = field_tables(order)
    weights, others = common["weights"][:rows], common["weights"][rows:]
    lower = np.maximum(common["bounds"][0, :rows], places * weights.min(axis=1))
    width = np.maximum(np.minimum(common["bounds"][1, :rows], places * weights.max(axis=1)) - lower, 0)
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
    lower, upper = common["bounds"][:, rows:].astype(np.float32)
    pad = (0, -len(others) % 16)
    item_table = np.ascontiguousarray(np.pad(others.T, [(0, 0), pad]), dtype=np.float32)
    further = item_table, np.pad(lower, pad), np.pad(upper, pad)
    return Prefilter(degree, points, slots, sums, products, table, start, span, common["swaps"], *further)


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
            if (
                _write_form(rules, prefilter, scratch, group * LANES + lane, out, spare, form)
                and _may_meet_further_rows(prefilter, scratch, form, rules.length - len(rules.anchors))
                and meets_rules(rules, form, scratch.sums)
            ):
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
def _may_meet_further_rows(prefilter: Prefilter, scratch: Scratch, form: Ints, places: int) -> bool:
    """Many times quicker than the exact check, which most codewords fail where there are many bounds."""
    totals, miss = scratch.form_totals, np.float32(0)
    totals[:] = 0
    for slot in range(places if len(totals) else 0):
        added = prefilter.item_table[np.uint32(form[slot])]
        for row in range(len(totals)):
            totals[row] += added[row]
    for row in range(len(totals)):
        miss += max(
            max(prefilter.item_lower[row] - totals[row], totals[row] - prefilter.item_upper[row]), np.float32(0)
        )
    return bool(miss <= 0)
