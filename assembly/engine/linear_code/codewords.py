"""Fills a clique from a linear code, and chooses the code."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.finite_field import ORDERS
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.form_rules import Rules
from assembly.engine.linear_code.cells import allocate_cells, allocate_slots
from assembly.engine.linear_code.choosing import Chooser, choose_forms, new_chooser, table_of
from assembly.engine.linear_code.code import SPARE, LinearCode, digits_for, find_generator
from assembly.engine.problem import Forms
from assembly.engine.running.control import Control
from assembly.engine.search.searcher import Searcher
from assembly.engine.stored_codes import StoredLinearCode

# Items in the average cell. Fewer give lower exposure, and more give more valid codewords.
CHOICES = 1.75
# Sizes of modulus that are measured, each on one round of so many codewords for each thread.
TRIED_MODULI, ROUND_CODEWORDS = 3, 1000
# Exposure is one over the modulus, give or take chance, so that keeps to this share of a cap.
SHARE_OF_CAP = 0.95


class LinearCodewordSource:
    """As `CodewordSource`. It needs no thinning, since no item is in more than one codeword in `modulus`."""

    def __init__(self, clique: Clique, rules: Rules, code: LinearCode, control: Control) -> None:
        self._clique, self._rules, self._code, self._control = clique, rules, code, control
        # The code itself keeps every item, since it must still prove the forms that the pool has.
        self._table = table_of(rules, code.without(~clique.problem.usable))
        self._fixed = clique.without_own() if clique.fixed else None
        self._choosers = [new_chooser(rules, self._table, control.rng) for _ in range(control.threads)]
        self._mixers, self._walked = control.rng.integers(code.codewords, size=3).tolist(), 0
        self._pilot, work = self._round()
        self.capacity = len(self._pilot) * code.codewords // self._walked
        self.form_work = work / max(len(self._pilot), 1e-9)

    def as_dict(self) -> StoredLinearCode:
        return self._code.as_dict()

    @property
    def in_words(self) -> str:
        return f"a linear code of dimension {self._code.generator.shape[1]} over GF({self._code.modulus})"

    def fill(self) -> Iterator[None]:
        """Fills a clique that has no forms of its own. Yields often, so that the caller can report and stop."""
        clique, target, forms = self._clique, self._control.target, self._pilot
        while True:
            clique.append(forms[: target - len(clique)])
            yield
            if len(clique) >= target or self._walked == self._code.codewords or not len(forms):
                return
            forms, _ = self._round()

    def _shuffled(self, numbers: NDArray[np.int64]) -> NDArray[np.int64]:
        """Modulo a prime's power, a quadratic is a permutation if the prime divides its first term and not the next."""
        total, prime, (square, linear, shift) = self._code.codewords, self._code.modulus, self._mixers
        slope = (numbers * (square * prime % total) + linear + (linear % prime == 0)) % total
        return (numbers * slope + shift) % total

    def _round(self) -> tuple[Forms, int]:
        first, length = self._walked, self._rules.length
        self._walked = min(self._code.codewords, first + ROUND_CODEWORDS * len(self._choosers))
        messages = self._shuffled(np.arange(first, self._walked, dtype=np.int64))
        if self._fixed is not None:
            self._fixed.index()

        def choose(job: tuple[Chooser, NDArray[np.int64]]) -> tuple[Forms, int]:
            forms = np.empty((len(job[1]), length), dtype=np.int32)
            count, work = choose_forms(self._rules, self._table, *job, forms)
            forms, work = forms[:count], work + count * self._clique.fixed * length // COMPARED_AT_ONCE
            return forms if self._fixed is None else forms[self._fixed.fitting(forms)], work

        jobs = zip(self._choosers, np.array_split(messages, len(self._choosers)), strict=True)
        batches, works = zip(*on_threads(choose, jobs, len(self._choosers)), strict=True)
        return np.concatenate(batches), sum(works)


def best_linear_code(clique: Clique, searcher: Searcher, wanted: int, control: Control) -> LinearCodewordSource | None:
    """The first that holds enough forms, or else the one that holds most."""
    problem, shares = clique.problem, searcher.shares
    slots, limit = allocate_slots(problem, shares, control.rng), problem.overlap_limit - len(problem.anchors)
    if len(slots) + len(problem.anchors) != problem.length:
        return None
    least = 0 if problem.max_exposure is None else 1 / (SHARE_OF_CAP * problem.max_exposure)
    depths = [len(items) for items in slots]
    moduli = [order for order, (_prime, power) in ORDERS.items() if power == 1 and least <= order <= min(depths)]
    digits = {modulus: digits_for(modulus, len(slots), limit, wanted) for modulus in moduli}
    natural = np.mean(depths) / CHOICES
    moduli.sort(key=lambda modulus: (-min(modulus ** digits[modulus], wanted), abs(math.log(modulus / natural))))
    sources = []
    for modulus in (modulus for modulus in moduli[:TRIED_MODULI] if digits[modulus] > 1):
        generator = find_generator(modulus, len(slots), digits[modulus], limit, control.rng, control.interrupted)
        if generator is not None and not control.interrupted():
            code = LinearCode(generator, allocate_cells(problem, slots, shares, modulus, control.rng))
            sources.append(LinearCodewordSource(clique, searcher.rules, code, control))
            if sources[-1].capacity >= SPARE**0.5 * wanted:
                break
    return max(sources, key=lambda source: source.capacity, default=None)
