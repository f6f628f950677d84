"""When `auto` turns to a code, and whether it keeps what that gives."""

from typing import NamedTuple

from assembly.engine.auto.state import State
from assembly.engine.auto.steps import Step
from assembly.engine.codes.design import FAIR_PEAK, THOROUGH_FORMS, Designer
from assembly.engine.codes.source import CodewordSource
from assembly.engine.compute.work import COMPARED_AT_ONCE, MILLISECOND, SECOND
from assembly.engine.exposure_cap import peak_uses
from assembly.engine.reed_solomon.code import shapes


class CodeTuning(NamedTuple):
    # Search goes first for this much work, which measures its cost.
    pilot_work: int = 500 * MILLISECOND
    # Search uses more of the bank than a code does, so it goes on if it can finish within this much work.
    affordable_work: int = 12 * SECOND


CODES = CodeTuning()
# Designing a code takes about this long.
DESIGN_SECONDS = 3
# A code must promise this many times the forms that search has found, since those are discarded.
LEAST_GAIN = 3
# The peak exposure of a pool of so many forms owes little to chance.
SETTLED_FORMS = 3000
# Search slows down as the pool grows, so a code is refused only if a form takes this much work and ten times search's.
SLOW_FORM_WORK = MILLISECOND


def suits_code(state: State) -> bool:
    problem, stop = state.problem, state.control.stop
    has_time = stop.forms is not None or stop.seconds is None or stop.seconds >= DESIGN_SECONDS
    has_plain_rules = problem.stimuli is None and problem.max_uses is None
    return state.adds_forms and has_time and has_plain_rules and bool(shapes(problem))


def code_is_due(state: State) -> bool:
    """Whether the pool has a code already, or search would take too long to finish it, or uses the bank unevenly."""
    if state.has_tried_codes or state.known_code is not None:
        return not state.has_tried_codes
    return state.builder.work >= CODES.pilot_work and (_search_is_slow(state) or _search_is_uneven(state))


def _search_is_slow(state: State) -> bool:
    clique = state.builder.clique
    target, size = state.control.target + clique.earlier, len(clique) + clique.earlier
    comparing = (target**2 - size**2) * state.problem.length // COMPARED_AT_ONCE
    return (target - size) * state.search_cost + comparing > CODES.affordable_work


def _search_is_uneven(state: State) -> bool:
    clique = state.builder.clique
    is_large = state.control.target - len(state.start) >= THOROUGH_FORMS and clique.own >= SETTLED_FORMS
    may_compare = is_large and state.problem.max_exposure is None and not state.has_compared_exposure
    return may_compare and _peak(state) > FAIR_PEAK * state.least_peak


def _peak(state: State) -> float:
    clique = state.builder.clique
    return peak_uses(state.problem, clique.uses) / max(1, len(clique))


class Coding(Step):
    """Tries the code that the pool already has, if any, and then a new one."""

    def _turn(self) -> int:
        """Puts codewords in place of the run's own forms, if there are enough of them and they come fast enough."""
        state, builder, control = self.state, self.state.builder, self.state.control
        known, state.known_code = state.known_code, None
        is_for_exposure = known is None and not _search_is_slow(state) and _search_is_uneven(state)
        # A new code may still be tried if the pool's own is used up, or if search turns slow after all.
        state.has_tried_codes = known is None and not is_for_exposure
        state.has_compared_exposure |= is_for_exposure
        control.report("designing a code", builder.best_size, builder.best, now=True)
        designer = Designer(builder.clique, state.searcher, control)
        source = designer.best(state.least_peak) if known is None else designer.measure(known)
        if source is None or source.capacity < min(designer.wanted, LEAST_GAIN * builder.clique.own + 1):
            return 0
        if is_for_exposure and not (designer.is_ample(source) and source.peak < _peak(state)):
            return 0
        if source.form_work <= max(SLOW_FORM_WORK, 10 * state.search_cost):
            state.has_tried_codes = True
            self._fill(source)
        return 0

    def _fill(self, source: CodewordSource) -> None:
        builder, control, clique = self.state.builder, self.state.control, self.state.builder.clique
        before, control.stored_code = control.stored_code, source.scanner.code.as_dict()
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
            control.notes.append(f"{clique.own:,} forms came from {source.scanner.code.in_words}, {about}.")
