"""What the baselines aim at: the middle of each row's bounds."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.form_rules import lay_out, valid_forms
from assembly.engine.problem import Floats, Problem

# Rows of free items: a form less its anchors.
Selections = NDArray[np.intp]


class Target:
    """Measures selections of the `free` items, which fill the `places` that the anchors leave."""

    def __init__(self, problem: Problem) -> None:
        rows = problem.rows
        self.problem, self.places = problem, problem.length - len(problem.anchors)
        self.free = np.flatnonzero(problem.usable & ~problem.is_anchor)
        self._rules = lay_out(problem)
        scale = 1 / np.maximum(rows.weights.std(axis=1), 1e-9)
        fixed = rows.weights[:, problem.is_anchor].sum(axis=1)
        lower, upper = (rows.lower - fixed) * scale, (rows.upper - fixed) * scale
        # A row with one bound has no middle: anything within it is on target.
        has_middle = np.isfinite(lower) & np.isfinite(upper)
        lower[has_middle] = upper[has_middle] = (lower[has_middle] + upper[has_middle]) / 2
        self.weights, self._lower, self._upper = rows.weights.T * scale, lower, upper

    def distance(self, sums: Floats, share: float = 1.0) -> Floats:
        """From so much of the target."""
        return np.abs(sums - np.clip(sums, share * self._lower, share * self._upper)).sum(axis=-1)

    def distances(self, selections: Selections) -> Floats:
        return self.distance(self.weights[selections].sum(axis=1))

    def offer(self, selections: Selections, builder: PoolBuilder) -> None:
        """Add the valid ones that fit the pool, nearest the target first."""
        ranked = selections[np.argsort(self.distances(selections), kind="stable")]
        forms = np.hstack([ranked, np.tile(self.problem.anchors, (len(ranked), 1))]).astype(np.int32)
        builder.add(forms[valid_forms(self._rules, forms)])
