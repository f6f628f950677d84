"""Checks every form and every pair exactly. It shares no code with the methods, and trusts nothing from them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from assembly.engine.compute.parts import every_core
from assembly.engine.problem import EngineError, Problem
from assembly.engine.running.control import Share
from assembly.engine.verifier.report import Breach, Verification
from assembly.engine.verifier.rules import check_exposure, check_forms

__all__ = ["Breach", "Verification", "verify"]


def verify(
    problem: Problem,
    forms: ArrayLike,
    *,
    threads: int | None = None,
    share: Share | None = None,
    code: dict[str, Any] | None = None,
) -> Verification:
    """With `code`, pairs of forms that prove to be distinct words of it need no comparing. All others are compared."""
    table = np.asarray(forms)
    if table.size == 0 and table.ndim < 2:
        table = np.empty((0, problem.length), dtype=np.int32)
    if table.ndim != 2 or table.dtype.kind not in "iu":
        raise EngineError("Forms must be a table of item numbers, with one row for each form.")
    count = len(table)
    report = Verification(forms=count, pairs=count * (count - 1) // 2 + count * len(problem.earlier))
    if count:
        from assembly.engine.verifier.overlap import check_overlap

        threads = threads or every_core()
        sound, uses = check_forms(problem, table, report, threads)
        check_exposure(problem, uses, report)
        check_overlap(problem, table, sound, report, threads, share, code)
    return report
