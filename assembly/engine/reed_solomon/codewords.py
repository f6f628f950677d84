"""Fills a clique from a Reed-Solomon code, passing over codewords that hold an overused item while some are spare."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import Arrays, do_parts, on_threads
from assembly.engine.compute.work import COMPARED_AT_ONCE, SECOND, TURN_WORK
from assembly.engine.form_rules import Rules
from assembly.engine.problem import Forms, Ints
from assembly.engine.reed_solomon import thinning
from assembly.engine.reed_solomon.code import ReedSolomon
from assembly.engine.reed_solomon.scan import PORTION, scan_inputs, with_best_swaps, with_price_limit
from assembly.engine.running.control import Control
from assembly.engine.stored_codes import StoredReedSolomon

# A code is measured on codewords of this many items in all, or until a portion is valid, in scans that double.
PILOT_ITEMS, FIRST_PLANES = 40_000_000, 8
# Jobs that are scanned at a time, enough for several machines, and the forms in one answer, few enough to send.
MOST_JOBS, JOB_FORMS = 8, 200_000
# Exposure aims at this share of the cap at most, so that the cap holds wherever the run stops.
SHARE_OF_CAP = 0.98
# Thinning eases off by this factor while it keeps too few to finish with some to spare, and tightens otherwise.
# The shortfall of earlier portions fades.
EASING, SPARE, FADING = 1.004, 1.06, 0.7
# The code is used up after so many portions in a row that gave less than this share of the expected forms.
MOST_POOR_PORTIONS, POOR_SHARE = 40, 0.02


class Effort(NamedTuple):
    # Each spare slot adds ways to make a codeword valid. A sample is scanned with all, and the rest with the best.
    spare_slots: int
    kept_swaps: int
    # What even exposure may cost for each form, and in all.
    evenness_work: int
    most_evenness_work: int


class CodewordSource:
    """Measures itself on a sample of its codewords. They need comparing with the fixed forms only."""

    def __init__(
        self,
        clique: Clique,
        rules: Rules,
        reed_solomon: ReedSolomon,
        binding_rows: Ints,
        effort: Effort,
        control: Control,
    ) -> None:
        self.clique, self.reed_solomon, self.control = clique, reed_solomon, control
        problem, self._wanted = clique.problem, control.target - len(clique) + clique.own
        self._inputs = scan_inputs(problem, rules, reed_solomon, binding_rows, control.rng)
        self._fixed = clique.without_own() if clique.fixed else None
        self._walked, self._pilot = 0, np.empty((0, problem.length), dtype=np.uint8)
        pilot_planes = min(reed_solomon.planes, PILOT_ITEMS / problem.length / reed_solomon.order**2)
        while self._walked < pilot_planes and len(self._pilot) < PORTION:
            first, self._walked = self._walked, min(reed_solomon.planes, 2 * self._walked + FIRST_PLANES)
            self._pilot = np.concatenate([self._pilot, *self._scan(self._inputs, [(first, self._walked)])])
        self._inputs, is_kept = with_best_swaps(self._inputs, self._pilot, effort.kept_swaps)
        self._pilot = self._pilot[is_kept]
        self._plane_yield = max(len(self._pilot), 1) / self._walked
        # About a thousand are enough to tell how many fit the fixed forms.
        sample = self._pilot[:: 1 + len(self._pilot) // 1000]
        fitting = len(self._fitting(sample)) / max(len(sample), 1)
        capacity = fitting * self._plane_yield * reed_solomon.planes
        swaps, self._plane_supply = len(self._inputs["swaps"]), fitting * self._plane_yield
        self._plane_work = (10 + 0.35 * swaps) * reed_solomon.order**2
        walking = self._plane_work / self._plane_yield
        screening = clique.fixed * problem.length / COMPARED_AT_ONCE
        form_work = (walking + 8 * problem.length + screening) / max(fitting, 1e-9)
        pilot = self._pilot[:PORTION].astype(np.int32)
        self._highest, self._within_cap = 1.0, 1.0
        if problem.max_exposure is not None:
            self._highest = SHARE_OF_CAP * problem.max_exposure
            self._within_cap = max(thinning.kept_share(pilot, problem.is_anchor, self._highest), 1e-12)
        # The forms that it holds in all within the cap, and the work for each.
        self.capacity, self.form_work = int(capacity * self._within_cap), form_work / self._within_cap
        # Even exposure may take a quarter of a limit on time.
        timely = SECOND * control.threads * (control.stop.seconds or math.inf) / 4
        affordable = min(effort.evenness_work * self._wanted, effort.most_evenness_work, timely)
        self._supply = min(capacity, affordable / form_work)
        # The peak exposure that the codewords to spare will buy.
        needed = SPARE * self._wanted / max(self._supply, 1)
        self.peak = min(self._highest, thinning.least_peak(pilot, problem.is_anchor, reed_solomon.order, needed))
        self._due = self.peak * (len(clique) - clique.own)

    def as_dict(self) -> StoredReedSolomon:
        return self.reed_solomon.as_dict()

    @property
    def in_words(self) -> str:
        return f"a code of degree {self.reed_solomon.degree} over GF({self.reed_solomon.order})"

    def fill(self) -> Iterator[None]:
        """Fills a clique that has no forms of its own. Yields often, so that the caller can report and stop."""
        clique, problem, target = self.clique, self.clique.problem, self.control.target
        supply, poor_portions, shortfall = self._supply, 0, 0.0
        for codewords, planes in self._portions():
            fitting, offered = self._fitting(codewords), planes * self._plane_supply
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

    def _portions(self) -> Iterator[tuple[NDArray[Any], float]]:
        """Codewords, and the planes that they stand for. The pool does not depend on where they are scanned."""
        reed_solomon, clique, control = self.reed_solomon, self.clique, self.control
        step = max(1, int(min(TURN_WORK / self._plane_work, JOB_FORMS / self._plane_yield)))
        answers, ranges = [self._pilot], [(0, self._walked)]
        while True:
            for codewords, (first, end) in zip(answers, ranges, strict=True):
                # Neighbours in a plane differ in every slot, so each portion is evenly spread as it comes.
                parts = math.ceil((end - first) * self._plane_yield / PORTION)
                yield from ((part, (end - first) / parts) for part in np.array_split(codewords, parts))
            if self._walked == reed_solomon.planes:
                return
            # No more than have been scanned, while prices settle, and no more than the pool still needs.
            planes = self._walked * min(1, (control.target - len(clique)) / max(clique.own, 1))
            jobs = max(control.threads, min(MOST_JOBS, int(planes / step)))
            size = min(step, math.ceil(max(planes, FIRST_PLANES) / jobs))
            firsts = range(self._walked, reed_solomon.planes, size)[:jobs]
            ranges = [(first, min(reed_solomon.planes, first + size)) for first in firsts]
            self._walked = ranges[-1][1]
            uses = thinning.countable_uses(clique.uses, clique.problem.is_anchor)
            answers = self._scan(
                with_price_limit(self._inputs, *thinning.price_limit(uses, self._due, self.peak)), ranges
            )

    def _scan(self, inputs: Arrays, ranges: list[tuple[int, int]]) -> list[NDArray[Any]]:
        return do_parts("scan_range", inputs, ranges, self.control.threads, self.control.share)

    def _fitting(self, codewords: NDArray[Any]) -> Forms:
        forms, threads = codewords.astype(np.int32), self.control.threads
        if self._fixed is None:
            return forms
        self._fixed.index()
        return forms[np.concatenate(on_threads(self._fixed.fitting, np.array_split(forms, threads), threads))]
