"""The clock that a search is timed by. It stands still while kernels are compiled."""

import time


class PausableClock:
    def __init__(self) -> None:
        self._pauses = 0
        # Seconds spent paused so far, and when the present pause began.
        self._paused: tuple[float, float | None] = (0.0, None)

    def __call__(self) -> float:
        lost, since = self._paused
        return (time.monotonic() if since is None else since) - lost

    @property
    def is_paused(self) -> bool:
        return self._pauses > 0

    def pause(self) -> None:
        self._pauses += 1
        if self._pauses == 1:
            self._paused = (self._paused[0], time.monotonic())

    def resume(self) -> None:
        self._pauses = max(0, self._pauses - 1)
        lost, since = self._paused
        if self._pauses == 0 and since is not None:
            self._paused = (lost + time.monotonic() - since, None)


search_clock = PausableClock()
