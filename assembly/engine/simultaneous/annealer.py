"""One thread's search: rounds of annealing on a few forms or on all, each kept only if it leaves them better."""

from typing import NamedTuple

import numpy as np

from assembly.engine.compute.work import MILLISECOND, TURN_WORK
from assembly.engine.problem import Floats, Forms, Ints
from assembly.engine.simultaneous.annealing import Aim, Schedule, anneal
from assembly.engine.simultaneous.balancing import Balancer
from assembly.engine.simultaneous.goal import Goal, Standing
from assembly.engine.simultaneous.layout import Layout, Units
from assembly.engine.simultaneous.state import BROKEN, WORK, empty_state, forms_broken, set_forms

# The work of the shortest round for each place of its forms, and the factors of the longer rounds.
PLACE_WORK, LENGTHENINGS = 10_000, (1, 4, 16, 64)
# What else a round chooses among: its number of forms, beside all of them; its first temperature, as a multiple of
# the leading form's energy; and the share of their weight at which penalties start.
SIZES, HEATS, LENIENCES = (1, 2, 3, 6), (0.003, 0.03, 0.3, 3.0, 30.0), (1.0, 0.05)
# The factor by which the temperature falls in a round.
COOLING = 30.0
# A setting's chance follows its gains for its work, which fade. It never falls below this share of the best one's.
FADING, LEAST_CHANCE = 0.98, 0.1
# Until the pool is valid: size, lenience and lengthening. The search goes down the list while nothing is repaired.
REPAIRS = ((1, 1, 1), (4, 1, 1), (16, 0.05, 1), (16, 0.05, 4), (16, 0.05, 32))
REPAIR_HEAT = 0.1
# Turns for which forms only trade the items that the solver has chosen for the pool.
TRADING_TURNS = 3
# The factor by which the weight of likeness rises in a round that leaves the forms too different.
LIKENESS_STEP = 1.3
# Balancing follows a turn of annealing, from this turn on. While it gains nothing it rests ever longer, up to a limit.
FIRST_BALANCING, LONGEST_REST = 3, 8
# A temperature must be above 0.
LEAST_ENERGY = 1e-18


class Found(NamedTuple):
    standing: Standing
    # As in `State`.
    members: Ints
    counts: Ints


class Choice:
    """Picks among settings by what each has lately gained for its work."""

    def __init__(self, settings: tuple[float, ...], rng: np.random.Generator) -> None:
        self.settings, self.rng = settings, rng
        self._gains, self._work = np.zeros((2, len(settings)))
        self._last = 0

    def pick(self) -> float:
        yields = self._gains / np.maximum(self._work, 1)
        shares = np.maximum(yields / (yields.max() or 1), LEAST_CHANCE)
        # The setting that is furthest behind its share of the work, give or take.
        self._last = int(np.argmin(self._work / shares * (0.5 + self.rng.random(len(shares)))))
        return self.settings[self._last]

    def record(self, gain: float, work: int) -> None:
        self._gains *= FADING
        self._work *= FADING
        self._gains[self._last] += gain
        self._work[self._last] += work


