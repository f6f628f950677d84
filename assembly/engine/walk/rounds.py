"""Rounds of the walk on all threads."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique, screen
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Forms, Ints
from assembly.engine.search.searcher import Round, Searcher
from assembly.engine.search.tuning import ROUND
from assembly.engine.walk.layout import deal, lay_out
from assembly.engine.walk.repair import mend_forms
from assembly.engine.walk.sweep import Walker, new_walker, sweep_forms
from assembly.engine.walk.tuning import WALK


class Walk:
    """Each form starts from one of the pool, taken at random, and keeps its number of items from each kind of set."""

    def __init__(self, searcher: Searcher, binding_rows: Ints, rng: np.random.Generator) -> None:
        self._searcher, self._rng, self._layout = searcher, rng, lay_out(searcher.problem, binding_rows)
        self._walkers = [new_walker(searcher.rules, self._layout, rng) for _ in range(searcher.threads)]
        self.is_crowded, self._affordable = False, WALK.first_batch

    def round(self, clique: Clique, wanted: int, barred: NDArray[np.bool_]) -> Round:
        """As `Searcher.round`."""
        searcher, index = self._searcher, clique.index()
        problem, threads = searcher.problem, searcher.threads
        screening = 1 + index.size * problem.length // WALK.compared_at_once
        most = min(len(clique) // (ROUND.pool_to_round * threads), self._affordable, WALK.largest_batch)
        count = max(1, min(most, -(-wanted // threads)))
        barred = barred | ~problem.usable
        cards = int(np.clip(WALK.cards_per_place * count * threads * problem.length, *WALK.cards))
        deck = deal(self._layout, searcher.chances(clique, barred, count * threads), cards, self._rng)

        def walk(job: tuple[Walker, NDArray[np.int64]]) -> tuple[Forms, int, int]:
            walker, parents = job
            walker.work[0], forms = 0, clique.forms[parents]
            forms = forms[: sweep_forms(searcher.rules, self._layout, deck, walker, forms, WALK.work)]
            fits = np.ones(len(forms), dtype=bool)
            screen(index, forms, fits)
            walker.work[0] += len(forms) * screening
            unaided = int(fits.sum())
            if self.is_crowded:
                mend_forms(searcher.rules, self._layout, deck, walker, index, forms, fits, WALK.work)
            return forms[fits & ~barred[forms].any(axis=1)], len(forms), unaided

        jobs = zip(self._walkers, self._rng.integers(len(clique), size=(threads, count)), strict=True)
        batches, valid, unaided = zip(*on_threads(walk, jobs, threads), strict=True)
        forms, work = np.concatenate(batches), sum(int(walker.work[0]) for walker in self._walkers)
        self.is_crowded = sum(unaided) < WALK.crowded_below * sum(valid)
        self._affordable = int(count * min(2, WALK.share_of_work * WALK.work * threads / max(work, 1))) + 1
        return Round(forms, forms[:0], work + threads * (200_000 + 50 * problem.items + 100 * cards))
