"""Fills a clique from a Reed-Solomon code, passing over codewords that hold an overused item while some are spare."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import do_parts, on_threads
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.problem import Forms, Ints
from assembly.engine.reed_solomon import thinning
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.reed_solomon.scan import scan_inputs
from assembly.engine.reed_solomon.tuning import SOURCE
from assembly.engine.running.control import Control
from assembly.engine.search.rules import Rules


class CodewordSource:
    """Measures itself on a sample of its codewords. They need comparing with the fixed forms only."""

    def __init__(
        self, clique: Clique, rules: Rules, reed_solomon: ReedSolomon, binding_rows: Ints, control: Control
    ) -> None:
        self.clique, self.reed_solomon, self.control = clique, reed_solomon, control
        problem, self._wanted = clique.problem, control.target - len(clique) + clique.own
        self._inputs = scan_inputs(problem, rules, reed_solomon, binding_rows, control.rng)
        self._fixed = clique.without_own() if clique.fixed else None
        self._walked, self._pilot = 0, np.empty((0, problem.length), dtype=np.uint8)
        pilot_planes = min(reed_solomon.planes, SOURCE.pilot_codewords / reed_solomon.order**2)
        while self._walked < pilot_planes and len(self._pilot) < SOURCE.portion:
            first, self._walked = self._walked, min(reed_solomon.planes, 2 * self._walked + SOURCE.pilot_planes)
            self._pilot = np.concatenate([self._pilot, *self._scan([(first, self._walked)])])
        self._plane_yield = max(len(self._pilot), 1) / self._walked
        sample = self._pilot[:: 1 + len(self._pilot) // SOURCE.pilot_comparisons]
        fitting = len(self._fitting(sample)) / max(len(sample), 1)
        exposures = np.bincount(self._pilot.ravel(), minlength=problem.items) / max(len(self._pilot), 1)
        exposures = np.where(reed_solomon.slots >= 0, exposures[reed_solomon.slots], 0)

        capacity = fitting * self._plane_yield * reed_solomon.planes
        screening = clique.fixed * problem.length / COMPARED_AT_ONCE
        walking = SOURCE.codeword_work * reed_solomon.order**2 / self._plane_yield
        form_work = (walking + SOURCE.valid_codeword_work + screening) / max(fitting, 1e-9)
        self._highest = 1.0 if problem.max_exposure is None else SOURCE.share_of_cap * problem.max_exposure
        within_cap = max(thinning.kept_share(exposures, self._highest), 1e-12)
        # The forms that it holds in all within the cap, and the work for each.
        self.capacity, self.form_work = int(capacity * within_cap), form_work / within_cap
        self._supply = min(capacity, min(SOURCE.evenness_work * self._wanted, SOURCE.most_evenness_work) / form_work)
        # The peak exposure that the codewords to spare will buy.
        self.peak = min(self._highest, thinning.least_peak(exposures, self._wanted / max(self._supply, 1)))

    def fill(self) -> Iterator[None]:
        """Fills a clique that has no forms of its own. Yields often, so that the caller can report and stop."""
        clique, problem, target = self.clique, self.clique.problem, self.control.target
        share, supply, poor_portions = min(self._highest, SOURCE.first_aim * self.peak), self._supply, 0
        for codewords in self._portions():
            fitting = self._fitting(codewords)
            needed = SOURCE.spare * (target - len(clique)) / max(supply, 1)
            if needed >= 1:
                share = self._highest
            uses = thinning.countable_uses(clique.uses, problem.is_anchor)
            kept = thinning.thin(fitting, uses, len(clique), share, problem.max_exposure or thinning.NO_CAP, target)
            clique.append(fitting[:kept])
            supply -= len(fitting)
            if kept < needed * len(fitting):
                share = min(self._highest, share * SOURCE.easing)
            is_poor = kept * self.form_work < SOURCE.poor_share * SOURCE.valid_codeword_work * len(codewords)
            poor_portions = poor_portions + 1 if is_poor or not kept else 0
            yield
            if poor_portions > SOURCE.most_poor_portions or len(clique) >= target:
                return

    def _portions(self) -> Iterator[NDArray[Any]]:
        reed_solomon, control = self.reed_solomon, self.control
        step = max(1, int(min(SOURCE.job_codewords / reed_solomon.order**2, SOURCE.job_forms / self._plane_yield)))
        answers = [self._pilot]
        while True:
            for codewords in answers:
                # Neighbours in a plane differ in every slot, so each portion is evenly spread as it comes.
                for first in range(0, max(1, len(codewords)), SOURCE.portion):
                    yield codewords[first : first + SOURCE.portion]
            if self._walked == reed_solomon.planes:
                return
            jobs = control.threads if control.share is None else max(SOURCE.shared_jobs, control.threads)
            firsts = range(self._walked, reed_solomon.planes, step)[:jobs]
            self._walked = min(reed_solomon.planes, firsts[-1] + step)
            answers = self._scan([(first, min(reed_solomon.planes, first + step)) for first in firsts])

    def _scan(self, ranges: list[tuple[int, int]]) -> list[NDArray[Any]]:
        return do_parts("scan_range", self._inputs, ranges, self.control.threads, self.control.share)

    def _fitting(self, codewords: NDArray[Any]) -> Forms:
        forms, threads = codewords.astype(np.int32), self.control.threads
        if self._fixed is None:
            return forms
        self._fixed.index()
        return forms[np.concatenate(on_threads(self._fixed.fitting, np.array_split(forms, threads), threads))]
