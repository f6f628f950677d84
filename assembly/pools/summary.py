"""The figures that a pool's page and report show, worked out once so that no request reads the forms."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.parts import scales_of
from assembly.blueprints.requirements import counted_by
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.engine import Problem, least_peak, without_impossible_items
from assembly.engine.problem import Forms
from assembly.fairness.extremes import extremes
from assembly.fairness.figures import fairness_of, leaks_of
from assembly.objectives.rows import objective_rows
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from itembank.conditions.table import sort_key
from itembank.pools.records import (
    BoundValues,
    Coverage,
    Curves,
    Envelope,
    Exposure,
    ObjectiveRecord,
    Overlap,
    ScaleCurves,
    Summary,
    ValueCoverage,
)

THETAS = np.arange(-4, 4.01, 0.25)
# Up to this many pairs, overlap is counted for all; past it, for a sample of this size.
PAIRS = 200_000
# An attribute with more values is a measure or an id, and its coverage would be useless.
MOST_VALUES = 60
MOST_COVERAGE_ROWS = 400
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
    summary = Summary(
        **_curves(spec, snapshot, forms, uses, threads),
        bounds_with_conditions=list(_bounds_with_conditions(spec, snapshot, forms, uses, threads)),
        fairness=fairness_of(spec, snapshot, forms, uses, threads, terms.policy),
        **leaks_of(spec, snapshot, forms, uses, terms.policy),
        exposure=exposure_of(snapshot, problem, uses, len(forms)),
        overlap=_overlap(problem, forms, uses),
        coverage=_coverage(snapshot, forms, uses, threads),
        earlier_pools=[{"name": pool["name"], "forms": pool["forms"]} for pool in first_stage["earlier_pools"]],
        runs=[],
        stages=[
            {
                "last_form": int(min(end - 1, len(forms))),
                "apart_from": [
                    {"id": pool["id"], "forms": pool["forms"], "limit": pool.get("limit", spec.max_overlap)}
                    for pool in stage["earlier_pools"]
                ],
            }
            for stage, _first, end in terms.spans()
        ],
    )
    if spec.has_own_scales:
        summary["sections"] = [
            ScaleCurves(
                name=part.name,
                length=part.spec.length,
                **_curves(part.spec, part.snapshot, part.forms(forms, len(snapshot)), uses[part.items], threads),
            )
            for part in scales_of(spec, snapshot)
        ]
    return summary


def _curves(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], threads: int) -> Curves:
    if not snapshot.is_calibrated or spec.has_own_scales:
        empty = Envelope(min=[], mean=[], max=[])
        return Curves(thetas=[], information=empty, expected_score=empty)
    thetas = np.union1d(THETAS, [bound.theta for measure in MEASURES for bound in getattr(spec, measure)])

    def envelope(measure: str) -> Envelope:
        curves = snapshot.measure(measure, thetas)
        least, most = extremes(curves, forms, threads)
        least, mean, most = (values.round(DECIMALS).tolist() for values in (least, curves @ uses / len(forms), most))
        return Envelope(min=least, mean=mean, max=most)

    return Curves(
        thetas=thetas.tolist(), information=envelope("information"), expected_score=envelope("expected_score")
    )


def objective_record(stated: BlueprintSpec, snapshot: Snapshot, forms: Forms, bound: float) -> ObjectiveRecord | None:
    """The value is worked out afresh from the forms."""
    if (rows := objective_rows(stated, snapshot)) is None:
        return None
    value = rows.value(forms, len(snapshot))
    gap = max(0.0, bound - value if rows.objective.kind == "maximin" else value - bound)
    value, gap = round(value, DECIMALS), round(gap, DECIMALS)
    return ObjectiveRecord(
        kind=rows.objective.kind, value=value, bound=round(bound, DECIMALS) if gap else value, gap=gap
    )


def _bounds_with_conditions(
    spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], threads: int
) -> Iterator[BoundValues]:
    for measure in MEASURES:
        if bounds := [bound for bound in getattr(spec, measure) if not spec.is_on_whole_form(bound)]:
            curves = snapshot.measure(measure, [bound.theta for bound in bounds])
            curves *= [counted_by(spec, bound, measure, snapshot) for bound in bounds]
            values = np.round([*extremes(curves, forms, threads), curves @ uses / len(forms)], DECIMALS).T.tolist()
            for bound, (least, most, mean) in zip(bounds, values, strict=True):
                yield BoundValues(measure=measure, theta=bound.theta, where=bound.where, min=least, mean=mean, max=most)


def exposure_of(snapshot: Snapshot, problem: Problem, uses: NDArray[np.int64], forms: int) -> Exposure:
    counted = problem.usable & ~problem.is_anchor
    shares = uses[counted] / forms if counted.any() else np.zeros(1)
    floor = least_peak(without_impossible_items(problem)) if shares.any() else None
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
        counts += np.bincount(((both[:, 1:] == both[:, :-1]) & (both[:, 1:] >= 0)).sum(axis=1), minlength=len(counts))
    return {
        "counts": counts[: problem.overlap_limit + 1].tolist(),
        "pairs": len(ones),
        "sampled": pairs > PAIRS,
        # An item in n forms is shared by n(n - 1)/2 pairs.
        "mean": float((uses * (uses - 1) // 2).sum() / pairs) if pairs else None,
        "limit": problem.max_overlap,
    }


def _coverage(snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], threads: int) -> list[Coverage]:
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
    holds = np.zeros((len(rows), len(snapshot)), dtype=np.uint8)
    for row, (attribute, value) in enumerate(rows):
        holds[row, holders[attribute][value]] = 1
    least, most = extremes(holds, forms, threads)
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
