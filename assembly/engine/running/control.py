"""What passes between a caller and a running method: when to stop, progress, and why it stopped."""

import enum
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np

from assembly.engine.compute.clock import search_clock
from assembly.engine.problem import EngineError, Forms
from assembly.engine.stored_codes import StoredCode

# Often enough for a live display, and seldom enough to cost nothing.
REPORT_SECONDS = 0.2
# The forms to add where a run names no number: a code would otherwise fill the memory within seconds.
UNASKED_FORMS = 1_000_000


class StopReason(enum.StrEnum):
    """Why a run ended."""

    TARGET = "target reached"
    TIME = "time up"
    # No form can be added to this pool.
    MAXIMAL = "proved maximal"
    # No pool of this size does better by the objective.
    BEST = "proved best"
    REQUESTED = "stopped on request"
    # A method with a fixed number of steps took its last one.
    FINISHED = "method finished"
    # With no time limit, a search that has long found nothing gives up.
    STALLED = "no more forms found"


@dataclass(frozen=True)
class Stop:
    """Stop at `forms` forms (those in `start` included), after `seconds` of search, or once `requested()` is true."""

    forms: int | None = None
    seconds: float | None = None
    # Asked often and from any thread, so it must be cheap: `threading.Event().is_set` fits.
    requested: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        if self.forms is None and self.seconds is None and self.requested is None:
            raise EngineError("Say when to stop: give a number of forms, of seconds, or both.")
        if self.forms is not None and self.forms < 1:
            raise EngineError("The number of forms must be at least 1.")
        if self.seconds is not None and not self.seconds > 0:
            raise EngineError("The number of seconds must be above 0.")


@dataclass(frozen=True)
class Attained:
    """How a pool stands by its objective."""

    kind: str
    value: float
    # It is proved that no pool of this size has a better value: this is the best possible one.
    bound: float
    gap: float


class StrategyRecord(TypedDict):
    """What one strategy did in a run, as JSON."""

    name: str
    # What the pool gained in its turns. A strategy that replaces the run's forms with its own gets all of them.
    forms: int
    seconds: float


@dataclass(frozen=True)
class Progress:
    """How far a run has come."""

    # What it is doing, in words.
    phase: str
    # The size of the best pool so far, and the seconds of search.
    forms: int
    seconds: float
    # The best pool so far, for a checkpoint. Call it inside the callback, and seldom: it copies the pool.
    snapshot: Callable[[], Forms]
    # As `Result.code`.
    code: StoredCode | None = None
    attained: Attained | None = None
    strategies: list[StrategyRecord] = field(default_factory=list)


@dataclass
class Control:
    """A method's view of its run. Only the thread that called `assemble` may `report`."""

    stop: Stop
    rng: np.random.Generator
    threads: int = 1
    on_progress: Callable[[Progress], None] | None = None
    stored_code: StoredCode | None = None
    start_size: int = 0
    # Each report credits this strategy with the forms and seconds since the last.
    strategy: str = ""
    started: float = field(default_factory=search_clock)
    curve: list[tuple[float, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    attained: Attained | None = None
    _forms: Counter[str] = field(default_factory=Counter)
    _seconds: dict[str, float] = field(default_factory=dict)
    _latest: Progress | None = None

    @property
    def seconds(self) -> float:
        return search_clock() - self.started

    @property
    def seconds_left(self) -> float:
        return math.inf if self.stop.seconds is None else max(0.0, self.stop.seconds - self.seconds)

    @property
    def target(self) -> int:
        """The size at which the pool is large enough."""
        return self.start_size + UNASKED_FORMS if self.stop.forms is None else self.stop.forms

    def interrupted(self) -> StopReason | None:
        if self.stop.requested is not None and self.stop.requested():
            return StopReason.REQUESTED
        return StopReason.TIME if self.seconds_left <= 0 else None

    def reason_to_stop(self, forms: int) -> StopReason | None:
        if forms >= self.target:
            return StopReason.TARGET
        return self.interrupted()

    def report(self, phase: str, forms: int, snapshot: Callable[[], Forms], *, now: bool = False) -> None:
        """Cheap enough to call after every form: it passes on a few reports a second."""
        seconds = self.seconds
        self._forms[self.strategy] += max(0, forms - self.start_size - self._forms.total())
        self._seconds[self.strategy] = self._seconds.get(self.strategy, 0) + seconds - sum(self._seconds.values())
        self._latest = Progress(phase, forms, seconds, snapshot, self.stored_code, self.attained, self.strategies())
        if now or not self.curve or seconds - self.curve[-1][0] >= REPORT_SECONDS:
            self.curve.append((seconds, forms))
            if self.on_progress is not None:
                self.on_progress(self._latest)

    def strategies(self) -> list[StrategyRecord]:
        return [{"name": name, "forms": self._forms[name], "seconds": spent} for name, spent in self._seconds.items()]

    def credit_all_forms(self) -> None:
        """To the present strategy, whose forms have replaced those of the others."""
        self._forms = Counter({self.strategy: self._forms.total()})

    def report_again(self) -> None:
        """Shows that the run is alive while a solver works."""
        if self._latest is not None:
            self.report(self._latest.phase, self._latest.forms, self._latest.snapshot)

    def last_reported(self, otherwise: Forms) -> Forms:
        """The best pool so far, for a method that was cut short."""
        return otherwise if self._latest is None else self._latest.snapshot()
