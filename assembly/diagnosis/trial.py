"""Some of a blueprint's requirements, put to the solver."""

import time
from collections import deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np

from assembly.blueprints.compiler import combine, is_unmet
from assembly.blueprints.requirements import Requirement, requirements_of
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.engine import linear
from assembly.engine.problem import TOLERANCE, Floats, Forms, Ints, Problem

NO_MEMBERS: Ints = np.empty(0, dtype=np.int32)
# A form is found far sooner among a few items, so those are tried before the whole bank.
SAMPLE_SIZES = (200, 1500)
EARLIER_FORMS_AT_ONCE = 100
# HiGHS's presolve overruns its time limit on larger models.
MOST_COLUMNS_TO_PRESOLVE = 4000


class Clock:
    def __init__(self, seconds: float) -> None:
        self.end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def share(self, fraction: float) -> "Clock":
        return Clock(self.left * fraction)


class Answer(NamedTuple):
    verdict: str
    # For each item, then each stimulus, how much of it is chosen.
    chosen: Floats = np.empty(0)


def solve(model: highspy.Highs, clock: Clock, *, presolve: bool = False) -> Answer:
    """Only an optimum counts as feasible, but any solution is one where there is no objective."""
    model.setOptionValue("presolve", "on" if presolve else "off")
    model.setOptionValue("time_limit", clock.left)
    model.run()
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return Answer(FEASIBLE, np.array(model.getSolution().col_value))
    return Answer(IMPOSSIBLE if status == highspy.HighsModelStatus.kInfeasible else UNKNOWN)


