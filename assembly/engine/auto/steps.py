"""The ways in which `auto` can enlarge a pool. Each takes short turns, and counts its work in nominal nanoseconds."""

import math
from abc import ABC, abstractmethod

from assembly.engine.auto.tuning import SEARCHING, SOLVING, SPECIALISTS, WALKING
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.cliques.enumeration import all_forms
from assembly.engine.cliques.exact_search import ExactSearch
from assembly.engine.cliques.local_search import LocalSearch, subsets_of, suits_local_search
from assembly.engine.packing.packer import Packer
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.limits import selections
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.search.rules import Rules
from assembly.engine.search.searcher import Searcher
from assembly.engine.walk.rounds import Walk


class Step(ABC):
    phase = ""
    # A step's work counts this many times against it, and it has its first turn once a form costs `first_cost`.
    cost_factor = 1
    first_cost = 0

    def __init__(self, builder: PoolBuilder) -> None:
        self.builder = builder
        # Why the pool cannot be larger, once that is proved.
        self.proof = ""
        self.is_spent = False
        self._work, self._gains = float(self.first_cost), 0.0

    @property
    def cost(self) -> float:
        """Recent work for each form gained."""
        return self.cost_factor * self._work / (1 + self._gains)

    def take_turn(self) -> int:
        builder = self.builder
        # What was gained and spent counts half as much after each turn.
        before = max(builder.best_size, len(builder.clique))
        work = self._turn()
        gained = max(0, len(builder.clique) - before)
        self._work = (self._work / 2 if gained else self._work) + work
        self._gains = self._gains / 2 + gained
        return work

    @abstractmethod
    def _turn(self) -> int:
        """Work on the pool for a moment, and return the work done."""


