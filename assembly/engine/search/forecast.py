"""Measures, from the pool, how much overlap each stimulus brings with each of its forms."""

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.search.state import MOST_FORECAST_CELLS, OverlapForecast

# Real overlap scatters about its average, so a draft keeps the average to this share of the limit.
SAFE_SHARE = 0.92
# A forecast is renewed once the pool has changed by one form in so many.
STALE_ONE_IN = 200
NO_FORECAST = OverlapForecast(np.zeros((0, 0), dtype=np.float32), np.zeros(0), 0.0, 0.0)


def refreshed(forecast: OverlapForecast, clique: Clique) -> OverlapForecast:
    problem, forms = clique.problem, clique.all_forms
    if problem.stimuli is None or not 0 < len(forms) * len(problem.stimuli) <= MOST_FORECAST_CELLS:
        return NO_FORECAST
    if abs(len(forms) - forecast.overlap.shape[1]) <= len(forms) // STALE_ONE_IN:
        return forecast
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
    limit = SAFE_SHARE * (problem.overlap_limit - loose_overlap)
    return OverlapForecast(overlap, given, len(items) / len(forms), limit)
