"""Narrowing requirements that cannot hold together down to those that cause it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from assembly.blueprints.compiler import is_unmet
from assembly.blueprints.requirements import Requirement
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.trial import Clock, Trial

T = TypeVar("T")

MOST_CONFLICTS = 10


class Core(NamedTuple):
    """Always proved impossible."""

    trial: Trial
    minimal: bool


def find_conflicts(trial: Trial, clock: Clock) -> list[Core]:
    """Conflicts that share no rule, in a trial that is known to be impossible."""
    if trial.holding([]).blend(clock).verdict == IMPOSSIBLE:
        return [Core(trial.holding([]), True)]
    cores = [_narrowed(single, clock.share(0.5)) for single in _impossible_alone(trial, clock.share(0.3))]
    while len(cores) < MOST_CONFLICTS:
        rest = trial.without({key for core in cores for key in core.trial.keys})
        if cores and rest.form(clock).verdict != IMPOSSIBLE:
            break
        cores.append(_narrowed(rest, clock.share(0.7)))
    return cores


def _impossible_alone(trial: Trial, clock: Clock) -> list[Trial]:
    """These are the easiest to understand, and a search by leaving rules out could pass them by."""
    short = {part.key for part in trial.parts if part.kind == "count" and (part.min or 0) > len(part.members)}
    singles = (trial.only([key]) for key in sorted(trial.keys, key=lambda key: key not in short))
    found = [single for single in singles if single.keys[0] in short or single.blend(clock).verdict == IMPOSSIBLE]
    return found[:MOST_CONFLICTS]


def _narrowed(trial: Trial, clock: Clock) -> Core:
    """First to rules, then to the values and the sides of those rules."""
    if by_blend := trial.blend(clock).verdict == IMPOSSIBLE:
        # Blends are far quicker than whole forms, and mostly leave nothing for those to do.
        trial = trial.only(irreducible(trial.keys, lambda keys: trial.only(keys).blend(clock).verdict)[0])
    keys, minimal = irreducible(trial.keys, lambda keys: trial.only(keys).form(clock, 0.15).verdict)
    trial = trial.only(keys)
    by_blend = by_blend and trial.blend(clock).verdict == IMPOSSIBLE

    def verdict(parts: Sequence[Requirement]) -> str:
        return (trial.holding(parts).blend(clock) if by_blend else trial.holding(parts).form(clock, 0.15)).verdict

    # Against the overlap limit it is the number of anchors that matters, and not which they are.
    parts, _ = irreducible(list(trial.parts if "max_overlap" in keys else pieces(trial.parts)), verdict)
    # Where one rule is all that is left, the bank's size alone has been ruled out as the cause.
    return Core(trial.holding(parts), minimal or len(keys) == 1)


def pieces(parts: Sequence[Requirement]) -> Iterator[Requirement]:
    """Each side of a band, and each anchor, by itself."""
    for part in parts:
        if part.min is not None and part.max is not None:
            yield from (replace(part, max=None), replace(part, min=None))
        elif part.kind == "include" and not is_unmet(part):
            yield from (replace(part, members=member) for member in part.members[:, None])
        else:
            yield part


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
            if found == UNKNOWN and len(elements) > 1000:
                # With no time left, even copying so long a list for each of its elements is too slow.
                return elements, False
        if size == 1:
            return elements, verdicts <= {FEASIBLE}
