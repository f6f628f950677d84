"""ExMCP, the paper's Section 3.1: the largest clique among all valid forms."""

from assembly.engine.cliques.builder import Growth
from assembly.engine.cliques.enumeration import all_forms
from assembly.engine.cliques.exact_search import CliqueSearch
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_SELECTIONS, check_graph
from assembly.engine.search.rules import lay_out


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    growth = Growth(problem, start, control)
    forms = all_forms(problem, lay_out(problem), control, MOST_SELECTIONS)
    if forms is None:
        return start, control.interrupted() or StopReason.FINISHED
    forms = forms[growth.clique.fitting(forms)]
    check_graph("exmcp", len(forms), "Use auto or rndmcp.")
    search = CliqueSearch(problem, forms, control)
    while not (reason := growth.reason_to_stop("searching for a clique", search.work)):
        if search.is_complete:
            return growth.best(), StopReason.MAXIMAL
        search.turn()
        if search.size > growth.clique.own:
            growth.replace_own(search.best())
    return growth.best(), reason
