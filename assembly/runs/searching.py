"""From a plan to verified forms in order of presentation. Nothing here is stored."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from assembly.blueprints.presentation import Presentation
from assembly.engine import (
    UNASKED_FORMS,
    Progress,
    Result,
    Share,
    Stop,
    StopReason,
    StoredCode,
    Verification,
    check_method,
    interrupted_by,
    on_threads,
    search_forms,
)
from assembly.engine.problem import Forms
from assembly.figures import counted
from assembly.pools.checking import Pairs, check_forms
from assembly.pools.reading import scored_part
from assembly.runs.capacity import check_memory
from assembly.runs.options import Options
from assembly.runs.plans import NO_ROOM, Plan
from assembly.workers.processes import default_threads
from itembank.conf import setting
from itembank.errors import UserError

# Put in order by one thread at a time.
FORMS_AT_ONCE = 100_000
WHY_NONE = {
    StopReason.TIME: "Allow more time, or loosen the blueprint; checking it shows which rules are binding.",
    StopReason.REQUESTED: "It was stopped before it found one.",
    StopReason.MAXIMAL: "None exists under these rules. Raise the overlap limit, loosen the blueprint, or add items.",
}
WHY_NO_POOL = WHY_NONE | {
    StopReason.TIME: "Allow more time, ask for another number of forms, or loosen the blueprint.",
    StopReason.MAXIMAL: "Ask for another number of forms, raise the overlap limit, or loosen the blueprint.",
}
WHY_NO_MORE = WHY_NONE | {
    StopReason.TIME: f"More time may find some, or the pool may have no room left. {NO_ROOM}",
    StopReason.MAXIMAL: f"The pool has no room left. {NO_ROOM}",
}


class Breached(UserError):
    """Forms that failed verification."""


def given_up_if(stopped: Callable[[], bool]) -> AbstractContextManager[None]:
    """For the work before a new pool's search, when there is nothing to keep."""

    def check() -> None:
        if stopped():
            raise UserError(f"No form was found ({StopReason.REQUESTED}). {WHY_NONE[StopReason.REQUESTED]}")

    return interrupted_by(check)


def forms_to_aim_for(plan: Plan, options: Options, check_space: Callable[[int | None], int]) -> int:
    """Refuses what the method or the machine cannot do. Returns how many forms to add at most."""
    held = len(plan.stored)
    forms = min(
        check_space(options.forms),
        check_memory(options.forms, plan.problem, held),
        # A number that was asked for has been held to the limit on a pool already.
        options.forms or min(UNASKED_FORMS, max(1, setting("MAX_FORMS") - held)),
    )
    check_method(plan.problem, options.method, options.parameters, Stop(forms=held + forms))
    return forms


