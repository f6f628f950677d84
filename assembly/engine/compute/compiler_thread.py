"""Kernels are compiled on a thread of their own, since numba cannot be interrupted and whoever waits for it can."""

import gc
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from assembly.engine.compute.clock import search_clock
from assembly.engine.compute.interruptions import check_interruptions

POLL_SECONDS = 0.1
# Longer than any kernel takes: a process that holds one for longer has been suspended.
LOCK_SECONDS = 60

_inside, _clock_lock = threading.local(), threading.Lock()
_under_way: set[Future[Any]] = set()


@cache
def _executor(process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, thread_name_prefix="compiler")


def compile_in_background(compile: Callable[[Any], Any], lock: Path | None, signature: Any) -> Any:
    """The clock stands still meanwhile, or a short first run would spend all of its time compiling."""
    if getattr(_inside, "is_compiler", False):
        return compile(signature)
    with _clock_lock:
        search_clock.pause()
    future = _executor(os.getpid()).submit(_compile_once, compile, lock, signature)
    _under_way.add(future)
    future.add_done_callback(_under_way.discard)
    try:
        while not wait([future], timeout=POLL_SECONDS).done:
            check_interruptions(is_waiting=True)
        return future.result()
    finally:
        future.cancel()
        with _clock_lock:
            search_clock.resume()


def _compile_once(compile: Callable[[Any], Any], lock: Path | None, signature: Any) -> Any:
    """If another process is at this kernel, waiting for it to fill the cache is quicker than doing it again."""
    _inside.is_compiler = True
    with ExitStack() as stack:
        if lock is not None:
            with suppress(Timeout, OSError, NotImplementedError):
                stack.enter_context(FileLock(lock, timeout=LOCK_SECONDS))
        # The compiler makes millions of objects, and looking through them for garbage is a tenth of its time.
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        return compile(signature)


def is_compiling() -> bool:
    """Whether the process would have to wait for the compiler before it could end."""
    return bool(_under_way)
