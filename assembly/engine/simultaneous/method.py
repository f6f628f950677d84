"""The best pool of the size asked for; or, with nothing to call best, the largest that can be found."""

from dataclasses import replace

from assembly.engine.compute.work import MILLISECOND, SECOND
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_FORMS_AT_ONCE
from assembly.engine.simultaneous.search import PoolSearch, relax_in_run

# With no time limit, a run gives up after this much work.
MOST_WORK = 60 * SECOND
# Without an objective, the work for each place of the pool before a smaller pool is tried.
PLACE_WORK = MILLISECOND
PHASE = "arranging all forms"


def assemble_at_once(problem: Problem, start: Forms, control: Control) -> tuple[Forms, StopReason]:
    if problem.objective is not None:
        return _exactly(problem, start[: control.target], control)
    if problem.needs_exact_size and not len(start):
        return _exactly(problem, start, control)
    # The forms that stay have met the least uses already.
    return _largest(replace(problem, min_uses=0), start, control)


def _reason_to_stop(control: Control, work: int) -> StopReason | None:
    return control.interrupted() or (StopReason.STALLED if control.stop.seconds is None and work > MOST_WORK else None)


def _exactly(problem: Problem, start: Forms, control: Control) -> tuple[Forms, StopReason]:
    search = PoolSearch(problem, control.target, start, 0, control)

    def reason_to_stop() -> StopReason | None:
        control.attained = search.attained()
        phase = PHASE if search.best is None else "improving the forms"
        control.report(phase, 0 if search.best is None else search.size, search.forms)
        return _reason_to_stop(control, search.work)

    search.run(reason_to_stop)
    reason = reason_to_stop()
    if search.best is None and search.is_impossible:
        control.notes.append(f"It is proved that no pool of {search.size:,} forms keeps all the rules together.")
        return search.forms(), StopReason.MAXIMAL
    return search.forms(), StopReason.BEST if search.is_finished else reason or StopReason.TIME


def _largest(problem: Problem, start: Forms, control: Control) -> tuple[Forms, StopReason]:
    """Tries the most that could exist, then halves the distance. Each time round, an attempt gets twice the work."""
    best, fixed, patience, work = start, len(start), 1, 0
    ceiling = _ceiling(problem, fixed, control)
    size = ceiling
    while len(best) < ceiling:
        search = PoolSearch(problem, size, best, fixed, control)
        allowed = patience * PLACE_WORK * size * problem.length

        def should_stop(search: PoolSearch = search, allowed: int = allowed, best: Forms = best) -> object:
            control.report(PHASE, len(best), best.copy)
            return control.interrupted() or search.work >= allowed

        search.run(should_stop)
        work += search.work
        if search.best is not None:
            best, size = search.forms(), (size + ceiling + 1) // 2
        elif search.is_impossible and (problem.max_exposure is None or size == ceiling):
            ceiling = size - 1
            size = (len(best) + size) // 2
        elif size > len(best) + 1:
            size = (len(best) + size) // 2
        else:
            # Under an exposure cap, a larger pool may exist where a smaller does not.
            patience, size = 2 * patience, size if problem.max_exposure is None else ceiling
        if len(best) < ceiling and (reason := _reason_to_stop(control, work)):
            return best, reason
    if ceiling >= MOST_FORMS_AT_ONCE:
        control.notes.append(f"A pool with forms of several lengths holds {MOST_FORMS_AT_ONCE:,} at most.")
        return best, StopReason.FINISHED
    return best, StopReason.MAXIMAL


def _ceiling(problem: Problem, least: int, control: Control) -> int:
    """No more forms than this meet the linear program. The cap is left out, since it does not ease steadily."""
    most, uncapped = min(control.target, MOST_FORMS_AT_ONCE), replace(problem, max_exposure=None)
    size = most
    while least < most and not control.interrupted():
        if relax_in_run(uncapped, size, control).is_infeasible:
            most = size - 1
        else:
            least = size
        size = (least + most + 1) // 2
    return most
