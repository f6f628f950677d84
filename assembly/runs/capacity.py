"""Refuses a run that would not fit in memory or on disk, before it starts."""

import shutil
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from assembly.engine import Problem, memory_needed
from assembly.runs.options import RunError
from itembank.conf import setting
from itembank.storage.databases import database

# Left free for the database's journal, and for other programs.
SPARE_BYTES = 64 * 2**20
CGROUP = Path("/sys/fs/cgroup")


def free_memory() -> int:
    """A container may allow less than the machine has."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError, KeyError):
        usage = dict(line.split() for line in (CGROUP / "memory.stat").read_text().splitlines())
        free = min(free, int((CGROUP / "memory.max").read_text()) - int(usage["anon"]))
    return free


def free_database_space() -> int | None:
    """None where it cannot be known: the database is on another machine, and MAX_DATABASE_BYTES is not set."""
    limit = setting("MAX_DATABASE_BYTES")
    space = database().space(with_used=limit is not None)
    rooms = [] if limit is None else [limit - space.used]
    if space.folder is not None and (free := _free_in(space.folder)) is not None:
        rooms.append(free + space.reusable)
    return max(0, min(rooms)) if rooms else None


def _free_in(folder: Path) -> int | None:
    try:
        return max(0, shutil.disk_usage(folder).free - SPARE_BYTES)
    except OSError:
        return None


def check_disk(forms: int | None, length: int) -> int:
    """Returns how many forms to aim for: `forms`, or with None the most that the database has room for."""
    each = database().form_bytes + database().membership_bytes * length
    return _fitting(forms, lambda count: count * each, free_database_space(), "space in the database")


def check_file(forms: int | None, length: int, item_codes: Sequence[str], path: Path) -> int:
    """As `check_disk`, for a `wide` file."""
    each = 8 + length * (1 + sum(len(code.encode()) for code in item_codes) / len(item_codes))
    free = None if path.exists() and not path.is_file() else _free_in(path.resolve().parent)
    return _fitting(forms, lambda count: int(count * each), free, "disk space")


def check_memory(forms: int | None, problem: Problem, held: int) -> int:
    """As `check_disk`, for forms to add to those `held`."""
    return _fitting(forms, lambda count: memory_needed(problem, held + count), free_memory(), "memory")


def _fitting(forms: int | None, needed: Callable[[int], int], free: int | None, resource: str) -> int:
    counts = range(1, (forms or setting("MAX_FORMS")) + 1)
    most = len(counts) if free is None else bisect_right(counts, free, key=needed)
    if free is not None and (forms or 1) > most:
        remedy = f"Ask for at most {most:,} forms, or make more available." if most else "Make more available first."
        raise RunError(
            f"{forms or 1:,} forms would need about {_size(needed(forms or 1))} of {resource}, "
            f"and {_size(free)} is available. {remedy}",
            "forms",
        )
    return forms or most


def _size(count: int) -> str:
    return f"{count / 2**30:,.1f} GB" if count >= 2**30 else f"{count / 2**20:,.1f} MB"
