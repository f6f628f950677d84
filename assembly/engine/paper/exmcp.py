"""ExMCP, the paper's Section 3.1: the largest clique among all valid forms."""

from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.cliques.enumeration import all_forms
from assembly.engine.cliques.exact_search import ExactSearch
from assembly.engine.form_rules import lay_out
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.limits import MOST_SELECTIONS, check_graph


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    builder = PoolBuilder(problem, start, control)
    forms = all_forms(problem, lay_out(problem), control, MOST_SELECTIONS)
    if forms is None:
        return start, control.interrupted() or StopReason.FINISHED
    forms = forms[builder.clique.fitting(forms)]
    check_graph("exmcp", len(forms), "Use auto or rndmcp.")
    search = ExactSearch(problem, forms, control)
    while not (reason := builder.reason_to_stop("searching for a clique", search.work)):
        if search.is_complete:
            return builder.best(), StopReason.MAXIMAL
        search.turn()
        if search.size > builder.clique.own:
            builder.replace_own(search.best())
    return builder.best(), reason
