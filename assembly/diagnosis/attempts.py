"""One choice of bounds for the whole form, and what a short search finds within them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assembly.blueprints.spec import MEASURES
from assembly.diagnosis.report import IMPOSSIBLE
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.spacing import Layout, Points
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import SUGGESTING
from assembly.fairness.standard import Ranges


class Attempt(NamedTuple):
    ranges: Ranges
    layout: Layout
    points: Points
    is_proved: bool = False
    # What a short search found within the bounds, and its work for each.
    forms: int = 0
    work: float = 0


def bounded_by(attempt: Attempt, base: Subproblem) -> Subproblem:
    information, score = (
        (*attempt.layout.bounds(measure, attempt.points[measure]), *getattr(base.spec, measure)) for measure in MEASURES
    )
    return base.of(replace(base.spec, information=information, expected_score=score))


def forms_wanted(base: Subproblem) -> int:
    """Bounds leave room for a pool if a short search finds so many."""
    return int(np.clip(ceiling_of(base) * SUGGESTING.share_of_ceiling, 1, SUGGESTING.most_forms))


def forms_within(bounded: Subproblem, wanted: int, clock: Clock) -> tuple[int, float]:
    """How many a short search finds, and its work for each."""
    if bounded.relaxation(Clock(SUGGESTING.one_form_seconds)).verdict == IMPOSSIBLE:
        return 0, 0
    forms, work = bounded.sample(wanted, SUGGESTING.sample_work, clock)
    return len(forms), work / max(1, len(forms))


def sampled(base: Subproblem, attempt: Attempt, wanted: int, clock: Clock) -> Attempt:
    forms, work = forms_within(bounded_by(attempt, base), wanted, clock)
    return attempt._replace(forms=forms, work=work)
