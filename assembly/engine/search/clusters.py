"""Groups items whose curves are alike. A form with one item of each group is close to the average form."""

import numpy as np

from assembly.engine.problem import Floats, Ints, Problem, are_counts
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.search.strata import strata_of


def curves_of(problem: Problem, shares: Floats) -> Floats:
    """For each item, what it adds to the rows that bind most, in half widths of their bounds. Counts are left out."""
    return binding_rows_of(problem, shares, np.flatnonzero(are_counts(problem.rows.weights)).astype(np.int32)).weights


def clusters_of(items: Ints, count: int, curves: Floats, weights: Floats) -> list[Ints]:
    """Of equal weight, by cutting again and again across the direction in which the curves vary most."""
    if count == 1 or len(items) < count:
        return np.array_split(items, count)
    if curves.shape[1]:
        centred = curves[items] - np.average(curves[items], axis=0, weights=weights[items])
        direction = np.linalg.eigh((centred.T * weights[items]) @ centred)[1][:, -1]
        items = items[np.argsort(centred @ direction, kind="stable")]
    first, totals = count // 2, np.cumsum(weights[items])
    cut = 1 + int(np.abs(totals - totals[-1] * first / count).argmin())
    return clusters_of(items[:cut], first, curves, weights) + clusters_of(items[cut:], count - first, curves, weights)


def in_clusters(problem: Problem, shares: Floats) -> Ints:
    """All items, by stratum and then by cluster, with about one cluster for each place in a form."""
    strata, curves, weights = strata_of(problem, shares), curves_of(problem, shares), shares[: problem.items] + 1e-9
    members = (np.flatnonzero(strata.of_item == stratum).astype(np.int32) for stratum in range(len(strata.mean)))
    counts = np.maximum(1, strata.mean.round()).astype(int).tolist()
    return np.concatenate(
        [one for each in zip(members, counts, strict=True) for one in clusters_of(*each, curves, weights)]
    )
