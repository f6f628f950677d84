"""Rounds of the walk on all threads."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique, screen
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import TURN_WORK
from assembly.engine.problem import Forms, Ints
from assembly.engine.search.searcher import CROWDED_BELOW, POOL_TO_ROUND, Round, Searcher
from assembly.engine.walk.layout import draw_candidates, lay_out
from assembly.engine.walk.repair import repair_forms
from assembly.engine.walk.sweep import Walker, new_walker, sweep_forms

# For one thread in one round: long enough that reading the pool's index is a small part.
ROUND_WORK = 3 * TURN_WORK
# A round has one candidate for each item of its forms, within these limits: they must fit the processor's cache.
FEWEST_CANDIDATES, MOST_CANDIDATES = 4096, 32_768


class Walk:
    """Each form starts from one of the pool, taken at random, and keeps its number of items from each kind of set."""

    def __init__(self, searcher: Searcher, binding_rows: Ints, rng: np.random.Generator) -> None:
        self._searcher, self._rng, self._layout = searcher, rng, lay_out(searcher.problem, binding_rows)
        self._walkers = [new_walker(searcher.rules, self._layout, rng) for _ in range(searcher.threads)]
        self.is_crowded, self._affordable = False, 64

    def round(self, clique: Clique, wanted: int, barred: NDArray[np.bool_]) -> Round:
        """As `Searcher.round`."""
        searcher, index = self._searcher, clique.index()
        problem, threads = searcher.problem, searcher.threads
        # Slower than `COMPARED_AT_ONCE`, since the index outgrows the cache.
        screening = 1 + index.size * problem.length // 500
        most = min(len(clique) // (POOL_TO_ROUND * threads), self._affordable)
        count = max(1, min(most, -(-wanted // threads)))
        barred = barred | ~problem.usable
        offered = int(np.clip(count * threads * problem.length, FEWEST_CANDIDATES, MOST_CANDIDATES))
        candidates = draw_candidates(
            self._layout, searcher.chances(clique, barred, count * threads), offered, self._rng
        )

        def walk(job: tuple[Walker, NDArray[np.int64]]) -> tuple[Forms, int, int]:
            walker, parents = job
            walker.work[0], forms = 0, clique.forms[parents]
            forms = forms[: sweep_forms(searcher.rules, self._layout, candidates, walker, forms, ROUND_WORK)]
            fits = np.ones(len(forms), dtype=bool)
            screen(index, forms, fits)
            walker.work[0] += len(forms) * screening
            unaided = int(fits.sum())
            if self.is_crowded:
                repair_forms(searcher.rules, self._layout, candidates, walker, index, forms, fits, ROUND_WORK)
            return forms[fits & ~barred[forms].any(axis=1)], len(forms), unaided

        jobs = zip(self._walkers, self._rng.integers(len(clique), size=(threads, count)), strict=True)
        batches, valid, unaided = zip(*on_threads(walk, jobs, threads), strict=True)
        forms, work = np.concatenate(batches), sum(int(walker.work[0]) for walker in self._walkers)
        self.is_crowded = sum(unaided) < CROWDED_BELOW * sum(valid)
        # A batch aims a little below the budget, so that few are cut short.
        self._affordable = int(count * min(2, 0.8 * ROUND_WORK * threads / max(work, 1))) + 1
        return Round(forms, forms[:0], work + threads * (200_000 + 50 * problem.items + 100 * offered))
