from dataclasses import replace

import numpy as np
import pytest

from assembly.engine import Problem, Rows, Stimuli, Stop, StopReason, assemble, presolve, verify
from assembly.engine.cliques import builder
from assembly.engine.programs import exposure
from tests.assembly.engine.problems import after_checks, is_pool, peak_exposure, simulated


def test_exposure_is_even_without_a_cap():
    problem = simulated(max_overlap=5)
    result = assemble(problem, stop=Stop(forms=5000), seed=1)
    assert peak_exposure(problem, result.forms) < 1.5 * exposure.least_peak(problem)
    assert peak_exposure(problem, result.forms[:1000]) < 2.5 * exposure.least_peak(problem)


@pytest.mark.parametrize("checks", [30, 45, 70, 110])
def test_the_cap_holds_wherever_the_run_is_stopped(checks):
    problem = simulated(max_overlap=5, max_exposure=0.045, anchors=[0])
    snapshots = []
    result = assemble(
        problem, stop=after_checks(checks), seed=1, on_progress=lambda at: snapshots.append(at.snapshot())
    )
    assert result.reason is StopReason.REQUESTED
    assert peak_exposure(problem, result.forms) <= 0.045
    assert all(verify(problem, forms).ok for forms in snapshots)


def test_a_cap_below_the_least_possible_is_proved_impossible():
    result = assemble(simulated(max_exposure=0.03), stop=Stop(forms=1000), seed=1)
    assert (len(result.forms), result.reason) == (0, StopReason.MAXIMAL)


@pytest.mark.parametrize("anchors", [[], [120, 121]])
def test_disjoint_forms_use_up_the_whole_bank(anchors):
    rows = simulated(120, 10, width=0.02).rows
    rows = Rows(np.pad(rows.weights, [(0, 0), (0, len(anchors))]), rows.lower, rows.upper)
    problem = Problem(10 + len(anchors), len(anchors), rows, anchors=anchors, enemies=[[5, 6]])
    result = assemble(problem, stop=Stop(forms=100), seed=1)
    assert (len(result.forms), result.reason) == (12, StopReason.MAXIMAL)
    assert is_pool(problem, result.forms)


def test_more_anchors_than_the_overlap_limit_leave_one_form():
    result = assemble(simulated(max_overlap=1, anchors=[0, 1]), stop=Stop(forms=100), seed=1)
    assert (len(result.forms), result.reason) == (1, StopReason.MAXIMAL)


def test_a_rare_form_is_found_on_a_very_small_bank_where_the_anchors_pass_the_overlap_limit():
    weights = np.random.default_rng(3).integers(1, 1000, (3, 44)).astype(float)
    sums = weights[:, :8].sum(axis=1)
    result = assemble(Problem(8, 0, Rows(weights, sums, sums), anchors=[0, 1]), stop=Stop(forms=5), seed=1)
    assert (result.forms.tolist(), result.reason) == ([list(range(8))], StopReason.MAXIMAL)


def test_an_item_that_no_form_can_hold_does_not_raise_the_ceiling():
    problem = Problem(2, 0, Rows([9, 2, 1, 0, 0, 0, 0, 0], 1, 3))
    assert exposure.disjoint_ceiling(problem) == 4
    assert exposure.disjoint_ceiling(presolve.without_impossible_items(problem)) == 3


def test_the_partner_of_an_item_that_no_form_can_hold_is_set_aside_with_it():
    problem = Problem(4, 2, Rows([100, *[1] * 29], 0, 10), bundles=[[0, 1]])
    assert presolve.without_impossible_items(problem).excluded == (0, 1)


def test_a_very_small_bank_gives_a_steiner_system():
    """Fifteen items make 35 triples in which each pair meets once, and adding forms one by one stops short of that."""
    result = assemble(Problem(3, 1, Rows(np.ones(15))), stop=Stop(forms=35), seed=1)
    assert result.reason is StopReason.TARGET


def test_the_integer_program_finds_a_form_that_is_one_in_millions():
    weights = np.random.default_rng(3).integers(1, 30, (4, 40)).astype(float)
    sums = weights[:, :8].sum(axis=1)
    problem = Problem(8, 7, Rows(weights, sums, sums))
    assert is_pool(problem, forms := assemble(problem, stop=Stop(forms=1), seed=1).forms)
    assert len(forms) == 1


def test_the_integer_program_proves_what_fractions_of_items_hide():
    result = assemble(Problem(10, 5, Rows(2 * np.arange(60), 501, 501)), stop=Stop(forms=5), seed=1)
    assert (len(result.forms), result.reason) == (0, StopReason.MAXIMAL)


def test_a_hopeless_target_with_no_time_limit_is_given_up(monkeypatch):
    monkeypatch.setattr(builder, "LEAST_WORK", 10**9)
    result = assemble(simulated(60, 10, 2), stop=Stop(forms=100_000), seed=1)
    assert result.reason in (StopReason.STALLED, StopReason.MAXIMAL)
    assert len(result.forms) > 20
    assert result.verification.ok


@pytest.mark.parametrize("loose", [0, 40])
def test_passages_fill_a_crowded_pool(loose):
    of_item = np.append(np.repeat(np.arange(20), 6), np.full(loose, -1))
    problem = simulated(len(of_item), 12, 5, stimuli=Stimuli(of_item, 3, 5, Rows(np.ones(20), 3, 3)))
    result = assemble(problem, stop=Stop(forms=200), seed=1)
    assert len(result.forms) == 200
    assert is_pool(problem, result.forms)


def test_the_limit_holds_against_an_earlier_pool():
    problem = simulated(100, 10, 3)
    earlier = assemble(problem, stop=Stop(forms=150), seed=1).forms
    later = assemble(replace(problem, earlier=earlier), stop=Stop(forms=150), seed=1).forms
    assert len(later) == 150
    assert is_pool(problem, np.vstack([earlier, later]))


@pytest.mark.parametrize(("length", "limit"), [(1, 0), (2, 1), (60, 25), (200, 110)])
def test_any_length_and_limit(length, limit):
    problem = simulated(400, length, limit, width=0.8)
    result = assemble(problem, stop=Stop(forms=30), seed=1)
    assert len(result.forms) == 30
    assert is_pool(problem, result.forms)
