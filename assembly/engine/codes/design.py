"""Chooses a code by measuring several: of those that give enough forms, the most evenly exposed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.codes.source import CodewordSource
from assembly.engine.compute.finite_field import ORDERS
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import SECOND
from assembly.engine.linear_code.cells import allocate_cells, slot_layouts
from assembly.engine.linear_code.code import LinearCode, best_generator
from assembly.engine.linear_code.scanner import LinearScanner
from assembly.engine.problem import Floats, Problem
from assembly.engine.programs import exposure
from assembly.engine.reed_solomon.code import ReedSolomon, Shape, shapes, with_spare_slots
from assembly.engine.reed_solomon.scan import ReedSolomonScanner
from assembly.engine.reed_solomon.slots import SlotAllocation
from assembly.engine.running.control import Control
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.search.clusters import curves_of
from assembly.engine.search.searcher import Searcher
from assembly.engine.search.strata import strata_of


class Effort(NamedTuple):
    # Each spare slot adds ways to make a codeword valid. A sample is scanned with all, and the rest with the best.
    spare_slots: int
    kept_swaps: int
    # What even exposure may cost for each form, and in all.
    evenness_work: int
    most_evenness_work: int


USUAL, THOROUGH = Effort(2, 32, 60_000, 10 * SECOND), Effort(6, 64, 150_000, 50 * SECOND)
# A pool of so many forms, with so many seconds, gets the thorough effort if its peak would be above so many times the
# least. Outliers are then left out, as far as that raises the least peak to about each of these times its value.
THOROUGH_FORMS, THOROUGH_SECONDS, FAIR_PEAK = 30_000, 20, 1.43
OUTLIER_COSTS = (1.1, 1.17, 1.0)
# With more rows than this, more swaps would only slow the scan.
FEW_ROWS = 6
# An outlier gives more than one of these shares of an upper bound.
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
# A linear code is tried with moduli that give about these times the least peak exposure, until one is ample.
LINEAR_PEAKS = (1.3, 1.55, 1.8, 2.2, 2.8)
# The trials for each slot before a codeword is given up. The second is for a code that would be short of forms.
TRIALS = (20, 100)


class Designer:
    def __init__(self, clique: Clique, searcher: Searcher, control: Control) -> None:
        self._clique, self._searcher, self._control = clique, searcher, control
        self.wanted = control.target - len(clique) + clique.own
        self._strata = strata_of(clique.problem, searcher.shares)
        self._binding = binding_rows_of(clique.problem, searcher.shares, self._strata.rows)

    def measure(self, code: ReedSolomon | LinearCode, effort: Effort = USUAL) -> CodewordSource:
        clique, searcher, control = self._clique, self._searcher, self._control
        evenness_work = min(effort.evenness_work * self.wanted, effort.most_evenness_work)
        problem, rules = clique.problem, searcher.rules
        if isinstance(code, ReedSolomon):
            scanner = ReedSolomonScanner(problem, rules, code, self._binding.rows, effort.kept_swaps, control.rng)
            return CodewordSource(clique, scanner, evenness_work, control)
        sources = []
        for trials in TRIALS:
            chooser = LinearScanner(problem, rules, code, searcher.shares, trials * problem.length, control.rng)
            sources.append(CodewordSource(clique, chooser, evenness_work, control))
            if sources[-1].capacity >= SPARE * self.wanted or control.interrupted():
                break
        return max(sources, key=self._merit)

    def best(self, least_peak: float) -> CodewordSource | None:
        """None if the overlap limit allows no code, or if the run must stop."""
        problem, shares = self._clique.problem, self._searcher.shares
        designs = [partial(self._reed_solomon, problem, shares, USUAL), partial(self._linear, least_peak)]
        likelier, other = designs[::-1] if problem.length > LONGEST_SUITED else designs
        best = likelier()
        if best is None or not self.is_ample(best):
            best = max(filter(None, [best, other()]), key=self._merit, default=None)
        if best is None or not self._deserves_more(best, least_peak):
            return best
        for variant in self._variants(problem, least_peak):
            best = max(filter(None, [best, self._reed_solomon(*variant, THOROUGH)]), key=self._merit)
            if self._control.interrupted() or best.peak <= FAIR_PEAK * least_peak:
                break
        return best

    def is_ample(self, source: CodewordSource) -> bool:
        return self._merit(source)[0] >= self.wanted

    def _linear(self, least_peak: float) -> CodewordSource | None:
        problem, shares, control = self._clique.problem, self._searcher.shares, self._control
        curves, limit = curves_of(problem, shares), problem.overlap_limit - len(problem.anchors)
        layouts = slot_layouts(problem, shares, curves, control.rng)
        depth, best = np.median([len(items) for items in layouts[0]]) if layouts else 0, None
        for modulus in _likely_moduli(problem, least_peak, float(depth)):
            if control.interrupted() or (best and self.is_ample(best)):
                break
            generator = best_generator(modulus, len(layouts[0]), limit, self.wanted, control.rng, control.interrupted)
            if generator is not None and modulus ** generator.shape[1] > (self._merit(best)[0] if best else 0):
                cells = (allocate_cells(problem, slots, shares, curves, modulus, control.rng) for slots in layouts)
                tried = [self.measure(LinearCode(generator, each)) for each in cells]
                best = max(filter(None, [best, *tried]), key=self._merit)
        return best

    def _variants(self, problem: Problem, least_peak: float) -> Iterator[tuple[Problem, Floats]]:
        """An item that nearly fills a bound alone is in far more than its share of the valid codewords, or in none."""
        rows, peaks = problem.rows, {problem: least_peak}
        for share in OUTLIERS:
            is_outlier = (rows.weights > share * rows.upper[:, None])[self._binding.rows].any(axis=0)
            if (is_outlier := is_outlier & problem.usable & ~problem.is_anchor).any():
                without = replace(problem, excluded=np.flatnonzero(is_outlier | ~problem.usable).tolist())
                peaks[without] = exposure.least_peak(without) or math.inf
        nearest = (min(peaks, key=lambda one: abs(peaks[one] - cost * least_peak)) for cost in OUTLIER_COSTS)
        return ((one, exposure.target_shares(one, peaks[one])) for one in dict.fromkeys(nearest))

    def _deserves_more(self, source: CodewordSource, least_peak: float) -> bool:
        has_few_rules = len(self._binding.rows) <= FEW_ROWS and not len(self._strata.rows)
        has_time = (self._control.stop.seconds or math.inf) >= THOROUGH_SECONDS
        is_large = min(self.wanted, source.capacity) >= THOROUGH_FORMS
        return has_few_rules and has_time and is_large and source.peak > FAIR_PEAK * least_peak

    def _merit(self, source: CodewordSource) -> tuple[float, float]:
        obtainable = min(source.capacity / SPARE, AFFORDABLE_WORK / source.form_work, self.wanted)
        return obtainable, -source.peak

    def _reed_solomon(self, problem: Problem, shares: Floats, effort: Effort) -> CodewordSource | None:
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


def _likely_moduli(problem: Problem, least_peak: float, depth: float) -> list[int]:
    """From the most evenly exposed. An item that has a cell to itself is in one codeword of so many."""
    least = 0 if problem.max_exposure is None else 1 / problem.max_exposure
    primes = [order for order, (_prime, power) in ORDERS.items() if power == 1 and least < order <= depth]
    nearest = (min(primes, key=lambda prime: abs(math.log(prime * peak * least_peak))) for peak in LINEAR_PEAKS)
    return list(dict.fromkeys(nearest)) if primes else []
