"""What holds for the entry point, whatever the method."""

import re
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

from assembly.engine import (
    METHODS,
    EngineError,
    Problem,
    Rows,
    Stimuli,
    Stop,
    StopReason,
    assemble,
    baselines,
    search_forms,
)
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.programs import integer
from assembly.engine.programs.integer import FormProgram
from assembly.engine.running.methods import Method, MethodParameters
from tests.assembly.engine.problems import after_checks, is_pool, peak_exposure, simulated

ROOT = Path(__file__).parents[3]
PARAMETERS = {"rndmcp": {"c1": 500}, "hybrid-rbp": {"c1": 3}}


def small_run(method, seed, **options):
    return assemble(simulated(30, 4, 1), method, Stop(forms=5), seed, parameters=PARAMETERS.get(method), **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_the_same_pool_again(method):
    first, again = small_run(method, 7), small_run(method, 7)
    assert (len(first.forms), first.reason) == (5, StopReason.TARGET)
    assert (first.forms == again.forms).all()


def test_threads_give_the_same_crowded_pool_again():
    first, again = (assemble(simulated(100, 10, 3), stop=Stop(forms=900), seed=7, threads=3) for _ in range(2))
    assert (first.forms == again.forms).all()


def test_the_default_seed_is_random_and_recorded():
    first, other = small_run("auto", None), small_run("auto", None)
    assert first.seed != other.seed
    assert (small_run("auto", first.seed).forms == first.forms).all()


@pytest.mark.parametrize("method", METHODS)
def test_the_forms_to_start_from_stay_first(method):
    start = small_run("auto", 1).forms[:2]
    result = small_run(method, 2, start=start)
    assert (result.forms[:2] == start).all()
    assert len(result.forms) > 2
    assert is_pool(simulated(30, 4, 1), result.forms)


@pytest.mark.parametrize("method", ["rbp", "hybrid-rbp"])
def test_the_papers_methods_keep_the_cap(method):
    problem = simulated(40, 4, 2, max_exposure=0.15)
    result = assemble(problem, method, Stop(forms=27), 1, parameters={"c1": 200} if method != "rbp" else {})
    assert len(result.forms) == 27
    assert peak_exposure(problem, result.forms) <= 0.15


@pytest.mark.parametrize("parameters, whole_programs", [({}, 0), ({"gap": 0.01}, 8)])
def test_rbp_solves_the_whole_program_only_when_asked_or_when_a_part_has_no_form(
    monkeypatch, parameters, whole_programs
):
    solve, gaps = FormProgram.solve, []
    monkeypatch.setattr(FormProgram, "solve", lambda *arguments: gaps.append(arguments[3]) or solve(*arguments))
    problem = simulated(max_overlap=4, anchors=[7], excluded=range(100, 130), enemies=[[1, 2, 3]])
    result = assemble(problem, "rbp", Stop(forms=8), 1, parameters=parameters, threads=2)
    assert len(result.forms) == 8 and result.verification.ok and gaps == [0.01] * whole_programs


def test_forms_that_rbp_finds_at_once_are_compared_with_each_other_and_follow_the_seed():
    problem = simulated(max_overlap=2)
    first, again = (assemble(problem, "rbp", Stop(forms=120), 1, threads=4) for _ in range(2))
    assert len(first.forms) == 120 and first.verification.ok and (first.forms == again.forms).all()


def test_rbp_deletes_a_share_of_add_count_after_each_add_step(monkeypatch):
    steps, remove = [], PoolBuilder.remove_random
    monkeypatch.setattr(
        PoolBuilder, "remove_random", lambda self, count: (steps.append((len(self.clique), count)), remove(self, count))
    )
    assemble(simulated(40, 4, 2), "rbp", Stop(forms=20), 1, parameters={"add_count": 10, "alpha": 0.3})
    assert steps == [(10, 3), (17, 3)]


def test_lazy_overlap_rows_keep_the_limit(monkeypatch):
    monkeypatch.setattr(integer, "EAGER_ROWS", 0)
    problem = simulated(24, 4, 1, width=0.4)
    assert is_pool(problem, forms := assemble(problem, "rbp", Stop(forms=18), 1).forms)
    assert len(forms) == 18


def test_a_form_that_only_the_solvers_tolerance_lets_through_is_refused():
    result = assemble(Problem(2, 1, Rows([1, 1, 1 - 5e-8], 2, 3)), "rbp", Stop(forms=3), 1, parameters={"alpha": 0})
    assert result.forms.tolist() == [[0, 1]]


def test_a_stop_interrupts_a_hard_integer_program():
    weights = np.random.default_rng(0).integers(100, size=(8, 70))
    half = weights.sum(axis=1) // 2
    result = assemble(Problem(35, 5, Rows(weights, half, half)), "rbp", after_checks(50), 1)
    assert (len(result.forms), result.reason) == (0, StopReason.REQUESTED)


@pytest.mark.parametrize(
    ("method", "rules", "options", "words"),
    [
        ("best", {}, {}, 'no method "best"'),
        ("rbp", {}, {"parameters": {"beta": 1}}, 'no parameter "beta"'),
        ("rbp", {}, {"parameters": {"alpha": "2"}}, "alpha must be a number from 0 to 1"),
        ("exmcp", {}, {}, "exhaust memory. Use auto"),
        ("rndmcp", {}, {"parameters": {"c1": 10**8}}, "Lower c1, or use auto"),
        ("ga", {"max_exposure": 0.5}, {}, "cannot keep an exposure cap"),
        ("ba", {"stimuli": Stimuli(np.zeros(300), 1, 10, Rows([1]))}, {}, "cannot honour rules on stimuli"),
        ("auto", {"max_exposure": 0.05}, {}, "Ask for at least 20 forms"),
        ("auto", {}, {"start": [[1, 2]]}, "10 to a row"),
        ("auto", {}, {"threads": 0}, "at least 1"),
    ],
)
def test_refusals_come_first_and_say_what_to_do(method, rules, options, words):
    with pytest.raises(EngineError, match=words):
        assemble(simulated(**rules), method, Stop(forms=10), **options)


@pytest.mark.process
def test_the_example_in_the_docs_runs_without_django():
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/engine.md").read_text(), re.DOTALL)[1]
    assert len([line for line in example.splitlines() if line]) <= 10
    program = f"{example}\nimport sys\nassert 'django' not in sys.modules"
    run = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.strip() == "(10000, 25) target reached True", run.stderr
    assert run.returncode == 0


def test_the_method_in_the_docs_builds_a_pool(monkeypatch, tmp_path):
    source = re.search(r"   ```python\n(.*?)```", (ROOT / "docs/engine.md").read_text(), re.DOTALL)[1]
    (tmp_path / "sampling.py").write_text(textwrap.dedent(source))
    monkeypatch.setattr(baselines, "__path__", [*baselines.__path__, str(tmp_path)])
    monkeypatch.setitem(METHODS, "sampling", Method("Random selections.", MethodParameters, "baselines.sampling"))
    problem = simulated(60, 5, 2, width=0.4, anchors=[0], bundles=[[1, 2]], excluded=[2], max_exposure=0.2)
    assert is_pool(problem, forms := assemble(problem, "sampling", Stop(forms=20), 1).forms)
    assert len(forms) == 20
    assert peak_exposure(problem, forms) <= 0.2


@pytest.mark.parametrize("method", METHODS)
def test_a_problem_may_have_no_rows(method):
    problem = Problem(3, 0, Rows(np.zeros((0, 12))))
    assert is_pool(problem, forms := assemble(problem, method, Stop(forms=4), 1).forms)
    assert len(forms) == 4


def test_search_forms_gives_the_same_pool_unverified_and_reports_verifying_last():
    reports = []
    found = search_forms(simulated(30, 4, 1), "auto", Stop(forms=5), 7, on_progress=reports.append)
    assert (found.forms == small_run("auto", 7).forms).all()
    assert (reports[-1].phase, reports[-1].forms) == ("verifying", 5)
    assert not hasattr(found, "verification")
