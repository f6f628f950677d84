"""The ways in which `auto` can enlarge a pool. Each takes short turns, and counts its work in nominal nanoseconds."""

from assembly.engine.cliques.builder import Growth
from assembly.engine.cliques.enumeration import all_forms
from assembly.engine.cliques.exact_search import CliqueSearch
from assembly.engine.cliques.local_search import MOST_ENTRIES, TinySearch, cover_of, sets_in_a_form
from assembly.engine.packing.packer import Packer
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.limits import selections
from assembly.engine.search.rules import Rules
from assembly.engine.search.searcher import Searcher

# Rounds that change nothing before a delete step, and that add nothing before the best pool is taken up again.
IDLE_ROUNDS = 4
FRUITLESS_ROUNDS = 400
# Even exposure costs forms. It gives way once a form takes this much work because the pool is in its way.
CROWDED_FORM_WORK = 500_000
CROWDED_HEADROOM = 2.5
# Valid forms among which an exact search has a chance of finishing, and that are worth listing at all.
EXACT_FORMS = 2000
LISTED_FORMS = 3_000_000


class Step:
    phase = ""
    # A step's work counts this many times against it, and it has its first turn once a form costs `entry`.
    handicap = 1
    entry = 0

    def __init__(self, growth: Growth) -> None:
        self.growth = growth
        # Why the pool cannot be larger, once that is proved.
        self.proof = ""
        self.is_spent = False
        self._work, self._gains = float(self.entry), 0.0

    @property
    def cost(self) -> float:
        """Recent work for each form gained."""
        return self.handicap * self._work / (1 + self._gains)

    def take_turn(self) -> int:
        growth = self.growth
        before = max(growth.best_size, len(growth.clique))
        work = self._turn()
        gained = max(0, len(growth.clique) - before)
        self._work = (self._work / 2 if gained else self._work) + work
        self._gains = self._gains / 2 + gained
        return work

    def _turn(self) -> int:
        raise NotImplementedError


class Searching(Step):
    phase = "searching"

    def __init__(self, growth: Growth, searcher: Searcher, floor: float) -> None:
        super().__init__(growth)
        self.searcher = searcher
        self._floor, self._has_spare_room = floor, True
        self._idle = self._fruitless = 0

    def _turn(self) -> int:
        growth, clique = self.growth, self.growth.clique
        best = growth.best_size
        found = self.searcher.round(clique, growth.room, growth.quota)
        changed = growth.add(found.forms, checked=True)
        # The smallest delete step: a form takes the place of the only one in its way.
        for form in found.near_misses:
            rivals = clique.clashes(form)
            if len(rivals) == 1 and rivals[0] >= clique.fixed and not growth.barred[form].any():
                growth.remove(rivals)
                growth.add(form[None], checked=True)
        self._idle = 0 if changed else self._idle + 1
        self._fruitless = 0 if growth.best_size > best else self._fruitless + 1
        if self._fruitless % FRUITLESS_ROUNDS == FRUITLESS_ROUNDS - 1 and not changed:
            growth.restore_best()
        elif self._idle % IDLE_ROUNDS == IDLE_ROUNDS - 1 and not growth.loosen() and not len(found.near_misses):
            growth.remove_random(1 + min(clique.own // 20, 3) if len(clique) >= max(2, best - 1) else 0)
        if self._has_spare_room and self.searcher.is_crowded and self.cost > self.handicap * CROWDED_FORM_WORK:
            self._has_spare_room = False
            self.searcher.shares = exposure.target_shares(growth.problem, self._floor, CROWDED_HEADROOM)
            self.searcher.holds_to_shares = growth.problem.max_exposure is not None
        return found.work


class Solving(Step):
    phase = "solving integer programs"
    entry = 200_000_000

    def __init__(self, growth: Growth) -> None:
        super().__init__(growth)
        self._program = FormProgram(growth.problem, growth.control)
        self._nodes = 100

    @property
    def cost(self) -> float:
        """Each form of the pool is a row of the program, which soon puts it out of the solver's reach."""
        return super().cost * (4 + len(self.growth.clique.all_forms) / 20)

    def _turn(self) -> int:
        growth = self.growth
        barred = growth.barred
        form, is_infeasible, work = self._program.solve(growth.clique, barred, 10.0, self._nodes)
        if form is not None:
            growth.add(form[None], checked=True)
        elif not is_infeasible:
            self._nodes = min(2 * self._nodes, 10**9)
        elif not growth.clique.own and not barred.any():
            self.proof = "The integer program proved that no form can be added."
        elif not growth.loosen():
            growth.remove_random(1 + growth.clique.own // 10)
        return work

    def proves_none_fits(self) -> bool:
        self.growth.restore_best()
        return self._program.solve(self.growth.clique, ~self.growth.problem.usable, 10.0, self._nodes).is_infeasible


class Packing(Step):
    phase = "rearranging all forms"
    entry = 20_000_000

    def __init__(self, growth: Growth, rules: Rules) -> None:
        super().__init__(growth)
        self._packer = Packer(growth.clique, rules, growth.control.rng, growth.control.threads)

    def _turn(self) -> int:
        if len(self.growth.clique) < self.growth.best_size:
            self.growth.restore_best()
        if (forms := self._packer.turn()) is not None:
            self.growth.replace_own(forms)
        return self._packer.work


class Listing(Step):
    """On a tiny bank: a clique local search among all valid forms, and an exact one where they are few."""

    phase = "searching among all valid forms"
    entry = 1_000_000

    def __init__(self, growth: Growth, rules: Rules) -> None:
        super().__init__(growth)
        self._rules = rules
        self._searches: list[TinySearch | CliqueSearch] = []
        self._count = self._turns = 0

    def _turn(self) -> int:
        if not self._searches:
            return self._list_forms()
        growth = self.growth
        search = self._searches[self._turns % len(self._searches)]
        self._turns += 1
        search.turn()
        if search.size > growth.clique.own:
            growth.replace_own(search.best())
        if search.is_complete or search.size == self._count:
            self.proof = f"A complete search of the {self._count:,} valid forms found no larger pool."
        return search.work

    def _list_forms(self) -> int:
        growth, problem, control = self.growth, self.growth.problem, self.growth.control
        forms = all_forms(problem, self._rules, control, LISTED_FORMS)
        if forms is not None:
            forms = forms[growth.clique.without_own().fitting(forms)]
            self._count = len(forms)
            if 0 < len(forms) <= EXACT_FORMS:
                self._searches.append(CliqueSearch(problem, forms, control))
            if 0 < len(forms) * sets_in_a_form(problem) <= MOST_ENTRIES and sets_in_a_form(problem) <= 100:
                forms = forms[control.rng.permutation(len(forms))]
                self._searches += [TinySearch(forms, cover_of(problem, forms), control.rng, control.threads)] * 3
            if not len(forms):
                self.proof = "Every selection of items was tried, and none can be added."
        self.is_spent = not self._searches
        return min(selections(problem), 10**6)
