"""Fills a clique from a code, passing over words that hold an overused item for as long as there are words to spare."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.clique import Clique
from assembly.engine.coded.code import Code
from assembly.engine.coded.design import LEAST_YIELD
from assembly.engine.coded.scan import scan_inputs
from assembly.engine.compiled import kernel
from assembly.engine.control import Control
from assembly.engine.parts import do_parts, on_threads
from assembly.engine.problem import Forms, Ints
from assembly.engine.search.rules import Rules

PILOT_WORDS = 300_000
# A job takes about a tenth of a second.
JOB_WORDS = 12_000_000
JOB_FORMS = 100_000
SHARED_JOBS = 12
# What evenness may cost: words walked, and valid words looked at.
AFFORDABLE_WORDS = 1_000_000_000
AFFORDABLE_FORMS = 5_000_000
# Thinning reacts after this many words.
PORTION = 4000
# How far an item may run ahead of its share.
LEEWAY = 8


class Harvest:
    """Fills a clique that has no forms of its own. Words are screened against the fixed forms only."""

    def __init__(self, clique: Clique, rules: Rules, code: Code, tight_rows: Ints, control: Control) -> None:
        self.clique, self.code, self.control = clique, code, control
        self._inputs = scan_inputs(clique.problem, rules, code, tight_rows, control.rng)
        self._fixed = clique.without_own() if clique.fixed else None
        self._walked = min(code.planes, -(-PILOT_WORDS // code.order**2))
        valid = self._scan([(0, self._walked)])[0]
        self._plane_yield = max(len(valid), 1) / self._walked
        sample = valid[:PORTION]
        self._pilot = valid
        self._fitting_share = len(self._fitting(sample)) / max(len(sample), 1)
        # The measured share of words that can be used, and so how many forms the whole code holds.
        self.word_yield = self._fitting_share * self._plane_yield / code.order**2
        self.capacity = int(self._fitting_share * self._plane_yield * code.planes)

    @property
    def is_cheaper_than_search(self) -> bool:
        return self.word_yield > LEAST_YIELD / 10 and self._fitting_share > 0.05

    def run(self) -> Iterator[None]:
        """Yields after each portion, so that the caller can report and stop."""
        clique, problem = self.clique, self.clique.problem
        wanted = self.control.target - len(clique)
        supply = min(self.capacity, AFFORDABLE_FORMS if self._fixed is None else 0, self.word_yield * AFFORDABLE_WORDS)
        # A little under the cap, so that the cap holds wherever the run stops.
        cap = 1.0 if problem.max_exposure is None else 0.997 * problem.max_exposure
        share = min(cap, 1.1 / (self.code.slots >= 0).sum(axis=1).min())
        barren = 0
        for words in self._portions():
            room = self.control.target - len(clique)
            needed = min(0.95, max(1.2 * room / max(supply, 1), 0.1 if wanted > PORTION else 0.02))
            if problem.max_exposure is None and needed == 0.95:
                share = cap
            fitting = self._fitting(words)
            kept = _thin(
                fitting, clique.uses.copy(), problem.is_anchor, len(clique), share, cap * self.control.target, room
            )
            clique.append(fitting[:kept])
            supply -= len(fitting)
            if kept < needed * len(fitting):
                share = min(cap, share * 1.02)
            barren = barren + 1 if kept < 0.002 * len(words) else 0
            yield
            if barren > 200 or kept == room:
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


@kernel
def _thin(
    forms: Forms,
    uses: NDArray[np.int64],
    is_anchor: NDArray[np.bool_],
    size: int,
    share: float,
    most_uses: float,
    room: int,
) -> int:
    """Move the forms whose items are all within their share of the growing pool to the front, and count them."""
    kept = 0
    for row in range(len(forms)):
        allowed = min(share * (size + kept) + LEEWAY, most_uses) - 1
        is_wanted = kept < room
        for item in forms[row]:
            is_wanted &= (uses[np.uint32(item)] <= allowed) | is_anchor[np.uint32(item)]
        if is_wanted:
            for place in range(forms.shape[1]):
                forms[kept, place] = forms[row, place]
                uses[np.uint32(forms[row, place])] += 1
            kept += 1
    return kept