def search(
    plan: Plan,
    options: Options,
    forms: int,
    stopped: Callable[[], bool],
    on_progress: Callable[[Progress], None],
    *,
    found: Forms | None = None,
    share: Share | None = None,
) -> Result:
    """Adds up to `forms` forms to the stored ones, beginning with any that an earlier attempt `found`."""
    held, threads = len(plan.stored), options.threads or default_threads()
    start = plan.stored if found is None or not len(found) else np.vstack([plan.stored, found])
    is_open_ended = options.forms is None and forms == UNASKED_FORMS and len(start) == held
    apart = plan.stored[: held if plan.stored_are_earlier else 0]

    def report(progress: Progress) -> None:
        def snapshot() -> Forms:
            return np.vstack([apart, progress.snapshot()])

        on_progress(replace(progress, forms=held + progress.forms, snapshot=snapshot, code=None))

    result = search_forms(
        plan.problem,
        options.method,
        Stop(None if is_open_ended else held - len(apart) + forms, options.seconds, stopped),
        options.seed,
        start[len(apart) :],
        report if len(apart) else on_progress,
        threads=threads,
        parameters=options.parameters,
        code=None if len(apart) else plan.stored_code,
    )
    if len(apart):
        result = replace(result, forms=np.vstack([apart, result.forms]), code=plan.stored_code)
    new = result.forms[held:]
    if not len(new) and held:
        remedy = WHY_NO_MORE.get(result.reason, WHY_NO_MORE[StopReason.TIME])
        raise UserError(" ".join([f"No further form was found ({result.reason}).", *result.notes, remedy]))
    if not len(new) and plan.problem.needs_exact_size:
        remedy = WHY_NO_POOL.get(result.reason, WHY_NO_POOL[StopReason.TIME])
        raise UserError(
            " ".join([f"No pool of {counted(forms, 'form')} was found ({result.reason}).", *result.notes, remedy])
        )
    if not len(new):
        remedy = WHY_NONE.get(result.reason, WHY_NONE[StopReason.TIME])
        raise UserError(" ".join([f"No form was found ({result.reason}).", *result.notes, remedy]))
    if len(start) > held:
        # The engine keeps the order of what it starts from, and forms must be numbered in random order.
        new[:] = new[np.random.default_rng(options.seed).permutation(len(new))]
    _present_in_place(plan, new, threads, options.seed)
    result.forms[:held] = plan.stored
    verification = verified(plan, result.forms, result.code, threads, share)
    if result.reason == StopReason.TARGET and options.forms is None and forms < UNASKED_FORMS:
        result.notes.append(f"{forms:,} forms are the most that memory, disk space and the limit on a pool allow.")
    return Result(**vars(result), verification=verification)


def verified(
    plan: Plan, forms: Forms, stored_code: StoredCode | None, threads: int, share: Share | None
) -> Verification:
    """Checks the whole pool, the stored forms first. Raises `Breached` unless it passes."""
    terms = plan.reached_by(forms).terms
    found = check_forms(terms, forms, pairs=Pairs(share, stored_code), threads=threads, only="scored").verification
    refuse_breaches(plan, found)
    return found


def refuse_breaches(plan: Plan, found: Verification) -> None:
    if not found.ok:
        bug = "This is a bug in the program, or in a kind of rule that this site has added: please report it."
        remedy = "Verify the pool again." if len(plan.stored) else bug
        raise Breached(f"The forms failed verification, so none was kept. {found.breaches[0].message} {remedy}")


def still_allowed(plan: Plan, saved: Forms, threads: int) -> Forms:
    """Those forms of an interrupted extension that it may keep, now that the bank and earlier pools have moved on.

    They were `saved` with or without pretest items, and come back without.
    """
    held, found = len(plan.stored), scored_part(saved, plan.snapshot, plan.spec.length)
    presented = found.copy()
    _present_in_place(plan, presented, threads)
    numbers = np.arange(held + 1, held + 1 + len(found))
    allowed = ~check_forms(plan.terms, presented, numbers=numbers, threads=threads, only="scored").broken
    if saved.shape != found.shape:
        allowed &= ~check_forms(plan.terms, saved, numbers=numbers, threads=threads, only="field_test").broken
    # Dropping forms can put the rest over the exposure cap, and a grown earlier pool can clash with any of them.
    if plan.terms.stages[-1]["earlier_pools"] or (plan.spec.max_exposure is not None and not allowed.all()):
        pool = np.vstack([plan.stored, presented[allowed]])
        pairs = Pairs(None, plan.stored_code)
        if not check_forms(plan.terms, pool, pairs=pairs, threads=threads, only="scored").verification.ok:
            return found[:0]
    return found[allowed]


def _present_in_place(plan: Plan, forms: Forms, threads: int, seed: int = 0) -> None:
    presentation = Presentation(plan.spec, plan.snapshot)

    def reorder(first: int) -> None:
        some = forms[first : first + FORMS_AT_ONCE]
        some[:] = presentation.present(some, [seed, len(plan.stored) + first])

    on_threads(reorder, range(0, len(forms), FORMS_AT_ONCE), threads)
