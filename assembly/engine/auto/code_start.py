"""When `auto` turns to a code, and whether it keeps what that gives."""

from typing import NamedTuple

from assembly.engine.auto.state import State
from assembly.engine.auto.steps import Step
from assembly.engine.compute.work import COMPARED_AT_ONCE, MILLISECOND, SECOND
from assembly.engine.linear_code.code import LinearCode
from assembly.engine.linear_code.codewords import LinearCodewordSource, best_linear_code
from assembly.engine.reed_solomon.code import shapes
from assembly.engine.reed_solomon.codewords import CodewordSource
from assembly.engine.reed_solomon.design import LONGEST_SUITED, Designer


class CodeTuning(NamedTuple):
    # Search goes first for this much work, which measures its cost.
    pilot_work: int = 500 * MILLISECOND
    # Search spreads exposure more evenly than a code does, so it goes on if it can finish within this much work.
    affordable_work: int = 12 * SECOND


CODES = CodeTuning()
# Designing a code takes about this long.
DESIGN_SECONDS = 3
# A code must promise this many times the forms that search has found, since those are discarded.
LEAST_GAIN = 3
# Search slows down as the pool grows, so a code is refused only if a form takes this much work and ten times search's.
SLOW_FORM_WORK = MILLISECOND


def suits_code(state: State) -> bool:
    problem, stop = state.problem, state.control.stop
    has_time = stop.forms is not None or stop.seconds is None or stop.seconds >= DESIGN_SECONDS
    has_plain_rules = problem.stimuli is None and problem.max_uses is None
    return state.adds_forms and has_time and has_plain_rules and bool(shapes(problem))


def code_is_due(state: State) -> bool:
    """Whether the pool has a code already, or search would take too long to finish it."""
    builder = state.builder
    if state.has_tried_codes or state.known_code is not None:
        return not state.has_tried_codes
    target, size = state.control.target + builder.clique.earlier, len(builder.clique) + builder.clique.earlier
    comparing = (target**2 - size**2) * state.problem.length // COMPARED_AT_ONCE
    return builder.work >= CODES.pilot_work and (target - size) * state.search_cost + comparing > CODES.affordable_work


class Coding(Step):
    """Tries the code that the pool already has, if any, and then a new one, once each."""

    def _turn(self) -> int:
        """Puts codewords in place of the run's own forms, if there are enough of them and they come fast enough."""
        state, builder, control = self.state, self.state.builder, self.state.control
        # If the pool's own code is used up, a new one may still be tried.
        state.has_tried_codes = state.known_code is None
        control.report("designing a code", builder.best_size, builder.best, now=True)
        designer = Designer(builder.clique, state.searcher, control)
        source = self._source(designer)
        if source is None or source.capacity < min(designer.wanted, LEAST_GAIN * builder.clique.own + 1):
            return 0
        if source.form_work <= max(SLOW_FORM_WORK, 10 * state.search_cost):
            state.has_tried_codes = True
            self._fill(source)
        return 0

    def _fill(self, source: CodewordSource | LinearCodewordSource) -> None:
        builder, control, clique = self.state.builder, self.state.control, self.state.builder.clique
        before, control.stored_code = control.stored_code, source.as_dict()
        builder.replace_own(clique.forms[:0])
        for _ in source.fill():
            builder.note_size()
            builder.credit_whole_pool()
            if builder.reason_to_stop("drawing forms from a code"):
                break
        if len(clique) < builder.best_size:
            control.stored_code = before
            builder.restore_best()
        else:
            about = f"which holds about {source.capacity:,} valid forms"
            control.notes.append(f"{clique.own:,} forms came from {source.in_words}, {about}.")

    def _source(self, designer: Designer) -> CodewordSource | LinearCodewordSource | None:
        state, clique, control = self.state, self.state.builder.clique, self.state.control
        known, state.known_code = state.known_code, None
        if isinstance(known, LinearCode):
            return LinearCodewordSource(clique, state.searcher.rules, known, control)
        if known is not None:
            return designer.measure(known)
        sources: list[CodewordSource | LinearCodewordSource | None] = [designer.best(state.least_peak)]
        has_enough = sources[0] is not None and sources[0].capacity >= designer.wanted
        if clique.problem.length > LONGEST_SUITED and not has_enough and not control.interrupted():
            sources.append(best_linear_code(clique, state.searcher, designer.wanted, control))
        return max(filter(None, sources), key=lambda source: source.capacity, default=None)
