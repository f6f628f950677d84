"""Has the engine compiled in the background, by a process that cannot outlive this one."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from itembank.site.worker import start_module

# Named and not imported, since this package never imports assembly.
MODULE = "assembly.engine.precompile"
LOW_PRIORITY = psutil.BELOW_NORMAL_PRIORITY_CLASS if os.name == "nt" else 10  # type: ignore[attr-defined]


@contextmanager
def compiling(*parts: str, is_urgent: bool = False) -> Iterator[None]:
    """Those parts of the engine, or all. Unless it `is_urgent`, it gives way to requests."""
    process = start_module(MODULE, *parts)
    try:
        if not is_urgent:
            with suppress(psutil.Error):
                psutil.Process(process.pid).nice(LOW_PRIORITY)
        # Clears it from the table of processes as soon as it is done.
        threading.Thread(target=process.wait, daemon=True).start()
        yield
    finally:
        process.kill()
        process.communicate()
