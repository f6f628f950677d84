"""RndMCP, the paper's Algorithm 1: the largest clique among C1 random valid forms, again and again.

Its seconds are counted as work and not read from the clock, so that a seed gives the same pool on any machine.
"""

import math

import numpy as np

from assembly.engine.cliques.builder import Growth
from assembly.engine.cliques.exact_search import CliqueSearch
from assembly.engine.problem import Forms, Problem, no_forms
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import RndMcpParameters
from assembly.engine.search.searcher import Searcher

SECOND = 10**9
# Drawing ends early if it would leave no time for the graph, or once this many rounds in a row give little new.
DRAWING_SHARE = 0.5
BARREN_ROUNDS = 3


def run(problem: Problem, start: Forms, control: Control, parameters: RndMcpParameters) -> tuple[Forms, StopReason]:
    sampler = RandomCliques(problem, start, control, parameters)
    while not sampler.reason:
        sampler.search_one_graph(control.stop.seconds or math.inf)
    return sampler.growth.best(), sampler.reason


class RandomCliques:
    def __init__(self, problem: Problem, start: Forms, control: Control, parameters: RndMcpParameters) -> None:
        self.problem, self.control, self.parameters = problem, control, parameters
        self.growth = Growth(problem, start, control)
        self._fixed = self.growth.clique.without_own()
        self.largest = no_forms(problem.length)
        floor = exposure.least_peak(problem)
        self.reason = StopReason.MAXIMAL if floor is None else None
        if floor is not None:
            self._searcher = Searcher(problem, exposure.target_shares(problem, floor), control.rng, control.threads)

    def search_one_graph(self, seconds: float) -> None:
        """Within about `seconds`."""
        end = self.growth.work + seconds * SECOND
        forms = self._draw(DRAWING_SHARE * seconds * SECOND)
        if self.reason or not len(forms):
            return
        search = CliqueSearch(self.problem, forms, self.control)
        self.growth.work += search.work
        end = min(end, self.growth.work + self.parameters.c2 * SECOND)
        while not self.reason and not search.is_complete and (self.growth.work < end or not search.has_descended):
            search.turn()
            if search.size > len(self.largest):
                self.largest = search.best()
                self.growth.replace_own(self.largest)
            self.reason = self.growth.reason_to_stop("searching for a clique", search.work)

    def _draw(self, budget: float) -> Forms:
        drawn: dict[bytes, None] = {}
        end, barren = self.growth.work + budget, 0
        while len(drawn) < self.parameters.c1 and barren < BARREN_ROUNDS and not self.reason:
            forms, _, work = self._searcher.round(self._fixed, self.parameters.c1 - len(drawn), steer=False)
            if not len(forms):
                forms, work = self._by_program()
            before = len(drawn)
            drawn.update(dict.fromkeys(map(bytes, np.sort(forms, axis=1))))
            barren = barren + 1 if len(drawn) - before <= 0.02 * len(forms) else 0
            work = work // self.control.threads + 1000 * len(forms)
            self.reason = self.reason or self.growth.reason_to_stop("drawing random forms", work)
            if self.growth.work > end:
                break
        return np.frombuffer(b"".join(drawn), np.int32).reshape(-1, self.problem.length)[: self.parameters.c1]

    def _by_program(self) -> tuple[Forms, int]:
        program = FormProgram(self.problem, self.control)
        form, is_infeasible, work = program.solve(self._fixed, ~self.problem.usable, 0.01)
        if is_infeasible:
            self.reason = StopReason.MAXIMAL
        return no_forms(self.problem.length) if form is None else form[None], work * self.control.threads
