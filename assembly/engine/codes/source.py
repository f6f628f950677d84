"""Fills a clique from a code, passing over codewords that hold an overused item while some are spare."""

import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.codes import thinning
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import COMPARED_AT_ONCE, MILLISECOND, SECOND, TURN_WORK
from assembly.engine.linear_code.code import LinearCode
from assembly.engine.problem import Floats, Forms, no_forms
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.running.control import Control

# Valid codewords that are sampled to measure a code, or thinned together.
PORTION = 20_000
# A sample is drawn in scans that double from so many batches, and is smaller if it would take more work than this.
FIRST_BATCHES, SAMPLE_WORK = 8, 100 * MILLISECOND
# Jobs that are scanned at a time, and the forms that one may find, which bounds the memory.
MOST_JOBS, JOB_FORMS = 8, 20_000
# Exposure aims at this share of the cap at most, so that the cap holds wherever the run stops.
SHARE_OF_CAP = 0.98
# Thinning eases off by this factor while it keeps too few to finish with some to spare, and tightens otherwise.
# The shortfall of earlier portions fades.
EASING, SPARE, FADING = 1.004, 1.06, 0.7
# Thinning plans to use this share of a code at most, since search is slow to add the last forms to a large pool.
PLANNED_SHARE = 0.92
# The code is used up after so many portions in a row that gave less than this share of the expected forms.
MOST_POOR_PORTIONS, POOR_SHARE = 40, 0.02


class Scanner(Protocol):
    """Finds the valid forms of a code. Its codewords come in `batches`, of which any range is a fair sample."""

    batches: int
    # An evenly used item is in one codeword of so many.
    order: int

    @property
    def code(self) -> ReedSolomon | LinearCode: ...

    @property
    def batch_work(self) -> float: ...

    def narrow(self, sample: Forms) -> Forms:
        """Learns from a sample what is worth trying, and returns the part of it that it would still find."""

    def scan(self, ranges: list[range], threads: int, price_limit: tuple[Floats, float] | None = None) -> list[Forms]:
        """It may pass over forms whose items cost more than the limit, before any time is spent on checking them."""