class Annealer:
    def __init__(self, layout: Layout, goal: Goal, forms: int, length: int, fixed: int, rng: np.random.Generator):
        """The first `fixed` forms never change."""
        self.layout, self.goal, self.rng = layout, goal, rng
        self.state = empty_state(layout, forms, length, rng)
        self.own = np.arange(fixed, forms, dtype=np.int32)
        # The best valid pool that this thread has held.
        self.best: Found | None = None
        self._likeness_weight, self._repair_level, self.trading_turns = 1.0, 0, 0
        sizes = (*(size for size in SIZES if size < len(self.own)), len(self.own))
        self._balancing_due, self._balancing_rest = FIRST_BALANCING, 1
        self._choices = [Choice(each, rng) for each in (sizes, HEATS, LENIENCES, LENGTHENINGS)]

    def take(self, members: Ints, count: Ints) -> None:
        """Goes on from this pool, unless that would leave a valid one for one that is not."""
        every_form = np.arange(len(count), dtype=np.int32)
        set_forms(self.layout, self.state, every_form, members, count)
        if self.best is not None and not self._is_valid():
            set_forms(self.layout, self.state, every_form, self.best.members, self.best.counts)
        self._note_if_best()

    def start_again(self, members: Ints, count: Ints) -> None:
        """From drafts that hold the right items between them, which for a while are only traded among the forms."""
        self.best, self._repair_level, self.trading_turns = None, 0, TRADING_TURNS
        self.take(members, count)

    def _is_valid(self) -> bool:
        return not self.state.counters[BROKEN] and not forms_broken(self.layout, self.state).any()

    def turn(self, least_loss: float, candidates: Ints) -> int:
        """Works for a moment, and returns the work done."""
        began = int(self.state.counters[WORK])
        while (work := int(self.state.counters[WORK]) - began) < TURN_WORK:
            if self.best is None:
                self._repair(least_loss, candidates)
            elif self.best.standing <= (0, least_loss):
                break
            else:
                self._improve(least_loss, candidates)
            self._note_if_best()
        self.trading_turns = max(0, self.trading_turns - 1)
        return work

    def balance(self, balancer: Balancer) -> int:
        """If it is due, evens out the best pool's worst form with another. Returns the work done."""
        self._balancing_due -= 1
        if (before := self.best) is None or self._balancing_due > 0 or self.trading_turns:
            return 0
        self.take(members := before.members.copy(), counts := before.counts)
        worst = max(self.own, key=lambda form: self.goal.standing(self._sums[form, None]))
        pair = self._subset(int(worst), 2)
        one, other = (members[form, : counts[form]] for form in pair)
        if balancer.balance(one, other, self._sums[pair], self.rng):
            self.take(members, counts)
        has_gained = self.best is not before
        self._balancing_rest = 1 if has_gained else min(self._balancing_rest + 1, LONGEST_REST)
        self._balancing_due = self._balancing_rest
        return 60 * MILLISECOND

    def _note_if_best(self) -> None:
        state = self.state
        if self.best is None and not self._is_valid():
            return
        standing = self.goal.standing(self._sums)
        if self.best is None or standing < self.best.standing:
            self.best = Found(standing, state.members.copy(), state.counts.copy())

    @property
    def _sums(self) -> Floats:
        return self.state.sums[:, : self.layout.aims]

    def _repair(self, least_loss: float, candidates: Ints) -> None:
        """Toward any valid pool, from where the last round ended. Until that proves hard, it keeps to the aim too."""
        state, (size, lenience, lengthening) = self.state, REPAIRS[self._repair_level]
        aim = self.goal.aim(self._sums, least_loss, 1.0)
        hot = REPAIR_HEAT * max(float(_energies(aim, self._sums).sum(axis=1).mean()), LEAST_ENERGY)
        aim = aim if lenience == 1 else aim._replace(weight=0 * aim.weight)
        broken = self._broken_forms()
        leaders = self.rng.permutation(broken if len(broken) else self.own)
        end = state.counters[WORK] + TURN_WORK // 4
        for leader in leaders[: -(-len(self.own) // size)]:
            subset = self._subset(leader, size)
            work = min(TURN_WORK, PLACE_WORK * lengthening * self._places(subset))
            schedule = Schedule(hot, hot, float(lenience), work, self.trading_turns > 0)
            if anneal(self.layout, state, aim, subset, candidates, schedule) < np.inf:
                set_forms(self.layout, state, subset, state.best_members, state.best_counts)
                return
            if state.counters[WORK] > end:
                break
        has_gained = len(self._broken_forms()) < len(broken)
        self._repair_level = max(self._repair_level - 1, 0) if has_gained else (self._repair_level + 1) % len(REPAIRS)

    def _broken_forms(self) -> Ints:
        self.state.counters[WORK] += PLACE_WORK + self.state.sums.size + 3 * self.state.overlap.size
        return self.own[forms_broken(self.layout, self.state)[self.own]]

    def _subset(self, leader: int, size: int) -> Ints:
        others = self.rng.permutation(self.own[self.own != leader])[: max(size - 1, self.trading_turns > 0)]
        return np.append(np.int32(leader), others)

    def _places(self, subset: Ints) -> int:
        return int(self.state.counts[subset].sum()) + len(subset)

    def _improve(self, least_loss: float, candidates: Ints) -> None:
        layout, state, sums = self.layout, self.state, self._sums
        if self.goal.own and layout.aims > self.goal.own:
            is_unlike = self.goal.standing(sums).excess_gap > 0
            step = LIKENESS_STEP if is_unlike else LIKENESS_STEP**-0.1
            self._likeness_weight = float(np.clip(self._likeness_weight * step, 1e-3, 1e3))
        aim = self.goal.aim(sums, least_loss, self._likeness_weight)
        energies = _energies(aim, sums)
        merits = (energies**4).sum(axis=1)[self.own]
        size, heat, lenience, lengthening = (choice.pick() for choice in self._choices)
        # The worse a form is, the likelier it is to lead.
        leader = np.argmax(merits * self.rng.exponential(size=len(merits)) ** 4)
        subset = self._subset(self.own[leader], int(size))
        hot = heat * max(float(energies[self.own[leader]].sum()), LEAST_ENERGY)
        work = int(min(PLACE_WORK * lengthening * self._places(subset), 2 * TURN_WORK))
        began, before = int(state.counters[WORK]), float((energies[subset] ** 4).sum())
        schedule = Schedule(hot, hot / COOLING, lenience, work, self.trading_turns > 0)
        after = anneal(layout, state, aim, subset, candidates, schedule)
        if after < np.inf:
            set_forms(layout, state, subset, state.best_members, state.best_counts)
        gain = max(0.0, before - after) / max(float(merits.sum()), 1e-300)
        for choice in self._choices:
            choice.record(gain, int(state.counters[WORK]) - began)
        # The round's own bookkeeping.
        state.counters[WORK] += 100_000


def _energies(aim: Aim, sums: Floats) -> Floats:
    return (aim.weight * np.maximum(np.maximum(aim.lower - sums, sums - aim.upper), 0)) ** 2


def first_members(
    layout: Layout, units: Units, start: Forms, forms: int, lengths: range, wanted: Floats, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """The forms of `start`, then drafts that deal out the units, each about as often as `wanted` says."""
    members, count = np.zeros((forms, lengths[-1]), dtype=np.int32), np.zeros(forms, dtype=np.int32)
    uses, fixed = np.zeros(units.total), int(units.in_every_form.sum())
    for form in range(forms):
        if form < len(start):
            held = units.held_by(start[form])
        else:
            due = (wanted - uses).clip(0) / (forms - form)
            length = np.clip(round(float(due @ layout.size)), lengths[0] - fixed, lengths[-1] - fixed)
            order = np.argsort(rng.exponential(size=units.total) / (due + 1e-9))
            order = order[uses[order] < layout.max_uses]
            held = order[np.cumsum(layout.size[order]) <= length]
        members[form, : len(held)], count[form] = held, len(held)
        uses[held] += 1
    return members, count
