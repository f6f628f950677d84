"""A simulated sitting on the demo's pool."""

import numpy as np

from itembank.audit import Actor
from itembank.kinds import letter
from itembank.models import Pool, PoolResults
from itembank.pools.delivery.publishing import publish_pool
from itembank.responses.marking import Key
from itembank.responses.matching import new_sittings, with_forms_given
from itembank.responses.reading import Batch
from itembank.responses.sheets import OMITTED, Cell, Cells, Sheets
from itembank.results.importing import import_responses, marker_for_import
from itembank.results.statistics import statistics_of
from itembank.scoring.reliability import simulated_scores

CANDIDATES, PREFIX = 1000, "simulated-"
# A little above the cut score, as in most real exams.
MEAN_ABILITY = 0.7


def simulate_sitting(pool: Pool, actor: Actor) -> int:
    """Publishes the pool, and imports simulated answers. Returns 0 if that is done, or the pool is in real use."""
    is_used = pool.assignments.exclude(candidate__startswith=PREFIX).exists() or pool.reservations.exists()
    is_open = pool.status in (Pool.Status.READY, Pool.Status.PUBLISHED) and pool.is_calibrated
    if is_used or not is_open or PoolResults.objects.filter(pk=pool.pk, is_simulated=True).exists():
        return 0
    publish_pool(pool=pool, actor=actor)
    marker, rng = marker_for_import(pool), np.random.default_rng(0)
    scorer, count = marker.scorer, min(CANDIDATES, (pool.form_count + 1) // 2)
    # The last forms, so that the first are left for trying out delivery.
    numbers = np.arange(pool.form_count - count + 1, pool.form_count + 1, dtype=np.int32)
    names = [f"{PREFIX}{place + 1:04}" for place in range(count)]
    sittings, _faults = with_forms_given(new_sittings(names, np.ones_like(numbers), numbers), pool)
    forms, abilities = scorer.forms(numbers.tolist()), rng.normal(MEAN_ABILITY, 1, count)
    scores = simulated_scores(
        scorer.items, scorer.places[forms], np.arange(count)[:, None], abilities, scorer.scale, rng
    )
    is_held, values = forms >= 0, Cells()
    items = forms[is_held].tolist()
    keys = marker.keys([(pool.revision, item) for item in items])
    pairs = zip(items, scores[is_held].tolist(), strict=True)
    cells = np.array([values[_answer(keys[pool.revision, item], score, rng)] for item, score in pairs])
    sheets = Sheets(values, is_held.sum(axis=1), sittings.revisions, forms[is_held], cells)
    import_responses(marker=marker, batch=Batch(sittings, sheets, []), source="A simulated sitting", actor=actor)
    PoolResults.objects.filter(pk=pool.pk).update(is_simulated=True)
    statistics_of(pool)
    return count


def _answer(key: Key, score: int, rng: np.random.Generator) -> Cell:
    """One that earns the score."""
    if key.kind.is_typed and score in (0, key.points):
        return key.keys[0][0] if score else OMITTED
    letters = [letter(place) for place in range(len(key.options))]
    possible = [answer for answer in (",".join(key.keys[0]), *letters) if letters and key.mark(answer) == score]
    return possible[rng.integers(len(possible))] if possible else score
