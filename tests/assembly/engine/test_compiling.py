import importlib
import os
import pkgutil
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import assembly.engine
from assembly.engine import (
    Problem,
    Rows,
    Stop,
    StopReason,
    interrupted_by,
    is_compiling,
    least_peak,
    on_threads,
    precompile,
    search_forms,
    verify,
)
from assembly.engine.compute import interruptions
from assembly.engine.compute.compiler_thread import compile_in_background
from assembly.engine.search.searcher import Searcher
from tests.assembly.engine.problems import simulated

UNCOMPILED = """
from assembly.engine import precompile
from tests.assembly.engine.test_compiling import kernels
for part in precompile.PARTS.values():
    part()
print([name for name, kernel in kernels().items() if not kernel.signatures])
"""


class Cancelled(Exception):
    pass


def kernels():
    names = [found.name for found in pkgutil.walk_packages(assembly.engine.__path__, "assembly.engine.")]
    values = (value for name in names for value in vars(importlib.import_module(name)).values())
    return {f"{one.__module__}.{one.__name__}": one for one in values if isinstance(one, Dispatcher)}


@pytest.mark.process
def test_precompiling_reaches_every_kernel():
    run = subprocess.run([sys.executable, "-c", UNCOMPILED], capture_output=True, text=True, cwd=os.getcwd())
    assert (run.stdout.strip(), run.stderr) == ("[]", "")


def test_a_part_is_precompiled_once_for_each_version(monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(precompile, "cache_folder", lambda: tmp_path)
    monkeypatch.setitem(precompile.PARTS, "search", lambda: calls.append(1))
    for version in ("1", "1", "2"):
        monkeypatch.setattr(precompile.numba, "__version__", version)
        precompile.precompile(["search"])
    assert len(calls) == 2


def test_a_stop_while_compiling_keeps_the_forms_found_and_does_not_wait_for_the_compiler(monkeypatch):
    problem, stopped, may_end, search = simulated(), threading.Event(), threading.Event(), Searcher.round

    def round_that_compiles(self, clique, *arguments):
        if len(clique) > 20:
            compile_in_background(lambda signature: (stopped.set(), may_end.wait(60)), None, ())
        return search(self, clique, *arguments)

    monkeypatch.setattr(Searcher, "round", round_that_compiles)
    found = search_forms(problem, "auto", Stop(forms=1000, requested=stopped.is_set), seed=1)
    was_compiling = is_compiling()
    may_end.set()
    assert was_compiling and found.reason == StopReason.REQUESTED
    assert len(found.forms) > 20 and verify(problem, found.forms).ok


@pytest.mark.parametrize("threads", [1, 2])
def test_work_on_threads_ends_between_jobs(threads):
    done = []

    def check():
        if len(done) >= 5:
            raise Cancelled

    with pytest.raises(Cancelled), interrupted_by(check):
        on_threads(lambda job: (done.append(job), time.sleep(0.001)), range(1000), threads)
    assert 5 <= len(done) <= 5 + threads
    assert on_threads(abs, [-1], threads) == [1]


def test_a_stop_ends_a_linear_program(monkeypatch):
    monkeypatch.setattr(interruptions, "PATIENCE_SECONDS", 0)
    weights = np.random.default_rng(0).random((5, 500))
    found = search_forms(Problem(10, 3, Rows(weights, 6, 7)), "auto", Stop(forms=10, requested=lambda: True))
    assert (len(found.forms), found.reason) == (0, StopReason.REQUESTED)
    with pytest.raises(interruptions.WaitAbandoned), interruptions.waits_abandoned_if(lambda: True):
        least_peak(Problem(10, 3, Rows(weights, 6, 7)))
