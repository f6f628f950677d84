"""Every method against brute force, on very small banks with every kind of rule."""

import pytest

from assembly.engine import METHODS, Stop, StopReason, assemble
from tests.assembly.engine.problems import after_checks, fit, is_pool, largest_pool, valid_forms, very_small

PARAMETERS = {"rndmcp": {"c1": 200}, "hybrid-rbp": {"c1": 200}, "rbp": {"add_count": 20}, "ba": {"flights": 2}}


def test_the_problems_include_impossible_ones_and_roomy_ones():
    sizes = [largest_pool(very_small(seed)) for seed in range(120)]
    assert sizes.count(0) >= 2
    assert sum(size >= 5 for size in sizes) >= 5


@pytest.mark.parametrize("method", ["auto", "exmcp"])
def test_finds_the_largest_pool_and_proves_it(method):
    for seed in range(120):
        problem = very_small(seed)
        result = assemble(problem, method, Stop(forms=1000), seed, threads=2)
        assert is_pool(problem, result.forms), seed
        assert (len(result.forms), result.reason) == (largest_pool(problem), StopReason.MAXIMAL), seed
        assert result.verification.ok


@pytest.mark.parametrize("method", METHODS)
def test_gives_only_valid_pools_and_true_proofs(method):
    found = 0
    for seed in range(25):
        problem = very_small(seed, stimuli=METHODS[method].honours_stimuli)
        result = assemble(problem, method, after_checks(30), seed, parameters=PARAMETERS.get(method))
        forms = result.forms.tolist()
        assert is_pool(problem, forms), seed
        if result.reason is StopReason.MAXIMAL:
            assert not [form for form in valid_forms(problem) if all(fit(problem, form, held) for held in forms)], seed
        found += bool(forms)
    assert found >= 12


def test_rbp_without_delete_steps_stops_when_no_form_fits():
    for seed in range(15):
        problem = very_small(seed)
        result = assemble(problem, "rbp", Stop(forms=1000), seed, parameters={"alpha": 0})
        assert result.reason is StopReason.MAXIMAL
        assert not [form for form in valid_forms(problem) if all(fit(problem, form, held) for held in result.forms)]


def test_rndmcp_finds_the_largest_pool_when_it_can_draw_every_form():
    for seed in range(25):
        problem = very_small(seed)
        if size := largest_pool(problem):
            assert assemble(problem, "rndmcp", after_checks(300, forms=size), seed).reason is StopReason.TARGET, seed
