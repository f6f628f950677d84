"""Gives each turn to the strategy whose forms cost least at the moment, by counted work and never by the clock."""

from assembly.engine.auto.state import State
from assembly.engine.auto.steps import proves_none_fits
from assembly.engine.auto.strategies import STRATEGIES
from assembly.engine.problem import Forms, Problem, padded
from assembly.engine.running.control import Control, StopReason


def run(problem: Problem, start: Forms, control: Control, parameters: object) -> tuple[Forms, StopReason]:
    control.strategy = "setup"
    state = State(problem, start, control)
    forms, reason = state.outcome or _take_turns(state)
    if problem.min_length is None or not state.adds_forms:
        return forms, reason
    control.notes.append(f"A pool this large has forms of one length: {state.problem.length} items.")
    # A form of another length might still fit.
    return padded(forms, problem.length), StopReason.STALLED if reason is StopReason.MAXIMAL else reason


def _take_turns(state: State) -> tuple[Forms, StopReason]:
    steps = {row: row.step(state, row.first_cost) for row in STRATEGIES if row.suits(state)}
    state.end_turn("searching", 0)
    while state.outcome is None:
        chosen = min((row for row in steps if row.is_due(state)), key=lambda row: row.weight * steps[row].cost)
        state.control.strategy = chosen.name
        state.end_turn(steps[chosen].phase, steps[chosen].take_turn())
    forms, reason = state.outcome
    if reason is StopReason.STALLED and state.adds_forms and proves_none_fits(state):
        state.control.notes.append("The integer program proved that no form can be added to this pool.")
        reason = StopReason.MAXIMAL
    return forms, reason
