"""Fills the cache of kernels ahead of the first run: `python -m assembly.engine.precompile [PART ...]`.

Each part works on a tiny problem, since only a call tells numba the types. The process ends when its input closes.
"""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import numba
import numpy as np

from assembly.engine.assembling import search_forms
from assembly.engine.auto.code_start import Coding
from assembly.engine.auto.state import State
from assembly.engine.auto.steps import Listing, Packing
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.codes.design import Designer
from assembly.engine.compute.chunked_sums import Chunks
from assembly.engine.compute.clock import search_clock
from assembly.engine.compute.compiling import cache_folder
from assembly.engine.field_test import FieldTestItems, add_field_test
from assembly.engine.form_rules import valid_forms
from assembly.engine.linear_code.code import MOST_CHOICES, LinearCode
from assembly.engine.problem import Objective, Problem, Rows, no_forms
from assembly.engine.running.control import Control, Stop
from assembly.engine.search.searcher import Searcher
from assembly.engine.verifier import verify
from assembly.engine.walk.rounds import Walk

ITEMS, LENGTH = 28, 4
WEIGHTS = np.random.default_rng(0).random((2, ITEMS))
PROBLEM = Problem(LENGTH, 2, Rows(WEIGHTS, 1.2, 2.8))
FORMS = np.arange(ITEMS, dtype=np.int32).reshape(-1, LENGTH)


def _state(problem: Problem = PROBLEM, forms: int = 0) -> State:
    return State(problem, FORMS[:forms], Control(Stop(forms=30), np.random.default_rng(0)))


def _begun(forms: int = 0) -> tuple[PoolBuilder, Searcher]:
    state = _state(forms=forms)
    return state.builder, state.searcher


def search() -> None:
    builder, searcher = _begun()
    searcher.round(builder.clique, 1)


def repairing() -> None:
    builder, searcher = _begun()
    searcher.is_crowded = True
    searcher.round(builder.clique, 1)


def checks() -> None:
    builder, searcher = _begun()
    builder.add(FORMS)
    builder.clique.fitting(FORMS)
    builder.clique.clashes(FORMS[0])
    verify(PROBLEM, FORMS, threads=1)
    valid_forms(searcher.rules, FORMS)
    Chunks.of(np.ones((ITEMS + 1, 1, 8))).sums(FORMS, 8)


def walk() -> None:
    builder, searcher = _begun(forms=len(FORMS))
    walking = Walk(searcher, np.arange(2, dtype=np.int32), builder.control.rng)
    walking.is_crowded = True
    walking.round(builder.clique, 1, builder.barred)


def few_forms() -> None:
    problem, asked = replace(PROBLEM, objective=Objective("minimax", WEIGHTS, np.full(2, 2.0))), count()
    search_forms(problem, "auto", Stop(4, requested=lambda: not search_clock.is_paused and next(asked) > 5), threads=1)


def reed_solomon() -> None:
    Coding(state := _state()).take_turn()
    verify(PROBLEM, state.builder.best(), threads=1, code=state.control.stored_code)


def linear_code() -> None:
    builder, searcher = _begun()
    cells = np.pad(FORMS.T[..., None], [(0, 0), (0, 0), (0, MOST_CHOICES - 1)], constant_values=-1)
    code = LinearCode(np.ones((LENGTH, 1), dtype=np.int32), np.ascontiguousarray(cells))
    Designer(builder.clique, searcher, builder.control).measure(code)
    verify(PROBLEM, FORMS, threads=1, code=code.as_dict())


def specialists() -> None:
    Packing(_state(replace(PROBLEM, max_overlap=0), forms=2)).take_turn()
    listing = Listing(_state(replace(PROBLEM, max_overlap=1, excluded=range(12, ITEMS))))
    for _ in range(6):
        listing.take_turn()


def field_test() -> None:
    numbers, is_unscored = np.arange(ITEMS + 1, dtype=np.int32), np.arange(ITEMS + 1) == ITEMS
    none, starts = np.full_like(numbers, -1), np.zeros(ITEMS + 2, dtype=np.int32)
    items = FieldTestItems(1, none, none, numbers, starts, numbers[:0], is_unscored, is_unscored)
    add_field_test(items, FORMS, no_forms(LENGTH), np.random.default_rng(0))


# In the order in which runs tend to need them.
PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part
    for part in (search, checks, repairing, few_forms, walk, reed_solomon, linear_code, field_test, specialists)
}


def precompile(names: list[str]) -> None:
    """Does nothing for a part that this version has done, or where there is no folder to keep kernels in."""
    if (folder := cache_folder()) is None:
        return
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    version = hashlib.sha256(source + f"{sys.version} {numba.__version__} {__file__}".encode()).hexdigest()[:16]
    for name in names:
        if not (done := folder / f"{name}-{version}.done").exists():
            PARTS[name]()
            done.touch()


def _end_with_input() -> None:
    with suppress(OSError):
        while os.read(0, 1):
            pass
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_input, daemon=True).start()
    precompile(sys.argv[1:] or list(PARTS))