class Searching(Step):
    phase = "searching"

    def __init__(self, builder: PoolBuilder, searcher: Searcher, floor: float) -> None:
        super().__init__(builder)
        self.searcher = searcher
        self._floor, self._has_spare_room = floor, True
        self._idle = self._fruitless = 0

    def _turn(self) -> int:
        builder, clique = self.builder, self.builder.clique
        best = builder.best_size
        found = self.searcher.round(clique, builder.room, builder.quota)
        changed = builder.add(found.forms, checked=True)
        # The smallest delete step: a form takes the place of the only one in its way.
        for form in found.near_misses:
            rivals = clique.clashes(form)
            may_enter = not builder.barred[form].any() and builder.may_share_stimuli(form)
            if len(rivals) == 1 and rivals[0] >= clique.fixed and may_enter:
                builder.remove(rivals)
                builder.add(form[None], checked=True)
        self._idle = 0 if changed else self._idle + 1
        self._fruitless = 0 if builder.best_size > best else self._fruitless + 1
        if (self._fruitless + 1) % SEARCHING.fruitless_rounds == 0 and not changed:
            builder.restore_best()
        elif (self._idle + 1) % SEARCHING.idle_rounds == 0 and not builder.raise_quota() and not len(found.near_misses):
            extra = min(clique.own // SEARCHING.forms_per_extra_delete, SEARCHING.most_extra_deletes)
            builder.remove_random(1 + extra if len(clique) >= max(2, best - 1) else 0)
        is_dear = self.cost > self.cost_factor * SEARCHING.crowded_form_work
        if self._has_spare_room and self.searcher.is_crowded and is_dear:
            self._has_spare_room = False
            self.searcher.shares = exposure.target_shares(builder.problem, self._floor, SEARCHING.crowded_headroom)
            self.searcher.holds_to_shares = builder.problem.max_exposure is not None
        return found.work


class Walking(Step):
    phase = "searching"

    def __init__(self, builder: PoolBuilder, searcher: Searcher) -> None:
        super().__init__(builder)
        self._searcher = searcher
        self._walk: Walk | None = None

    @property
    def cost(self) -> float:
        """A fresh draft spreads exposure better, so the walk waits until those prove dear."""
        builder, searcher = self.builder, self._searcher
        if self._walk is None:
            each = searcher.drafting_work / max(1, searcher.valid_drafts)
            to_come = each * (builder.control.target - len(builder.clique))
            is_dear = each > WALKING.dear_draft_work and to_come > WALKING.affordable_work
            if not is_dear or searcher.drafting_work < WALKING.pilot_work or len(builder.clique) < WALKING.least_forms:
                return math.inf
        return super().cost

    def _turn(self) -> int:
        builder, searcher = self.builder, self._searcher
        if self._walk is None:
            self._walk = Walk(searcher, binding_rows_of(builder.problem, searcher.shares).rows, builder.control.rng)
        found = self._walk.round(builder.clique, builder.room, builder.barred)
        builder.add(found.forms, checked=True)
        return found.work


class Solving(Step):
    phase = "solving integer programs"
    first_cost = SOLVING.first_cost

    def __init__(self, builder: PoolBuilder) -> None:
        super().__init__(builder)
        self._program = FormProgram(builder.problem, builder.control)
        self._nodes = SOLVING.first_nodes

    @property
    def cost(self) -> float:
        """Each form of the pool is a row of the program, which soon puts it out of the solver's reach."""
        return super().cost * (SOLVING.cost_factor + len(self.builder.clique.all_forms) / SOLVING.forms_per_factor)

    def _turn(self) -> int:
        builder = self.builder
        barred = builder.barred
        form, is_infeasible, work = self._program.solve(builder.clique, barred, SOLVING.gap, self._nodes)
        if form is not None:
            builder.add(form[None], checked=True)
        elif not is_infeasible:
            self._nodes = min(2 * self._nodes, SOLVING.most_nodes)
        elif not builder.clique.own and not barred.any():
            self.proof = "The integer program proved that no form can be added."
        elif not builder.raise_quota():
            builder.remove_random(1 + builder.clique.own // SOLVING.forms_per_extra_delete)
        return work

    def proves_none_fits(self) -> bool:
        self.builder.restore_best()
        excluded = ~self.builder.problem.usable
        return self._program.solve(self.builder.clique, excluded, SOLVING.gap, self._nodes).is_infeasible


class Packing(Step):
    phase = "rearranging all forms"
    first_cost = SPECIALISTS.packing_first_cost

    def __init__(self, builder: PoolBuilder, rules: Rules) -> None:
        super().__init__(builder)
        self._packer = Packer(builder.clique, rules, builder.control.rng, builder.control.threads)

    def _turn(self) -> int:
        if len(self.builder.clique) < self.builder.best_size:
            self.builder.restore_best()
        if (forms := self._packer.turn()) is not None:
            self.builder.replace_own(forms)
        return self._packer.work


class Listing(Step):
    """On a very small bank: a clique local search among all valid forms, and an exact one where they are few."""

    phase = "searching among all valid forms"
    first_cost = SPECIALISTS.listing_first_cost

    def __init__(self, builder: PoolBuilder, rules: Rules) -> None:
        super().__init__(builder)
        self._rules = rules
        self._searches: list[LocalSearch | ExactSearch] = []
        self._count = self._turns = 0

    def _turn(self) -> int:
        if not self._searches:
            return self._list_forms()
        builder = self.builder
        search = self._searches[self._turns % len(self._searches)]
        self._turns += 1
        search.turn()
        if search.size > builder.clique.own:
            builder.replace_own(search.best())
        if search.is_complete or search.size == self._count:
            self.proof = f"A complete search of the {self._count:,} valid forms found no larger pool."
        return search.work

    def _list_forms(self) -> int:
        builder, problem, control = self.builder, self.builder.problem, self.builder.control
        forms = all_forms(problem, self._rules, control, SPECIALISTS.most_listed_forms)
        if forms is not None:
            forms = forms[builder.clique.without_own().fitting(forms)]
            self._count = len(forms)
            if 0 < len(forms) <= SPECIALISTS.most_exact_forms:
                self._searches.append(ExactSearch(problem, forms, control))
            if suits_local_search(problem, len(forms)):
                forms = forms[control.rng.permutation(len(forms))]
                local = LocalSearch(forms, subsets_of(problem, forms), control.rng, control.threads)
                self._searches += [local] * SPECIALISTS.local_turns
            if not len(forms):
                self.proof = "Every selection of items was tried, and none can be added."
        self.is_spent = not self._searches
        return min(selections(problem), SPECIALISTS.most_listing_work)
