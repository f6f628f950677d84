"""A clique that grows and shrinks, and the largest pool that it has been while keeping the exposure cap."""

from bisect import bisect

import numpy as np
from numpy.typing import NDArray

from assembly.engine.cliques.clique import Clique
from assembly.engine.cliques.stimulus_sharing import StimulusSharing
from assembly.engine.compute.work import SECOND
from assembly.engine.exposure_cap import allowed_uses, forms_for_uses, peak_uses, quota, within_cap
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.running.control import Control, StopReason

# With no time limit, a run gives up once the target would take so many times the work done, at the recent rate.
# A slow start is no reason to give up, so it first does so much work.
GIVE_UP_FACTOR, LEAST_WORK = 100, 20 * SECOND
# A milestone allows one more use for every so many, so a run that stops between two loses about 2% at most.
USES_PER_EXTRA_USE = 50


class PoolBuilder:
    """Holds the pool that a method works on, keeps the best one, and says when to stop.

    The cap is a share of the pool's size, which is not known beforehand. So the pool grows from one milestone to
    the next, and no item passes what the next one allows: the pool keeps the cap each time that it arrives.
    """

    def __init__(self, problem: Problem, start: Forms, control: Control) -> None:
        self.problem, self.control = problem, control
        self.clique = Clique(problem, start, control.target)
        self.best_size = self._start_size = len(start)
        # None while the best pool is still the front of the clique.
        self._saved: Forms | None = None
        self.milestone = self._milestone_after(len(start))
        self.work = 0
        self._history = [(0, len(start))]
        self._count_stimuli()

    def _count_stimuli(self) -> None:
        stimuli, limit = self.problem.stimuli, self.problem.max_shared_stimuli
        self._sharing = None if stimuli is None or limit is None else StimulusSharing(stimuli, limit, self.clique.forms)

    def may_share_stimuli(self, form: Ints) -> bool:
        return self._sharing is None or self._sharing.fits(form)

    @property
    def room(self) -> int:
        """The forms that may be added before the next milestone."""
        return self.milestone - len(self.clique)

    @property
    def quota(self) -> NDArray[np.int64]:
        """The uses that each item may reach by the next milestone."""
        allowed = quota(self.problem, self.milestone)
        return allowed if self._sharing is None else allowed * ~self._sharing.spent_items()

    @property
    def barred(self) -> NDArray[np.bool_]:
        """The items that have reached their quota."""
        return self.clique.uses >= self.quota

    def best(self) -> Forms:
        """A copy, which begins with the forms that the run started from."""
        saved = self.clique.forms[: self.best_size] if self._saved is None else self._saved
        if len(self.clique) > self.best_size:
            return max(saved, within_cap(self.problem, self.clique.forms, self._start_size), key=len).copy()
        return saved.copy()

    def add(self, forms: Forms, *, checked: bool = False) -> int:
        """Add those of the valid forms that fit, up to the milestone, and count them. See `Clique.admit`."""
        added, allowed = 0, self.quota
        if self._sharing is None:
            added = self.clique.admit(forms, self.room, allowed, checked=checked)
        else:
            for form in forms:
                if self._sharing.fits(form) and self.clique.admit(form[None], self.room, allowed, checked=False):
                    self._sharing.add(form)
                    added += 1
        self.note_size()
        return added

    def note_size(self) -> None:
        """Call after adding to the clique directly."""
        clique, problem = self.clique, self.problem
        size = len(clique)
        if size > self.best_size and peak_uses(problem, clique.uses) <= allowed_uses(problem, size):
            self.best_size, self._saved = size, None
        if size >= self.milestone:
            self.milestone = self._milestone_after(size)

    def remove(self, rows: NDArray[np.integer]) -> None:
        self._save()
        self.clique.remove(rows)
        self._count_stimuli()

    def remove_random(self, count: int) -> None:
        own = self.clique.own
        self.remove(self.clique.fixed + self.control.rng.choice(own, min(count, own), replace=False))

    def replace_own(self, forms: Forms) -> None:
        """Put forms that are known to fit in place of all that this run added."""
        self._save()
        self.clique.replace_own(forms[: self.control.target - self._start_size])
        self._count_stimuli()
        self.milestone = self._milestone_after(len(self.clique))
        self.note_size()

    def credit_whole_pool(self) -> None:
        """Call when all of the run's own forms in the clique come from the present strategy."""
        if self._saved is None:
            self.control.credit_all_forms()

    def restore_best(self) -> None:
        self.replace_own(self.best()[self._start_size :])

    def raise_quota(self) -> bool:
        """Aim one milestone further, if it may be the cap that holds the pool back. True if that frees an item."""
        barred, milestone = int(self.barred.sum()), self.milestone
        if barred and self.room <= forms_for_uses(self.problem, 1):
            self.milestone = self._milestone_after(milestone)
        return int(self.barred.sum()) < barred

    def reason_to_stop(self, phase: str, work: int = 0) -> StopReason | None:
        """Also reports progress. `work` is what was done since the last call."""
        self.work += work
        if self.best_size > self._history[-1][1]:
            self._history.append((self.work, self.best_size))
        self.control.report(phase, self.best_size, self.best)
        return self.control.reason_to_stop(self.best_size) or (StopReason.STALLED if self._has_stalled() else None)

    def reset_work(self) -> None:
        """Give another method its own chance."""
        self.work, self._history = 0, [(0, self.best_size)]

    def _has_stalled(self) -> bool:
        stop = self.control.stop
        if stop.seconds is not None or stop.forms is None or self.work < LEAST_WORK:
            return False
        halfway = self._history[bisect(self._history, self.work // 2, key=lambda at: at[0]) - 1][1]
        return 2 * GIVE_UP_FACTOR * (self.best_size - halfway) < stop.forms - self.best_size

    def _save(self) -> None:
        if self._saved is None or len(self.clique) > self.best_size:
            self._saved = self.best()
            self.best_size = len(self._saved)

    def _milestone_after(self, size: int) -> int:
        if self.problem.max_exposure is None:
            return self.control.target
        uses = allowed_uses(self.problem, size)
        return min(self.control.target, forms_for_uses(self.problem, uses + 1 + uses // USES_PER_EXTRA_USE))
