"""Narrowing requirements that cannot hold together down to those that cause it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import TUNING
from assembly.rules import Requirement

T = TypeVar("T")

MOST_CONFLICTS = 10
# With no time left, even copying a longer list for each of its elements is too slow.
MOST_ELEMENTS_IN_DOUBT = 1000


class InfeasibleSet(NamedTuple):
    """Requirements that are proved not to hold together."""

    subproblem: Subproblem
    minimal: bool


def find_conflicts(subproblem: Subproblem, clock: Clock) -> list[InfeasibleSet]:
    """Conflicts that share no rule, in a subproblem that is known to be impossible."""
    if subproblem.holding([]).relaxation(clock).verdict == IMPOSSIBLE:
        return [InfeasibleSet(subproblem.holding([]), True)]
    alone = _impossible_alone(subproblem, clock.share(TUNING.rules_alone))
    found = [_narrowed(single, clock.share(TUNING.narrowing_one_rule)) for single in alone]
    while len(found) < MOST_CONFLICTS:
        rest = subproblem.without({key for conflict in found for key in conflict.subproblem.keys})
        if found and rest.find_form(clock).verdict != IMPOSSIBLE:
            break
        found.append(_narrowed(rest, clock.share(TUNING.narrowing_the_rest)))
    return found


def _impossible_alone(subproblem: Subproblem, clock: Clock) -> list[Subproblem]:
    """These are the easiest to understand, and a search by leaving rules out could pass them by."""
    short = {group.key for group in subproblem.requirements if group.kind.shortfall(group)}
    singles = (subproblem.only([key]) for key in sorted(subproblem.keys, key=lambda key: key not in short))
    found = [single for single in singles if single.keys[0] in short or single.relaxation(clock).verdict == IMPOSSIBLE]
    return found[:MOST_CONFLICTS]


def _narrowed(whole: Subproblem, clock: Clock) -> InfeasibleSet:
    """First to rules, then to the groups and the sides of those rules."""

    def verdict(subproblem: Subproblem, relaxed: bool) -> str:
        if relaxed:
            return subproblem.relaxation(clock).verdict
        return subproblem.find_form(clock, TUNING.one_form_in_a_conflict).verdict

    keys = whole.keys
    if relaxed := verdict(whole, True) == IMPOSSIBLE:
        # Relaxations are far quicker than whole forms, and mostly leave nothing for those to do.
        keys, _ = irreducible(keys, lambda keys: verdict(whole.only(keys), True))
    keys, minimal = irreducible(keys, lambda keys: verdict(whole.only(keys), False))
    rules = whole.only(keys)
    relaxed = relaxed and verdict(rules, True) == IMPOSSIBLE
    # Against the overlap limit it is the number of anchors that matters, and not which they are.
    elements = list(rules.requirements) if "max_overlap" in keys else pieces(rules.requirements)
    needed, _ = irreducible(elements, lambda some: verdict(rules.holding(some), relaxed))
    # Where one rule is all that is left, the bank's size alone has been ruled out as the cause.
    return InfeasibleSet(rules.holding(needed), minimal or len(keys) == 1)


def pieces(requirements: Sequence[Requirement]) -> list[Requirement]:
    """Each side of a bound, and each anchor, by itself."""
    return [piece for requirement in requirements for piece in requirement.kind.pieces(requirement)]


def irreducible(elements: list[T], verdict: Callable[[list[T]], str]) -> tuple[list[T], bool]:
    """Leaves out ever smaller runs of elements while the rest stay impossible. Says if each one left is needed."""
    size = len(elements)
    while True:
        size, start, verdicts = max(1, size // 2), 0, set()
        while start < len(elements):
            rest = elements[:start] + elements[start + size :]
            if (found := verdict(rest)) == IMPOSSIBLE:
                elements = rest
                continue
            verdicts.add(found)
            start += size
            if found == UNKNOWN and len(elements) > MOST_ELEMENTS_IN_DOUBT:
                return elements, False
        if size == 1:
            return elements, verdicts <= {FEASIBLE}
