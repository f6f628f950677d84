"""The search for a pool of one size: annealers on every thread, and now and then the integer program on one."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.work import SECOND
from assembly.engine.problem import EngineError, Floats, Forms, Ints, Problem
from assembly.engine.programs.pool import SLACK, Relaxation, most_uses, relax, rounded_up
from assembly.engine.programs.pool_integer import Solved, columns_needed, solve_pool, solve_uses
from assembly.engine.running.control import REPORT_SECONDS, Attained, Control
from assembly.engine.simultaneous.annealer import Annealer, Found, first_members
from assembly.engine.simultaneous.balancing import Balancer
from assembly.engine.simultaneous.goal import Goal
from assembly.engine.simultaneous.layout import binding_earlier, lay_out, units_of

# Forms × rows, past which one thread's sums would take more than a gigabyte.
MOST_CELLS = 60_000_000
# The share of the run's time that the linear program may take.
RELAXATION_SHARE = 0.3
# The integer program is tried with so many item columns at most, for so long at first and then twice as long.
MOST_COLUMNS, FIRST_SECONDS = 3000, 0.5
# It gets about this share of the time, or most of it where it has few columns.
SOLVER_SHARE, FEW_COLUMNS = 0.2, 400
# With a best possible loss above this, it is the choice of items that limits the pool.
LIMITED_LOSS = 1e-3
# Drafts are filled so that each is expected to share too much with this many others.
CLASHES_PER_DRAFT = 2.0
# A thread takes over another's pool once its own is this many times as far from the best possible value.
FAR_BEHIND = 1.5


def relax_in_run(problem: Problem, size: int, control: Control, mean_overlap: float | None = None) -> Relaxation:
    """Within a share of the run's time. Without an objective that is counted work, so that a seed repeats its pool."""
    if problem.objective is not None:
        return relax(problem, size, RELAXATION_SHARE * control.seconds_left, mean_overlap=mean_overlap)
    work = RELAXATION_SHARE * (control.stop.seconds or np.inf) * SECOND
    return relax(problem, size, control.seconds_left, work=work, mean_overlap=mean_overlap)


