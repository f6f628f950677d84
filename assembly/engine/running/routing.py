"""Which search takes a problem: its method's own, which adds forms of one length, or the one that moves all at once."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from assembly.engine.compute.work import SECOND
from assembly.engine.problem import Forms, Problem, by_length, padded
from assembly.engine.programs.exposure import least_peak
from assembly.engine.programs.pool import relax
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_FORMS_AT_ONCE, selections
from assembly.engine.running.methods import METHODS, MethodParameters
from assembly.engine.running.sampling import sample_forms

# Up to this size, moving all forms at once finds larger pools; past it, adding them one by one is far quicker.
SMALL_POOL = MOST_FORMS_AT_ONCE // 2
RELAXATION_SECONDS = 10
LENGTHS_TRIED = 12


def find_forms(
    problem: Problem, method: str, start: Forms, control: Control, parameters: MethodParameters
) -> tuple[Forms, StopReason]:
    one_length = None if _is_small(problem, start, control) else _for_adding(problem, start, control)
    if one_length is None:
        return import_module("assembly.engine.simultaneous.method").run(problem, start, control, parameters)
    anchors = one_length.is_anchor
    if anchors.sum() > one_length.length or not selections(one_length) or not one_length.usable[anchors].all():
        return start, StopReason.MAXIMAL
    run = import_module(f"assembly.engine.{METHODS[method].module}").run
    forms, reason = run(one_length, np.ascontiguousarray(start[:, : one_length.length]), control, parameters)
    if problem.min_length is None:
        return forms, reason
    control.notes.append(f"A pool this large has forms of one length: {one_length.length} items.")
    return padded(forms, problem.length), StopReason.STALLED if reason is StopReason.MAXIMAL else reason


def _is_small(problem: Problem, start: Forms, control: Control) -> bool:
    if problem.objective is not None or (problem.needs_exact_size and not len(start)):
        return True
    if (problem.min_length, problem.max_uses, problem.max_shared_stimuli) == (None, None, None):
        return False
    uncapped = replace(problem, max_exposure=None, min_uses=0)
    return control.target <= SMALL_POOL or relax(uncapped, SMALL_POOL, RELAXATION_SECONDS).is_infeasible


def _for_adding(problem: Problem, start: Forms, control: Control) -> Problem | None:
    if problem.min_length is None or not len(start):
        return at_one_length(problem, lambda: bool(control.interrupted()))
    lengths = [forms.shape[1] for _, forms in by_length(start)]
    return replace(problem, length=lengths[0], min_length=None) if len(lengths) == 1 else None


def at_one_length(problem: Problem, stopped: Callable[[], bool]) -> Problem | None:
    """Of the lengths at which a form is found, that which leaves most room for a pool."""
    if problem.min_length is None:
        return problem
    lengths = range(problem.shortest, min(problem.length, int(problem.usable.sum())) + 1)
    peaks: dict[Problem, float] = {}
    for length in lengths:
        if len(peaks) < LENGTHS_TRIED and not stopped():
            fixed = replace(problem, length=length, min_length=None)
            peaks.update({fixed: peak} if (peak := least_peak(fixed)) else {})
    roomiest_first = sorted(peaks, key=peaks.__getitem__)
    return next((fixed for fixed in roomiest_first if len(sample_forms(fixed, 1, SECOND, stopped).forms)), None)
