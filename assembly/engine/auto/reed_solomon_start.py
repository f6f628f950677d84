"""When `auto` turns to a Reed-Solomon code, and whether it keeps what that gives."""

from assembly.engine.auto.tuning import REED_SOLOMON
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.reed_solomon.code import ReedSolomon, read_reed_solomon, shapes
from assembly.engine.reed_solomon.codewords import CodewordSource
from assembly.engine.reed_solomon.design import design_reed_solomon
from assembly.engine.reed_solomon.slots import binding_rows_of
from assembly.engine.search.searcher import Searcher


class ReedSolomonStart:
    """Tries the code that the pool already has, if any, and then a new one, once each."""

    def __init__(self, builder: PoolBuilder, searcher: Searcher) -> None:
        self.builder, self.searcher = builder, searcher
        stop = builder.control.stop
        self._known = read_reed_solomon(builder.problem, builder.control.reed_solomon)
        has_time = stop.forms is not None or stop.seconds is None or stop.seconds >= REED_SOLOMON.least_seconds
        problem = builder.problem
        self._is_open = has_time and problem.stimuli is None and problem.max_uses is None and bool(shapes(problem))

    def is_due(self, search_cost: float) -> bool:
        """Whether search, at so much work for a form, would take too long to finish the pool."""
        builder = self.builder
        if not self._is_open or (self._known is None and builder.work < REED_SOLOMON.pilot_work):
            return False
        target, size = builder.control.target + builder.clique.earlier, len(builder.clique) + builder.clique.earlier
        comparing = (target**2 - size**2) * builder.problem.length // COMPARED_AT_ONCE
        return self._known is not None or (target - size) * search_cost + comparing > REED_SOLOMON.affordable_work

    def fill(self, search_cost: float) -> None:
        """Put codewords in place of the run's own forms, if there are enough of them and they are cheap enough."""
        builder = self.builder
        problem, control, clique = builder.problem, builder.control, builder.clique
        known, self._known = self._known, None
        # If the pool's own code is spent, a new one may still be tried.
        self._is_open = known is not None
        wanted = control.target - len(clique) + clique.own
        control.report("designing a Reed-Solomon code", builder.best_size, builder.best, now=True)
        shares = self.searcher.shares
        binding = binding_rows_of(problem, shares)

        def measure(reed_solomon: ReedSolomon) -> CodewordSource:
            return CodewordSource(clique, self.searcher.rules, reed_solomon, binding.rows, control)

        source = measure(known) if known else design_reed_solomon(problem, shares, binding, measure, wanted, control)
        if source is None or source.capacity < min(wanted, REED_SOLOMON.advantage * clique.own + 1):
            return
        if source.form_work > max(REED_SOLOMON.dear_form_work, REED_SOLOMON.dear_factor * search_cost):
            return
        chosen = source.reed_solomon
        self._is_open = False
        before, control.reed_solomon = control.reed_solomon, chosen.as_dict()
        builder.replace_own(clique.forms[:0])
        for _ in source.fill():
            builder.note_size()
            if builder.reason_to_stop("drawing forms from a Reed-Solomon code"):
                break
        if len(clique) < builder.best_size:
            control.reed_solomon = before
            builder.restore_best()
        else:
            control.notes.append(
                f"{clique.own:,} forms came from a code of degree {chosen.degree} over GF({chosen.order}), "
                f"which holds about {source.capacity:,} valid forms."
            )
