"""Rounds of the search on all threads, with the effort for each form set by what recent rounds yielded."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Floats, Forms, Problem
from assembly.engine.search.batch import Batch, make_batch
from assembly.engine.search.patience import Dial
from assembly.engine.search.rules import lay_out
from assembly.engine.search.spreading import NO_SPREADING, refreshed
from assembly.engine.search.state import BARRED, Steering, Tactic, new_draft

# Work for one thread in one round: about 30 ms, so that a stop is answered promptly.
ROUND_WORK = 30_000_000
LARGEST_BATCH = 1024
DRAFTING = Tactic(
    patience=30,
    leavers=2,
    entrants=256,
    strictness=1.0,
    count_strictness=1.0,
    bump=1.0,
    decay=0.03,
    noise=0.05,
    thrift=0.2,
)
# A form is mended from a valid draft, and does best if it hardly ever leaves the bands.
MENDING = Tactic(
    patience=250,
    leavers=3,
    entrants=2048,
    strictness=60.0,
    count_strictness=1.5,
    bump=0.33,
    decay=0.05,
    noise=0.4,
    thrift=0.05,
)


class Round(NamedTuple):
    forms: Forms
    near_misses: Forms
    work: int


class Searcher:
    def __init__(self, problem: Problem, shares: Floats, rng: np.random.Generator, threads: int) -> None:
        self.problem, self.shares, self.threads = problem, shares, threads
        self.rules = lay_out(problem, shares)
        self._drafts = [new_draft(self.rules, rng) for _ in range(threads)]
        self._drafting = DRAFTING if problem.stimuli is None else DRAFTING._replace(entrants=problem.items)
        self._mending = MENDING if problem.stimuli is None else MENDING._replace(entrants=problem.items, strictness=2.0)
        # Whether most drafts clash with the pool.
        self.is_crowded = False
        self.holds_to_shares = True
        self._affordable = LARGEST_BATCH
        self._spreading = NO_SPREADING
        self._drafted = self._valid = 0
        self._drafting_dial, self._mending_dial = Dial(DRAFTING.patience), Dial(MENDING.patience)

    def round(
        self, clique: Clique, wanted: int, quota: NDArray[np.int64] | None = None, *, steer: bool = True
    ) -> Round:
        """Forms that fit the clique, though perhaps not each other."""
        # Small against the pool, since steering reacts only between rounds.
        share = len(clique) // (16 * self.threads) if steer else LARGEST_BATCH
        count = max(1, min(share, self._affordable, -(-wanted // self.threads)))
        barred = ~self.problem.usable if quota is None else ~self.problem.usable | (clique.uses >= quota)
        if self.is_crowded and self.problem.stimuli is not None:
            self._spreading = refreshed(self._spreading, clique)
        steering = self._steering(clique, barred, count * self.threads)
        index, mending = clique.index(), self._mending if self.is_crowded else None
        batches = on_threads(
            lambda draft: make_batch(self.rules, steering, self._drafting, mending, draft, index, count, ROUND_WORK),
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
        unaided = len(batch.forms) - batch.mended
        if batch.valid:
            self.is_crowded = unaided < 0.4 * batch.valid
        finished = unaided + batch.mending_tried if batch.mending_tried else batch.valid
        self._affordable = int(np.clip(1.2 * ROUND_WORK * finished / max(batch.work, 1) + 1, 1, LARGEST_BATCH))
        self._drafted, self._valid = self._drafted + batch.drafted, self._valid + batch.valid
        if self._drafted >= 50:
            are_rare = self._valid < (0.3 if self._drafting.borrowing else 0.05) * self._drafted
            self._drafting = self._drafting._replace(borrowing=0.5 * are_rare)
            self._drafted = self._valid = 0
        self._drafting_dial.record(batch.valid, batch.drafting_work)
        self._drafting = self._drafting._replace(patience=self._drafting_dial.patience)
        if batch.mending_tried:
            self._mending_dial.record(batch.mended, batch.work - batch.drafting_work)
            self._mending = self._mending._replace(patience=self._mending_dial.patience)

    def _steering(self, clique: Clique, barred: NDArray[np.bool_], batch: int) -> Steering:
        """Draw an item more often the further it lags behind its share of the pool."""
        problem, shares = self.problem, self.shares[: self.problem.items]
        # Every usable item keeps some chance: the shares come from a relaxation, which may be wrong.
        shares = np.maximum(shares, 0.02 * problem.length / problem.items)
        surplus = (clique.uses - shares * len(clique)) / (0.3 + 2 * batch * problem.length / problem.items)
        surplus[problem.is_anchor | (not self.holds_to_shares)] = 0
        chances = shares * np.exp(-np.clip(surplus, -2, 6)) * ~(barred | problem.is_anchor)
        price = np.where(barred, BARRED, np.clip(surplus, -2, 20) + 2).astype(np.float32)
        stimulus_shares, rules = self.shares[problem.items :], self.rules
        stimuli = len(stimulus_shares)
        stimulus_chances = np.bincount(rules.stimulus_of + 1, chances, minlength=stimuli + 1)[1:]
        stimulus_chances *= rules.stimulus_items[:, 0] <= rules.stimulus_items[:, 1]
        return Steering(
            np.cumsum(chances), np.cumsum(stimulus_chances), price, float(stimulus_shares.sum()), self._spreading
        )
