"""Checks every form and every pair exactly, and trusts nothing from the methods.

It reads the rules and counts shared items with routines of its own. With the methods it shares only the `Problem` and
`assembly.engine.compute`: compiling, threads, bit vectors, and the tables of finite fields, whose axioms it checks.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assembly.engine.compute.parts import every_core
from assembly.engine.problem import EngineError, Problem, padded_forms
from assembly.engine.stored_codes import StoredCode
from assembly.engine.verifier.report import Breach, BreachDict, Verification, VerificationDict
from assembly.engine.verifier.rules import check_exposure, check_forms, check_uses
from assembly.engine.verifier.sharing import Share

__all__ = ["Breach", "BreachDict", "Verification", "VerificationDict", "verify", "verify_against", "verify_pairs"]


def verify(
    problem: Problem,
    forms: ArrayLike,
    *,
    threads: int | None = None,
    share: Share | None = None,
    code: StoredCode | None = None,
) -> Verification:
    """Check each form against every rule, the pool against the exposure cap, and each pair against the overlap limit.

    Args:
        problem: The rules. Its `earlier` forms are paired with each of `forms`, and not otherwise checked.
        forms: One row of item numbers for each form, in any order.
        threads: How many to use. By default, one for each core.
        share: Hands the comparing of a large pool to other machines.
        code: `Result.code`. Forms that prove to be distinct codewords of it are not compared with each other.
    """
    return _verify(problem, forms, threads, share, code, content=True)


def verify_pairs(
    problem: Problem,
    forms: ArrayLike,
    *,
    threads: int | None = None,
    share: Share | None = None,
    code: StoredCode | None = None,
) -> Verification:
    """As `verify`, for a caller that checks the content of single forms itself.

    Checks that each form is `length` distinct known items, and every limit on the pool. Rows, anchors,
    excluded items, enemies, bundles and what a form takes from a stimulus are not checked;
    anchors are still exempt from the cap.
    """
    return _verify(problem, forms, threads, share, code, content=False)


def verify_against(
    problem: Problem,
    forms: ArrayLike,
    others: ArrayLike,
    report: Verification,
    *,
    first_form: int = 0,
    first_other: int = 0,
    threads: int | None = None,
    share: Share | None = None,
) -> None:
    """Check only the overlap of each of `forms` with each of `others`, and add the pairs and breaches to `report`.

    Args:
        problem: Gives the items, the length and the overlap limit.
        forms: One that is not `length` distinct known items is passed over, since `verify_pairs` reports it.
        others: Forms of other pools, laid out as `Problem.earlier`.
        report: What has been found of the pool so far.
        first_form: The row in the pool of the first of `forms`, by which breaches are numbered.
        first_other: Likewise, the row of the first of `others` among all earlier forms.
        threads: As in `verify`.
        share: As in `verify`.
    """
    table, others = _table(problem, forms), padded_forms(others, problem.items)
    if len(table) and len(others):
        from assembly.engine.verifier.overlap import Comparer

        threads = threads or every_core()
        sound, _ = check_forms(problem, table, Verification(0, 0), threads, content=False)
        Comparer(problem, table, sound, report, threads, share, first_form).check_against(others, first_other)
        report.pairs += len(table) * len(others)


def _verify(
    problem: Problem,
    forms: ArrayLike,
    threads: int | None,
    share: Share | None,
    stored_code: StoredCode | None,
    *,
    content: bool,
) -> Verification:
    table = _table(problem, forms)
    count = len(table)
    report = Verification(forms=count, pairs=count * (count - 1) // 2 + count * len(problem.earlier))
    if count:
        # Imported late, since it brings the compiler with it.
        from assembly.engine.verifier.overlap import Comparer

        threads = threads or every_core()
        sound, uses = check_forms(problem, table, report, threads, content=content)
        check_exposure(problem, uses, report)
        check_uses(problem, uses, report)
        comparer = Comparer(problem, table, sound, report, threads, share)
        comparer.check_among_themselves(stored_code)
        if problem.overlap_limit >= problem.shortest:
            comparer.check_for_repeats()
        comparer.check_shared_stimuli()
        comparer.check_against(problem.earlier)
    return report


def _table(problem: Problem, forms: ArrayLike) -> NDArray[np.integer[Any]]:
    table = np.asarray(forms)
    if table.size == 0 and table.ndim < 2:
        table = np.empty((0, problem.length), dtype=np.int32)
    if table.ndim != 2 or table.dtype.kind not in "iu":
        raise EngineError("Forms must be a table of item numbers, with one row for each form.")
    return table
