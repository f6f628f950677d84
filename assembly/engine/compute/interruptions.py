"""Lets a caller end long work early, without every function between them passing a flag along."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Check = Callable[[], None]

# Between looks for a stop during a wait. A shorter wait is sat out.
PATIENCE_SECONDS = 0.4

_checks: ContextVar[tuple[Check, ...]] = ContextVar("checks", default=())
_checks_while_waiting: ContextVar[tuple[Check, ...]] = ContextVar("checks_while_waiting", default=())


class WaitAbandoned(Exception):
    """A stop was requested while a method waited for the compiler or a linear program."""


@contextmanager
def interrupted_by(check: Check, *, only_while_waiting: bool = False) -> Iterator[None]:
    """Inside, `check` is called from any thread before each job and during each wait. It may raise."""
    checks = _checks_while_waiting if only_while_waiting else _checks
    token = checks.set((*checks.get(), check))
    try:
        yield
    finally:
        checks.reset(token)


@contextmanager
def waits_abandoned_if(stopped: Callable[[], bool] | None) -> Iterator[None]:
    """For a method that asks `stopped` itself, but cannot while it waits."""
    asked_at = time.monotonic()

    def check() -> None:
        nonlocal asked_at
        if stopped is not None and time.monotonic() - asked_at > PATIENCE_SECONDS:
            asked_at = time.monotonic()
            if stopped():
                raise WaitAbandoned

    with interrupted_by(check, only_while_waiting=True):
        yield


def check_interruptions(*, is_waiting: bool = False) -> None:
    for check in _checks.get() + (_checks_while_waiting.get() if is_waiting else ()):
        check()
