"""Walks a range of codewords and keeps those that meet the rules. Ranges are independent of one another."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.finite_field import Table, field_tables
from assembly.engine.compute.parts import Arrays
from assembly.engine.problem import Floats, Forms, Ints, Problem
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.reed_solomon.tuning import SCAN
from assembly.engine.search.rules import Rules, Singles, meets_rules


class Prefilter(NamedTuple):
    degree: int
    points: Ints
    slots: Ints
    sums: Table
    products: Table
    # For each point, and value there of the polynomial less its constant: what it adds, by row and then by constant.
    table: Singles
    lower: Singles
    upper: Singles
    # Likewise for a form that has passed those rows: what each item adds to further rows, and their bounds.
    item_table: Singles
    item_lower: Singles
    item_upper: Singles


class Scratch(NamedTuple):
    higher_terms: Table
    values: Table
    totals: Singles
    misses: Singles
    form_totals: Singles
    sums: Floats


def scan_inputs(
    problem: Problem, rules: Rules, reed_solomon: ReedSolomon, binding_rows: Ints, rng: np.random.Generator
) -> Arrays:
    """What every call of `scan_range` needs, as plain arrays that can be sent to another machine."""
    rows = np.append(binding_rows, np.setdiff1d(np.arange(len(problem.rows)), binding_rows))[: SCAN.screened_rows]
    weights = problem.rows.weights[rows]
    fixed = weights[:, problem.is_anchor].sum(axis=1)
    # Wide enough for float32's rounding, since the full check follows.
    slack = 1e-5 * np.abs(weights).max(axis=1, initial=0) * problem.length
    stride = int(rng.integers(reed_solomon.planes)) + 1
    while math.gcd(stride, reed_solomon.planes) > 1:
        stride += 1
    return {
        **{f"rules_{name}": np.asarray(value) for name, value in rules._asdict().items()},
        "walk": np.array([reed_solomon.degree, stride, rng.integers(reed_solomon.planes)]),
        "prefilter_rows": np.array(min(len(binding_rows), SCAN.prefilter_rows)),
        "points": reed_solomon.points,
        "slots": np.where(
            (reed_solomon.slots >= 0) & problem.usable[reed_solomon.slots], reed_solomon.slots, -1
        ).astype(np.int32),
        "weights": weights,
        "bounds": np.clip(
            [problem.rows.lower[rows] - fixed - slack, problem.rows.upper[rows] - fixed + slack], -1e30, 1e30
        ),
    }


def scan_range(common: Arrays, job: NDArray[np.int64]) -> NDArray[Any]:
    """The valid forms in planes job[0] to job[1] of a random walk over all planes."""
    rules = Rules._make(common[f"rules_{name}"] for name in Rules._fields)._replace(length=int(common["rules_length"]))
    degree, stride, shift = common["walk"].tolist()
    prefilter = _prefilter(degree, common)
    order, points, width = len(prefilter.sums), len(prefilter.table), prefilter.table.shape[2]
    # Padded, since threads that write to one cache line slow each other down.
    scratch = Scratch(
        np.zeros(points + 64, np.uint8)[:points],
        np.zeros(points + 64, np.uint8)[:points],
        np.zeros(width, np.float32),
        np.zeros(order + 16, np.float32)[:order],
        np.zeros(len(prefilter.item_lower) + 16, np.float32)[: len(prefilter.item_lower)],
        np.zeros(len(rules.lower) + 8)[: len(rules.lower)],
    )
    planes = (np.arange(job[0], job[1], dtype=np.int64) * stride + shift) % order ** (degree - 1)
    buffer = np.empty((order**2 + SCAN.forms_in_a_call, rules.length), dtype=np.int32)
    found = []
    while len(planes):
        done, count = _scan(rules, prefilter, scratch, planes, buffer)
        found.append(buffer[:count].astype(np.min_scalar_type(len(rules.stimulus_of))))
        planes = planes[done:]
    return np.concatenate(found)


def _prefilter(degree: int, common: Arrays) -> Prefilter:
    points, slots, rows = common["points"], common["slots"], int(common["prefilter_rows"])
    weights, others = common["weights"][:rows], common["weights"][rows:]
    order = slots.shape[1]
    sums, products = field_tables(order)
    cells = np.zeros((points.max() + 1, order, len(weights)), dtype=np.float32)
    np.add.at(cells, points, weights.T[slots])
    # Whole vectors, so that the compiled sum has no slow remainder.
    table = np.zeros((len(cells), order, -(-order * len(weights) // 64) * 64), dtype=np.float32)
    table[:, :, : order * len(weights)] = cells[:, sums].swapaxes(2, 3).reshape(len(cells), order, -1)
    lower, upper = common["bounds"].astype(np.float32)
    spare = (0, -len(others) % 16)
    item_table = np.ascontiguousarray(np.pad(others.T, [(0, 0), spare]), dtype=np.float32)
    further = item_table, np.pad(lower[rows:], spare), np.pad(upper[rows:], spare)
    return Prefilter(degree, points, slots, sums, products, table, lower[:rows], upper[:rows], *further)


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
            _sum_rows(prefilter, scratch, slope)
            for constant in range(order):
                if (
                    scratch.misses[constant] <= 0
                    and _write_form(rules, prefilter, scratch, constant, forms[count])
                    and _may_meet_further_rows(prefilter, scratch, forms[count])
                ):
                    count += meets_rules(rules, forms[count], scratch.sums)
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


@helper(fastmath=True, forceinline=True)
def _sum_rows(prefilter: Prefilter, scratch: Scratch, slope: int) -> None:
    """For each constant term, how far the codeword's sums miss their bounds."""
    totals, order = scratch.totals, len(prefilter.sums)
    totals[:] = 0
    for point in range(len(scratch.values)):
        scratch.values[point] = prefilter.products[prefilter.sums[scratch.higher_terms[point], slope], point]
        added = prefilter.table[point, scratch.values[point]]
        for cell in range(len(totals)):
            totals[cell] += added[cell]
    scratch.misses[:] = 0
    for row in range(len(prefilter.lower)):
        sums, lower, upper = totals[row * order :], prefilter.lower[row], prefilter.upper[row]
        for constant in range(order):
            scratch.misses[constant] += max(max(lower - sums[constant], sums[constant] - upper), np.float32(0))


@helper(forceinline=True)
def _write_form(rules: Rules, prefilter: Prefilter, scratch: Scratch, constant: int, form: Ints) -> bool:
    is_full = True
    for slot in range(len(prefilter.points)):
        form[slot] = prefilter.slots[slot, prefilter.sums[scratch.values[np.uint32(prefilter.points[slot])], constant]]
        is_full &= form[slot] >= 0
    for anchor in range(len(rules.anchors)):
        form[len(prefilter.points) + anchor] = rules.anchors[anchor]
    return is_full


@helper(fastmath=True, forceinline=True)
def _may_meet_further_rows(prefilter: Prefilter, scratch: Scratch, form: Ints) -> bool:
    """Many times quicker than the exact check, which most codewords fail where there are many bounds."""
    totals, miss = scratch.form_totals, np.float32(0)
    totals[:] = 0
    for slot in range(len(prefilter.points) if len(totals) else 0):
        added = prefilter.item_table[np.uint32(form[slot])]
        for row in range(len(totals)):
            totals[row] += added[row]
    for row in range(len(totals)):
        miss += max(
            max(prefilter.item_lower[row] - totals[row], totals[row] - prefilter.item_upper[row]), np.float32(0)
        )
    return bool(miss <= 0)
