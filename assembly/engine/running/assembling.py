"""The engine's one entry point."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from assembly.engine.compute.parts import every_core
from assembly.engine.problem import EngineError, Forms, Problem, no_forms
from assembly.engine.running.control import UNASKED_FORMS, Control, Progress, Share, Stop, StopReason
from assembly.engine.running.limits import check_method, selections
from assembly.engine.running.methods import METHODS, read_parameters
from assembly.engine.verifier import Verification, verify

CURVE_POINTS = 500


@dataclass(frozen=True)
class Result:
    # One row for each form, its items ascending: `start` first, then the new forms in random order.
    forms: Forms
    reason: StopReason
    seed: int
    # Of search, with compiling and verifying left out.
    seconds: float
    # (seconds, forms) pairs.
    curve: list[tuple[float, int]]
    notes: list[str]
    verification: Verification
    # The code that `auto` drew forms from, if any. Pass it to a later run that extends this pool.
    code: dict[str, Any] | None = None


def assemble(
    problem: Problem,
    method: str = "auto",
    stop: Stop = Stop(seconds=60),  # noqa: B008
    seed: int | None = None,
    start: ArrayLike | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    threads: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    share: Share | None = None,
    code: dict[str, Any] | None = None,
    verify_as: Problem | None = None,
) -> Result:
    """Grow a pool from the forms in `start`, and verify it.

    The same seed, threads and form target give the same pool. Where `start` holds items that `problem` now excludes,
    `verify_as` is the looser problem that the whole pool must meet.
    """
    check_method(problem, method, parameters, stop)
    if threads is not None and threads < 1:
        raise EngineError("The number of threads must be at least 1.")
    if seed is not None and seed < 0:
        raise EngineError("The seed must not be negative.")
    seed = secrets.randbits(53) if seed is None else seed
    kept = _checked_start(problem, start)
    run = import_module(f"assembly.engine.{METHODS[method].module}").run
    # An extension with the first run's seed must not draw the same forms again.
    rng, order_rng = np.random.default_rng([seed, len(kept)]).spawn(2)
    control = Control(stop, rng, threads or every_core(), on_progress, share, code, start_size=len(kept))

    if len(kept) >= control.target:
        forms, reason = kept, StopReason.TARGET
    elif _has_no_selection(problem):
        forms, reason = kept, StopReason.MAXIMAL
    else:
        forms, reason = run(problem, kept, control, read_parameters(method, parameters))
    if len(forms) >= control.target:
        reason = StopReason.TARGET
        if stop.forms is None:
            control.notes.append(f"A run that names no number of forms stops at {UNASKED_FORMS:,}.")
    # So that the first n forms are as evenly exposed as the whole pool.
    order = np.append(np.arange(len(kept)), len(kept) + order_rng.permutation(len(forms) - len(kept)))
    forms = np.take(forms, order, axis=0)
    forms[len(kept) :].sort(axis=1)
    control.report("verifying", len(forms), forms.copy, now=True)
    curve = control.curve[:: -(1 + len(control.curve) // CURVE_POINTS)][::-1]
    verification = verify(verify_as or problem, forms, threads=control.threads, share=share, code=control.code)
    return Result(forms, reason, seed, curve[-1][0], curve, control.notes, verification, control.code)


def _has_no_selection(problem: Problem) -> bool:
    anchors = problem.is_anchor
    return anchors.sum() > problem.length or not selections(problem) or not problem.usable[anchors].all()


def _checked_start(problem: Problem, start: ArrayLike | None) -> Forms:
    if start is None or not np.size(start):
        return no_forms(problem.length)
    forms = np.asarray(start)
    if forms.ndim != 2 or forms.shape[1] != problem.length or forms.dtype.kind not in "iu":
        raise EngineError(f"The forms to start from must be a table of item numbers, {problem.length} to a row.")
    if forms.min() < 0 or forms.max() >= problem.items:
        raise EngineError(f"Items are numbered from 0 to {problem.items - 1}.")
    return np.ascontiguousarray(forms, dtype=np.int32)
