"""A `Problem`'s rules for one form, laid out for kernels."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.references import by_reference
from assembly.engine.presolve import merged_bundles
from assembly.engine.problem import TOLERANCE, Floats, Forms, Ints, Problem, Rows, are_counts

Singles = NDArray[np.float32]

# Stricter than the verifier, to leave room for rounding.
SLACK = TOLERANCE / 4
# A dense row is priced for many items at once. That pays if one item in a hundred has a weight in it.
MOST_DENSE_ROWS, DENSE_ONE_IN = 256, 100
# A sum is on one domain if less than this share of the items have a weight in it.
DOMAIN_SHARE = 0.6


@by_reference
class Rules(NamedTuple):
    """Every rule on items as a row: the dense rows first, and last of all one row for each stimulus."""

    length: int
    anchors: Ints
    lower: Floats
    upper: Floats
    # One over the size of a typical swap, which puts all rows on one scale.
    scale: Floats
    is_count: NDArray[np.bool_]
    # For each dense row, whether it is a sum on one domain.
    is_on_domain: NDArray[np.bool_]
    # An item's entries run from starts[item]; those in rows that are not dense, from sparse_starts[item].
    starts: Ints
    sparse_starts: Ints
    entry_row: Ints
    entry_weight: Floats
    dense: Singles
    # The least, the typical and the greatest weight in each dense row.
    extent: Floats
    # The next item of the same bundle, in a ring.
    bundle_next: Ints
    stimulus_of: Ints
    # The least and the most items that each stimulus gives; rows over stimuli, and their bounds.
    stimulus_items: Ints
    stimulus_weights: Floats
    stimulus_bounds: Floats
    # Which of those rows are stated. The rest follow from the rows on items, and only guide the choice of stimuli.
    stated_rows: Ints


def lay_out(problem: Problem, shares: Floats | None = None) -> Rules:
    """`shares` says how often each item, then each stimulus, is expected to be used."""
    items, stimuli = problem.items, problem.stimuli
    shares = np.ones(items + len(stimuli or ())) if shares is None else shares
    weights = problem.rows.weights
    mix = shares[:items] * ~problem.is_anchor + 1e-9
    typical = weights @ mix / mix.sum()
    spread = np.sqrt((weights - typical[:, None]) ** 2 @ mix / mix.sum())
    touched = np.count_nonzero(weights, axis=1)
    is_count = are_counts(weights)
    scale = 1 / np.where(is_count | (spread == 0), 1, spread)
    order = np.argsort(-touched, kind="stable")
    dense = order[: min(MOST_DENSE_ROWS, int((touched * DENSE_ONE_IN > items).sum()))]
    # If a draft's stimuli leave it less than a fifth of the items, pricing those one by one is quicker.
    if stimuli is not None and 5 * np.append(shares[items:], 1)[stimuli.of_item].sum() < items:
        dense = order[:0]

    rows = [(np.flatnonzero(weights[row]), weights[row][weights[row] != 0]) for row in order]
    bounds = [(problem.rows.lower[row], problem.rows.upper[row]) for row in order]
    bundle_next = np.arange(items, dtype=np.int32)
    for group in problem.enemies:
        rows.append((np.array(group), np.ones(len(group))))
        bounds.append((-np.inf, 1))
    for group in merged_bundles(problem):
        bundle_next[group] = np.roll(group, 1)
        rows += ((np.array([item, bundle_next[item]]), np.array([1.0, -1.0])) for item in group)
        bounds += [(0, 0)] * len(group)
    stimulus_of = np.full(items, -1, dtype=np.int32) if stimuli is None else stimuli.of_item
    stimulus_items = np.zeros((0, 2), dtype=np.int32)
    if stimuli is not None:
        available = np.bincount(stimulus_of[problem.usable] + 1, minlength=len(stimuli) + 1)[1:]
        stimulus_items = np.stack([stimuli.min_items, np.minimum(stimuli.max_items, available)], axis=1)
        for stimulus in range(len(stimuli)):
            members = np.flatnonzero(stimulus_of == stimulus)
            rows.append((members, np.ones(len(members))))
            bounds.append((0, stimuli.max_items[stimulus]))

    entry_item = np.concatenate([np.zeros(0, dtype=np.intp), *(members for members, _ in rows)])
    entry_row = np.repeat(np.arange(len(rows)), [len(members) for members, _ in rows])
    by_item = np.argsort(entry_item, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(entry_item, minlength=items)))
    lower, upper = _loosened(np.array(bounds, dtype=np.float64).reshape(-1, 2).T)
    stimulus_rows = _stimulus_rows(problem)
    return Rules(
        length=int(problem.length),
        anchors=np.array(problem.anchors, dtype=np.int32),
        lower=lower,
        upper=upper,
        scale=np.append(scale[order], np.ones(len(rows) - len(order))),
        is_count=np.append(is_count[order], np.ones(len(rows) - len(order), dtype=bool)),
        is_on_domain=(~is_count & (touched < DOMAIN_SHARE * items))[dense],
        starts=starts.astype(np.int32),
        sparse_starts=(starts[:-1] + np.count_nonzero(weights[dense], axis=0)).astype(np.int32),
        entry_row=entry_row[by_item].astype(np.int32),
        entry_weight=np.concatenate([np.zeros(0), *(values for _, values in rows)])[by_item],
        dense=weights[dense].astype(np.float32),
        extent=np.stack([weights[dense].min(axis=1), typical[dense], weights[dense].max(axis=1)], axis=1),
        bundle_next=bundle_next,
        stimulus_of=stimulus_of,
        stimulus_items=stimulus_items.astype(np.int32),
        stimulus_weights=np.ascontiguousarray(stimulus_rows.weights),
        stimulus_bounds=_loosened(np.stack([stimulus_rows.lower, stimulus_rows.upper])),
        stated_rows=np.arange(0 if stimuli is None else len(stimuli.rows), dtype=np.int32),
    )


def _stimulus_rows(problem: Problem) -> Rows:
    """Stimuli must be able to give each row on items its least, and to stay within its most."""
    stimuli, rows = problem.stimuli, problem.rows
    if stimuli is None:
        return Rows(np.zeros((0, 0)))

    def extremes(stimulus: int, least: int, most: int) -> Floats:
        """The largest sum of each row, then of each row's negative, that so many of the stimulus's items give."""
        weights = rows.weights[:, (stimuli.of_item == stimulus) & problem.usable]
        ordered = -np.sort(np.vstack([-weights, weights]), axis=1)
        return ordered[:, :least].sum(axis=1) + np.maximum(ordered[:, least:most], 0).sum(axis=1)

    given = [
        extremes(*bounds) for bounds in zip(range(len(stimuli)), stimuli.min_items, stimuli.max_items, strict=True)
    ]
    weights = np.reshape(given, (len(stimuli), 2 * len(rows))).T
    needed = np.append(rows.lower, -rows.upper) - extremes(-1, 0, problem.length) - 1e-6
    can_bind = needed > np.minimum(weights, 0).sum(axis=1)
    return Rows(
        np.vstack([stimuli.rows.weights, weights[can_bind]]),
        np.append(stimuli.rows.lower, needed[can_bind]),
        np.append(stimuli.rows.upper, np.full(can_bind.sum(), np.inf)),
    )


def _loosened(bounds: Floats) -> Floats:
    """Finite too, since fast arithmetic may assume that no number is infinite."""
    bounds = np.clip(bounds, -1e30, 1e30)
    return np.ascontiguousarray(bounds + np.array([[-SLACK], [SLACK]]) * np.maximum(1, np.abs(bounds)))


@helper(forceinline=True)
def outside(value: float, lower: float, upper: float) -> float:
    return max(lower - value, value - upper, 0.0)


@helper(forceinline=True)
def add_to_sums(rules: Rules, sums: Floats, item: int, times: float) -> None:
    for entry in range(rules.starts[item], rules.starts[item + 1]):
        sums[np.uint32(rules.entry_row[entry])] += times * rules.entry_weight[entry]


def row_sums(rules: Rules, items: Iterable[int]) -> Floats:
    entries = np.concatenate([np.arange(rules.starts[item], rules.starts[item + 1]) for item in items])
    return np.bincount(rules.entry_row[entries], rules.entry_weight[entries], len(rules.lower)).astype(np.float64)


def valid_forms(rules: Rules, forms: Forms) -> NDArray[np.bool_]:
    """The forms must hold distinct usable items, and the anchors."""
    is_valid = np.empty(len(forms), dtype=bool)
    _mark_valid(rules, np.ascontiguousarray(forms), np.zeros(len(rules.lower)), is_valid)
    return is_valid


@kernel
def _mark_valid(rules: Rules, forms: Forms, sums: Floats, is_valid: NDArray[np.bool_]) -> None:
    for form in range(len(forms)):
        is_valid[form] = meets_rules(rules, forms[form], sums)


@helper
def meets_rules(rules: Rules, form: Ints, sums: Floats) -> bool:
    """From scratch. `sums` is working space, with a place for each row."""
    sums[:] = 0.0
    for item in form:
        add_to_sums(rules, sums, item, 1.0)
    for row in range(len(sums)):
        if sums[row] < rules.lower[row] or sums[row] > rules.upper[row]:
            return False
    taken = sums[len(sums) - len(rules.stimulus_items) :]
    for stimulus in range(len(taken)):
        if 0 < taken[stimulus] < rules.stimulus_items[stimulus, 0]:
            return False
    return keeps_stimulus_rows(rules, sums)


@helper
def keeps_stimulus_rows(rules: Rules, sums: Floats) -> bool:
    taken = sums[len(sums) - len(rules.stimulus_items) :]
    for row in rules.stated_rows:
        total = 0.0
        for stimulus in range(len(taken)):
            total += rules.stimulus_weights[row, stimulus] * (taken[stimulus] > 0)
        if total < rules.stimulus_bounds[0, row] or total > rules.stimulus_bounds[1, row]:
            return False
    return True
