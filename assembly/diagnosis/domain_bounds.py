"""Bounds on the expected score of each domain, within those that the whole form has."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assembly.blueprints.domains import Domain
from assembly.blueprints.spec import BoundSpec
from assembly.diagnosis.attempts import Attempt, forms_wanted, forms_within
from assembly.diagnosis.centre import Mix, even_shares
from assembly.diagnosis.spacing import Layout, with_points_between
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import SUGGESTING
from assembly.engine import Problem, Rows
from assembly.snapshot import Snapshot
from itembank.conditions.table import Mask

# A domain has fewer items than a form, so its curve often needs no closer points than these.
FIRST_STEP = 1.0


class DomainBounds(NamedTuple):
    bounded: Subproblem
    domains: list[Domain]
    # For its tolerance. None if no bounds on the domains leave any form.
    layout: Layout | None = None
    is_proved: bool = False
    is_widened: bool = False
    leaves_reference: bool = False
    work: float = 0

    @property
    def as_asked(self) -> bool:
        return self.layout is not None and not (self.is_widened or self.leaves_reference)


class _Part(NamedTuple):
    """A domain as a form by itself."""

    domain: Domain
    problem: Problem
    snapshot: Snapshot


def bounds_on_domains(
    bounded: Subproblem,
    domains: list[Domain],
    whole: Attempt,
    reference: Mix | None,
    thetas: Sequence[float] | None,
    clock: Clock,
) -> DomainBounds:
    """Around the reference's domains, or else those of the most even form. They widen until they leave a pool."""
    spec, snapshot = bounded.spec, bounded.snapshot
    even = Mix(snapshot, even_shares(bounded.problem, snapshot, whole.ranges.information))
    counts = {domain: round(even.within(domain, spec).shares.sum()) for domain in domains}
    parts = [_part(bounded, one, one.members(spec, snapshot), count) for one, count in counts.items() if count]
    domains = [part.domain for part in parts]
    choices = [(even, factor) for factor in (1, *SUGGESTING.widenings)]
    if reference and all(reference.within(domain, spec).shares.any() for domain in domains):
        choices.insert(0, (reference, 1))
    points = sorted({*thetas}) if thetas else whole.ranges.expected_score.points(FIRST_STEP).tolist()
    wanted, best = min(forms_wanted(bounded), max(1, whole.forms)), DomainBounds(bounded, domains)
    for mix, factor in choices if parts else ():
        bounds, is_proved = list[BoundSpec](), not thetas
        for part in parts:
            own, own_points = mix.within(part.domain, spec), {"information": [], "expected_score": points}
            centre = own._replace(shares=own.shares * part.problem.length / own.shares.sum()).centre()
            layout = Layout(centre, whole.layout.tolerance, round(factor * whole.layout.score_tolerance, 4))
            if not thetas:
                own_points, holds = with_points_between(own_points, layout, *part[1:], clock, FIRST_STEP)
                is_proved &= holds
            found = layout.bounds("expected_score", own_points["expected_score"])
            bounds += (replace(bound, **part.domain._asdict()) for bound in found)
        tried = bounded.of(replace(spec, expected_score=(*spec.expected_score, *bounds)))
        forms, work = forms_within(tried, wanted, clock)
        if forms >= wanted or (forms and best.layout is None):
            best = DomainBounds(tried, domains, layout, is_proved, factor > 1, bool(reference) and mix is even, work)
        if forms >= wanted or not clock.left:
            break
    return best


def _part(bounded: Subproblem, domain: Domain, members: Mask, count: int) -> _Part:
    items, whole = np.flatnonzero(members), bounded.problem
    anchors, excluded = (np.flatnonzero(flags[items]).tolist() for flags in (whole.is_anchor, ~whole.usable))
    problem = Problem(count, count, Rows(np.empty((0, len(items)))), anchors=anchors, excluded=excluded)
    return _Part(domain, problem, Snapshot([bounded.snapshot.items[item] for item in items], bounded.snapshot.scale))
