"""`auto`."""

from assembly.engine import exposure
from assembly.engine.clique import Clique
from assembly.engine.control import Control, StopReason
from assembly.engine.problem import Forms, Problem
from assembly.engine.search.searcher import Searcher


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    floor = exposure.least_peak(problem)
    if floor is None:
        return start, StopReason.MAXIMAL
    clique = Clique(problem, start)
    searcher = Searcher(problem, exposure.target_shares(problem, floor), control.rng, control.threads)
    idle = 0
    while not (reason := control.reason_to_stop(len(clique))):
        horizon = min(control.target, len(clique) * 11 // 10 + exposure.forms_for_uses(problem, 2))
        quota = exposure.quota(problem, horizon)
        found = searcher.round(clique, control.target - len(clique), quota)
        idle = 0 if clique.admit(found.forms, control.target - len(clique), quota, checked=True) else idle + found.work
        control.report("searching", len(clique), lambda: exposure.within_cap(problem, clique.forms, len(start)).copy())
        if idle > 2e9 and control.stop.seconds is None:
            return clique.forms, StopReason.STALLED
    return clique.forms, reason
