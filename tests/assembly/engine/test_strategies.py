"""Which strategies a run takes, and what it reports of them."""

import re
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from assembly.engine import METHODS, Objective, Problem, Rows, Stop, assemble, relax
from assembly.engine.auto import code_start
from assembly.engine.auto.strategies import STRATEGIES
from assembly.engine.compute import clock
from assembly.engine.problem import no_forms
from assembly.engine.programs.pool_integer import solve_pool
from tests.assembly.engine.problems import after_checks, is_pool, simulated

ROOT = Path(__file__).parents[3]
# By the strategy that should find the last forms: a problem, and the forms to ask for.
CASES = {
    "search": (simulated(), 300),
    "code": (simulated(max_overlap=4), 3000),
    "packing": (simulated(120, 10, 0, width=0.02), 12),
    "clique-search": (Problem(3, 1, Rows(np.ones(15))), 35),
    # Only a linear program can tell that this pool is small.
    "all-at-once": (simulated(60, 6, 3, max_uses=2), 5000),
}


@pytest.fixture(autouse=True)
def code_for_a_few_thousand_forms(monkeypatch):
    monkeypatch.setattr(code_start, "CODES", code_start.CodeTuning(pilot_work=10**6, affordable_work=10**8))


def forms_by_strategy(result):
    return {each["name"]: each["forms"] for each in result.strategies}


def slow_down(monkeypatch, times):
    """Every clock runs so many times as fast, that of HiGHS included."""
    set_option = highspy.Highs.setOptionValue
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: times * time.monotonic()))
    monkeypatch.setattr(clock.search_clock, "_paused", (0.0, None))
    monkeypatch.setattr(
        highspy.Highs,
        "setOptionValue",
        lambda model, name, value: set_option(model, name, value / times if name == "time_limit" else value),
    )


@pytest.mark.parametrize("name", CASES)
def test_a_seed_takes_the_same_strategies_on_a_slow_machine_and_their_figures_add_up(name, monkeypatch):
    problem, forms = CASES[name]
    fast = assemble(problem, stop=Stop(forms), seed=1, threads=2)
    assert forms_by_strategy(fast)[name] > 0
    assert sum(forms_by_strategy(fast).values()) == len(fast.forms)
    assert sum(each["seconds"] for each in fast.strategies) == pytest.approx(fast.seconds)
    slow_down(monkeypatch, 10**9)
    slow = assemble(problem, stop=Stop(forms), seed=1, threads=2)
    assert slow.seconds > 10**5
    assert list(forms_by_strategy(slow).items()) == list(forms_by_strategy(fast).items())
    assert (slow.forms == fast.forms).all()


def test_without_an_objective_the_integer_program_of_a_pool_is_limited_by_counted_work(monkeypatch):
    slow_down(monkeypatch, 10**9)
    easy, hard = simulated(40, 6, 1, width=0.1), simulated(120, 10, 0, width=0.005)
    found = [
        solve_pool(problem, forms, no_forms(problem.length), problem.usable, np.inf, 0.2, lambda: False).forms
        for problem, forms in ((easy, 4), (hard, 12))
    ]
    assert is_pool(easy, found[0]) and found[1] is None


def test_a_linear_program_gives_up_by_counted_work():
    problem = simulated(30, 6, 1)
    assert relax(problem, 1000, work=10**10).is_infeasible
    assert relax(problem, 1000, work=10**4)[:2] == (False, False)


def test_a_code_is_credited_with_the_forms_that_it_replaces():
    problem, forms = CASES["code"]
    assert forms_by_strategy(assemble(problem, stop=Stop(forms), seed=1)) == {"setup": 0, "search": 0, "code": forms}


@pytest.mark.parametrize("method", METHODS)
def test_the_forms_to_start_from_are_credited_to_no_strategy(method):
    problem, parameters = simulated(30, 4, 1), {"c1": 2} if "c1" in vars(METHODS[method].parameters()) else {}
    start = assemble(problem, stop=Stop(2), seed=1).forms
    result = assemble(problem, method, after_checks(60, forms=5), 1, start, parameters=parameters)
    names = {"auto": ["setup", "search"], "hybrid-rbp": ["rndmcp", "rbp"]}.get(method, [method])
    assert list(forms_by_strategy(result))[:2] == names
    assert sum(forms_by_strategy(result).values()) == len(result.forms) - 2 > 0


def test_improving_a_pool_adds_no_forms():
    problem = simulated(max_overlap=0, width=5)
    problem = replace(problem, objective=Objective("maximin", problem.rows.weights, np.zeros(3)))
    first = assemble(problem, stop=after_checks(4, forms=5), seed=1)
    again = assemble(problem, stop=after_checks(4, forms=5), seed=1, start=first.forms)
    assert [forms_by_strategy(result)["all-at-once"] for result in (first, again)] == [5, 0]


def test_the_docs_list_the_strategies_in_the_order_of_the_table():
    documented = re.findall(r"^\| \[`([a-z-]+)`\]", (ROOT / "docs/auto.md").read_text("utf-8"), re.MULTILINE)
    assert documented == [strategy.name for strategy in STRATEGIES]