@dataclass(frozen=True, eq=False)
class Trial:
    """The length always holds. The limits on a pool are parts too, of kinds that the compiler passes over:

    "exposure" caps the share of its members, "anchors" their number, and "earlier" the overlap with earlier forms.
    """

    spec: BlueprintSpec
    snapshot: Snapshot
    parts: tuple[Requirement, ...]
    earlier: Forms | None = None
    exclude_withdrawn: bool = False
    one_form: bool = False
    # The items of the last forms found, shared with every trial made from this one: they often meet those too.
    found: deque[Floats] = field(default_factory=lambda: deque(maxlen=10))

    def of(self, spec: BlueprintSpec) -> "Trial":
        """All of that blueprint, in the same circumstances."""
        parts = requirements_of(spec, self.snapshot, exclude_withdrawn=self.exclude_withdrawn)
        anchors = [part.members for part in parts if part.kind == "include" and not part.on_stimuli]
        if anchors and not self.one_form:
            parts.append(Requirement("max_overlap", "The overlap limit", "anchors", NO_MEMBERS, max=spec.max_overlap))
        if self.earlier is not None and len(self.earlier):
            parts.append(Requirement("earlier_pools", "The overlap limit", "earlier", NO_MEMBERS, max=spec.max_overlap))
        if spec.max_exposure is not None:
            others = np.setdiff1d(np.arange(len(self.snapshot)), np.concatenate([NO_MEMBERS, *anchors]))
            parts.append(exposure_cap(others.astype(np.int32), spec.max_exposure))
        return replace(self, spec=spec, parts=tuple(parts))

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(part.key for part in self.parts))

    def holding(self, parts: Iterable[Requirement]) -> "Trial":
        return replace(self, parts=tuple(parts))

    def only(self, keys: Collection[str]) -> "Trial":
        return self.holding(part for part in self.parts if part.key in keys)

    def without(self, keys: Collection[str]) -> "Trial":
        return self.holding(part for part in self.parts if part.key not in keys)

    def capped(self, share: float) -> "Trial":
        others = np.flatnonzero(~self.problem.is_anchor).astype(np.int32)
        return self.holding([*self.without(["max_exposure"]).parts, exposure_cap(others, share)])

    @cached_property
    def problem(self) -> Problem:
        return combine(self.spec, self.snapshot, self.parts)

    @cached_property
    def constraints(self) -> list[linear.Constraint]:
        return linear.form_constraints(self.problem)

    def _limit(self, kind: str) -> float:
        return min((part.max for part in self.parts if part.kind == kind and part.max is not None), default=np.inf)

    def blend_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = linear.column_bounds(self.problem)
        for part in self.parts:
            if part.kind == "exposure":
                upper[part.members] = np.minimum(upper[part.members], part.max or 0)
        return lower, upper

    @property
    def plainly_impossible(self) -> bool:
        lower, upper = self.blend_bounds()
        too_many_anchors = len(self.problem.anchors) > self._limit("anchors")
        return too_many_anchors or any(map(is_unmet, self.parts)) or bool((lower > upper).any())

    def blend(self, clock: Clock) -> Answer:
        """The average form of a pool, in which items come in fractions. Where there is none, there is no pool."""
        if not clock.left:
            return Answer(UNKNOWN)
        if self.plainly_impossible:
            return Answer(IMPOSSIBLE)
        return solve(linear.highs_model(*self.blend_bounds(), self.constraints, integer=False), clock)

    def form(self, clock: Clock, patience: float = 0.25) -> Answer:
        """A blend within the cap, and then one whole form, which may take that share of the time left."""
        blend = self.blend(clock)
        if blend.verdict != FEASIBLE:
            return blend
        clock = clock.share(patience)
        lower, upper = linear.column_bounds(self.problem)
        for chosen in map(self._with_stimuli, self.found):
            if ((lower <= chosen) & (chosen <= upper)).all() and not self._broken_by(chosen):
                return Answer(FEASIBLE, chosen)
        items, rng = len(self.snapshot), np.random.default_rng(0)
        cuts: list[linear.Constraint] = []
        for size in SAMPLE_SIZES:
            if 2 * (size + 2 * self.spec.length) < items:
                kept = blend.chosen > 0
                kept[rng.choice(items, size + 2 * self.spec.length, replace=False)] = kept[items:] = True
                answer = self._whole_form(lower, upper * kept, cuts, clock.share(0.3))
                if answer.verdict == FEASIBLE:
                    return answer
        return self._whole_form(lower, upper, cuts, clock)

    def _whole_form(self, lower: Floats, upper: Floats, cuts: list[linear.Constraint], clock: Clock) -> Answer:
        while clock.left:
            model = linear.highs_model(lower, upper, [*self.constraints, *cuts], integer=True)
            answer = solve(model, clock, presolve=upper.sum() <= MOST_COLUMNS_TO_PRESOLVE)
            if answer.verdict != FEASIBLE:
                return answer
            chosen = np.round(answer.chosen)
            if not (broken := self._broken_by(chosen)):
                self.found.appendleft(chosen[: len(self.snapshot)])
                return Answer(FEASIBLE, chosen)
            cuts += broken
        return Answer(UNKNOWN)

    def _with_stimuli(self, items: Floats) -> Floats:
        stimuli = np.arange(len(self.problem.stimuli or ()))
        return np.append(items, np.isin(stimuli, self.snapshot.stimulus_of[items > 0]))

    def _broken_by(self, chosen: Floats) -> list[linear.Constraint]:
        """Further constraints that rule out a solution, if it is no valid form."""
        held = chosen[: len(self.snapshot)]
        for columns, weights, lower, upper in self.constraints:
            value = weights @ chosen[columns]
            # The solver's tolerance is wider than the verifier's.
            if value < lower - TOLERANCE * max(1, abs(lower)) or value > upper + TOLERANCE * max(1, abs(upper)):
                return [linear.overlap_constraint(np.flatnonzero(held).astype(np.int32), self.spec.length - 1)]
        if self.earlier is None or self._limit("earlier") == np.inf:
            return []
        limit = int(min(self._limit("earlier"), self.spec.length - 1))
        shared = np.append(held > 0, False)[self.earlier].sum(axis=1)
        close = np.flatnonzero(shared > limit)
        closest = close[np.argsort(-shared[close], kind="stable")[:EARLIER_FORMS_AT_ONCE]]
        return [linear.overlap_constraint(form, limit) for form in self.earlier[closest]]


def exposure_cap(items: Ints, share: float) -> Requirement:
    return Requirement("max_exposure", "The exposure cap", "exposure", items, max=share)
