"""One thread's search: rounds of annealing on a few forms or on all, each kept only if it leaves them better."""

from typing import NamedTuple

import numpy as np

from assembly.engine.problem import Floats, Forms, Ints
from assembly.engine.simultaneous.annealing import Aim, anneal
from assembly.engine.simultaneous.goal import Goal, Standing
from assembly.engine.simultaneous.layout import Layout, Units
from assembly.engine.simultaneous.state import BROKEN, WORK, empty_state, forms_broken, set_forms
from assembly.engine.simultaneous.tuning import ROUND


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
        shares = np.maximum(yields / (yields.max() or 1), ROUND.least_chance)
        # The setting that is furthest behind its share of the work, give or take.
        self._last = int(np.argmin(self._work / shares * (0.5 + self.rng.random(len(shares)))))
        return self.settings[self._last]

    def record(self, gain: float, work: int) -> None:
        self._gains *= ROUND.fading
        self._work *= ROUND.fading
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
        self._likeness_weight = 1.0
        sizes = (*(size for size in ROUND.sizes if size < len(self.own)), len(self.own))
        self._choices = [Choice(settings, rng) for settings in (sizes, ROUND.heats, ROUND.lengthenings)]

    def take(self, members: Ints, count: Ints) -> None:
        """Goes on from this pool, unless that would leave a valid one for one that is not."""
        every_form = np.arange(len(count), dtype=np.int32)
        set_forms(self.layout, self.state, every_form, members, count)
        if self.best is not None and not self._is_valid():
            set_forms(self.layout, self.state, every_form, self.best.members, self.best.counts)
        self._note_if_best()

    def _is_valid(self) -> bool:
        return not self.state.counters[BROKEN] and not forms_broken(self.layout, self.state).any()

    def turn(self, bound: float, candidates: Ints) -> int:
        """Works for a moment, and returns the work done."""
        began = int(self.state.counters[WORK])
        while (work := int(self.state.counters[WORK]) - began) < ROUND.turn_work:
            if self.best is None:
                self._mend(bound, candidates)
            elif self.best.standing <= (0, bound):
                break
            else:
                self._improve(bound, candidates)
            self._note_if_best()
        return work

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

    def _mend(self, bound: float, candidates: Ints) -> None:
        """Toward any valid pool. It goes on from where the last round ended."""
        hand = self.rng.permutation(self.own)
        if len(hand) > ROUND.mending_size:
            is_broken = forms_broken(self.layout, self.state)[hand]
            broken, others = hand[is_broken][: ROUND.mending_size // 2], hand[~is_broken]
            hand = np.append(broken, others[: ROUND.mending_size - len(broken)])
        no_aim = Aim(*np.zeros((3, self.layout.aims)))
        work = min(ROUND.turn_work, ROUND.mending_place_work * self._places(hand))
        if anneal(self.layout, self.state, no_aim, hand, candidates, 1.0, 1.0, work) < np.inf:
            set_forms(self.layout, self.state, hand, self.state.best_members, self.state.best_counts)

    def _places(self, hand: Ints) -> int:
        return int(self.state.counts[hand].sum()) + len(hand)

    def _improve(self, bound: float, candidates: Ints) -> None:
        layout, state, sums = self.layout, self.state, self._sums
        if self.goal.own and layout.aims > self.goal.own:
            is_unlike = self.goal.standing(sums).excess_gap > 0
            step = ROUND.likeness_step if is_unlike else ROUND.likeness_step**-0.1
            self._likeness_weight = float(np.clip(self._likeness_weight * step, 1e-3, 1e3))
        aim = self.goal.aim(sums, bound, self._likeness_weight)
        energies = (aim.weight * np.maximum(np.maximum(aim.lower - sums, sums - aim.upper), 0)) ** 2
        merits = (energies**4).sum(axis=1)[self.own]
        size, heat, lengthening = (choice.pick() for choice in self._choices)
        # The worse a form is, the likelier it is to lead.
        leader = np.argmax(merits * self.rng.exponential(size=len(merits)) ** 4)
        others = self.rng.permutation(np.delete(self.own, leader))[: int(size) - 1]
        hand = np.append(self.own[leader], others)
        hot = heat * max(float(energies[self.own[leader]].sum()), 1e-18)
        work = int(min(ROUND.place_work * lengthening * self._places(hand), 2 * ROUND.turn_work))
        began, before = int(state.counters[WORK]), float((energies[hand] ** 4).sum())
        after = anneal(layout, state, aim, hand, candidates, hot, hot / ROUND.cooling, work)
        if after < np.inf:
            set_forms(layout, state, hand, state.best_members, state.best_counts)
        gain = max(0.0, before - after) / max(float(merits.sum()), 1e-300)
        for choice in self._choices:
            choice.record(gain, int(state.counters[WORK]) - began)
        # The round's own bookkeeping.
        state.counters[WORK] += 100_000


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
