"""Walks a valid form away from the forms of the pool that it shares too much with."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Index, holds, survey
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import uniform
from assembly.engine.form_rules import Rules, meets_rules
from assembly.engine.problem import Forms, Ints
from assembly.engine.walk.layout import Candidates, Layout
from assembly.engine.walk.sweep import Walker, adopt, replace_at

# Replacements before a form is given up, and the noise that varies the choice of what to replace.
MOVES, NOISE = 40, 1.5


@kernel
def repair_forms(
    rules: Rules,
    layout: Layout,
    candidates: Candidates,
    walker: Walker,
    index: Index,
    forms: Forms,
    fits: NDArray[np.bool_],
    budget: int,
) -> None:
    """Replaces the item or set that is in most clashes, unless that adds to them. Sets `fits` where it succeeds."""
    for row in range(len(forms)):
        form, trial, clashes = forms[row], walker.trial, len(walker.surveyed) + 1
        for move in range(0 if fits[row] or walker.work[0] > budget else MOVES):
            for place in range(len(form)):
                trial[place] = form[place]
            adopt(rules, layout, walker, trial)
            if move:
                replace_at(rules, layout, candidates, walker, trial, _most_in_conflict(walker))
            over, _ = survey(index, trial, walker.surveyed, walker.flags)
            walker.work[0] += 2000 + index.size * len(form) // 300
            if over <= clashes:
                clashes = over
                _take_trial(walker, index, form, over)
            if clashes == 0:
                fits[row] = meets_rules(rules, form, walker.sums)
                break


@helper(forceinline=True)
def _take_trial(walker: Walker, index: Index, form: Ints, over: int) -> None:
    for place in range(len(form)):
        form[place], walker.conflicts[place] = walker.trial[place], 0
        for other in walker.surveyed[:over]:
            walker.conflicts[place] += holds(index, other, form[place])


@helper(forceinline=True)
def _most_in_conflict(walker: Walker) -> int:
    """Of the places that may change. The form has one, or it could not differ from the pool's."""
    best, most = 0, -1.0
    for place in range(len(walker.conflicts)):
        weight = walker.conflicts[place] + NOISE * uniform(walker.stream)
        if weight > most and not walker.is_done[place]:
            best, most = place, weight
    return best
