"""The check on every pair of forms: proved where both are codewords of one code, compared otherwise."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Forms, Problem, Rows
from assembly.engine.stored_codes import StoredCode
from assembly.engine.verifier.linear_proof import distinct_linear_codewords
from assembly.engine.verifier.pairs import BITS, compare_blocks
from assembly.engine.verifier.proof import distinct_codewords
from assembly.engine.verifier.report import Breach, Verification
from assembly.engine.verifier.sharing import Share, shared

# Under a second of one core, for forms of up to so many items.
PAIRS_IN_A_JOB, USUAL_LENGTH = 5 * 10**9, 25


class Comparer:
    """Adds breaches of the overlap limit to `report`. Forms that are not `sound`, already in breach, are left out."""

    def __init__(
        self,
        problem: Problem,
        forms: NDArray[np.integer[Any]],
        sound: NDArray[np.bool_],
        report: Verification,
        threads: int,
        share: Share | None,
        first_form: int = 0,
        nouns: str = "items",
    ) -> None:
        self._nouns = nouns
        self.problem, self.report, self.threads, self.share = problem, report, threads, share
        self._forms = np.ascontiguousarray(forms if sound.all() else forms[sound], dtype=np.int32)
        # Each form's row in the pool.
        self._rows = first_form + np.flatnonzero(sound)

    def check_among_themselves(self, stored_code: StoredCode | None) -> None:
        if not len(self._forms):
            return
        can_prove = isinstance(stored_code, dict) and not self.problem.min_length
        codewords = self._put_codewords_first(stored_code) if stored_code and can_prove else 0
        self.report.pairs_proved = codewords * (codewords - 1) // 2
        largest = self._compare(self._forms, self._rows, "form", codewords) if codewords < len(self._forms) else 0
        self.report.largest_overlap = None if self.report.pairs_proved else largest

    def check_for_repeats(self) -> None:
        """Two short forms can be the same without sharing more than the limit."""
        _, firsts, copies = np.unique(np.sort(self._forms, axis=1), axis=0, return_index=True, return_inverse=True)
        is_short = (self._forms >= 0).sum(axis=1) <= self.problem.overlap_limit
        first_rows = self._rows[firsts[copies.ravel()]]
        repeats = np.flatnonzero(is_short & (first_rows != self._rows))
        pairs = zip(self._rows[repeats].tolist(), first_rows[repeats].tolist(), strict=True)
        same = (Breach("overlap", row, f"Form {row + 1} is the same as form {other + 1}.") for row, other in pairs)
        self.report.add(len(repeats), same)

    def check_shared_stimuli(self) -> None:
        """Each form's stimuli are compared as its items are."""
        stimuli, limit = self.problem.stimuli, self.problem.max_shared_stimuli
        if stimuli is None or limit is None or not len(self._forms):
            return
        held = np.sort(np.append(stimuli.of_item, np.int32(-1))[self._forms], axis=1)
        held[:, 1:][held[:, 1:] == held[:, :-1]] = -1
        held = -np.sort(-held, axis=1)[:, : int((held >= 0).sum(axis=1).max())]
        if held.shape[1] > limit:
            of_stimuli = Problem(held.shape[1], limit, Rows(np.empty((0, len(stimuli)))))
            every_form = np.ones(len(held), dtype=bool)
            comparer = Comparer(of_stimuli, held, every_form, self.report, self.threads, self.share, nouns="stimuli")
            comparer._rows = self._rows
            comparer._compare(comparer._forms, self._rows, "form", 0)

    def check_against(self, others: Forms, first_other: int = 0) -> None:
        if len(self._forms) and len(others):
            self._compare(others, first_other + np.arange(len(others)), "earlier form", None)

    def _put_codewords_first(self, stored_code: StoredCode) -> int:
        """Returns how many forms are distinct codewords."""
        prove: Any = distinct_linear_codewords if "generator" in stored_code else distinct_codewords
        is_codeword = prove(self.problem, self._forms, stored_code, self.threads)
        if not is_codeword.all():
            order = np.argsort(~is_codeword, kind="stable")
            self._forms, self._rows = self._forms[order], self._rows[order]
        return int(is_codeword.sum())

    def _compare(self, others: Forms, other_rows: NDArray[np.intp], noun: str, skip: int | None) -> int:
        """Returns the largest overlap.

        With `skip`, `others` are the forms themselves, and each from row `skip` on meets the rows before it.
        """
        tallies, limit = self._tallies(others, skip), self.problem.overlap_limit
        examples = sorted(example for tally in tallies for example in tally[1:].tolist())

        def breach(form: int, other: int, count: int) -> Breach:
            row = int(self._rows[form])
            shares = f"Form {row + 1} shares {count} {self._nouns}"
            message = f"{shares} with {noun} {other_rows[other] + 1}; the limit is {limit}."
            return Breach("overlap", row, message)

        self.report.add(sum(int(tally[0, 0]) for tally in tallies), (breach(*example) for example in examples))
        return max(int(tally[0, 1]) for tally in tallies)

    def _tallies(self, others: Forms, skip: int | None) -> list[NDArray[np.int64]]:
        """What `compare_blocks` gives for each job."""
        items, threads = self.problem.items, self.threads
        blocks = -(-len(others) // BITS)
        pairs = (len(self._forms) - (skip or 0)) * len(others) // (1 if skip is None else 2)
        pairs = pairs * max(self._forms.shape[1], USUAL_LENGTH) // USUAL_LENGTH
        jobs = max(1, min(blocks, threads * -(-pairs // (threads * PAIRS_IN_A_JOB))))
        settings = np.array([items, self.problem.overlap_limit, -1 if skip is None else skip])
        common = {"forms": self._forms, "settings": settings}
        if skip is None:
            common["others"] = others
        # Interleaved, since early blocks meet more forms than late ones.
        parts = [(job, jobs) for job in range(jobs)]
        if self.share is not None and jobs > threads:
            return shared(common, parts, self.share)
        return on_threads(lambda part: compare_blocks(common, np.array(part)), parts, threads)