class CodewordSource:
    """Measures itself on a sample of its codewords. They need comparing with the fixed forms only.

    Even exposure may take `evenness_work` in all.
    """

    def __init__(self, clique: Clique, scanner: Scanner, evenness_work: float, control: Control) -> None:
        self.clique, self.scanner, self.control = clique, scanner, control
        problem, self._wanted = clique.problem, control.target - len(clique) + clique.own
        self._fixed = clique.without_own() if clique.fixed else None
        self._walked, self._pilot = 0, no_forms(problem.length)
        while self._walked < scanner.batches and len(self._pilot) < PORTION and not self._has_sampled_enough:
            ranges = self._next_ranges(self._walked + FIRST_BATCHES, control.threads)
            self._pilot = np.concatenate([self._pilot, *scanner.scan(ranges, control.threads)])
        self._pilot = scanner.narrow(self._pilot)
        self._batch_yield = max(len(self._pilot), 1) / self._walked
        # About a thousand are enough to tell how many fit the fixed forms.
        sample = self._pilot[:: 1 + len(self._pilot) // 1000]
        fitting = len(self._fitting(sample)) / max(len(sample), 1)
        self._batch_supply = fitting * self._batch_yield
        capacity = self._batch_supply * scanner.batches
        screening = clique.fixed * problem.length / COMPARED_AT_ONCE
        form_work = (scanner.batch_work / self._batch_yield + 8 * problem.length + screening) / max(fitting, 1e-9)
        pilot = self._pilot[:PORTION]
        self._highest, self._within_cap = 1.0, 1.0
        if problem.max_exposure is not None:
            self._highest = SHARE_OF_CAP * problem.max_exposure
            self._within_cap = max(thinning.kept_share(pilot, problem.is_anchor, self._highest), 1e-12)
        # The forms that it holds in all within the cap, and the work for each.
        self.capacity, self.form_work = int(capacity * self._within_cap), form_work / self._within_cap
        # Even exposure may take a quarter of a limit on time.
        timely = SECOND * control.threads * (control.stop.seconds or math.inf) / 4
        self._supply = min(PLANNED_SHARE * capacity, min(evenness_work, timely) / form_work)
        # The peak exposure that the codewords to spare will buy.
        needed = SPARE * self._wanted / max(self._supply, 1)
        self.peak = min(self._highest, thinning.least_peak(pilot, problem.is_anchor, scanner.order, needed))
        self._due = self.peak * (len(clique) - clique.own)

    @property
    def _has_sampled_enough(self) -> bool:
        return self._walked * self.scanner.batch_work >= SAMPLE_WORK

    def fill(self) -> Iterator[None]:
        """Fills a clique that has no forms of its own. Yields often, so that the caller can report and stop."""
        clique, problem, target = self.clique, self.clique.problem, self.control.target
        supply, poor_portions, shortfall = self._supply, 0, 0.0
        for codewords, batches in self._portions():
            fitting, offered = self._fitting(codewords), batches * self._batch_supply
            needed = (target - len(clique)) / max(supply, 1)
            if needed >= 1:
                self.peak = self._highest
            uses, cap = thinning.countable_uses(clique.uses, problem.is_anchor), problem.max_exposure or thinning.NO_CAP
            kept = thinning.thin(fitting, uses, len(clique), self._due, self.peak, cap, target)
            self._due += self.peak * kept
            clique.append(fitting[:kept])
            supply -= offered
            shortfall = FADING * shortfall + SPARE**0.5 * needed * offered - kept
            self.peak = min(self._highest, self.peak * EASING ** (1 if shortfall > 0 else -1))
            is_poor = kept < POOR_SHARE * min(self._within_cap, needed) * offered
            poor_portions = poor_portions + 1 if is_poor or not kept else 0
            yield
            if poor_portions > MOST_POOR_PORTIONS or len(clique) >= target:
                return

    def _portions(self) -> Iterator[tuple[Forms, float]]:
        """Codewords, and the batches that they stand for."""
        scanner, clique, control = self.scanner, self.clique, self.control
        step = max(1, int(min(TURN_WORK / scanner.batch_work, JOB_FORMS / self._batch_yield)))
        answers, ranges = [self._pilot], [range(self._walked)]
        while True:
            for codewords, batches in zip(answers, ranges, strict=True):
                # Neighbours in a batch differ in nearly every slot, so each portion is evenly spread as it comes.
                parts = math.ceil(len(batches) * self._batch_yield / PORTION)
                yield from ((part, len(batches) / parts) for part in np.array_split(codewords, parts))
            if self._walked == scanner.batches:
                return
            # No more than have been scanned, while prices settle, and no more than the pool still needs.
            count = max(FIRST_BATCHES, self._walked * min(1, (control.target - len(clique)) / max(clique.own, 1)))
            jobs = control.threads * max(1, int(min(MOST_JOBS, count / step) / control.threads))
            ranges = self._next_ranges(min(count, jobs * step), jobs)
            uses = thinning.countable_uses(clique.uses, clique.problem.is_anchor)
            answers = scanner.scan(ranges, control.threads, thinning.price_limit(uses, self._due, self.peak))

    def _next_ranges(self, batches: float, jobs: int) -> list[range]:
        size, end = math.ceil(batches / jobs), self.scanner.batches
        ranges = [range(first, min(end, first + size)) for first in range(self._walked, end, size)[:jobs]]
        self._walked = ranges[-1].stop
        return ranges

    def _fitting(self, forms: Forms) -> Forms:
        if self._fixed is None:
            return forms
        self._fixed.index()
        parts = np.array_split(forms, threads := self.control.threads)
        return forms[np.concatenate(on_threads(self._fixed.fitting, parts, threads))]
