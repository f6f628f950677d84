"""When `auto` turns to a code, and whether it keeps what that gives."""

from assembly.engine.auto.tuning import CODES
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.compute.work import COMPARED_AT_ONCE
from assembly.engine.linear_code.code import LinearCode, read_linear_code
from assembly.engine.linear_code.codewords import LinearCodewordSource, best_linear_code
from assembly.engine.linear_code.tuning import LINEAR
from assembly.engine.reed_solomon.code import read_reed_solomon, shapes
from assembly.engine.reed_solomon.codewords import CodewordSource
from assembly.engine.reed_solomon.design import Designer
from assembly.engine.search.searcher import Searcher


class CodeStart:
    """Tries the code that the pool already has, if any, and then a new one, once each."""

    def __init__(self, builder: PoolBuilder, searcher: Searcher, floor: float) -> None:
        self.builder, self.searcher, self._floor = builder, searcher, floor
        problem, stop, stored = builder.problem, builder.control.stop, builder.control.stored_code
        self._known = read_reed_solomon(problem, stored) or read_linear_code(problem, stored)
        has_time = stop.forms is not None or stop.seconds is None or stop.seconds >= CODES.least_seconds
        self._is_open = has_time and problem.stimuli is None and problem.max_uses is None and bool(shapes(problem))

    def is_due(self, search_cost: float) -> bool:
        """Whether search, at so much work for a form, would take too long to finish the pool."""
        builder = self.builder
        if not self._is_open or (self._known is None and builder.work < CODES.pilot_work):
            return False
        target, size = builder.control.target + builder.clique.earlier, len(builder.clique) + builder.clique.earlier
        comparing = (target**2 - size**2) * builder.problem.length // COMPARED_AT_ONCE
        return self._known is not None or (target - size) * search_cost + comparing > CODES.affordable_work

    def fill(self, search_cost: float) -> None:
        """Put codewords in place of the run's own forms, if there are enough of them and they are cheap enough."""
        builder = self.builder
        control, clique = builder.control, builder.clique
        # If the pool's own code is spent, a new one may still be tried.
        self._is_open = self._known is not None
        control.report("designing a code", builder.best_size, builder.best, now=True)
        designer = Designer(clique, self.searcher, control)
        source = self._source(designer)
        if source is None or source.capacity < min(designer.wanted, CODES.advantage * clique.own + 1):
            return
        if source.form_work > max(CODES.dear_form_work, CODES.dear_factor * search_cost):
            return
        self._is_open = False
        before, control.stored_code = control.stored_code, source.as_dict()
        builder.replace_own(clique.forms[:0])
        for _ in source.fill():
            builder.note_size()
            if builder.reason_to_stop("drawing forms from a code"):
                break
        if len(clique) < builder.best_size:
            control.stored_code = before
            builder.restore_best()
        else:
            about = f"which holds about {source.capacity:,} valid forms"
            control.notes.append(f"{clique.own:,} forms came from {source.in_words}, {about}.")

    def _source(self, designer: Designer) -> CodewordSource | LinearCodewordSource | None:
        clique, control = self.builder.clique, self.builder.control
        known, self._known = self._known, None
        if isinstance(known, LinearCode):
            return LinearCodewordSource(clique, self.searcher.rules, known, control)
        if known is not None:
            return designer.measure(known)
        sources: list[CodewordSource | LinearCodewordSource | None] = [designer.best(self._floor)]
        has_enough = sources[0] is not None and sources[0].capacity >= designer.wanted
        if clique.problem.length >= LINEAR.shortest and not has_enough and not control.interrupted():
            sources.append(best_linear_code(clique, self.searcher, designer.wanted, control))
        return max(filter(None, sources), key=lambda source: source.capacity, default=None)
