"""The exposure cap as a count: how often an item may be used in a pool of some size."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Forms, Problem

UNLIMITED = np.iinfo(np.int64).max


def _as_written(cap: float) -> Fraction:
    """In floats, 0.29 * 100 falls short of 29."""
    return Fraction(str(float(cap)))


def allowed_uses(problem: Problem, forms: int) -> int:
    """How many of so many forms an item may be in."""
    return UNLIMITED if problem.max_exposure is None else int(_as_written(problem.max_exposure) * forms)


def forms_for_uses(problem: Problem, uses: int) -> int:
    """The smallest pool in which an item may be used so often."""
    return 0 if problem.max_exposure is None else -(-uses // _as_written(problem.max_exposure))


def quota(problem: Problem, forms: int) -> NDArray[np.int64]:
    most = UNLIMITED if problem.max_uses is None else problem.max_uses
    return np.where(problem.is_anchor, UNLIMITED, min(most, allowed_uses(problem, forms)))


def peak_uses(problem: Problem, uses: NDArray[np.int64]) -> int:
    return int(uses[~problem.is_anchor].max(initial=0))


def within_cap(problem: Problem, forms: Forms, keep: int) -> Forms:
    """The most forms from the front of the pool that keep the cap, and at least `keep`."""
    if problem.max_exposure is None:
        return forms
    size, uses = len(forms), np.bincount(forms.ravel(), minlength=problem.items)
    while size > keep and (excess := peak_uses(problem, uses) - allowed_uses(problem, size)) > 0:
        # Dropping a form takes one use off the peak at best.
        shorter = max(keep, size - excess)
        np.subtract.at(uses, forms[shorter:size].ravel(), 1)
        size = shorter
    return forms[:size]
