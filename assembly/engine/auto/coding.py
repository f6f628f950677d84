"""When `auto` turns to a code, and whether it keeps what the code gives."""

from assembly.engine.cliques.builder import Growth
from assembly.engine.reed_solomon.code import Code, read_code, shapes
from assembly.engine.reed_solomon.codewords import Harvest
from assembly.engine.reed_solomon.design import design_code
from assembly.engine.reed_solomon.slots import aim_of
from assembly.engine.search.searcher import Searcher

# Search goes first for this much work, which measures its cost.
PILOT_WORK = 500_000_000
# Search spreads exposure more evenly than a code does, so it goes on if it can finish within this much work.
AFFORDABLE_WORK = 12 * 10**9
# A code must promise this many times the forms that search has found.
ADVANTAGE = 3
# Search only gets dearer as the pool grows, so a code is refused for its cost only above this much work for a form.
DEAR_FORM = 1_000_000
# Designing a code takes about this long.
LEAST_SECONDS = 3


class Coding:
    def __init__(self, growth: Growth, searcher: Searcher) -> None:
        self.growth, self.searcher = growth, searcher
        stop = growth.control.stop
        self._known = read_code(growth.problem, growth.control.code)
        has_time = stop.forms is not None or stop.seconds is None or stop.seconds >= LEAST_SECONDS
        self._is_open = has_time and growth.problem.stimuli is None and bool(shapes(growth.problem))

    def is_due(self, search_cost: float) -> bool:
        growth = self.growth
        if not self._is_open or (self._known is None and growth.work < PILOT_WORK):
            return False
        target, size = growth.control.target + growth.clique.earlier, len(growth.clique) + growth.clique.earlier
        comparing = (target**2 - size**2) * growth.problem.length // 1500
        return self._known is not None or (target - size) * search_cost + comparing > AFFORDABLE_WORK

    def fill(self, search_cost: float) -> None:
        growth, problem, control, clique = self.growth, self.growth.problem, self.growth.control, self.growth.clique
        known, self._known = self._known, None
        # If the pool's own code is spent, a new one may still be tried.
        self._is_open = known is not None
        wanted = control.target - len(clique) + clique.own
        control.report("designing a code", growth.best_size, growth.best, now=True)
        shares = self.searcher.shares
        aim = aim_of(problem, shares)

        def measure(code: Code) -> Harvest:
            return Harvest(clique, self.searcher.rules, code, aim.rows, control)

        harvest = measure(known) if known else design_code(problem, shares, aim, measure, wanted, control)
        if harvest is None or harvest.capacity < min(wanted, ADVANTAGE * clique.own + 1):
            return
        if harvest.form_work > max(DEAR_FORM, 10 * search_cost):
            return
        code = harvest.code
        self._is_open = False
        earlier_code, control.code = control.code, code.as_dict()
        growth.replace_own(clique.forms[:0])
        for _ in harvest.run():
            growth.take_stock()
            if growth.reason_to_stop("drawing forms from a code"):
                break
        if len(clique) < growth.best_size:
            control.code = earlier_code
            growth.restore_best()
        else:
            control.notes.append(
                f"{clique.own:,} forms came from a code of degree {code.degree} over GF({code.order}), "
                f"which holds about {harvest.capacity:,} valid forms."
            )
