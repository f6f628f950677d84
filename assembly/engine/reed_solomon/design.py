"""Chooses a Reed-Solomon code by measuring several: of those that give enough forms, the most evenly exposed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import SECOND
from assembly.engine.problem import Floats, Problem
from assembly.engine.programs import exposure
from assembly.engine.reed_solomon.code import ReedSolomon, Shape, shapes, with_spare_slots
from assembly.engine.reed_solomon.codewords import CodewordSource, Effort
from assembly.engine.reed_solomon.scan import PREFILTER_ROWS
from assembly.engine.reed_solomon.slots import SlotAllocation
from assembly.engine.running.control import Control
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.search.searcher import Searcher
from assembly.engine.search.strata import strata_of

USUAL, THOROUGH = Effort(2, 32, 25_000, 10 * SECOND), Effort(6, 64, 50_000, 50 * SECOND)
# A pool of so many forms, with so many seconds, gets the thorough effort if its peak would be above so many times the
# least. That is also tried without the items that give more than these shares of an upper bound.
THOROUGH_FORMS, THOROUGH_SECONDS, FAIR_PEAK = 300_000, 45, 1.47
OUTLIERS = (0.8, 0.73, 0.67, 0.62, 0.57, 0.52)
# Shapes that are annealed briefly and measured, and the best of them that are annealed again. More would delay the run.
TRIED_SHAPES, FINALISTS = 6, 2
# Every annealing cools through these. The brief one has so many moves, and the later one up to ten times as many.
TEMPERATURES, TRIAL_MOVES = np.geomspace(0.5, 0.004, 12), 240_000
# Annealing gives about four times the forms at best, which is not worth it for a code that holds fewer than this.
FEWEST_FORMS = 250
# In a longer form, one swap changes too little to be worth a spare slot, and a linear code may do better.
LONGEST_SUITED = 64
# A code is ample if it holds this many times the forms wanted, and gives them within this much work.
SPARE, AFFORDABLE_WORK = 1.5, 15 * SECOND


class Designer:
    def __init__(self, clique: Clique, searcher: Searcher, control: Control) -> None:
        self._clique, self._searcher, self._control = clique, searcher, control
        self.wanted = control.target - len(clique) + clique.own
        self._strata = strata_of(clique.problem, searcher.shares)
        self._binding = binding_rows_of(clique.problem, searcher.shares, self._strata.rows)

    def measure(self, code: ReedSolomon, effort: Effort = USUAL) -> CodewordSource:
        return CodewordSource(self._clique, self._searcher.rules, code, self._binding.rows, effort, self._control)

    def best(self, least_peak: float) -> CodewordSource | None:
        """None if the overlap limit allows no code, or if the run must stop."""
        problem, shares = self._clique.problem, self._searcher.shares
        usual = self._design(problem, shares, USUAL)
        if usual is None or not self._deserves_more(usual, least_peak):
            return usual
        best = usual
        for variant in self._variants(problem, shares):
            best = max(filter(None, [best, self._design(*variant, THOROUGH)]), key=self._merit)
            if self._control.interrupted() or best.peak <= FAIR_PEAK * least_peak:
                break
        return best

    def _variants(self, problem: Problem, shares: Floats) -> Iterator[tuple[Problem, Floats]]:
        """The problem as it is, and then without more and more of its outliers."""
        yield problem, shares
        # An item that nearly fills a bound alone is in far more than its share of the valid codewords, or in none.
        rows, most = problem.rows, len(problem.excluded)
        for share in OUTLIERS:
            is_outlier = (rows.weights > share * rows.upper[:, None])[self._binding.rows].any(axis=0)
            excluded = np.flatnonzero((is_outlier & ~problem.is_anchor) | ~problem.usable).tolist()
            if len(excluded) > most and (least := exposure.least_peak(without := replace(problem, excluded=excluded))):
                most = len(excluded)
                yield without, exposure.target_shares(without, least)

    def _deserves_more(self, source: CodewordSource, least_peak: float) -> bool:
        """With many rules, more swaps would only slow the scan."""
        has_few_rules = len(self._binding.rows) <= PREFILTER_ROWS and not len(self._strata.rows)
        has_time = (self._control.stop.seconds or math.inf) >= THOROUGH_SECONDS
        is_large = min(self.wanted, source.capacity) >= THOROUGH_FORMS
        return has_few_rules and has_time and is_large and source.peak > FAIR_PEAK * least_peak

    def _merit(self, source: CodewordSource) -> tuple[float, float]:
        obtainable = min(source.capacity / SPARE, AFFORDABLE_WORK / source.form_work, self.wanted)
        return obtainable, -source.peak

    def _design(self, problem: Problem, shares: Floats, effort: Effort) -> CodewordSource | None:
        control = self._control
        spare = effort.spare_slots if len(self._binding.rows) and problem.length <= LONGEST_SUITED else 0
        likely = [with_spare_slots(problem, shape, spare) for shape in _likely_shapes(problem, shares, self.wanted)]
        tried = [SlotAllocation(problem, self._binding, self._strata, shape, shares, control.rng) for shape in likely]
        if not tried or not self._anneal(tried, TRIAL_MOVES):
            return None
        trials = {one: self.measure(one.reed_solomon(), effort) for one in tried if not control.interrupted()}
        finalists = sorted(trials, key=lambda one: self._merit(trials[one]), reverse=True)[:FINALISTS]
        if not finalists:
            return None
        if trials[finalists[0]].capacity < min(self.wanted, FEWEST_FORMS):
            return trials[finalists[0]]
        if not self._anneal(finalists, int(np.clip(2 * self.wanted, 2.5 * TRIAL_MOVES, 10 * TRIAL_MOVES))):
            return None
        codes = [one.reed_solomon() for one in finalists]
        codes += (one.reed_solomon(with_spares=False) for one in finalists if one.shape.spare and effort is USUAL)
        finals = [self.measure(code, effort) for code in codes if not control.interrupted()]
        return max([trials[finalists[0]], *finals], key=self._merit)

    def _anneal(self, allocations: list[SlotAllocation], moves: int) -> bool:
        """False if the run was told to stop."""
        for temperature in TEMPERATURES:
            if self._control.interrupted():
                return False
            stage = partial(SlotAllocation.anneal, moves=moves // len(TEMPERATURES), temperature=temperature)
            on_threads(stage, allocations, self._control.threads)
        return True


def _likely_shapes(problem: Problem, shares: Floats, wanted: int) -> list[Shape]:
    """Those near the depth at which evenly used slots would overlap as little as the target shares do."""
    free = shares[: problem.items][~problem.is_anchor]
    natural = free.sum() / max((free**2).sum(), 1e-12)
    # A little smaller, since a smaller field can leave items out.
    likely_order = 0.75 * natural
    least_depth = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    # A field much larger than the slots are deep leaves too many codewords with an empty place.
    options = [shape for shape in shapes(problem) if shape.depth > least_depth and shape.order < 1.3 * shape.depth + 2]
    options.sort(key=lambda shape: (shape.log_codewords < math.log(wanted), abs(math.log(shape.order / likely_order))))
    return options[:TRIED_SHAPES]
