"""Independent parts of a run, done on this machine's threads."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.interruptions import check_interruptions

Job = TypeVar("Job")
Answer = TypeVar("Answer")


def cache_padded(values: NDArray[Any]) -> NDArray[Any]:
    """A copy on cache lines of its own: threads that write to one line slow each other down."""
    return np.pad(values, 64)[64:-64]


def every_core() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _executor(threads: int, process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(threads, thread_name_prefix="assembly")


def on_threads(function: Callable[[Job], Answer], jobs: Iterable[Job], threads: int) -> list[Answer]:
    """`function(job)` for each job, in order, on so many threads. It must not call this itself."""
    context = copy_context()

    def do(job: Job) -> Answer:
        context.copy().run(check_interruptions)
        return context.copy().run(function, job)

    return list(map(do, jobs) if threads == 1 else _executor(threads, os.getpid()).map(do, jobs))


def while_waiting(task: Callable[[Callable[[], bool]], None], report: Callable[[], None], seconds: float) -> None:
    """Report every so many seconds while a solver works. The task is given a function that tells it when to give up."""
    abandoned = threading.Event()
    future = _executor(1, os.getpid()).submit(copy_context().run, task, abandoned.is_set)
    try:
        while not wait([future], timeout=seconds).done:
            report()
    finally:
        abandoned.set()
    future.result()
