"""Measures, from the pool, how much overlap each stimulus brings with each of its forms."""

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.search.state import SPREAD_FORMS, Spreading

MOVES = 150
# Real overlap scatters about its average, so a draft keeps the average to this share of the limit.
SAFE_SHARE = 0.92
MOST_CELLS = 5_000_000
NO_SPREADING = Spreading(np.zeros((0, 0), dtype=np.float32), np.zeros(0), 0.0, 0.0, 0)


def refreshed(spreading: Spreading, clique: Clique) -> Spreading:
    problem, forms = clique.problem, clique.all_forms
    if problem.stimuli is None or not 0 < len(forms) <= SPREAD_FORMS or len(forms) * len(problem.stimuli) > MOST_CELLS:
        return NO_SPREADING
    if abs(len(forms) - spreading.overlap.shape[1]) <= len(forms) // 200:
        return spreading
    count, stimulus_of = len(problem.stimuli), problem.stimuli.of_item
    rows, places = np.nonzero((forms >= 0) & (stimulus_of[forms] >= 0))
    items = forms[rows, places]
    cells = stimulus_of[items] * len(forms) + rows
    holders = (np.bincount(cells, minlength=count * len(forms)).reshape(count, -1) > 0).sum(axis=1)
    uses = np.bincount(forms[forms >= 0], minlength=problem.items)
    chances = uses / np.maximum(holders[stimulus_of], 1)
    overlap = np.bincount(cells, chances[items], count * len(forms)).reshape(count, -1).astype(np.float32)
    given = np.maximum(np.bincount(stimulus_of + 1, chances, count + 1)[1:], problem.stimuli.min_items)
    loose_overlap = float(((uses[stimulus_of < 0] / len(forms)) ** 2).sum())
    return Spreading(
        overlap, given, len(items) / len(forms), SAFE_SHARE * (problem.overlap_limit - loose_overlap), MOVES
    )
