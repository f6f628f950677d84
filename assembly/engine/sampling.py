"""A few valid forms from the compiled search, for those who ask whether forms exist and how common they are."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assembly.engine.compute.work import SECOND
from assembly.engine.presolve import without_impossible_items
from assembly.engine.problem import Floats, Forms, Problem, no_forms
from assembly.engine.programs import exposure
from assembly.engine.running.limits import selections

# In a larger bank, working out each item's best share takes longer than searching with even ones.
MOST_ITEMS_FOR_SHARES = 5000
# Each length that is tried takes a linear program.
LENGTHS_TRIED = 12


class Sample(NamedTuple):
    forms: Forms
    # In nominal nanoseconds.
    work: int


def sample_forms(problem: Problem, count: int, most_work: int, stopped: Callable[[], bool]) -> Sample:
    """Up to `count` forms that keep the overlap limit, but not an exposure cap. Finding none proves nothing."""
    # These load the compiler.
    from assembly.engine.cliques.clique import Clique
    from assembly.engine.search.searcher import Searcher

    if problem.min_length:
        return Sample(no_forms(problem.length), 0)
    problem, work = without_impossible_items(replace(problem, max_exposure=None)), 0
    if len(problem.anchors) > problem.length or not selections(problem) or (shares := _shares(problem)) is None:
        return Sample(no_forms(problem.length), 0)
    searcher = Searcher(problem, shares, np.random.default_rng(0), threads=1)
    clique, no_quota = Clique(problem, no_forms(problem.length)), np.full(problem.items, count, dtype=np.int64)
    while len(clique) < count and work < most_work:
        found = searcher.round(clique, count - len(clique), even=False)
        clique.admit(found.forms, count - len(clique), no_quota, checked=True)
        work += found.work
        if stopped():
            break
    return Sample(clique.forms.copy(), work)


def at_one_length(problem: Problem, stopped: Callable[[], bool]) -> Problem | None:
    """Of the lengths at which a form is found, the one that leaves most room for a pool."""
    if problem.min_length is None:
        return problem
    peaks: dict[Problem, float] = {}
    for length in range(problem.shortest, min(problem.length, int(problem.usable.sum())) + 1):
        if len(peaks) < LENGTHS_TRIED and not stopped():
            fixed = replace(problem, length=length, min_length=None)
            peaks.update({fixed: peak} if (peak := exposure.least_peak(fixed)) else {})
    roomiest_first = sorted(peaks, key=peaks.__getitem__)
    return next((fixed for fixed in roomiest_first if len(sample_forms(fixed, 1, SECOND, stopped).forms)), None)


def _shares(problem: Problem) -> Floats | None:
    """None if not even fractions of items could meet the rules."""
    if problem.items > MOST_ITEMS_FOR_SHARES and problem.stimuli is None:
        return problem.usable * problem.length / problem.usable.sum()
    return exposure.target_shares(problem, least) if (least := exposure.least_peak(problem)) else None
