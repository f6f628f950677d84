"""The methods by name, their parameters, and what each refuses. Importing this compiles nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from assembly.engine.problem import EngineError

# With this relative gap, the integer program stops at its first solution.
ANY_GAP = 1.0


def _parameter(default: float, least: float, most: float, help: str) -> Any:
    return field(default=default, metadata={"help": help, "least": least, "most": most})


@dataclass(frozen=True)
class MethodParameters:
    """What a caller may set of a method. Each subclass declares its fields with `_parameter`."""

    def __post_init__(self) -> None:
        """Text is read as a number, since it may come from a command line."""
        for spec in fields(self):
            given, least, most = getattr(self, spec.name), spec.metadata["least"], spec.metadata["most"]
            try:
                value = math.nan if isinstance(given, bool) else float(given)
            except (TypeError, ValueError, OverflowError):
                value = math.nan
            if not least <= value <= most or (spec.type is int and not value.is_integer()):
                kind = "a whole number" if spec.type is int else "a number"
                raise EngineError(f"{spec.name} must be {kind} from {least:,} to {most:,}, not {given!r}.")
            object.__setattr__(self, spec.name, int(value) if spec.type is int else value)


@dataclass(frozen=True)
class RbpParameters(MethodParameters):
    """AddCount and alpha have the paper's defaults."""

    add_count: int = _parameter(1000, 1, 10**9, "AddCount: the most forms that one add step adds.")
    alpha: float = _parameter(0.1, 0, 1, "A delete step removes AddCount × alpha random forms.")
    gap: float = _parameter(ANY_GAP, 0, 10**6, "From 1, any solution will do. Less, such as 0.01, solves to that gap.")


@dataclass(frozen=True)
class RndMcpParameters(MethodParameters):
    c1: int = _parameter(100_000, 1, 10**9, "C1: the random valid forms drawn for each graph.")
    # The paper gives each graph 900 s or more, in runs of hours. This default suits runs of minutes.
    c2: float = _parameter(60.0, 0.001, 10**9, "C2: the seconds of clique search on each graph.")


@dataclass(frozen=True)
class HybridRbpParameters(RndMcpParameters, RbpParameters):
    start_share: float = _parameter(0.125, 0, 1, "The share of the time (C3) given to the rndmcp start.")


@dataclass(frozen=True)
class GaParameters(MethodParameters):
    population: int = _parameter(200, 4, 10_000, "Selections of items in each generation.")
    generations: int = _parameter(60, 1, 10**6, "Generations before the population is drawn afresh.")
    mutation: float = _parameter(0.3, 0, 1, "The chance that a child has one item replaced.")


@dataclass(frozen=True)
class BaParameters(MethodParameters):
    bees: int = _parameter(200, 4, 10_000, "Forms built in each flight.")
    flights: int = _parameter(30, 1, 10**6, "Flights before the scouts start afresh.")


@dataclass(frozen=True)
class Method:
    """A way to build a pool, as the admin and the commands offer it."""

    summary: str
    parameters: type[MethodParameters]
    # Has `run(problem, start, control, parameters)`, and is imported when a run starts.
    module: str
    # A problem with an exposure cap, or with stimuli, is refused for a method that does not honour them.
    honours_exposure: bool = True
    honours_stimuli: bool = True


METHODS = {
    "auto": Method("Chooses among codes, search and solvers.", MethodParameters, "auto.method"),
    "hybrid-rbp": Method("The paper's best: rbp, started from rndmcp's pool.", HybridRbpParameters, "paper.hybrid"),
    "rbp": Method("The paper's add and delete steps, one integer program a form.", RbpParameters, "paper.rbp"),
    "rndmcp": Method("The largest clique among random valid forms.", RndMcpParameters, "paper.rndmcp", False),
    "exmcp": Method(
        "The largest clique among all valid forms. Very small banks only.", MethodParameters, "paper.exmcp", False
    ),
    "bst": Method("Big shadow test (a reconstruction). Disjoint forms only.", MethodParameters, "baselines.bst", False),
    "ga": Method("Genetic algorithm (a reconstruction).", GaParameters, "baselines.ga", False, False),
    "ba": Method("Bees algorithm (a reconstruction).", BaParameters, "baselines.ba", False, False),
}


def method_named(name: str) -> Method:
    """Raises `EngineError` for a name that is not in `METHODS`."""
    if name not in METHODS:
        raise EngineError(f'There is no method "{name}". Methods: {", ".join(METHODS)}.')
    return METHODS[name]


def read_parameters(name: str, given: Mapping[str, object] | None) -> MethodParameters:
    """The parameters of the method `name`: those `given`, checked, and the defaults of the rest."""
    kind = method_named(name).parameters
    known = [spec.name for spec in fields(kind)]
    for key in given or {}:
        if key not in known:
            raise EngineError(f'{name} has no parameter "{key}". Its parameters: {", ".join(known) or "none"}.')
    return kind(**(given or {}))
