"""The search for a pool of one size: annealers on every thread, and now and then the integer program on one."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import EngineError, Forms, Ints, Problem
from assembly.engine.programs.pool import SLACK, Relaxation, most_uses, relax, rounded_up
from assembly.engine.programs.pool_integer import Solved, columns_needed, solve_pool
from assembly.engine.running.control import REPORT_SECONDS, Attained, Control
from assembly.engine.simultaneous.annealer import Annealer, Found, first_members
from assembly.engine.simultaneous.goal import Goal
from assembly.engine.simultaneous.layout import binding_earlier, lay_out, units_of
from assembly.engine.simultaneous.tuning import LAYOUT, SOLVER


class PoolSearch:
    def __init__(self, problem: Problem, size: int, start: Forms, fixed: int, control: Control) -> None:
        """It begins from the forms of `start`, of which the first `fixed` stay as they are."""
        self.problem = problem = replace(problem, earlier=binding_earlier(problem))
        self.size, self.control, self._fixed = size, control, start[:fixed]
        self.goal, self.units = Goal(problem), units_of(problem)
        self.best: Found | None = None
        self.work = 0
        self._relaxation = relax(problem, size, SOLVER.relaxation_share * control.seconds_left)
        self.is_impossible = self._relaxation.is_infeasible or (size > 1 and self._fixed_items_overlap())
        self.bound = self._first_bound()
        self._solver_seconds, self._solver_due = SOLVER.first_seconds, 0.0
        self._annealers = [] if self.is_impossible else self._new_annealers(start, fixed)
        self._collect()

    def _fixed_items_overlap(self) -> bool:
        in_every_form = self.units.in_every_form
        is_overused = (in_every_form & ~self.problem.is_anchor).any() and most_uses(self.problem, self.size) < self.size
        return bool(in_every_form.sum() > self.problem.overlap_limit or is_overused)

    def _first_bound(self) -> float:
        objective = self.goal.objective
        if objective.kind != "maximin":
            return rounded_up(objective, max(0.0, self._relaxation.bound)) if self.goal.own else 0.0
        best_items = np.sort(objective.weights.clip(0), axis=1)[:, -self.problem.length :]
        return max(self._relaxation.bound, -float(best_items.sum(axis=1).min()))

    def _new_annealers(self, start: Forms, fixed: int) -> list[Annealer]:
        problem, units, size, goal = self.problem, self.units, self.size, self.goal
        rows = len(problem.earlier) + len(problem.enemies) + len(problem.rows) + units.total // 4
        if size * rows > LAYOUT.most_cells:
            raise EngineError(
                f"{size:,} forms cannot be assembled together against {len(problem.earlier):,} earlier forms and "
                f"{units.total:,} items: it would exhaust memory. Ask for at most {LAYOUT.most_cells // rows:,}."
            )
        uses = problem.usable * size * problem.shortest / max(1, problem.usable.sum())
        if self._relaxation.is_feasible and (goal.own or problem.min_uses.any()):
            uses = self._relaxation.uses
        layout = lay_out(problem, units, size, goal.rows, goal.units(goal.rows @ uses / size))
        self._wanted = units.summed(uses[None])[:, 0] / layout.size
        lengths = range(problem.shortest, problem.length + 1)
        annealers = []
        for rng in self.control.rng.spawn(self.control.threads):
            annealers.append(annealer := Annealer(layout, goal, size, problem.length, fixed, rng))
            annealer.take(*first_members(layout, units, start, size, lengths, self._wanted, rng))
        return annealers

    @property
    def is_finished(self) -> bool:
        """Whether no better pool can exist."""
        if self.best is None:
            return self.is_impossible
        excess_gap, loss = self.best.standing
        return not excess_gap and loss - self.bound <= SOLVER.proved_gap * max(1.0, abs(loss))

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
        bound = loss if self.is_finished else min(loss, self.bound)
        return Attained(self.goal.objective.kind, self.goal.value(loss), self.goal.value(bound), loss - bound)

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
        if self.best is not None and (annealer.best is None or self._is_far_behind(annealer.best)):
            annealer.take(self.best.members, self.best.counts)
        open_items, cutoff = self._open_items(), self._cutoff()
        columns = columns_needed(self.problem, self.size, int(open_items.sum()))
        has_use = self.best is None or (self.goal.own and not self.best.standing.excess_gap and not self._is_held_alike)
        is_due = self.work >= self._solver_due and (self.work or not self.units.total)
        if annealer is self._annealers[0] and has_use and is_due and columns <= SOLVER.most_columns:
            seconds, self._solver_seconds = self._solver_seconds, 2 * self._solver_seconds
            share = SOLVER.share if columns > SOLVER.few_columns else 1 / (1 + SOLVER.share)
            self._solver_due = self.work + 1e9 * seconds * (len(self._annealers) / share - 1)
            arguments = (self.problem, self.size, self._fixed, open_items, cutoff, seconds, is_abandoned)
            return lambda: (solve_pool(*arguments), cutoff)
        candidates, bound = self._candidates(open_items), self.bound
        return lambda: annealer.turn(bound, candidates) if len(candidates) else int(1e9)

    @property
    def _is_held_alike(self) -> bool:
        return self.size > 1 and len(self.goal.rows) > self.goal.own

    def _is_far_behind(self, found: Found) -> bool:
        """Threads that are nearly level go their own ways, since either may find the better pool."""
        best = self.best.standing if self.best else found.standing
        return found.standing > (2 * best.excess_gap, self.bound + SOLVER.far_behind * (best.loss - self.bound))

    def _cutoff(self) -> float:
        if self.best is None or not self.goal.own or self.best.standing.excess_gap:
            return np.inf
        loss = self.best.standing.loss
        return loss - SOLVER.proved_gap * max(1.0, abs(loss)) / 2

    def _open_items(self) -> NDArray[np.bool_]:
        """An item whose price in the linear program is more than can still be gained is in no better pool."""
        relaxation: Relaxation = self._relaxation
        if not relaxation.is_feasible or not self.goal.own:
            return self.problem.usable
        too_dear = (relaxation.prices > self._cutoff() - relaxation.bound + SLACK) & (relaxation.uses < SLACK)
        return self.problem.usable & ~too_dear

    def _candidates(self, open_items: NDArray[np.bool_]) -> Ints:
        """The units to draw entrants from. Those that the linear program uses stand twice."""
        units = self.units.held_by(np.flatnonzero(open_items))
        return np.append(units, np.flatnonzero(self._wanted > SLACK)).astype(np.int32)

    def _take_result(self, annealer: Annealer, result: int | tuple[Solved, float]) -> None:
        if isinstance(result, int):
            self.work += result
        else:
            solved, cutoff = result
            self.is_impossible |= self.best is None and solved.bound == cutoff == np.inf
            self.bound = max(self.bound, min(solved.bound, cutoff))
            if solved.forms is not None:
                lengths = range(self.problem.shortest, self.problem.length + 1)
                rng = self.control.rng
                annealer.take(
                    *first_members(annealer.layout, self.units, solved.forms, self.size, lengths, self._wanted, rng)
                )
        self._collect()

    def _collect(self) -> None:
        found = [each for each in (self.best, *(annealer.best for annealer in self._annealers)) if each is not None]
        self.best = min(found, key=lambda each: each.standing, default=None)
