"""Rounds of the search on all threads, with the effort for each form set by what recent rounds yielded."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.form_rules import lay_out
from assembly.engine.problem import Floats, Forms, Problem
from assembly.engine.search.batch import Batch, make_batch
from assembly.engine.search.forecast import NO_FORECAST, refreshed
from assembly.engine.search.patience import PatienceTuner
from assembly.engine.search.state import BARRED, Preferences, new_draft
from assembly.engine.search.tuning import DRAFTING, EXPOSURE, MENDING, ROUND


class Round(NamedTuple):
    forms: Forms
    near_misses: Forms
    work: int


class Searcher:
    """Finds valid forms that fit a clique, using each item, then each stimulus, in about its `shares` of them."""

    def __init__(self, problem: Problem, shares: Floats, rng: np.random.Generator, threads: int) -> None:
        self.problem, self.shares, self.threads = problem, shares, threads
        self.rules = lay_out(problem, shares)
        self._drafts = [new_draft(self.rules, rng) for _ in range(threads)]
        self._drafting, self._mending = DRAFTING, MENDING
        if problem.stimuli is not None:
            self._drafting = DRAFTING._replace(entrants=problem.items)
            self._mending = MENDING._replace(entrants=problem.items, strictness=ROUND.strictness_with_stimuli)
        # Whether most drafts clash with the pool.
        self.is_crowded = False
        self.holds_to_shares = True
        self._affordable = ROUND.largest_batch
        self._forecast = NO_FORECAST
        self._drafted = self._valid = 0
        # In all rounds so far.
        self.drafting_work = self.valid_drafts = 0
        self._drafting_tuner, self._mending_tuner = PatienceTuner(DRAFTING.patience), PatienceTuner(MENDING.patience)

    def round(self, clique: Clique, wanted: int, quota: NDArray[np.int64] | None = None, *, even: bool = True) -> Round:
        """Up to about `wanted` forms that fit the clique, though perhaps not each other.

        None holds an item that has reached its `quota`. For `even` exposure, a round is small against the pool.
        """
        most = len(clique) // (ROUND.pool_to_round * self.threads) if even else ROUND.largest_batch
        count = max(1, min(most, self._affordable, -(-wanted // self.threads)))
        barred = ~self.problem.usable if quota is None else ~self.problem.usable | (clique.uses >= quota)
        if self.is_crowded and self.problem.stimuli is not None:
            self._forecast = refreshed(self._forecast, clique)
        preferences = self._preferences(clique, barred, count * self.threads)
        index, mending = clique.index(), self._mending if self.is_crowded else None
        batches = on_threads(
            lambda draft: make_batch(self.rules, preferences, self._drafting, mending, draft, index, count, ROUND.work),
            self._drafts,
            self.threads,
        )
        forms = np.concatenate([batch.forms for batch in batches])
        near_misses = np.concatenate([batch.near_misses for batch in batches])
        total = Batch(forms, near_misses, *np.sum([batch[2:] for batch in batches], axis=0).tolist())
        self._adapt(total)
        # The round itself costs something, however small it is.
        return Round(forms, near_misses, total.work + self.threads * (200_000 + 20 * self.problem.items))

    def _adapt(self, batch: Batch) -> None:
        self.drafting_work += batch.drafting_work
        self.valid_drafts += batch.valid
        unaided = len(batch.forms) - batch.mended
        if batch.valid:
            self.is_crowded = unaided < ROUND.crowded_below * batch.valid
        finished = unaided + batch.mending_tried if batch.mending_tried else batch.valid
        affordable = ROUND.batch_growth * ROUND.work * finished / max(batch.work, 1) + 1
        self._affordable = int(np.clip(affordable, 1, ROUND.largest_batch))
        self._drafted, self._valid = self._drafted + batch.drafted, self._valid + batch.valid
        if self._drafted >= ROUND.drafts_judged:
            threshold = ROUND.common_above if self._drafting.from_pool_share else ROUND.rare_below
            are_rare = self._valid < threshold * self._drafted
            self._drafting = self._drafting._replace(from_pool_share=ROUND.from_pool_share * are_rare)
            self._drafted = self._valid = 0
        self._drafting_tuner.record(batch.valid, batch.drafting_work)
        self._drafting = self._drafting._replace(patience=self._drafting_tuner.patience)
        if batch.mending_tried:
            self._mending_tuner.record(batch.mended, batch.work - batch.drafting_work)
            self._mending = self._mending._replace(patience=self._mending_tuner.patience)

    def chances(self, clique: Clique, barred: NDArray[np.bool_], batch: int) -> Floats:
        """Draw an item more often the further it lags behind its share of the pool."""
        ahead = np.clip(self._surplus(clique, batch), -EXPOSURE.most_behind, EXPOSURE.most_ahead_for_chance)
        return self._item_shares() * np.exp(-ahead) * ~(barred | self.problem.is_anchor)

    def _item_shares(self) -> Floats:
        problem = self.problem
        return np.maximum(self.shares[: problem.items], EXPOSURE.least_share * problem.length / problem.items)

    def _surplus(self, clique: Clique, batch: int) -> Floats:
        problem = self.problem
        unit = EXPOSURE.unit_uses + EXPOSURE.unit_rounds * batch * problem.length / problem.items
        surplus = (clique.uses - self._item_shares() * len(clique)) / unit
        surplus[problem.is_anchor | (not self.holds_to_shares)] = 0
        return surplus

    def _preferences(self, clique: Clique, barred: NDArray[np.bool_], batch: int) -> Preferences:
        problem, chances, behind = self.problem, self.chances(clique, barred, batch), EXPOSURE.most_behind
        ahead = np.clip(self._surplus(clique, batch), -behind, EXPOSURE.most_ahead_for_price) + behind
        price = np.where(barred, BARRED, ahead).astype(np.float32)
        stimulus_shares, rules = self.shares[problem.items :], self.rules
        stimuli = len(stimulus_shares)
        stimulus_chances = np.bincount(rules.stimulus_of + 1, chances, minlength=stimuli + 1)[1:]
        stimulus_chances *= rules.stimulus_items[:, 0] <= rules.stimulus_items[:, 1]
        return Preferences(
            np.cumsum(chances), np.cumsum(stimulus_chances), price, float(stimulus_shares.sum()), self._forecast
        )
