"""Extending a pool from which a later one was kept further than the pool's own overlap limit asks.

A search has one overlap limit, so the tighter one must be put to it in some other way.
"""

from dataclasses import replace

import numpy as np

from assembly.engine import Problem, Rows, Verification, verify_against
from assembly.engine.problem import Forms
from assembly.pools.terms import stacked

# Every row slows the search.
MOST_ROWS = 300


def with_tighter_limits(problem: Problem, stored: Forms, others: list[tuple[Forms, int]]) -> tuple[Problem, bool]:
    """The problem, and whether it takes the `stored` forms as earlier ones, in place of starting from them.

    Args:
        problem: Under the pool's own limit.
        stored: The forms that the pool holds.
        others: Forms of other pools, with the limit that the new forms must keep against them.
    """
    if sum(len(forms) for forms, _limit in others) > MOST_ROWS:
        # This asks more than is needed, of a bank that has shown it has room for many forms under that limit.
        limit = min(limit for _forms, limit in others)
        return replace(problem, max_overlap=limit, earlier=stacked([problem.earlier, stored])), True
    found, rows = Verification(len(stored), 0), problem.rows
    for forms, limit in others:
        verify_against(replace(problem, max_overlap=limit), stored, forms, found)
        # A further column takes the -1 of an item that the pool lacks.
        held = np.zeros((len(forms), problem.items + 1))
        held[np.arange(len(forms))[:, None], forms] = 1
        rows = Rows(
            np.vstack([rows.weights, held[:, :-1]]),
            np.append(rows.lower, np.full(len(forms), -np.inf)),
            np.append(rows.upper, np.full(len(forms), limit)),
            [*rows.names, *["overlap with a later pool"] * len(forms)],
        )
    if found.ok:
        return replace(problem, rows=rows), False
    # Release 0.1.0 extended pools with no regard to later ones.
    return replace(problem, rows=rows, earlier=stacked([problem.earlier, stored])), True
