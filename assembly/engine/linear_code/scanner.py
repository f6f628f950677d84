"""Makes forms from the codewords of a linear code, in a random order."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.parts import on_threads
from assembly.engine.form_rules import Rules
from assembly.engine.linear_code.choosing import choose_forms, new_chooser, table_of
from assembly.engine.linear_code.code import LinearCode
from assembly.engine.problem import Floats, Forms, Problem

BATCH_CODEWORDS = 32


class LinearScanner:
    """As `codes.source.Scanner`. A codeword is given up after so many `trials` of other items."""

    def __init__(
        self, problem: Problem, rules: Rules, code: LinearCode, shares: Floats, trials: int, rng: np.random.Generator
    ) -> None:
        self.code, self.order, self.batches = code, code.modulus, -(-code.codewords // BATCH_CODEWORDS)
        # The code itself keeps every item, since it must still prove the forms that the pool has.
        self._table = table_of(rules, code.without(~problem.usable), shares, len(problem.rows))
        self._rules, self._trials, self._mixers = rules, trials, rng.integers(code.codewords, size=3).tolist()
        self._work = self._scanned = 0

    @property
    def batch_work(self) -> float:
        return self._work / max(self._scanned, 1)

    def narrow(self, sample: Forms) -> Forms:
        return sample

    def scan(self, ranges: list[range], threads: int, price_limit: tuple[Floats, float] | None = None) -> list[Forms]:
        forms, works = zip(*on_threads(self._choose, ranges, threads), strict=True)
        self._work, self._scanned = self._work + sum(works), self._scanned + sum(map(len, ranges))
        return list(forms)

    def _choose(self, batches: range) -> tuple[Forms, int]:
        end = min(self.code.codewords, batches.stop * BATCH_CODEWORDS)
        messages = self._shuffled(np.arange(batches.start * BATCH_CODEWORDS, end, dtype=np.int64))
        chooser = new_chooser(self._rules, self._table, np.random.default_rng([*self._mixers, batches.start]))
        forms = np.empty((len(messages), self._rules.length), dtype=np.int32)
        count, work = choose_forms(self._rules, self._table, chooser, messages, self._trials, forms)
        return forms[:count], work

    def _shuffled(self, numbers: NDArray[np.int64]) -> NDArray[np.int64]:
        """Modulo a prime's power, a quadratic is a permutation if the prime divides its first term and not the next."""
        total, prime, (square, linear, shift) = self.code.codewords, self.code.modulus, self._mixers
        slope = (numbers * (square * prime % total) + linear + (linear % prime == 0)) % total
        return (numbers * slope + shift) % total
