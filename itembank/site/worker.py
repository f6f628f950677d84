"""A django-q cluster that cannot outlive the process that started it.

The cluster runs as `python -m itembank.site.worker` in a process group of its own, and ends that group when its
standard input closes. The system closes it however the parent ends, SIGKILL included.
"""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Self

import django
import psutil

# Time for short tasks to end. A run outlasts it, and is resumed from its checkpoint by the next worker.
GRACE_SECONDS = 2
# The parent waits longer, so that the cluster may end by itself.
STOP_SECONDS = GRACE_SECONDS + 1
POLL_SECONDS = 0.5


class Worker:
    def __enter__(self) -> Self:
        self._start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stop()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def restart(self) -> None:
        self._stop()
        self._start()

    def _start(self) -> None:
        self._process = start_module(__name__)

    def _stop(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.communicate(timeout=STOP_SECONDS)
        _kill_group(self._process.pid)
        self._process.wait()


def start_module(name: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """In a process group of its own, with a pipe for its standard input."""
    return subprocess.Popen(
        # -P: modules come from where the parent found its own, never from the current folder.
        [sys.executable, "-P", "-m", name, *arguments],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        start_new_session=True,
        # Windows's way to keep the terminal's Ctrl-C from it.
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError, psutil.NoSuchProcess):
        if hasattr(os, "killpg"):
            os.killpg(leader, signal.SIGKILL)
        else:
            for process in [*psutil.Process(leader).children(recursive=True), psutil.Process(leader)]:
                with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                    process.kill()


def _take_standard_input() -> int:
    """Moves the parent's pipe to a descriptor of its own, which no spawned child gets.

    On Windows, a child that shares a pipe which a thread is reading hangs as it imports numpy.
    """
    pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe


def _run_cluster() -> None:
    from django_q.cluster import Cluster

    ending, pipe = threading.Event(), _take_standard_input()

    def wait_for_parent() -> None:
        while os.read(pipe, 1):
            pass
        ending.set()

    cluster = Cluster()
    cluster.start()
    # django-q's own handlers would wait for a run to finish, which may take a day.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: sys.exit())
    # Started only now, since a thread must not be alive across the cluster's fork.
    threading.Thread(target=wait_for_parent, daemon=True).start()
    try:
        while cluster.sentinel.is_alive() and not ending.wait(POLL_SECONDS):
            pass
    finally:
        # Setting the event waits for the sentinel, for ever if it has been killed.
        threading.Thread(target=cluster.stop, daemon=True).start()
        cluster.sentinel.join(GRACE_SECONDS)


if __name__ == "__main__":
    try:
        django.setup()
        _run_cluster()
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        _kill_group(os.getpid())
