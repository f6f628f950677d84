"""How kernels are compiled and cached."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

from assembly.engine.compute.compiler_thread import compile_in_background

# Keyword arguments for numba, whose type stubs know only some of them.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile without the GIL or reference counts, which threads would fight over. So a kernel cannot allocate."""
    if function is None:
        return partial(kernel, **options)
    root = cache_folder()
    folder = root / source_digest(function.__module__) if root else None
    hosts_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder or "")  # type: ignore[attr-defined]
    try:
        compiled = numba.njit(cache=folder is not None, **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = hosts_folder  # type: ignore[attr-defined]
    # With NUMBA_DISABLE_JIT, it is the plain function.
    if hasattr(compiled, "compile"):
        lock = folder / f"{function.__name__}.lock" if folder else None
        compiled.compile = partial(compile_in_background, compiled.compile, lock)
    return compiled


def helper(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """A function that only kernels call. Having no wrapper for Python halves the time to compile it."""
    if function is None:
        return partial(helper, **options)
    return register_jitable(no_cpython_wrapper=True, **_OPTIONS, **options)(function)


@cache
def cache_folder() -> Path | None:
    users_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "itembank")
    places = (os.environ.get("NUMBA_CACHE_DIR"), str(Path(__file__).parents[1] / "__pycache__"), str(users_cache))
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
def source_digest(module: str) -> str:
    """numba notices a change to a kernel's own file only, so the folder is named for all that the file imports.

    A bare number does not say where it came from. So a kernel's constants must be in its own file, or in one from
    which that also imports a class or a function.
    """
    imported = {getattr(value, "__module__", None) for value in vars(sys.modules[module]).values()} - {module}
    ours = sorted(name for name in imported if isinstance(name, str) and name.startswith("assembly.engine."))
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    return hashlib.sha256(source + "".join(map(source_digest, ours)).encode()).hexdigest()[:16]
