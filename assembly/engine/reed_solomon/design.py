"""Chooses a Reed-Solomon code by measuring several: of those that give enough forms, the most evenly exposed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Floats, Problem
from assembly.engine.programs import exposure
from assembly.engine.reed_solomon.code import ReedSolomon, Shape, shapes, with_spare_slots
from assembly.engine.reed_solomon.codewords import CodewordSource
from assembly.engine.reed_solomon.slots import SlotAllocation
from assembly.engine.reed_solomon.tuning import DESIGN, SCAN, THOROUGH, USUAL, Effort
from assembly.engine.running.control import Control
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.search.searcher import Searcher
from assembly.engine.search.strata import strata_of


class Designer:
    def __init__(self, clique: Clique, searcher: Searcher, control: Control) -> None:
        self._clique, self._searcher, self._control = clique, searcher, control
        self.wanted = control.target - len(clique) + clique.own
        self._strata = strata_of(clique.problem, searcher.shares)
        self._binding = binding_rows_of(clique.problem, searcher.shares, self._strata.rows)

    def measure(self, code: ReedSolomon, effort: Effort = USUAL) -> CodewordSource:
        return CodewordSource(self._clique, self._searcher.rules, code, self._binding.rows, effort, self._control)

    def best(self, floor: float) -> CodewordSource | None:
        """`floor` is the least peak exposure. None if the overlap limit allows no code, or if the run must stop."""
        problem, shares = self._clique.problem, self._searcher.shares
        usual = self._design(problem, shares, USUAL)
        if usual is None or not self._deserves_more(usual, floor):
            return usual
        best = usual
        for variant in self._variants(problem, shares):
            best = max(filter(None, [best, self._design(*variant, THOROUGH)]), key=self._merit)
            if self._control.interrupted() or best.peak <= DESIGN.fair_peak * floor:
                break
        return best

    def _variants(self, problem: Problem, shares: Floats) -> Iterator[tuple[Problem, Floats]]:
        """The problem as it is, and then without more and more of its outliers."""
        yield problem, shares
        # An item that nearly fills a bound alone is in far more than its share of the valid codewords, or in none.
        rows, most = problem.rows, len(problem.excluded)
        for share in DESIGN.outliers:
            is_outlier = (rows.weights > share * rows.upper[:, None])[self._binding.rows].any(axis=0)
            excluded = np.flatnonzero((is_outlier & ~problem.is_anchor) | ~problem.usable).tolist()
            if len(excluded) > most and (least := exposure.least_peak(without := replace(problem, excluded=excluded))):
                most = len(excluded)
                yield without, exposure.target_shares(without, least)

    def _deserves_more(self, source: CodewordSource, floor: float) -> bool:
        """With many rules, more swaps would only slow the scan."""
        has_few_rules = len(self._binding.rows) <= SCAN.prefilter_rows and not len(self._strata.rows)
        has_time = (self._control.stop.seconds or math.inf) >= DESIGN.thorough_seconds
        is_large = min(self.wanted, source.capacity) >= DESIGN.thorough_forms
        return has_few_rules and has_time and is_large and source.peak > DESIGN.fair_peak * floor

    def _merit(self, source: CodewordSource) -> tuple[float, float]:
        obtainable = min(source.capacity / DESIGN.spare, DESIGN.affordable_work / source.form_work, self.wanted)
        return obtainable, -source.peak

    def _design(self, problem: Problem, shares: Floats, effort: Effort) -> CodewordSource | None:
        control = self._control
        spare = effort.spare_slots if len(self._binding.rows) and problem.length <= DESIGN.longest_with_spares else 0
        likely = [with_spare_slots(problem, shape, spare) for shape in _likely_shapes(problem, shares, self.wanted)]
        tried = [SlotAllocation(problem, self._binding, self._strata, shape, shares, control.rng) for shape in likely]
        if not tried or not self._anneal(tried, DESIGN.trial_moves):
            return None
        trials = {one: self.measure(one.reed_solomon(), effort) for one in tried if not control.interrupted()}
        finalists = sorted(trials, key=lambda one: self._merit(trials[one]), reverse=True)[: DESIGN.finalists]
        if not finalists:
            return None
        if trials[finalists[0]].capacity < min(self.wanted, DESIGN.worthwhile_forms) / DESIGN.best_gain:
            return trials[finalists[0]]
        if not self._anneal(finalists, int(np.clip(DESIGN.moves_for_a_form * self.wanted, *DESIGN.final_moves))):
            return None
        codes = [one.reed_solomon() for one in finalists]
        codes += (one.reed_solomon(with_spares=False) for one in finalists if one.shape.spare and effort is USUAL)
        finals = [self.measure(code, effort) for code in codes if not control.interrupted()]
        return max([trials[finalists[0]], *finals], key=self._merit)

    def _anneal(self, allocations: list[SlotAllocation], moves: int) -> bool:
        """False if the run was told to stop."""
        for temperature in np.geomspace(*DESIGN.temperatures, DESIGN.stages):
            if self._control.interrupted():
                return False
            stage = partial(SlotAllocation.anneal, moves=moves // DESIGN.stages, temperature=temperature)
            on_threads(stage, allocations, self._control.threads)
        return True


def _likely_shapes(problem: Problem, shares: Floats, wanted: int) -> list[Shape]:
    """Those near the depth at which evenly used slots would overlap as little as the target shares do."""
    free = shares[: problem.items][~problem.is_anchor]
    natural = free.sum() / max((free**2).sum(), 1e-12)
    likely_order = DESIGN.order_to_depth * natural
    least_depth = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    options = [
        shape
        for shape in shapes(problem)
        if shape.depth > least_depth and shape.order < DESIGN.most_order_to_depth * shape.depth + DESIGN.spare_order
    ]
    options.sort(key=lambda shape: (shape.log_codewords < math.log(wanted), abs(math.log(shape.order / likely_order))))
    return options[: DESIGN.tried_shapes]
