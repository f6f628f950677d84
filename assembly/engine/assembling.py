"""The way into every method."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module

import numpy as np
from numpy.typing import ArrayLike

from assembly.engine.compute.interruptions import WaitAbandoned, waits_abandoned_if
from assembly.engine.compute.parts import every_core
from assembly.engine.presolve import with_bundles_settled
from assembly.engine.problem import EngineError, Forms, Problem, no_forms, padded
from assembly.engine.running.control import UNASKED_FORMS, Attained, Control, Progress, Stop, StopReason, StrategyRecord
from assembly.engine.running.limits import check_method, selections
from assembly.engine.running.methods import METHODS, read_parameters
from assembly.engine.stored_codes import StoredCode
from assembly.engine.verifier import Verification, verify
from assembly.engine.verifier.sharing import Share

# The most points kept of a run's curve: enough for any chart.
CURVE_POINTS = 500
# A default seed has this many bits, so that it survives JSON, whose numbers are doubles.
SEED_BITS = 53


@dataclass(frozen=True)
class SearchResult:
    """What a method found. Nothing has verified it."""

    # One row for each form: `start` as it was given, then the new forms in random order, their items ascending.
    forms: Forms
    reason: StopReason
    seed: int
    # Of search, with compiling and verifying left out.
    seconds: float
    # (seconds, forms) pairs.
    curve: list[tuple[float, int]]
    notes: list[str]
    # In order of first use. The forms add up to those beyond `start`, and the seconds to `seconds`.
    strategies: list[StrategyRecord] = field(default_factory=list, kw_only=True)
    # The code that `auto` drew forms from, if any. Pass it to a later run that extends this pool.
    code: StoredCode | None = field(default=None, kw_only=True)
    # With an objective, once a pool has been found.
    attained: Attained | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Result(SearchResult):
    """A pool, and what the verifier found of it. Use the forms only if `verification.ok`."""

    verification: Verification


def assemble(
    problem: Problem,
    method: str = "auto",
    stop: Stop = Stop(seconds=60),  # noqa: B008
    seed: int | None = None,
    start: ArrayLike | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    threads: int | None = None,
    parameters: Mapping[str, object] | None = None,
    share: Share | None = None,
    code: StoredCode | None = None,
) -> Result:
    """Grow a pool from the forms in `start`, and verify all of it against `problem`.

    Args:
        problem: The rules for each form and for the pool.
        method: A name in `METHODS`.
        stop: When to stop.
        seed: The same seed, threads and form target give the same pool. By default, a random one.
        start: Forms that stay first in the pool, one row of item numbers for each. They may hold items that
            `problem` excludes, which the verification then reports; new forms never do. With an objective,
            they are the pool to improve on.
        on_progress: Called a few times a second, from the calling thread.
        threads: How many to use. By default, one for each core.
        parameters: The method's own, by name. A number may be given as text.
        share: Hands the comparing of a large pool to other machines.
        code: `Result.code` of the run that found `start`, to draw more forms from the same code.

    Raises:
        EngineError: The method cannot honour the problem, or an argument cannot be used.
    """
    found = search_forms(
        problem, method, stop, seed, start, on_progress, threads=threads, parameters=parameters, code=code
    )
    verification = verify(problem, found.forms, threads=threads, share=share, code=found.code)
    return Result(**vars(found), verification=verification)


def search_forms(
    problem: Problem,
    method: str,
    stop: Stop,
    seed: int | None = None,
    start: ArrayLike | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    threads: int | None = None,
    parameters: Mapping[str, object] | None = None,
    code: StoredCode | None = None,
) -> SearchResult:
    """As `assemble`, for a caller that verifies the forms itself. So the last phase that it reports is "verifying"."""
    check_method(problem, method, parameters, stop)
    if threads is not None and threads < 1:
        raise EngineError("The number of threads must be at least 1.")
    if seed is not None and seed < 0:
        raise EngineError("The seed must not be negative.")
    seed = secrets.randbits(SEED_BITS) if seed is None else seed
    problem, kept = with_bundles_settled(problem), _checked_start(problem, start)
    # An extension with the first run's seed must not draw the same forms again.
    rng, order_rng = np.random.default_rng([seed, len(kept)]).spawn(2)
    report = on_progress and (lambda progress: on_progress(_at_full_width(progress, problem.length)))
    control = Control(stop, rng, threads or every_core(), report, code, len(kept), method)
    if len(kept) >= control.target and problem.objective is None:
        forms, reason = kept, StopReason.TARGET
    elif _has_no_form(problem):
        forms, reason = kept, StopReason.MAXIMAL
    else:
        try:
            with waits_abandoned_if(stop.requested):
                # Imported only now, since a method loads the compiler.
                run = import_module(f"assembly.engine.{METHODS[method].module}").run
                forms, reason = run(problem, kept, control, read_parameters(method, parameters))
        except WaitAbandoned:
            forms, reason = padded(control.last_reported(kept), problem.length), StopReason.REQUESTED
    if problem.objective is not None:
        kept = kept[:0]
    elif len(forms) >= control.target:
        reason = StopReason.TARGET
        if stop.forms is None:
            control.notes.append(f"A run that names no number of forms stops at {UNASKED_FORMS:,}.")
    # So that the first n forms are as evenly exposed as the whole pool.
    order = np.append(np.arange(len(kept)), len(kept) + order_rng.permutation(len(forms) - len(kept)))
    forms = np.take(forms, order, axis=0)
    # Unsigned, the -1 that ends a short form stays last.
    forms[len(kept) :].view(np.uint32).sort(axis=1)
    control.report("verifying", len(forms), forms.copy, now=True)
    curve = control.curve[:: -(1 + len(control.curve) // CURVE_POINTS)][::-1]
    return SearchResult(
        forms,
        reason,
        seed,
        curve[-1][0],
        curve,
        control.notes,
        strategies=control.strategies(),
        code=control.stored_code,
        attained=control.attained,
    )


def _has_no_form(problem: Problem) -> bool:
    """The plain cases, which a method that adds forms of one length need not handle."""
    if problem.min_length is not None or problem.needs_exact_size:
        return False
    anchors = problem.is_anchor
    return anchors.sum() > problem.length or not selections(problem) or not problem.usable[anchors].all()


def _at_full_width(progress: Progress, length: int) -> Progress:
    return replace(progress, snapshot=lambda: padded(progress.snapshot(), length))


def _checked_start(problem: Problem, start: ArrayLike | None) -> Forms:
    if start is None or not np.size(start):
        return no_forms(problem.length)
    forms = np.asarray(start)
    if forms.ndim != 2 or forms.shape[1] != problem.length or forms.dtype.kind not in "iu":
        raise EngineError(f"The forms to start from must be a table of item numbers, {problem.length} to a row.")
    if forms.min() < (-1 if problem.min_length else 0) or forms.max() >= problem.items:
        raise EngineError(f"Items are numbered from 0 to {problem.items - 1}.")
    return np.ascontiguousarray(forms, dtype=np.int32)
