"""Names for processes and clusters, and which of them are alive."""

import os
import socket
from datetime import timedelta
from pathlib import Path
from typing import Any

import psutil
from django.db.models import QuerySet
from django.db.models.functions import Now

from assembly.engine import every_core
from assembly.models.work import Worker
from itembank.conf import setting


def this_process() -> str:
    return f"{_machine()} {os.getpid()}"


def this_cluster() -> str:
    """The workers of a cluster are children of one process."""
    return f"{_machine()} {os.getppid()}"


def is_gone(process: str) -> bool:
    """True only for a process of this machine that has ended. Of any other, only its heartbeat can tell."""
    machine, _, pid = process.rpartition(" ")
    if machine != _machine():
        return False
    try:
        if os.name == "posix":
            # Signal 0 only asks, and is not misled where other users' processes are hidden.
            os.kill(int(pid), 0)
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except (PermissionError, psutil.AccessDenied):
        return False
    except (ProcessLookupError, psutil.NoSuchProcess):
        return True


def _machine() -> str:
    """Cloned machines and containers may share a host name, and still number their processes apart."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()[:8]
        return f"{socket.gethostname()}/{boot}/{os.stat('/proc/self/ns/pid').st_ino}"
    except OSError:
        return socket.gethostname()


def default_threads() -> int:
    return setting("THREADS") or every_core()


def seconds_ago(seconds: float) -> Any:
    return Now() - timedelta(seconds=seconds)


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(heartbeat_at__gte=seconds_ago(setting("DEAD_AFTER_SECONDS")))


def worker_alive() -> bool:
    """Whether any worker, busy or not, has been heard from lately."""
    return not all(map(is_gone, live_workers().values_list("process", flat=True)))
