"""RndMCP, the paper's Algorithm 1: the largest clique among C1 random valid forms, again and again.

Its seconds are counted as work and not read from the clock, so that a seed gives the same pool on any machine.
"""

import math

import numpy as np

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.cliques.exact_search import ExactSearch
from assembly.engine.compute.work import SECOND
from assembly.engine.problem import Forms, Problem, no_forms
from assembly.engine.programs import exposure
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import RbpParameters, RndMcpParameters
from assembly.engine.search.searcher import Searcher

# Drawing ends after so many rounds in a row in which no more than this share of the forms were new.
MOST_POOR_ROUNDS, POOR_SHARE = 3, 0.02


def run(problem: Problem, start: Forms, control: Control, parameters: RndMcpParameters) -> tuple[Forms, StopReason]:
    sampler = RandomCliques(problem, start, control, parameters)
    while not sampler.reason:
        sampler.search_one_graph(control.stop.seconds or math.inf)
    return sampler.builder.best(), sampler.reason


class RandomCliques:
    """`largest` is the largest clique so far, and `reason` is set once the run should end."""

    def __init__(self, problem: Problem, start: Forms, control: Control, parameters: RndMcpParameters) -> None:
        self.problem, self.control, self.parameters = problem, control, parameters
        self.builder = PoolBuilder(problem, start, control)
        self._fixed = self.builder.clique.without_own()
        self.largest = no_forms(problem.length)
        least = exposure.least_peak(problem)
        self.reason = StopReason.MAXIMAL if least is None else None
        if least is not None:
            self._searcher = Searcher(problem, exposure.target_shares(problem, least), control.rng, control.threads)

    def search_one_graph(self, seconds: float) -> None:
        """Within about `seconds`, of which drawing takes half at most."""
        end = self.builder.work + seconds * SECOND
        forms = self._draw(seconds * SECOND / 2)
        if self.reason or not len(forms):
            return
        search = ExactSearch(self.problem, forms, self.control)
        self.builder.work += search.work
        end = min(end, self.builder.work + self.parameters.c2 * SECOND)
        while not self.reason and not search.is_complete and (self.builder.work < end or not search.has_descended):
            search.turn()
            if search.size > len(self.largest):
                self.largest = search.best()
                self.builder.replace_own(self.largest)
            self.reason = self.builder.reason_to_stop("searching for a clique", search.work)

    def _draw(self, budget: float) -> Forms:
        drawn: dict[bytes, None] = {}
        end, poor_rounds = self.builder.work + budget, 0
        while len(drawn) < self.parameters.c1 and poor_rounds < MOST_POOR_ROUNDS and not self.reason:
            forms, _, work = self._searcher.round(self._fixed, self.parameters.c1 - len(drawn), even=False)
            if not len(forms):
                forms, work = self._by_program()
            before = len(drawn)
            drawn.update(dict.fromkeys(map(bytes, np.sort(forms, axis=1))))
            poor_rounds = poor_rounds + 1 if len(drawn) - before <= POOR_SHARE * len(forms) else 0
            work = work // self.control.threads + 1000 * len(forms)
            self.reason = self.reason or self.builder.reason_to_stop("drawing random forms", work)
            if self.builder.work > end:
                break
        return np.frombuffer(b"".join(drawn), np.int32).reshape(-1, self.problem.length)[: self.parameters.c1]

    def _by_program(self) -> tuple[Forms, int]:
        program = FormProgram(self.problem, self.control)
        form, is_infeasible, work = program.solve(self._fixed, ~self.problem.usable, RbpParameters().gap)
        if is_infeasible:
            self.reason = StopReason.MAXIMAL
        return no_forms(self.problem.length) if form is None else form[None], work * self.control.threads
