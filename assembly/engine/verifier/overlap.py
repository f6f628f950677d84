"""The check on every pair of forms: proved where both are words of a code, compared otherwise."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.parts import do_parts
from assembly.engine.problem import Problem
from assembly.engine.running.control import Share
from assembly.engine.verifier.pairs import LANES
from assembly.engine.verifier.report import Breach, Verification

# About a second of one core.
PAIRS_IN_A_JOB = 20 * 10**9


def check_overlap(
    problem: Problem,
    forms: NDArray[Any],
    sound: NDArray[np.bool_],
    report: Verification,
    threads: int,
    share: Share | None,
    code: dict[str, Any] | None,
) -> None:
    """Forms that are not `sound` are already in breach, and are left out."""
    numbers = np.flatnonzero(sound)
    if not len(numbers):
        return
    forms = np.ascontiguousarray(forms if sound.all() else forms[numbers], dtype=np.int32)
    words = 0
    if code is not None:
        from assembly.engine.verifier.proof import distinct_words

        is_word = distinct_words(problem, forms, code, threads)
        words = int(is_word.sum())
        report.pairs_proved = words * (words - 1) // 2
        if words < len(forms):
            order = np.argsort(~is_word, kind="stable")
            forms, numbers = forms[order], numbers[order]

    def compare(others: NDArray[Any], own: bool, limit: int, name: str) -> int:
        count, largest, examples = _compare(forms, others, problem.items, limit, words if own else None, threads, share)
        names = numbers if own else np.arange(len(others))
        message = "Form {} shares {} items with {} {}; the limit is {}."
        report.add(
            count,
            (
                Breach(
                    "overlap",
                    int(numbers[form]),
                    message.format(numbers[form] + 1, shared, name, names[other] + 1, limit),
                )
                for form, other, shared in examples
            ),
        )
        return largest

    largest = compare(forms, True, problem.overlap_limit, "form") if words < len(forms) else 0
    report.largest_overlap = None if report.pairs_proved else largest
    if len(problem.earlier):
        compare(problem.earlier, False, problem.overlap_limit, "earlier form")


def _compare(
    forms: NDArray[Any],
    others: NDArray[Any],
    items: int,
    limit: int,
    skip: int | None,
    threads: int,
    share: Share | None,
) -> tuple[int, int, list[list[int]]]:
    """With `skip`, `others` is `forms` itself, and each form from row `skip` on meets the rows before it."""
    blocks = -(-len(others) // LANES)
    pairs = (len(forms) - (skip or 0)) * len(others) // (1 if skip is None else 2)
    jobs = max(1, min(blocks, threads * -(-pairs // (threads * PAIRS_IN_A_JOB))))
    small = np.uint16 if items < 2**16 and share is not None and jobs > threads else np.int32
    common = {
        "forms": forms.astype(small, copy=False),
        "settings": np.array([items, limit, -1 if skip is None else skip]),
    }
    if skip is None:
        common["others"] = others
    # Interleaved, since early blocks meet more forms than late ones.
    answers = do_parts("compare_blocks", common, [(job, jobs) for job in range(jobs)], threads, share)
    examples = sorted(example for answer in answers for example in answer[1:].tolist())
    return sum(int(answer[0, 0]) for answer in answers), max(int(answer[0, 1]) for answer in answers), examples
