"""What may take the place of what: a candidate of the same stratum, which is one item, or some items of one set."""

from typing import NamedTuple

import numpy as np

from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Singles
from assembly.engine.presolve import merged_bundles
from assembly.engine.problem import Floats, Ints, Problem, are_counts, padded
from assembly.engine.search.binding import screening_rows

# Rows on which a candidate is screened before the exact check: one or two vectors' worth.
SCREENED_ROWS = 16


@by_reference
class Layout(NamedTuple):
    # A set is a stimulus without anchors, or a bundle of items that have no stimulus; -1 for a single item.
    set_of: Ints
    # For each set: its usable items, filled up with -1; and the least and the most that it gives.
    set_members: Ints
    set_sizes: Ints
    # Stratum n, up to the largest set, is that of n items of one set. Single items come after, and share a stratum if
    # they count alike in every count that is fixed exactly and have the same stimulus, if any.
    stratum_of: Ints
    # What each item adds to the rows that bind most, and their bounds. The last line is for an empty place.
    weights: Singles
    lower: Singles
    upper: Singles


@by_reference
class Candidates(NamedTuple):
    """Items and sets in random order, drawn by the items' chances. Those of a stratum run from starts[stratum]."""

    starts: Ints
    items: Ints
    weights: Singles


def lay_out(problem: Problem, binding_rows: Ints) -> Layout:
    rows, stimuli = problem.rows, problem.stimuli
    stimulus_of = np.full(problem.items, -1, dtype=np.int32) if stimuli is None else stimuli.of_item
    set_of = np.where(np.isin(stimulus_of, stimulus_of[problem.is_anchor]), -1, stimulus_of).astype(np.int32)
    sizes = [] if stimuli is None else list(zip(stimuli.min_items, stimuli.max_items, strict=True))
    for bundle in merged_bundles(problem):
        if (stimulus_of[bundle] < 0).all():
            set_of[bundle] = len(sizes)
            sizes.append((len(bundle), len(bundle)))
    members = np.flatnonzero((set_of >= 0) & problem.usable)
    members = members[np.argsort(set_of[members], kind="stable")]
    ranks = np.arange(len(members)) - np.searchsorted(set_of[members], set_of[members])
    table = np.full((len(sizes), ranks.max(initial=0) + 1), -1, dtype=np.int32)
    table[set_of[members], ranks] = members
    fixed = rows.weights[are_counts(rows.weights) & (rows.upper - rows.lower < 1)]
    strata = np.unique(np.vstack([stimulus_of, fixed]) * (set_of < 0), axis=1, return_inverse=True)[1].ravel()
    weights, (lower, upper) = screening_rows(problem, binding_rows, SCREENED_ROWS)
    spare = (0, SCREENED_ROWS - len(weights))
    return Layout(
        set_of=set_of,
        set_members=table,
        set_sizes=np.array(sizes, dtype=np.int32).reshape(-1, 2),
        stratum_of=(strata + table.shape[1] + 1).astype(np.int32),
        weights=np.ascontiguousarray(np.pad(weights.T, [(0, 1), spare]), dtype=np.float32),
        lower=np.pad(lower, spare).astype(np.float32),
        upper=np.pad(upper, spare).astype(np.float32),
    )


def draw_candidates(layout: Layout, chances: Floats, count: int, rng: np.random.Generator) -> Candidates:
    """About `count` single items, and as many sets."""
    singles = _drawn(chances * (layout.set_of < 0), count, rng)
    singles = singles[np.argsort(layout.stratum_of[singles], kind="stable")]
    of_members = np.append(chances, 0)[layout.set_members]
    least, most = layout.set_sizes[:, 0], np.minimum(layout.set_sizes[:, 1], (of_members > 0).sum(axis=1))
    sizes = [size for size in range(1, most.max(initial=0) + 1) if ((least <= size) & (size <= most)).any()]
    groups, strata = [], []
    for size in sizes:
        sets = _drawn(of_members.sum(axis=1) * (least <= size) * (size <= most), count // len(sizes) + 1, rng)
        # A weighted draw without replacement: the first of exponential waits at those rates.
        waits = rng.standard_exponential(of_members[sets].shape) / (of_members[sets] + 1e-300)
        groups.append(np.take_along_axis(layout.set_members[sets], waits.argsort(axis=1)[:, :size], axis=1))
        strata.append(np.full(len(sets), size))
    groups.append(singles[:, None])
    items = np.concatenate([padded(group, max(sizes, default=1)) for group in groups], dtype=np.int32)
    weights = layout.weights[items[:, 0]]
    for column in items.T[1:]:
        weights += layout.weights[column]
    starts = np.searchsorted(
        np.concatenate([*strata, layout.stratum_of[singles]]), np.arange(layout.stratum_of.max() + 2)
    )
    return Candidates(starts.astype(np.int32), items, weights)


def _drawn(chances: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Each as often as its chance deserves, to within one."""
    copies = chances * (count / max(chances.sum(), 1e-200)) + rng.random(len(chances))
    return rng.permutation(np.repeat(np.arange(len(chances), dtype=np.int32), copies.astype(np.intp)))
