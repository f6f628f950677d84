"""Some of a blueprint's requirements, put to the solver."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np

from assembly.blueprints.compiler import compiled
from assembly.blueprints.requirements import anchors_of, items_to_use, requirements_of
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.pool_limits import (
    POOL_KEYS,
    exposure_cap,
    overlap_limit,
    overlap_with_earlier,
    shared_stimuli,
    uses_limit,
)
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.tuning import TUNING
from assembly.engine import Sample, linear, relax, sample_forms, search_clock
from assembly.engine.problem import TOLERANCE, Floats, Forms, Problem
from assembly.rules import ProblemBuilder, Requirement
from assembly.snapshot import Snapshot
from itembank.conditions.table import Mask
from itembank.pools.records import Exclusion


class Clock:
    """It stands still while the search is compiled."""

    def __init__(self, seconds: float) -> None:
        self.end = search_clock() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self.end - search_clock())

    def share(self, fraction: float, most: float = np.inf) -> "Clock":
        return Clock(min(most, self.left * fraction))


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


@dataclass
class Experience:
    """What a subproblem passes on to every other that is made from it."""

    # The items of the last forms found.
    forms: deque[Floats] = field(default_factory=lambda: deque(maxlen=TUNING.forms_remembered))
    # The solver has once failed to find a form quickly, so the search now goes first.
    needs_search: bool = False
    # How often the search for a change has had to leave a question open for lack of time.
    timeouts: int = 0


@dataclass(frozen=True, eq=False)
class Subproblem:
    """The length always holds. The limits on a pool are among the requirements, under the keys of their settings."""

    spec: BlueprintSpec
    snapshot: Snapshot
    requirements: tuple[Requirement, ...] = ()
    earlier: Forms | None = None
    exclusions: Sequence[Exclusion] = ()
    one_form: bool = False
    # For asking about stimuli that no requirement mentions.
    with_stimuli: bool = False
    experience: Experience = field(default_factory=Experience)

    def of(self, spec: BlueprintSpec) -> "Subproblem":
        """All of that blueprint, in the same circumstances."""
        requirements = requirements_of(spec, self.snapshot, self.exclusions)
        anchors = anchors_of(requirements)
        one_form = self.one_form or (spec.needs_exact_size and spec.forms == 1)
        if spec.min_uses or spec.max_uses:
            items = np.flatnonzero(items_to_use(requirements, self.snapshot)).astype(np.int32)
            requirements.append(uses_limit(items, spec.min_uses, spec.max_uses))
        if (len(anchors) or spec.needs_exact_size) and not one_form:
            requirements.append(overlap_limit(spec.max_overlap))
        if spec.max_shared_stimuli is not None and self.snapshot.stimulus_codes and not one_form:
            requirements.append(shared_stimuli(spec.max_shared_stimuli))
        if self.earlier is not None and len(self.earlier):
            requirements.append(overlap_with_earlier(spec.max_overlap, len(self.earlier)))
        if spec.max_exposure is not None:
            others = np.setdiff1d(np.arange(len(self.snapshot)), anchors)
            requirements.append(exposure_cap(others.astype(np.int32), spec.max_exposure))
        return replace(self, spec=spec, requirements=tuple(requirements))

    @property
    def length_is_fixed(self) -> bool:
        return self.spec.min_length is None

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(requirement.key for requirement in self.requirements))

    def under(self, key: str) -> list[Requirement]:
        return [requirement for requirement in self.requirements if requirement.key == key]

    def holding(self, requirements: Iterable[Requirement]) -> "Subproblem":
        return replace(self, requirements=tuple(requirements))

    def only(self, keys: Collection[str]) -> "Subproblem":
        return self.holding(requirement for requirement in self.requirements if requirement.key in keys)

    def without(self, keys: Collection[str]) -> "Subproblem":
        return self.holding(requirement for requirement in self.requirements if requirement.key not in keys)

    def for_single_forms(self) -> "Subproblem":
        """Without what depends on the size of the pool."""
        return replace(self.without(["uses", "max_shared_stimuli"]), spec=self.spec.for_more_forms())

    def capped(self, share: float) -> "Subproblem":
        others = np.flatnonzero(~self.problem.is_anchor).astype(np.int32)
        return self.holding([*self.without(["max_exposure"]).requirements, exposure_cap(others, share)])

    @cached_property
    def problem(self) -> Problem:
        builder = ProblemBuilder(self.snapshot, self.spec.length, self.spec.min_length)
        if self.with_stimuli:
            builder.model_stimuli()
        builder = compiled(self.requirements, builder)
        return builder.problem(max_overlap=self.spec.max_overlap, max_exposure=self.spec.max_exposure, earlier=None)

    @cached_property
    def constraints(self) -> list[linear.Constraint]:
        return linear.form_constraints(self.problem)

    def _constraints_over(self, kept: Mask) -> list[linear.Constraint]:
        """Without the columns that are held at 0, which would still cost the solver time."""
        return [
            row._replace(columns=row.columns[kept[row.columns]], weights=row.weights[kept[row.columns]])
            for row in self.constraints
        ]

    def _limit(self, key: str) -> float:
        return min((limit.max for limit in self.under(key) if limit.max is not None), default=np.inf)

    def relaxed_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = linear.column_bounds(self.problem)
        for cap in self.under("max_exposure"):
            upper[cap.members] = np.minimum(upper[cap.members], cap.max or 0)
        return lower, upper

    @property
    def plainly_impossible(self) -> bool:
        lower, upper = self.relaxed_bounds()
        return (
            len(self.problem.anchors) > self._limit("max_overlap")
            or any(requirement.kind.why_unmet(requirement) for requirement in self.requirements)
            or bool((lower > upper).any())
        )

    @cached_property
    def pool_problem(self) -> Problem:
        """With those limits on the pool that are among the requirements."""
        least = np.zeros(len(self.snapshot), dtype=np.int64)
        for limit in self.under("uses"):
            least[limit.members] = np.maximum(least[limit.members], int(limit.min or 0))
        cap, overlap, uses, stimuli = (None if np.isinf(most := self._limit(key)) else most for key in POOL_KEYS)
        is_exact = self.spec.needs_exact_size
        return replace(
            self.problem,
            max_exposure=cap if is_exact else None,
            max_overlap=int(overlap) if is_exact and overlap is not None else self.spec.length,
            min_uses=least,
            max_uses=None if uses is None else int(uses),
            max_shared_stimuli=None if stimuli is None else int(stimuli),
        )

    def has_room_for(self, forms: int | None, clock: Clock) -> str:
        """The verdict of the linear program for a whole pool of so many forms, or of any number."""
        found = relax(self.pool_problem, forms, clock.left)
        return FEASIBLE if found.is_feasible else IMPOSSIBLE if found.is_infeasible else UNKNOWN

    def relaxation(self, clock: Clock) -> Answer:
        """The linear relaxation: a pool's average form, with items in fractions. Without one there is no pool."""
        answer, verdict = self._average_form(clock), FEASIBLE
        if answer.verdict != FEASIBLE or not set(POOL_KEYS) & set(self.keys):
            return answer
        if self.spec.needs_exact_size:
            verdict = self.has_room_for(self.spec.forms, clock)
        elif {"uses", "max_shared_stimuli"} & set(self.keys) and not self.one_form:
            # Such a run keeps whatever it finds, so only a pool with no second form is refused.
            verdict = self.has_room_for(2, clock)
        return answer if verdict == FEASIBLE else Answer(verdict)

    def _average_form(self, clock: Clock) -> Answer:
        if not clock.left:
            return Answer(UNKNOWN)
        if self.plainly_impossible:
            return Answer(IMPOSSIBLE)
        lower, upper = self.relaxed_bounds()
        if len(self.snapshot) > 4 * (size := TUNING.sample_sizes[-1] + 2 * self.spec.length):
            # What some of a large bank's items can meet, all of them can.
            kept = lower > 0
            kept[np.random.default_rng(0).choice(len(self.snapshot), size)] = kept[len(self.snapshot) :] = True
            model = linear.highs_model(lower, upper * kept, self._constraints_over(kept), integer=False)
            if (answer := solve(model, clock.share(TUNING.one_sample))).verdict == FEASIBLE:
                return answer
        return solve(linear.highs_model(lower, upper, self.constraints, integer=False), clock)

    def find_form(self, clock: Clock, share: float = TUNING.one_form) -> Answer:
        """The relaxation within the cap, and then one whole form, which may take that share of the time left."""
        relaxed = self.relaxation(clock)
        if relaxed.verdict != FEASIBLE:
            return relaxed
        clock = clock.share(share)
        lower, upper = linear.column_bounds(self.problem)
        if answer := self._first_valid(self.experience.forms, lower, upper):
            return answer
        if self.length_is_fixed and not self.experience.needs_search:
            # This spares an easy blueprint the loading of the search, and a fresh install its compiling.
            answer = self._solved(relaxed, lower, upper, clock.share(TUNING.quick_solve, TUNING.quick_solve_seconds))
            if answer.verdict != UNKNOWN:
                return answer
            self.experience.needs_search = True
        if self.length_is_fixed:
            forms = self.sample(1, TUNING.search_work, clock.share(TUNING.search)).forms
            held = [np.bincount(form, minlength=len(self.snapshot)).astype(np.float64) for form in forms]
            if answer := self._first_valid(held, lower, upper):
                self.experience.forms.appendleft(held[0])
                return answer
        return self._solved(relaxed, lower, upper, clock)

    def sample(self, count: int, most_work: int, clock: Clock) -> Sample:
        """Up to so many forms that keep the overlap limit, from the compiled search."""
        problem = self.problem
        if self.earlier is not None and self._limit("earlier_pools") < np.inf:
            problem = replace(problem, earlier=self.earlier, max_overlap=int(self._limit("earlier_pools")))
        return sample_forms(problem, count, most_work, lambda: not clock.left)

    def _first_valid(self, forms: Iterable[Floats], lower: Floats, upper: Floats) -> Answer | None:
        for chosen in map(self._with_stimuli, forms):
            if ((lower <= chosen) & (chosen <= upper)).all() and not self._broken_by(chosen):
                return Answer(FEASIBLE, chosen)
        return None

    def _solved(self, relaxed: Answer, lower: Floats, upper: Floats, clock: Clock) -> Answer:
        items, rng = len(self.snapshot), np.random.default_rng(0)
        cuts: list[linear.Constraint] = []
        for size in TUNING.sample_sizes:
            if 2 * (size + 2 * self.spec.length) < items:
                kept = relaxed.chosen > 0
                kept[rng.choice(items, size + 2 * self.spec.length, replace=False)] = kept[items:] = True
                answer = self._whole_form(lower, upper * kept, cuts, clock.share(TUNING.one_sample))
                if answer.verdict == FEASIBLE:
                    return answer
        return self._whole_form(lower, upper, cuts, clock)

    def _whole_form(self, lower: Floats, upper: Floats, cuts: list[linear.Constraint], clock: Clock) -> Answer:
        while clock.left:
            model = linear.highs_model(lower, upper, [*self._constraints_over(upper > 0), *cuts], integer=True)
            answer = solve(model, clock, presolve=upper.sum() <= TUNING.most_columns_to_presolve)
            if answer.verdict != FEASIBLE:
                return answer
            chosen = np.round(answer.chosen)
            if not (broken := self._broken_by(chosen)):
                self.experience.forms.appendleft(chosen[: len(self.snapshot)])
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
                return [linear.constraint(np.arange(len(held)), 2 * held - 1, upper=held.sum() - 1)]
        if self.earlier is None or self._limit("earlier_pools") == np.inf:
            return []
        limit = int(min(self._limit("earlier_pools"), self.spec.length - 1))
        shared = np.append(held > 0, False)[self.earlier].sum(axis=1)
        close = np.flatnonzero(shared > limit)
        closest = close[np.argsort(-shared[close], kind="stable")[: TUNING.earlier_forms_at_once]]
        return [linear.overlap_constraint(form, limit) for form in self.earlier[closest]]
