"""Lists every valid form of a very small bank."""

import numpy as np

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.form_rules import Rules, meets_rules
from assembly.engine.problem import Floats, Forms, Ints, Problem
from assembly.engine.running.control import Control

# A kernel can neither be interrupted nor allocate, so one call tries, and finds, no more than this.
STEPS_IN_A_CALL = 1_000_000
FORMS_IN_A_CALL = 100_000


def all_forms(problem: Problem, rules: Rules, control: Control, most: int) -> Forms | None:
    """With the anchors last. None if there are more than `most`, or if the run is told to stop."""
    free = np.flatnonzero(problem.usable & ~problem.is_anchor).astype(np.int32)
    places = problem.length - len(problem.anchors)
    weights = np.ascontiguousarray(problem.rows.weights[:, free].T)
    # A little wide, since the full check follows.
    slack = 1e-7 * (1 + np.abs(problem.rows.weights).max(axis=1, initial=0) * problem.length)
    bounds = np.stack([problem.rows.lower - slack, problem.rows.upper + slack])
    totals = np.tile(problem.rows.weights[:, problem.is_anchor].sum(axis=1), (places + 1, 1))
    choice = np.arange(places, dtype=np.int32)
    buffer = np.empty((FORMS_IN_A_CALL, problem.length), dtype=np.int32)
    buffer[:, places:] = problem.anchors
    found: list[Forms] = []
    while not control.interrupted() and sum(map(len, found)) <= most:
        count, is_done = _walk(rules, free, weights, bounds, choice, totals, np.zeros(len(rules.lower)), buffer)
        found.append(buffer[:count].copy())
        if is_done:
            return np.concatenate(found) if sum(map(len, found)) <= most else None
    return None


@kernel
def _walk(
    rules: Rules, free: Ints, weights: Floats, bounds: Floats, choice: Ints, totals: Floats, sums: Floats, forms: Forms
) -> tuple[int, bool]:
    """Go on from the selection in `choice`, in dictionary order. totals[k] is the sum of its first k items."""
    places, count, changed = len(choice), 0, 0
    for _ in range(STEPS_IN_A_CALL):
        for place in range(changed, places):
            for row in range(weights.shape[1]):
                totals[place + 1, row] = totals[place, row] + weights[choice[place], row]
        if _is_within(totals[places], bounds):
            for place in range(places):
                forms[count, place] = free[choice[place]]
            count += meets_rules(rules, forms[count], sums)
        changed = places - 1
        while changed >= 0 and choice[changed] == len(free) - places + changed:
            changed -= 1
        if changed < 0:
            return count, True
        choice[changed] += 1
        for place in range(changed + 1, places):
            choice[place] = choice[place - 1] + 1
        if count == len(forms):
            break
    return count, False


@helper(forceinline=True)
def _is_within(totals: Floats, bounds: Floats) -> bool:
    is_within = True
    for row in range(len(totals)):
        is_within &= (totals[row] >= bounds[0, row]) & (totals[row] <= bounds[1, row])
    return is_within
