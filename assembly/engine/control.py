"""What passes between a caller and a running method: when to stop, progress, and why it stopped."""

import enum
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from assembly.engine.problem import EngineError, Forms

# Does `run_part(common, job)` for each job, anywhere, and returns the answers in order.
Share = Callable[[bytes, Sequence[bytes]], Sequence[bytes]]

REPORT_SECONDS = 0.2


class StopReason(enum.StrEnum):
    TARGET = "target reached"
    TIME = "time up"
    MAXIMAL = "proved maximal"
    REQUESTED = "stopped on request"
    # A method with a fixed number of steps took its last one.
    FINISHED = "method finished"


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
class Progress:
    phase: str
    forms: int
    seconds: float
    # The best pool so far, for a checkpoint. Call it inside the callback, and seldom: it copies the pool.
    snapshot: Callable[[], Forms]


@dataclass
class Control:
    """A method's view of its run. Only the thread that called `assemble` may `report`."""

    stop: Stop
    rng: np.random.Generator
    threads: int = 1
    on_progress: Callable[[Progress], None] | None = None
    share: Share | None = None
    started: float = field(default_factory=time.monotonic)
    curve: list[tuple[float, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _phase: str = ""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return math.inf if self.stop.seconds is None else max(0.0, self.stop.seconds - self.seconds)

    def interrupted(self) -> StopReason | None:
        if self.stop.requested is not None and self.stop.requested():
            return StopReason.REQUESTED
        return StopReason.TIME if self.seconds_left <= 0 else None

    def reason_to_stop(self, forms: int) -> StopReason | None:
        if self.stop.forms is not None and forms >= self.stop.forms:
            return StopReason.TARGET
        return self.interrupted()

    def report(self, phase: str, forms: int, snapshot: Callable[[], Forms]) -> None:
        """Cheap enough to call after every form: it passes on a few reports a second."""
        seconds = self.seconds
        if phase == self._phase and seconds - self.curve[-1][0] < REPORT_SECONDS:
            return
        self._phase = phase
        self.curve.append((seconds, forms))
        if self.on_progress is not None:
            self.on_progress(Progress(phase, forms, seconds, snapshot))