class PoolSearch:
    def __init__(self, problem: Problem, size: int, start: Forms, fixed: int, control: Control) -> None:
        """It begins from the forms of `start`, of which the first `fixed` stay as they are."""
        self.problem = problem = replace(problem, earlier=binding_earlier(problem))
        self.size, self.control, self._fixed = size, control, start[:fixed]
        self.goal, self.units = Goal(problem), units_of(problem)
        self.best: Found | None = None
        self.work = 0
        self._relaxation = relax_in_run(problem, size, control)
        self.is_impossible = self._relaxation.is_infeasible or (size > 1 and self._fixed_items_overlap())
        self.least_loss = self._first_least_loss()
        self._solver_seconds, self._solver_due = FIRST_SECONDS, 0.0
        # Until the best choice of items for the pool as a whole is known. With overlap, few choices give valid forms.
        self._chooses_items = most_uses(problem, size) == 1
        can_balance = size > fixed + 1 and self.goal.own and self.units.total and not self._is_held_alike
        self._balancer = Balancer(problem, self.units, self.goal) if can_balance else None
        self._annealers = [] if self.is_impossible else self._new_annealers(start, fixed)
        self._collect()

    def _fixed_items_overlap(self) -> bool:
        in_every_form = self.units.in_every_form
        is_overused = (in_every_form & ~self.problem.is_anchor).any() and most_uses(self.problem, self.size) < self.size
        return bool(in_every_form.sum() > self.problem.overlap_limit or is_overused)

    def _first_least_loss(self) -> float:
        objective = self.goal.objective
        if objective.kind != "maximin":
            return rounded_up(objective, max(0.0, self._relaxation.least_loss)) if self.goal.own else 0.0
        best_items = np.sort(objective.weights.clip(0), axis=1)[:, -self.problem.length :]
        return max(self._relaxation.least_loss, -float(best_items.sum(axis=1).min()))

    def _new_annealers(self, start: Forms, fixed: int) -> list[Annealer]:
        problem, units, size, goal = self.problem, self.units, self.size, self.goal
        rows = len(problem.earlier) + len(problem.enemies) + len(problem.rows) + units.total // 4
        if size * rows > MOST_CELLS:
            raise EngineError(
                f"{size:,} forms cannot be assembled together against {len(problem.earlier):,} earlier forms and "
                f"{units.total:,} items: it would exhaust memory. Ask for at most {MOST_CELLS // rows:,}."
            )
        uses = self._first_uses()
        layout = lay_out(problem, units, size, goal.rows, goal.units(goal.rows @ uses / size))
        self._wanted = units.summed(uses[None])[:, 0] / layout.size
        lengths = range(problem.shortest, problem.length + 1)
        annealers = []
        for rng in self.control.rng.spawn(self.control.threads):
            annealers.append(annealer := Annealer(layout, goal, size, problem.length, fixed, rng))
            annealer.take(*first_members(layout, units, start, size, lengths, self._wanted, rng))
        return annealers

    def _first_uses(self) -> Floats:
        """The linear program lets the mean pair share its whole limit, and among many forms most pairs must not."""
        problem, relaxation = self.problem, self._relaxation
        even = np.maximum(
            problem.min_uses, problem.usable * self.size * problem.shortest / max(1, problem.usable.sum())
        )
        if not relaxation.is_feasible or not (self.goal.own or problem.min_uses.any()):
            return even
        anchors, clashing = len(problem.anchors), CLASHES_PER_DRAFT / self.size
        mean = anchors + _mean_with_tail(problem.overlap_limit - anchors, clashing)
        pairs = self.size * (self.size - 1) / 2
        if relaxation.uses @ (relaxation.uses - 1) / 2 > mean * pairs + SLACK:
            relaxation = relax_in_run(problem, self.size, self.control, mean)
        return relaxation.uses if relaxation.is_feasible else even

    @property
    def is_finished(self) -> bool:
        """Whether no better pool can exist."""
        if self.best is None:
            return self.is_impossible
        excess_gap, loss = self.best.standing
        return not excess_gap and loss - self.least_loss <= SLACK * max(1.0, abs(loss))

    def forms(self) -> Forms:
        """The best pool, or else the forms that were fixed."""
        if self.best is None:
            return self._fixed
        found = self.units.forms(self.best.members, self.best.counts, self.problem.length)
        return np.vstack([self._fixed, found[len(self._fixed) :]])

    def attained(self) -> Attained | None:
        if self.best is None or self.problem.objective is None:
            return None
        loss = self.best.standing.loss
        least_loss = loss if self.is_finished else min(loss, self.least_loss)
        return Attained(self.goal.objective.kind, self.goal.value(loss), self.goal.value(least_loss), loss - least_loss)

    def run(self, should_stop: Callable[[], object]) -> None:
        """`should_stop` is asked from this thread, a few times a second at least."""
        abandoned = threading.Event()
        idle, busy = list(self._annealers), dict[Future, Annealer]()
        with ThreadPoolExecutor(max(1, len(idle)), thread_name_prefix="assembly") as executor:
            try:
                while not (self.is_finished or should_stop()):
                    while idle:
                        annealer = idle.pop()
                        busy[executor.submit(self._task(annealer, abandoned.is_set))] = annealer
                    # With no objective the threads keep step, so that a seed always gives the same pool.
                    until = FIRST_COMPLETED if self.problem.objective else "ALL_COMPLETED"
                    done, waiting = wait(busy, REPORT_SECONDS, until)
                    if self.problem.objective or not waiting:
                        for future in [future for future in busy if future in done]:
                            idle.append(annealer := busy.pop(future))
                            self._take_result(annealer, future.result())
            finally:
                abandoned.set()
        for future, annealer in busy.items():
            self._take_result(annealer, future.result())

    def _task(self, annealer: Annealer, is_abandoned: Callable[[], bool]) -> Callable[[], int | tuple[Solved, float]]:
        is_behind = annealer.best is None or self._is_far_behind(annealer.best)
        if self.best is not None and is_behind and not annealer.trading_turns:
            annealer.take(self.best.members, self.best.counts)
        open_items, cutoff = self._open_items(), self._cutoff()
        is_due = self.work >= self._solver_due and (self.work or not self.units.total) and not annealer.trading_turns
        if annealer is self._annealers[0] and is_due and (solve := self._next_program(open_items, cutoff)):
            return lambda: (solve(is_abandoned), cutoff)
        candidates, least_loss = self._candidates(open_items), self.least_loss
        if not len(candidates):
            return lambda: SECOND
        return lambda: (
            annealer.turn(least_loss, candidates) + (annealer.balance(self._balancer) if self._balancer else 0)
        )

    def _next_program(self, open_items: NDArray[np.bool_], cutoff: float) -> Callable[..., Solved] | None:
        """Each time it gets twice as long, and the annealers get their share before the next."""
        problem, size, seconds, items = self.problem, self.size, self._solver_seconds, int(open_items.sum())
        is_improving = self.best is not None and self.goal.own and not self._is_held_alike
        # Where a target can be met on average, any choice of items will do, and it is hard only to divide them.
        is_limited = self.goal.objective.kind == "maximin" or self._relaxation.least_loss > LIMITED_LOSS
        columns = columns_needed(problem, size, items)
        if is_improving and size > 1 and is_limited and self._chooses_items and items <= MOST_COLUMNS:
            solve, columns = partial(solve_uses, problem, size, open_items, cutoff, seconds), FEW_COLUMNS + 1
        elif (is_improving or self.best is None) and columns <= MOST_COLUMNS:
            solve = partial(solve_pool, problem, size, self._fixed, open_items, cutoff, seconds)
        else:
            return None
        share = SOLVER_SHARE if columns > FEW_COLUMNS else 1 / (1 + SOLVER_SHARE)
        self._solver_due = self.work + SECOND * seconds * (1 / share - 1)
        self._solver_seconds *= 2
        return solve

    @property
    def _is_held_alike(self) -> bool:
        return self.size > 1 and len(self.goal.rows) > self.goal.own

    def _is_far_behind(self, found: Found) -> bool:
        """Threads that are nearly level go their own ways, since either may find the better pool."""
        best = self.best.standing if self.best else found.standing
        return found.standing > (2 * best.excess_gap, self.least_loss + FAR_BEHIND * (best.loss - self.least_loss))

    def _cutoff(self) -> float:
        if self.best is None or not self.goal.own or self.best.standing.excess_gap:
            return np.inf
        loss = self.best.standing.loss
        return loss - SLACK * max(1.0, abs(loss)) / 2

    def _open_items(self) -> NDArray[np.bool_]:
        """An item whose price in the linear program is more than can still be gained is in no better pool."""
        relaxation: Relaxation = self._relaxation
        if not relaxation.is_feasible or not self.goal.own:
            return self.problem.usable
        too_costly = (relaxation.prices > self._cutoff() - relaxation.least_loss + SLACK) & (relaxation.uses < SLACK)
        return self.problem.usable & ~too_costly

    def _candidates(self, open_items: NDArray[np.bool_]) -> Ints:
        """The units to draw entrants from. Those that the linear program uses make up half of them."""
        units = self.units.held_by(np.flatnonzero(open_items))
        wanted = np.flatnonzero(self._wanted > SLACK)
        return np.append(units, np.tile(wanted, max(1, len(units) // max(1, len(wanted))))).astype(np.int32)

    def _take_result(self, annealer: Annealer, result: int | tuple[Solved, float]) -> None:
        if isinstance(result, int):
            self.work += result
        else:
            solved, cutoff = result
            self.is_impossible |= self.best is None and solved.least_loss == cutoff == np.inf
            self.least_loss = max(self.least_loss, min(solved.least_loss, cutoff))
            lengths = range(self.problem.shortest, self.problem.length + 1)
            drafts = partial(
                first_members, annealer.layout, self.units, forms=self.size, lengths=lengths, rng=annealer.rng
            )
            if solved.forms is not None:
                annealer.take(*drafts(solved.forms, wanted=self._wanted))
            elif solved.uses is not None:
                wanted = self.units.summed(solved.uses[None])[:, 0] / annealer.layout.size
                annealer.start_again(*drafts(self._fixed, wanted=wanted))
                reached = self.goal.standing((self.goal.rows @ solved.uses / self.size)[None]).loss
                self._chooses_items = reached - solved.least_loss > SLACK * max(1.0, abs(reached))
        self._collect()

    def _collect(self) -> None:
        found = [each for each in (self.best, *(annealer.best for annealer in self._annealers)) if each is not None]
        self.best = min(found, key=lambda each: each.standing, default=None)


def _mean_with_tail(limit: int, chance: float) -> float:
    """The mean at which a Poisson count is over the limit with this chance; at most the limit itself."""
    if limit <= 0:
        return 0.0
    means, counts = np.linspace(0, limit, 200)[1:, None], np.arange(limit + 1)
    within = np.exp(counts * np.log(means) - means - np.cumsum(np.log(np.maximum(counts, 1)))).sum(axis=1)
    return float(means[1 - within <= chance].max(initial=0))
