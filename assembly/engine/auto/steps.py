"""What each strategy does in one turn. Work is counted in nominal nanoseconds."""

import math

from assembly.engine.auto.state import State
from assembly.engine.cliques.enumeration import all_forms
from assembly.engine.cliques.exact_search import ExactSearch
from assembly.engine.cliques.local_search import LocalSearch, subsets_of, suits_local_search
from assembly.engine.compute.work import MILLISECOND
from assembly.engine.packing.packer import Packer
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import FormProgram
from assembly.engine.search.binding import binding_rows_of
from assembly.engine.simultaneous.method import assemble_at_once
from assembly.engine.walk.rounds import Walk

# Rounds of search that change nothing before a delete step, and that add nothing before the best pool is restored.
IDLE_ROUNDS, FRUITLESS_ROUNDS = 4, 400
# Even exposure costs forms. Once a crowded pool makes a form take this much work, peak exposure may rise this far.
CROWDED_FORM_WORK, CROWDED_HEADROOM = 500_000, 2.5
# Any valid form will do, so the integer program's gap is as good as unlimited.
ANY_GAP = 10.0
# Valid forms that are worth listing at all, and among which an exact search has a chance of finishing.
MOST_LISTED_FORMS, MOST_EXACT_FORMS = 3_000_000, 2000


class Step:
    phase = "searching"

    def __init__(self, state: State, first_cost: int = 0) -> None:
        self.state, self._work, self._gains = state, float(first_cost), 0.0

    @property
    def cost(self) -> float:
        """Recent work for each form gained."""
        return self._work / (1 + self._gains)

    def take_turn(self) -> int:
        builder = self.state.builder
        before = max(builder.best_size, len(builder.clique))
        work = self._turn()
        gained = max(0, len(builder.clique) - before)
        # What was gained and spent counts half as much after each turn.
        self._work = (self._work / 2 if gained else self._work) + work
        self._gains = self._gains / 2 + gained
        return work

    def _turn(self) -> int:
        """Works on the pool for a moment, and returns the work done."""
        raise NotImplementedError


class AllAtOnce(Step):
    """Its one turn is the whole run."""

    def take_turn(self) -> int:
        state = self.state
        state.outcome = assemble_at_once(state.problem, state.start, state.control)
        return 0


class Searching(Step):
    _idle = _fruitless = 0
    _has_spare_room = True

    def take_turn(self) -> int:
        work, self.state.search_cost = super().take_turn(), self.cost
        return work

    def _turn(self) -> int:
        builder, searcher = self.state.builder, self.state.searcher
        clique, best = builder.clique, builder.best_size
        found = searcher.round(clique, builder.room, builder.quota)
        changed = builder.add(found.forms, checked=True)
        # The smallest delete step: a form takes the place of the only one that it conflicts with.
        for form in found.near_misses:
            rivals = clique.clashes(form)
            may_enter = not builder.barred[form].any() and builder.may_share_stimuli(form)
            if len(rivals) == 1 and rivals[0] >= clique.fixed and may_enter:
                builder.remove(rivals)
                builder.add(form[None], checked=True)
        self._idle = 0 if changed else self._idle + 1
        self._fruitless = 0 if builder.best_size > best else self._fruitless + 1
        if (self._fruitless + 1) % FRUITLESS_ROUNDS == 0 and not changed:
            builder.restore_best()
        elif (self._idle + 1) % IDLE_ROUNDS == 0 and not builder.raise_quota() and not len(found.near_misses):
            builder.remove_random(_forms_to_delete(clique.own) if len(clique) >= max(2, best - 1) else 0)
        if self._has_spare_room and searcher.is_crowded and self.cost > CROWDED_FORM_WORK:
            self._has_spare_room = False
            searcher.shares = exposure.target_shares(builder.problem, self.state.least_peak, CROWDED_HEADROOM)
            searcher.holds_to_shares = builder.problem.max_exposure is not None
        return found.work


