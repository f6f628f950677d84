"""The figures that a pool's page and report show, worked out once so that no request reads the forms."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.spec import MEASURES
from assembly.engine import Problem, least_peak, on_threads
from assembly.engine.problem import Forms
from assembly.pools.records import Coverage, Envelope, Exposure, Overlap, Summary, ValueCoverage
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from itembank.conditions.table import sort_key

THETAS = np.arange(-4, 4.01, 0.25)
# Up to this many pairs, overlap is counted for all; past it, for a sample of this size.
PAIRS = 200_000
# An attribute with more values is a measure or an id, and its coverage would tell nothing.
MOST_VALUES = 60
MOST_COVERAGE_ROWS = 400
# Few enough for the running sums to stay in the processor's cache.
CELLS_AT_ONCE = 60_000
# These bound the memory that counting takes.
FORMS_AT_ONCE, PAIRS_AT_ONCE = 20_000, 10_000
# More than any page shows, and short to store.
DECIMALS = 6


def count_uses(forms: Forms, items: int) -> NDArray[np.int64]:
    """How many forms hold each item. In pieces, since numpy first widens what it counts."""
    uses, step = np.zeros(items, dtype=np.int64), FORMS_AT_ONCE
    for first in range(0, len(forms), step):
        block = forms[first : first + step]
        uses += np.bincount(block[block >= 0], minlength=items)
    return uses


def summarise(terms: Terms, forms: Forms, uses: NDArray[np.int64], threads: int) -> Summary:
    """All but the `runs`, which the transaction that ends a run fills in."""
    spec, snapshot, first_stage = terms.spec, terms.snapshot, terms.stages[0]
    problem = build_problem(spec, snapshot, exclusions=first_stage["exclusions"])
    thetas = np.union1d(THETAS, [bound.theta for measure in MEASURES for bound in getattr(spec, measure)])

    def envelope(measure: str) -> Envelope:
        curves = snapshot.measure(measure, thetas)
        least, most = _extremes(curves, forms, threads)
        least, mean, most = (values.round(DECIMALS).tolist() for values in (least, curves @ uses / len(forms), most))
        return Envelope(min=least, mean=mean, max=most)

    return Summary(
        thetas=thetas.tolist(),
        information=envelope("information"),
        expected_score=envelope("expected_score"),
        exposure=exposure_of(snapshot, problem, uses, len(forms)),
        overlap=_overlap(problem, forms, uses),
        coverage=_coverage(snapshot, problem, forms, uses, threads),
        earlier_pools=[{"name": pool["name"], "forms": pool["forms"]} for pool in first_stage["earlier_pools"]],
        runs=[],
    )


def _extremes(weights: NDArray[Any], forms: Forms, threads: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each row of weights, the least and the greatest sum that a form has."""
    by_item = np.ascontiguousarray(weights.T)
    step = max(1, CELLS_AT_ONCE * 8 // by_item[0].nbytes)

    def of_block(first: int) -> tuple[NDArray[Any], NDArray[Any]]:
        places = iter(forms[first : first + step].T)
        sums = by_item.take(next(places), axis=0)
        for items in places:
            sums += by_item.take(items, axis=0)
        return sums.min(axis=0), sums.max(axis=0)

    least, most = zip(*on_threads(of_block, range(0, len(forms), step), threads), strict=True)
    return np.min(least, axis=0), np.max(most, axis=0)


def exposure_of(snapshot: Snapshot, problem: Problem, uses: NDArray[np.int64], forms: int) -> Exposure:
    counted = problem.usable & ~problem.is_anchor
    shares = uses[counted] / forms if counted.any() else np.zeros(1)
    floor = least_peak(problem) if shares.any() else None
    return {
        "peak": float(shares.max()),
        # No pool of this size can do better than one use, whatever the linear program allows.
        "least_possible": None if floor is None else min(float(shares.max()), max(floor, 1 / forms)),
        "cap": problem.max_exposure,
        "mean": float(shares.mean()),
        "sd": float(shares.std()),
        "median": float(np.median(shares)),
        "usable": int(counted.sum()),
        "unused": int((uses[counted] == 0).sum()),
        "anchors": len(problem.anchors),
        "anchor_ids": [snapshot.items[anchor].item_id for anchor in problem.anchors],
    }


def _overlap(problem: Problem, forms: Forms, uses: NDArray[np.int64]) -> Overlap:
    pairs = len(forms) * (len(forms) - 1) // 2
    if pairs <= PAIRS:
        ones, others = np.triu_indices(len(forms), 1)
    else:
        rng = np.random.default_rng(0)
        ones = rng.integers(len(forms), size=PAIRS)
        others = (ones + rng.integers(1, len(forms), size=PAIRS)) % len(forms)
    counts, step = np.zeros(problem.length + 1, dtype=np.int64), PAIRS_AT_ONCE
    for first in range(0, len(ones), step):
        both = np.sort(np.hstack([forms[ones[first : first + step]], forms[others[first : first + step]]]), axis=1)
        counts += np.bincount((both[:, 1:] == both[:, :-1]).sum(axis=1), minlength=len(counts))
    return {
        "counts": counts[: problem.overlap_limit + 1].tolist(),
        "pairs": len(ones),
        "sampled": pairs > PAIRS,
        # An item in n forms is shared by n(n - 1)/2 pairs.
        "mean": float((uses * (uses - 1) // 2).sum() / pairs) if pairs else None,
        "limit": problem.max_overlap,
    }


def _coverage(
    snapshot: Snapshot, problem: Problem, forms: Forms, uses: NDArray[np.int64], threads: int
) -> list[Coverage]:
    holders: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, item in enumerate(snapshot.items):
        for attribute, values in item.attributes.items():
            for value in values:
                holders[attribute][value].append(number)
    rows: list[tuple[str, str]] = []
    for attribute in sorted(holders, key=lambda name: (len(holders[name]), name)):
        if len(holders[attribute]) <= min(MOST_VALUES, MOST_COVERAGE_ROWS - len(rows)):
            rows += ((attribute, value) for value in sorted(holders[attribute], key=sort_key))
    if not rows:
        return []
    holds = np.zeros((len(rows), len(snapshot)), dtype=np.uint8 if problem.length < 256 else np.uint16)
    for row, (attribute, value) in enumerate(rows):
        holds[row, holders[attribute][value]] = 1
    least, most = _extremes(holds, forms, threads)
    coverage: dict[str, list[ValueCoverage]] = defaultdict(list)
    for row, (attribute, value) in enumerate(rows):
        held = holds[row] > 0
        coverage[attribute].append(
            {
                "value": value,
                "items": int(held.sum()),
                "min": int(least[row]),
                "mean": float(uses[held].sum() / len(forms)),
                "max": int(most[row]),
            }
        )
    return [{"attribute": attribute, "values": values} for attribute, values in sorted(coverage.items())]
