"""How kernels are compiled and cached, and the random numbers that they draw."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from assembly.engine.running.control import search_clock

Dice = NDArray[np.uint64]

_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile without the GIL or reference counts, which threads would fight over. So a kernel cannot allocate."""
    if function is None:
        return partial(kernel, **options)
    folder = _cache_folder()
    hosts_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder / _digest(function.__module__)) if folder else ""  # type: ignore[attr-defined]
    try:
        return numba.njit(cache=folder is not None, **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = hosts_folder  # type: ignore[attr-defined]


def helper(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """A part of a kernel. Python cannot call it, which halves the time to compile it."""
    if function is None:
        return partial(helper, **options)
    return register_jitable(no_cpython_wrapper=True, **_OPTIONS, **options)(function)


@cache
def _cache_folder() -> Path | None:
    users_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "itembank")
    places = (os.environ.get("NUMBA_CACHE_DIR"), str(Path(__file__).parent / "__pycache__"), str(users_cache))
    for place in filter(None, places):
        folder = Path(place, "kernels")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


@cache
def _digest(module: str) -> str:
    """numba notices a change to a kernel's own file only, so the folder is named for all that the file imports."""
    imported = {getattr(value, "__module__", None) for value in vars(sys.modules[module]).values()} - {module}
    ours = sorted(name for name in imported if isinstance(name, str) and name.startswith("assembly.engine."))
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    return hashlib.sha256(source + "".join(map(_digest, ours)).encode()).hexdigest()[:16]


class _PauseWhileCompiling(event.Listener):
    """Otherwise a short first run would spend all of its time compiling."""

    lock = threading.Lock()

    def on_start(self, event: event.Event) -> None:
        with self.lock:
            search_clock.pause()

    def on_end(self, event: event.Event) -> None:
        with self.lock:
            search_clock.resume()


event.register("numba:compiler_lock", _PauseWhileCompiling())


def new_dice(rng: np.random.Generator) -> Dice:
    """Each task gets its own, so that results do not depend on how threads are scheduled."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@helper
def uniform(dice: Dice) -> float:
    """A number in [0, 1), by SplitMix64."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@helper(forceinline=True)
def pick(dice: Dice, totals: NDArray[np.float64]) -> int:
    """A place, drawn by the running totals of the chances: a binary search with no branch to mispredict."""
    mark, first, span = uniform(dice) * totals[len(totals) - 1], 0, len(totals)
    while span > 1:
        half = span >> 1
        first += half * (totals[np.uint64(first + half - 1)] <= mark)
        span -= half
    return first
