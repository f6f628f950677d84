"""A clique that grows and shrinks, and the largest pool that it has been while keeping the exposure cap."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.cliques.exposure_cap import allowed_uses, forms_for_uses, peak_uses, quota, within_cap
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason

# The least work, in counted nanoseconds, before a run with no time limit may give up.
PATIENCE = 20 * 10**9
# It gives up once the target would take this many times the work done so far.
HOPELESS = 100


class Growth:
    """The cap is a share of the pool's size, which is not known beforehand. So the pool grows from one milestone to
    the next, and no item passes what the next one allows: the pool keeps the cap each time that it arrives."""

    def __init__(self, problem: Problem, start: Forms, control: Control) -> None:
        self.problem, self.control = problem, control
        self.clique = Clique(problem, start)
        self.best_size = self._start_size = len(start)
        # None while the best pool is still the first part of the clique.
        self._saved: Forms | None = None
        self.milestone = self._milestone_after(len(start))
        self.work = 0
        self._history = [(0, len(start))]

    @property
    def room(self) -> int:
        return self.milestone - len(self.clique)

    @property
    def quota(self) -> NDArray[np.int64]:
        return quota(self.problem, self.milestone)

    @property
    def barred(self) -> NDArray[np.bool_]:
        return self.clique.uses >= self.quota

    def best(self) -> Forms:
        """A copy, which begins with the forms that the run started from."""
        saved = self.clique.forms[: self.best_size] if self._saved is None else self._saved
        if len(self.clique) > self.best_size:
            return max(saved, within_cap(self.problem, self.clique.forms, self._start_size), key=len).copy()
        return saved.copy()

    def add(self, forms: Forms, *, checked: bool = False) -> int:
        """Add those of the valid forms that fit, up to the milestone."""
        added = self.clique.admit(forms, self.room, self.quota, checked=checked)
        self.take_stock()
        return added

    def take_stock(self) -> None:
        clique, problem = self.clique, self.problem
        size = len(clique)
        if size > self.best_size and peak_uses(problem, clique.uses) <= allowed_uses(problem, size):
            self.best_size, self._saved = size, None
        if size >= self.milestone:
            self.milestone = self._milestone_after(size)

    def remove(self, rows: NDArray[np.integer]) -> None:
        self._save()
        self.clique.remove(rows)

    def remove_random(self, count: int) -> None:
        own = self.clique.own
        self.remove(self.clique.fixed + self.control.rng.choice(own, min(count, own), replace=False))

    def replace_own(self, forms: Forms) -> None:
        """With forms that are known to fit."""
        self._save()
        self.clique.replace_own(forms[: self.control.target - self._start_size])
        self.milestone = self._milestone_after(len(self.clique))
        self.take_stock()

    def restore_best(self) -> None:
        self.replace_own(self.best()[self._start_size :])

    def loosen(self) -> bool:
        """Aim one milestone further, if it may be the cap that holds the pool back. True if that frees an item."""
        barred, milestone = int(self.barred.sum()), self.milestone
        if barred and self.room <= forms_for_uses(self.problem, 1):
            self.milestone = self._milestone_after(milestone)
        return int(self.barred.sum()) < barred

    def reason_to_stop(self, phase: str, work: int = 0) -> StopReason | None:
        """Also reports progress. `work` is what was done since the last call."""
        self.work += work
        if self.work > 1.05 * self._history[-1][0]:
            self._history.append((self.work, self.best_size))
        self.control.report(phase, self.best_size, self.best)
        return self.control.reason_to_stop(self.best_size) or (StopReason.STALLED if self._is_hopeless() else None)

    def forget_work(self) -> None:
        """Give another method its own chance."""
        self.work, self._history = 0, [(0, self.best_size)]

    def _is_hopeless(self) -> bool:
        stop = self.control.stop
        if stop.seconds is not None or stop.forms is None or self.work < PATIENCE:
            return False
        halfway = max(size for work, size in self._history if work <= self.work // 2)
        return 2 * HOPELESS * (self.best_size - halfway) < stop.forms - self.best_size

    def _save(self) -> None:
        if self._saved is None or len(self.clique) > self.best_size:
            self._saved = self.best()
            self.best_size = len(self._saved)

    def _milestone_after(self, size: int) -> int:
        if self.problem.max_exposure is None:
            return self.control.target
        uses = allowed_uses(self.problem, size)
        return min(self.control.target, forms_for_uses(self.problem, uses + 1 + uses // 50))
