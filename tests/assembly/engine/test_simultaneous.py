"""Objectives, ranges of length, uses and shared stimuli, against brute force."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from assembly.engine import (
    METHODS,
    EngineError,
    Likeness,
    Objective,
    Problem,
    Rows,
    Stimuli,
    Stop,
    StopReason,
    assemble,
    verify,
)
from assembly.engine.simultaneous.balancing import Balancer
from assembly.engine.simultaneous.goal import Goal
from assembly.engine.simultaneous.layout import units_of
from tests.assembly.engine.problems import after_checks, fit, is_valid, simulated, very_small


def with_pool_limits(seed):
    problem, rng = very_small(seed), np.random.default_rng([seed, 1])
    limits = {}
    if rng.random() < 0.5:
        limits["min_length"] = int(rng.integers(1, problem.length))
    if rng.random() < 0.4:
        limits["max_uses"] = int(rng.integers(1, 3))
    if problem.stimuli and rng.random() < 0.7:
        limits["max_shared_stimuli"] = int(rng.integers(2))
    rows = Rows(problem.rows.weights, problem.rows.lower - [1, 0], problem.rows.upper + 1)
    return replace(problem, rows=rows, max_overlap=problem.max_overlap + int(rng.integers(2)), **limits), rng


def unpadded(forms):
    return [tuple(item for item in form if item >= 0) for form in np.asarray(forms).tolist()]


def is_form(problem, form):
    alone = replace(problem, length=max(1, len(form)), min_length=None, earlier=np.empty((0, 1)))
    in_range = problem.shortest <= len(form) <= problem.length
    return in_range and is_valid(alone, form) and all(fit(problem, form, old) for old in problem.earlier.tolist())


def go_together(problem, forms):
    def stimuli(form):
        return {problem.stimuli.of_item[item] for item in form} - {-1}

    uses, limit = Counter(item for form in forms for item in form), problem.max_shared_stimuli
    most = len(forms) if problem.max_uses is None else problem.max_uses
    return all(
        problem.min_uses[item] <= uses[item] <= most for item in range(problem.items) if item not in problem.anchors
    ) and all(
        set(one) != set(other)
        and fit(problem, one, other)
        and (limit is None or len(stimuli(one) & stimuli(other)) <= limit)
        for one, other in combinations(forms, 2)
    )


def pools_of(problem, size):
    lengths = range(problem.shortest, problem.length + 1)
    forms = [form for n in lengths for form in combinations(range(problem.items), n) if is_form(problem, form)]
    return (pool for pool in combinations(forms, size) if go_together(problem, pool))


def value_of(objective, forms):
    sums = np.array([objective.weights[:, list(form)].sum(axis=1) for form in forms])
    return sums.min() if objective.kind == "maximin" else np.abs(sums - objective.targets).max()


@pytest.mark.parametrize("kind", ["maximin", "minimax"])
def test_finds_the_best_pool_and_proves_it(kind):
    outcomes = Counter()
    for seed in range(60):
        problem, rng = with_pool_limits(seed)
        weights, size = rng.random((2, problem.items)).round(1 if seed % 2 else 6), int(rng.integers(1, 4))
        objective = Objective(kind, weights, rng.uniform(0.5, 2, 2) if kind == "minimax" else np.zeros(2))
        problem = replace(problem, objective=objective, min_uses=int(size == 3 and rng.random() < 0.6))
        values = [value_of(objective, pool) for pool in pools_of(problem, size)]
        result = assemble(problem, stop=Stop(forms=size), seed=seed, threads=2)
        outcomes[result.reason] += 1
        if not values:
            assert (len(result.forms), result.reason) == (0, StopReason.MAXIMAL), seed
            continue
        forms, best = unpadded(result.forms), max(values) if kind == "maximin" else min(values)
        assert all(is_form(problem, form) for form in forms) and go_together(problem, forms), seed
        assert (len(forms), result.reason, result.verification.ok) == (size, StopReason.BEST, True), seed
        assert [value_of(objective, forms), result.attained.value, result.attained.bound] == pytest.approx(
            [best] * 3, abs=1e-5
        ), seed
    assert outcomes[StopReason.BEST] >= 25 and outcomes[StopReason.MAXIMAL] >= 5


def test_without_an_objective_it_finds_as_many_forms_as_exist():
    sizes = Counter()
    for seed in range(30):
        problem, _ = with_pool_limits(seed)
        largest = next((size for size in (3, 2, 1) if any(pools_of(problem, size))), 0)
        result = assemble(problem, stop=Stop(forms=3), seed=seed, threads=2)
        forms = unpadded(result.forms)
        assert len(forms) == largest and result.verification.ok, seed
        assert all(is_form(problem, form) for form in forms) and go_together(problem, forms), seed
        sizes[largest] += 1
    assert len(sizes) == 4


def test_the_verifier_agrees_with_brute_force_on_any_table_of_forms():
    verdicts = Counter()
    for seed in range(150):
        problem, rng = with_pool_limits(seed)
        problem = replace(problem, min_uses=int(rng.random() < 0.1))
        lengths = range(1, problem.length + 1)
        every = [form for n in lengths for form in combinations(range(problem.items), n)]
        choice = [form for form in every if is_form(problem, form) or rng.random() < 0.02] or every
        for _ in range(4):
            forms = [choice[at] for at in rng.integers(len(choice), size=rng.integers(1, 4))]
            table = [[*form, *[-1] * (problem.length - len(form))] for form in forms]
            is_pool = all(is_form(problem, form) for form in forms) and go_together(problem, forms)
            assert verify(problem, table).ok == is_pool, (seed, forms)
            verdicts[is_pool] += 1
    assert min(verdicts.values()) > 100


def test_a_gap_inside_a_form_is_a_breach():
    problem = Problem(3, 0, Rows(np.zeros((0, 5))), min_length=1)
    assert verify(problem, [[0, 1, -1]]).ok
    assert [verify(problem, [form]).breaches[0].kind for form in ([0, -1, 1], [-1, -1, -1])] == ["item", "length"]


@pytest.mark.parametrize("cut_rounds", [1, 30])
def test_a_run_that_is_stopped_gives_its_best_pool_and_a_true_bound(cut_rounds, monkeypatch):
    monkeypatch.setattr("assembly.engine.programs.pool.MOST_CUT_ROUNDS", cut_rounds)
    problem = simulated(max_overlap=1, width=5)
    objective = Objective("maximin", problem.rows.weights, np.zeros(3))
    result = assemble(replace(problem, objective=objective), stop=after_checks(8, forms=40), seed=1, threads=2)
    plain = assemble(problem, stop=Stop(forms=40), seed=1).forms
    assert (len(result.forms), result.reason, result.verification.ok) == (40, StopReason.REQUESTED, True)
    assert result.attained.value == pytest.approx(value_of(objective, result.forms))
    assert 1.3 * value_of(objective, plain) < result.attained.value < result.attained.bound
    assert result.attained.gap == pytest.approx(result.attained.bound - result.attained.value)


def test_forms_are_kept_alike_before_the_objective_counts():
    problem = simulated(max_overlap=0, width=5)
    time = np.random.default_rng(0).uniform(20, 90, (1, problem.items))
    likeness = Likeness(time, np.zeros(1), np.zeros(1))
    objective = Objective("maximin", problem.rows.weights[1:2], np.zeros(1), likeness, largest_gap=2)
    result = assemble(replace(problem, objective=objective), stop=after_checks(20, forms=5), seed=1, threads=2)
    assert np.ptp(time[0][result.forms].sum(axis=1)) <= 2
    assert result.attained.value > 0.97 * result.attained.bound


def passages():
    return Stimuli(np.arange(600) // 3, 1, 3, Rows(np.ones(200), 4, 6))


@pytest.mark.parametrize(
    "limits", [{"min_length": 8}, {"max_uses": 30}, {"max_shared_stimuli": 2, "stimuli": passages()}], ids=min
)
def test_a_large_pool_keeps_the_same_limits(limits):
    problem = simulated(items=600, max_overlap=7, width=0.3, **limits)
    result = assemble(problem, stop=Stop(forms=1200), seed=0, threads=2)
    assert len(result.forms) == 1200 and result.verification.ok
    assert go_together(problem, unpadded(result.forms)[:300])
    more = assemble(problem, stop=Stop(forms=1250), seed=0, start=result.forms, threads=2)
    assert (more.forms[:1200] == result.forms).all() and len(more.forms) == 1250 and more.verification.ok


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"auto"}))
def test_other_methods_say_what_they_cannot_do(method):
    objective = Objective("maximin", np.ones((1, 300)), np.zeros(1))
    for limits, words in [({"objective": objective}, "take an objective"), ({"max_uses": 2}, "uses")]:
        with pytest.raises(EngineError, match=f"{method} cannot .*{words}. Use auto"):
            assemble(simulated(**limits), method, Stop(forms=2))


@pytest.mark.parametrize("seed", range(3))
def test_balancing_evens_out_two_forms_more_than_any_one_swap_and_keeps_their_counts(seed):
    rng = np.random.default_rng(seed)
    times, is_even = rng.uniform(1, 2, 40), np.arange(40) % 2 == 0
    objective = Objective("minimax", times[None], np.array([times.sum() / 2]))
    problem = Problem(20, 0, Rows(is_even[None] * 1.0, np.array([10.0]), np.array([10.0])), objective=objective)
    balancer = Balancer(problem, units_of(problem), Goal(problem))
    forms = np.arange(40, dtype=np.int32).reshape(2, 20)
    lead = times[forms[0]].sum() - times.sum() / 2
    after_one_swap = np.abs(lead + times[20:, None] - times[:20]).min()
    for _ in range(3):
        balancer.balance(*forms, times[forms].sum(axis=1)[:, None], rng)
    assert abs(times[forms[0]].sum() - times.sum() / 2) < min(after_one_swap / 100, 1e-7)
    assert sorted(forms.ravel()) == list(range(40)) and is_even[forms].sum(axis=1).tolist() == [10, 10]
