"""Fills a clique from a code, passing over words that hold an overused item for as long as there are words to spare."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import do_parts, on_threads
from assembly.engine.problem import Forms, Ints
from assembly.engine.reed_solomon import thinning
from assembly.engine.reed_solomon.code import Code
from assembly.engine.reed_solomon.scan import scan_inputs
from assembly.engine.running.control import Control
from assembly.engine.search.rules import Rules

PILOT_WORDS = 1_000_000
# A job takes about a tenth of a second.
JOB_WORDS = 12_000_000
JOB_FORMS = 100_000
SHARED_JOBS = 12
# Work to walk past a word, to look at a valid one, and what evenness may cost for each form and in all.
WORD_WORK = 12
VALID_WORD_WORK = 250
EVENNESS_WORK = 25_000
MOST_EVENNESS_WORK = 5 * 10**9
# Thinning is adjusted after this many valid words.
PORTION = 4000


class Harvest:
    """Measures a code on a sample of its words. Words need screening against the fixed forms only."""

    def __init__(self, clique: Clique, rules: Rules, code: Code, tight_rows: Ints, control: Control) -> None:
        self.clique, self.code, self.control = clique, code, control
        problem, self._wanted = clique.problem, control.target - len(clique) + clique.own
        self._inputs = scan_inputs(problem, rules, code, tight_rows, control.rng)
        self._fixed = clique.without_own() if clique.fixed else None
        self._walked, self._pilot = 0, np.empty((0, problem.length), dtype=np.uint8)
        while self._walked < code.planes and self._walked * code.order**2 < PILOT_WORDS and len(self._pilot) < PORTION:
            first, self._walked = self._walked, min(code.planes, 2 * self._walked + 8)
            self._pilot = np.concatenate([self._pilot, *self._scan([(first, self._walked)])])
        self._plane_yield = max(len(self._pilot), 1) / self._walked
        sample = self._pilot[:: 1 + len(self._pilot) // 1000]
        fitting = len(self._fitting(sample)) / max(len(sample), 1)
        exposures = np.bincount(self._pilot.ravel(), minlength=problem.items) / max(len(self._pilot), 1)
        exposures = np.where(code.slots >= 0, exposures[code.slots], 0)

        capacity = fitting * self._plane_yield * code.planes
        screening = clique.fixed * problem.length / 1500
        form_work = (WORD_WORK * code.order**2 / self._plane_yield + VALID_WORD_WORK + screening) / max(fitting, 1e-9)
        # A little under the cap, so that the cap holds wherever the run stops.
        self._highest = 1.0 if problem.max_exposure is None else 0.99 * problem.max_exposure
        within_cap = max(thinning.kept_share(exposures, self._highest), 1e-12)
        # The forms that the whole code holds within the cap, and the work for each.
        self.capacity, self.form_work = int(capacity * within_cap), form_work / within_cap
        self._supply = min(capacity, min(EVENNESS_WORK * self._wanted, MOST_EVENNESS_WORK) / form_work)
        # The peak exposure that the words to spare will buy.
        self.peak = min(self._highest, thinning.least_peak(exposures, self._wanted / max(self._supply, 1)))

    def run(self) -> Iterator[None]:
        """Fills a clique that has no forms of its own. Yields often, so that the caller can report and stop."""
        clique, problem, target = self.clique, self.clique.problem, self.control.target
        share, supply, barren = min(self._highest, 0.9 * self.peak), self._supply, 0
        for words in self._portions():
            fitting = self._fitting(words)
            needed = 1.15 * (target - len(clique)) / max(supply, 1)
            if needed >= 1:
                share = self._highest
            uses = thinning.countable_uses(clique.uses, problem.is_anchor)
            kept = thinning.thin(fitting, uses, len(clique), share, problem.max_exposure or 2.0, target)
            clique.append(fitting[:kept])
            supply -= len(fitting)
            if kept < needed * len(fitting):
                share = min(self._highest, share * 1.01)
            barren = barren + 1 if kept * self.form_work < 0.02 * VALID_WORD_WORK * len(words) or not kept else 0
            yield
            if barren > 200 or len(clique) >= target:
                return

    def _portions(self) -> Iterator[NDArray[Any]]:
        code, control = self.code, self.control
        step = max(1, int(min(JOB_WORDS / code.order**2, JOB_FORMS / self._plane_yield)))
        answers = [self._pilot]
        while True:
            for words in answers:
                # Neighbours in a plane differ in every slot, so each portion is evenly spread as it comes.
                yield from (words[first : first + PORTION] for first in range(0, max(1, len(words)), PORTION))
            if self._walked == code.planes:
                return
            jobs = control.threads if control.share is None else max(SHARED_JOBS, control.threads)
            firsts = range(self._walked, code.planes, step)[:jobs]
            self._walked = min(code.planes, firsts[-1] + step)
            answers = self._scan([(first, min(code.planes, first + step)) for first in firsts])

    def _scan(self, ranges: list[tuple[int, int]]) -> list[NDArray[Any]]:
        return do_parts("scan_range", self._inputs, ranges, self.control.threads, self.control.share)

    def _fitting(self, words: NDArray[Any]) -> Forms:
        forms, threads = words.astype(np.int32), self.control.threads
        if self._fixed is None:
            return forms
        self._fixed.index()
        return forms[np.concatenate(on_threads(self._fixed.fitting, np.array_split(forms, threads), threads))]
