"""What a run would need, and the refusals that come before it starts."""

import math
from collections.abc import Mapping

import numpy as np
import psutil

from assembly.engine.presolve import with_bundles_settled
from assembly.engine.problem import EngineError, Problem
from assembly.engine.running.control import Stop
from assembly.engine.running.methods import RndMcpParameters, method_named, read_parameters

# Selections of items that can be enumerated in about a second.
MOST_SELECTIONS = 50_000_000
# A graph may take this share of the free memory; the forms and the rest of the machine need some too.
GRAPH_SHARE_OF_MEMORY = 0.7
# Python, numpy, HiGHS and the compiler, before any form.
BASE_BYTES = 300 * 2**20
# Enough to estimate the share of selections that are valid, in well under a second.
SAMPLES = 20_000
# Forms that are assembled all at once: every pair of them is watched.
MOST_FORMS_AT_ONCE = 2000


def memory_needed(problem: Problem, forms: int) -> int:
    """Peak bytes for a pool of so many forms: a few copies of them, and an index of a bit for each form and item."""
    rows = forms + len(problem.earlier)
    return BASE_BYTES + rows * (14 * problem.length + problem.items // 4) + 40 * problem.rows.weights.size


def selections(problem: Problem) -> int:
    """The ways to fill a form, valid or not."""
    return math.comb(int((problem.usable & ~problem.is_anchor).sum()), max(0, problem.length - len(problem.anchors)))


def check_method(
    problem: Problem, method: str, parameters: Mapping[str, object] | None = None, stop: Stop | None = None
) -> None:
    """Raise `EngineError` if the method cannot honour the problem's rules, or would exhaust memory.

    The arguments are those of `assemble`. With `stop`, a target too small for the exposure cap is refused too.
    """
    chosen, settings = method_named(method), read_parameters(method, parameters)
    problem, cap = with_bundles_settled(problem), problem.max_exposure
    _check_pool_limits(problem, method, stop)
    if cap is not None and cap < 1 and not chosen.honours_exposure:
        raise EngineError(f"{method} cannot keep an exposure cap. Use auto, hybrid-rbp or rbp.")
    if problem.stimuli is not None and not chosen.honours_stimuli:
        raise EngineError(f"{method} cannot honour rules on stimuli. Use auto, hybrid-rbp or rbp.")
    if cap is not None and stop is not None and stop.forms is not None and cap * stop.forms < 1 - 1e-12:
        raise EngineError(
            f"With {stop.forms:,} forms, an item used even once is over the exposure cap of {cap:g}. "
            f"Ask for at least {math.ceil(1 / cap - 1e-9):,} forms, or raise the cap."
        )
    if method == "exmcp":
        if selections(problem) > MOST_SELECTIONS:
            raise EngineError(
                f"exmcp lists every form, and this bank has about 10^{math.log10(selections(problem)):.0f} "
                "selections of items, which would exhaust memory. Use auto."
            )
        check_graph(method, _valid_forms_estimate(problem), "Use auto or rndmcp.")
    elif isinstance(settings, RndMcpParameters):
        check_graph(method, min(settings.c1, selections(problem)), "Lower c1, or use auto.")


def _check_pool_limits(problem: Problem, method: str, stop: Stop | None) -> None:
    asked = {
        "take an objective": problem.objective is not None,
        "make forms of different lengths": problem.min_length is not None,
        "keep limits on an item's uses": problem.max_uses is not None or problem.min_uses.any(),
        "limit the stimuli that forms share": problem.max_shared_stimuli is not None,
    }
    for what, is_asked in asked.items():
        if is_asked and method != "auto":
            raise EngineError(f"{method} cannot {what}. Use auto.")
    if problem.needs_exact_size and stop is not None and not 0 < (stop.forms or 0) <= MOST_FORMS_AT_ONCE:
        what = "an objective" if problem.objective else "a least number of uses"
        raise EngineError(
            f"With {what}, all forms are assembled together, so ask for a number of forms from 1 to "
            f"{MOST_FORMS_AT_ONCE:,}. For a larger pool, state bounds in its place."
        )


def check_graph(method: str, forms: int, remedy: str) -> None:
    """Refuses a graph, of one bit for each pair of forms, that would not fit in memory."""
    needed, free = forms**2 // 8, psutil.virtual_memory().available
    if needed > GRAPH_SHARE_OF_MEMORY * free:
        raise EngineError(
            f"{method} would need {needed / 2**30:,.1f} GB of memory for a graph of about {forms:,} forms, "
            f"and {free / 2**30:,.1f} GB are free. {remedy}"
        )


def _valid_forms_estimate(problem: Problem) -> int:
    """From the share of random selections that meet the rows."""
    total, free = selections(problem), np.flatnonzero(problem.usable & ~problem.is_anchor)
    if total <= SAMPLES:
        return total
    rng, rows = np.random.default_rng(0), problem.rows
    places = problem.length - len(problem.anchors)
    sums = np.array([rows.weights[:, rng.choice(free, places, replace=False)].sum(axis=1) for _ in range(SAMPLES)])
    sums += rows.weights[:, problem.is_anchor].sum(axis=1)
    return int(total * ((sums >= rows.lower) & (sums <= rows.upper)).all(axis=1).mean())
