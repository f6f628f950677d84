"""Rounds of the search on all threads, with the effort for each form set by what recent rounds yielded."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import MILLISECOND
from assembly.engine.form_rules import lay_out
from assembly.engine.problem import Floats, Forms, Problem, are_counts
from assembly.engine.search.batch import Batch, make_batch
from assembly.engine.search.clusters import in_clusters
from assembly.engine.search.forecast import NO_FORECAST, refreshed
from assembly.engine.search.patience import PatienceTuner
from assembly.engine.search.state import BARRED, Preferences, TabuSettings, new_draft

# A new draft takes little work, so it gets a few quick moves.
DRAFTING = TabuSettings(
    patience=30,
    leavers=2,
    entrants=256,
    strictness=1.0,
    count_strictness=1.0,
    penalty_rise=1.0,
    noise=0.05,
    evenness=0.2,
)
# Repair against the pool starts from a valid draft, and does best if it hardly ever leaves the bounds.
REPAIRING = TabuSettings(
    patience=250,
    leavers=3,
    entrants=2048,
    strictness=60.0,
    count_strictness=1.5,
    penalty_rise=0.33,
    noise=0.4,
    evenness=0.05,
)
# With so many bounds a draft takes one item of each cluster, since a random one would take too long to repair.
MANY_BOUNDS = 12
# For one thread in one round.
ROUND_WORK, LARGEST_BATCH = 30 * MILLISECOND, 1024
# The pool is this many times a round's forms at least, since exposure is corrected only between rounds.
POOL_TO_ROUND = 16
# The pool is crowded, and repair pays, once less than this share of valid forms fit it as they are.
CROWDED_BELOW = 0.4
# Every usable item aims at this much of an even share at least, since the shares come from a relaxation.
LEAST_SHARE = 0.02
# The limits of an item's surplus of uses, so that no item swamps the draws or the costs.
MOST_BEHIND, MOST_AHEAD = 2, 20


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
        self._drafting, self._repairing = DRAFTING, REPAIRING
        if problem.stimuli is not None:
            self._drafting = DRAFTING._replace(entrants=problem.items)
            # Stimuli leave few items to swap in, so repair must be free to pass through broken rules.
            self._repairing = REPAIRING._replace(entrants=problem.items, strictness=2.0)
        self._parts, self._order = 0, np.arange(problem.items, dtype=np.int32)
        if problem.stimuli is None and np.count_nonzero(~are_counts(problem.rows.weights)) >= MANY_BOUNDS:
            self._parts, self._order = problem.length - len(problem.anchors), in_clusters(problem, shares)
        # Whether most drafts clash with the pool.
        self.is_crowded = False
        self.holds_to_shares = True
        self._affordable = LARGEST_BATCH
        self._forecast = NO_FORECAST
        # In all rounds so far.
        self.drafting_work = self.valid_drafts = 0
        self._drafting_tuner = PatienceTuner(DRAFTING.patience)
        self._repairing_tuner = PatienceTuner(REPAIRING.patience)

    def round(self, clique: Clique, wanted: int, quota: NDArray[np.int64] | None = None, *, even: bool = True) -> Round:
        """Up to about `wanted` forms that fit the clique, though perhaps not each other.

        None holds an item that has reached its `quota`. For `even` exposure, a round is small against the pool.
        """
        most = len(clique) // (POOL_TO_ROUND * self.threads) if even else LARGEST_BATCH
        count = max(1, min(most, self._affordable, -(-wanted // self.threads)))
        barred = ~self.problem.usable if quota is None else ~self.problem.usable | (clique.uses >= quota)
        if self.is_crowded and self.problem.stimuli is not None:
            self._forecast = refreshed(self._forecast, clique)
        preferences = self._preferences(clique, barred, count * self.threads)
        index, repairing = clique.index(), self._repairing if self.is_crowded else None
        batches = on_threads(
            lambda draft: make_batch(
                self.rules, preferences, self._drafting, repairing, draft, index, count, ROUND_WORK
            ),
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
        unaided = len(batch.forms) - batch.repaired
        if batch.valid:
            self.is_crowded = unaided < CROWDED_BELOW * batch.valid
        finished = unaided + batch.repairs_tried if batch.repairs_tried else batch.valid
        # A little more than this round could finish.
        affordable = 1.2 * ROUND_WORK * finished / max(batch.work, 1) + 1
        self._affordable = int(np.clip(affordable, 1, LARGEST_BATCH))
        self._drafting_tuner.record(batch.valid, batch.drafting_work)
        self._drafting = self._drafting._replace(patience=self._drafting_tuner.patience)
        if batch.repairs_tried:
            self._repairing_tuner.record(batch.repaired, batch.work - batch.drafting_work)
            self._repairing = self._repairing._replace(patience=self._repairing_tuner.patience)

    def chances(self, clique: Clique, barred: NDArray[np.bool_], batch: int) -> Floats:
        """Draw an item more often the further it lags behind its share of the pool."""
        return self._item_shares() * np.exp(-self._surplus(clique, batch)) * ~(barred | self.problem.is_anchor)

    def _item_shares(self) -> Floats:
        problem = self.problem
        return np.maximum(self.shares[: problem.items], LEAST_SHARE * problem.length / problem.items)

    def _surplus(self, clique: Clique, batch: int) -> Floats:
        """In units of two rounds' uses, and a little more for when rounds are small."""
        problem = self.problem
        unit = 0.3 + 2 * batch * problem.length / problem.items
        surplus = (clique.uses - self._item_shares() * len(clique)) / unit
        surplus[problem.is_anchor | (not self.holds_to_shares)] = 0
        return surplus.clip(-MOST_BEHIND, MOST_AHEAD)

    def _preferences(self, clique: Clique, barred: NDArray[np.bool_], batch: int) -> Preferences:
        problem, chances = self.problem, self.chances(clique, barred, batch)
        price = np.where(barred, BARRED, self._surplus(clique, batch) + MOST_BEHIND).astype(np.float32)
        stimulus_shares, rules = self.shares[problem.items :], self.rules
        stimuli = len(stimulus_shares)
        stimulus_chances = np.bincount(rules.stimulus_of + 1, chances, minlength=stimuli + 1)[1:]
        stimulus_chances *= rules.stimulus_items[:, 0] <= rules.stimulus_items[:, 1]
        of_items, of_stimuli = np.cumsum(chances[self._order]), np.cumsum(stimulus_chances, dtype=np.float64)
        return Preferences(
            self._parts, self._order, of_items, of_stimuli, price, float(stimulus_shares.sum()), self._forecast
        )
