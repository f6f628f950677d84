"""Independent parts of a run, done on this machine's threads or handed to other machines as bytes."""

import io
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.interruptions import check_interruptions

# Does `run_part(common, job)` for each job, anywhere, and returns the answers in order.
Share = Callable[[bytes, Sequence[bytes]], Sequence[bytes]]
Arrays = dict[str, NDArray[Any]]
Job = TypeVar("Job")
Answer = TypeVar("Answer")

# Only these may be asked for by name. Each takes the arrays that all jobs share, and one job.
PARTS = {"scan_range": "assembly.engine.reed_solomon.scan", "compare_blocks": "assembly.engine.verifier.pairs"}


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


def do_parts(name: str, common: Arrays, jobs: Sequence[Sequence[int]], threads: int, share: Share | None) -> list[Any]:
    """The answer of the function `name` to each job: through `share` if there are more jobs than threads."""
    if share is None or len(jobs) <= threads:
        return on_threads(lambda job: _part(name)(common, np.array(job)), jobs, threads)
    answers = share(_pack({**common, "part": np.array(name)}), [_pack({"job": np.array(job)}) for job in jobs])
    return [_unpack(answer)["answer"] for answer in answers]


def run_part(common: bytes, job: bytes) -> bytes:
    """Do one part on one thread, and return its answer. `common` and `job` are as `share` was given them."""
    arrays = _unpack(common)
    return _pack({"answer": _part(str(arrays["part"]))(arrays, _unpack(job)["job"])})


def _part(name: str) -> Callable[[Arrays, NDArray[np.int64]], NDArray[Any]]:
    return getattr(import_module(PARTS[name]), name)


def _pack(arrays: Arrays) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def _unpack(data: bytes) -> Arrays:
    return dict(np.load(io.BytesIO(data), allow_pickle=False))