def _forms_to_delete(forms: int) -> int:
    """More in a larger pool, but few enough to be replaced soon."""
    return 1 + min(forms // 20, 3)


class Walking(Step):
    def _turn(self) -> int:
        state, builder, searcher = self.state, self.state.builder, self.state.searcher
        if not state.has_walked:
            state.has_walked = True
            self._walk = Walk(searcher, binding_rows_of(builder.problem, searcher.shares).rows, state.control.rng)
        found = self._walk.round(builder.clique, builder.room, builder.barred)
        builder.add(found.forms, checked=True)
        return found.work


class Solving(Step):
    phase = "solving integer programs"
    _program: FormProgram | None = None

    @property
    def cost(self) -> float:
        """Each form of the pool is a row of the program, which soon puts it out of the solver's reach."""
        return super().cost * (4 + len(self.state.builder.clique.all_forms) / 20)

    def _turn(self) -> int:
        state, builder = self.state, self.state.builder
        self._program, barred = self._program or FormProgram(state.problem, state.control), builder.barred
        form, is_infeasible, work = self._program.solve(builder.clique, barred, ANY_GAP, state.nodes)
        if form is not None:
            builder.add(form[None], checked=True)
        elif not is_infeasible:
            # HiGHS takes a 32-bit limit.
            state.nodes = min(2 * state.nodes, 2**30)
        elif not builder.clique.own and not barred.any():
            state.proof = "The integer program proved that no form can be added."
        elif not builder.raise_quota():
            builder.remove_random(_forms_to_delete(builder.clique.own))
        return work


def proves_none_fits(state: State) -> bool:
    """Whether the integer program shows that no form can be added to the best pool."""
    state.builder.restore_best()
    program = FormProgram(state.problem, state.control)
    return program.solve(state.builder.clique, ~state.problem.usable, ANY_GAP, state.nodes).is_infeasible


class Packing(Step):
    phase = "rearranging all forms"
    _packer: Packer | None = None

    def _turn(self) -> int:
        builder, control = self.state.builder, self.state.control
        self._packer = self._packer or Packer(builder.clique, self.state.searcher.rules, control.rng, control.threads)
        if len(builder.clique) < builder.best_size:
            builder.restore_best()
        if (forms := self._packer.turn()) is not None:
            builder.replace_own(forms)
        return self._packer.work


class Listing(Step):
    """A clique local search among all valid forms, and an exact one where they are few."""

    phase = "searching among all valid forms"
    _searches: list[LocalSearch | ExactSearch] | None = None
    _count = _turns = 0

    def _turn(self) -> int:
        if not self._searches:
            return self._list_forms()
        builder, search = self.state.builder, self._searches[self._turns % len(self._searches)]
        self._turns += 1
        search.turn()
        if search.size > builder.clique.own:
            builder.replace_own(search.best())
            builder.credit_whole_pool()
        if search.is_complete or search.size == self._count:
            self.state.proof = f"A complete search of the {self._count:,} valid forms found no larger pool."
        return search.work

    @property
    def cost(self) -> float:
        """It has no more turns if the valid forms are too many to search."""
        return math.inf if self._searches == [] else super().cost

    def _list_forms(self) -> int:
        state, problem, control = self.state, self.state.problem, self.state.control
        self._searches = []
        if (forms := all_forms(problem, state.searcher.rules, control, MOST_LISTED_FORMS)) is not None:
            forms = forms[state.builder.clique.without_own().fitting(forms)]
            self._count = len(forms)
            if 0 < len(forms) <= MOST_EXACT_FORMS:
                self._searches.append(ExactSearch(problem, forms, control))
            if suits_local_search(problem, len(forms)):
                forms = forms[control.rng.permutation(len(forms))]
                # It gets three turns for each of the exact search, which seldom finds the larger pool.
                self._searches += [LocalSearch(forms, subsets_of(problem, forms), control.rng, control.threads)] * 3
            if not len(forms):
                state.proof = "Every selection of items was tried, and none can be added."
        # Listing is done once. Its true work would delay the searches that it serves.
        return MILLISECOND
