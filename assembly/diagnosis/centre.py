"""The form that suggested bounds lie around: a reference form, or the one that uses the bank most evenly."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assembly.blueprints.domains import Domain
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import Problem, Rows, least_peak, target_shares
from assembly.engine.problem import Floats
from assembly.fairness.standard import FINE_STEP, Range
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import shown, suggestion
from itembank.errors import UserError
from itembank.models import PoolItem

# An item is steep if it alone gives this share of a typical form's peak information, and as much as so many items do.
STEEP_SHARE, STEEP_ITEMS = 0.3, 5

Centre = Callable[[str, ArrayLike], Floats]


class Mix(NamedTuple):
    """A reference form, or a pool's mean form: some items, and the share of the forms that hold each."""

    snapshot: Snapshot
    shares: Floats

    def centre(self) -> Centre:
        return centre_of(self.shares, self.snapshot)

    def within(self, domain: Domain, spec: BlueprintSpec) -> "Mix":
        return self._replace(shares=self.shares * domain.members(spec, self.snapshot))


def centre_of(shares: Floats, snapshot: Snapshot) -> Centre:
    return lambda measure, thetas: snapshot.measure(measure, thetas) @ shares


def even_shares(problem: Problem, snapshot: Snapshot, abilities: Range) -> Floats:
    """Steep items do not count: few forms that are alike can hold one, so they would pull the centre out of reach."""
    information = snapshot.measure("information", abilities.points(2 * FINE_STEP))
    peak = information[:, problem.usable].mean(axis=1).max() * problem.length
    is_steep = information.max(axis=0) > peak * max(STEEP_SHARE, STEEP_ITEMS / problem.length)
    gentle = replace(problem, excluded=np.flatnonzero((is_steep & ~problem.is_anchor) | ~problem.usable).tolist())
    if floor := least_peak(gentle):
        problem = gentle
    return target_shares(problem, floor or least_peak(problem) or 1)[: problem.items]


def shares_with_total(
    problem: Problem, snapshot: Snapshot, abilities: Range, values: Floats, total: float
) -> Floats | None:
    """The most even shares of a form whose items' `values` sum to `total`, or None if the rules allow no such form."""
    # Without their mean, the values are far from parallel to the length's row, and the shares converge much sooner.
    rows, mean = problem.rows, 0 if problem.min_length else values[problem.usable].mean()
    lower, upper = (np.append(ends, total - mean * problem.length) for ends in (rows.lower, rows.upper))
    problem = replace(problem, rows=Rows(np.vstack([rows.weights, values - mean]), lower, upper))
    return even_shares(problem, snapshot, abilities) if least_peak(problem) else None


def reference_mix(snapshot: Snapshot, codes: Sequence[str]) -> Mix:
    return Mix(Snapshot(list(_reference_items(snapshot, codes)), snapshot.scale), np.ones(len(codes)))


def _reference_items(snapshot: Snapshot, codes: Sequence[str]) -> Iterator[PoolItem]:
    """An old form's items are often retired, which is no obstacle."""
    known = {item.code: item for item in (*snapshot.items, *(item for item, _ in snapshot.left_out))}
    for code, count in Counter(codes).items():
        if code not in known:
            raise UserError(f"The reference form's item {shown(code)} is not in the bank. {suggestion(code, known)}")
        if count > 1:
            raise UserError(f"The reference form lists item {shown(code)} more than once; keep one.")
        if not known[code].model:
            raise UserError(f"The reference form's item {shown(code)} is not calibrated. Calibrate or replace it.")
        yield known[code]
