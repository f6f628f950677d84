"""The progress bar of a run in the foreground, and its answer to Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

# Without a terminal, progress is a line now and then.
LINE_SECONDS = 10


class Terminal:
    def __init__(self, stream: Any, forms: int | None, seconds: float | None, *, quiet: bool = False) -> None:
        self.forms, self.seconds = forms, seconds
        self.console = Console(file=stream, markup=False, highlight=False, emoji=False, soft_wrap=True, quiet=quiet)
        self.bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TimeElapsedColumn(),
            console=self.console,
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self.task = self.bar.add_task("checking", total=None)
        self.interrupted = False
        self.told_of_interruption = False
        self.line_at = time.monotonic()

    def show(self, phase: str, forms: int, seconds: float, share: float | None) -> None:
        if self.interrupted and not self.told_of_interruption:
            self.told_of_interruption = True
            self.note("Keeping the forms found so far. Press Ctrl-C again to exit immediately.")
        text = f"{phase}: {forms:,} forms" + ("" if share is None else f", {share:.0%}")
        if share is None:
            share = max(forms / self.forms if self.forms else 0, seconds / self.seconds if self.seconds else 0)
        # A full bar would stop its clock, and another phase follows.
        self.bar.update(self.task, description=text, total=1, completed=min(share, 0.999))
        if not self.console.is_terminal and time.monotonic() - self.line_at >= LINE_SECONDS:
            self.line_at = time.monotonic()
            self.note(text)

    def note(self, text: str) -> None:
        self.console.print(text)

    def wants_stop(self) -> bool:
        return self.interrupted

    @contextmanager
    def watching(self) -> Iterator[None]:
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    stack.callback(signal.signal, number, signal.signal(number, self._interrupt))
            if self.console.is_terminal:
                stack.enter_context(self.bar)
            yield

    def _interrupt(self, number: int, frame: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
