from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from assembly.engine import Problem, Rows, Stop, StopReason, assemble, run_part, verify
from assembly.engine.auto import reed_solomon_start
from assembly.engine.auto.tuning import ReedSolomonTuning
from assembly.engine.compute.finite_field import field_tables
from assembly.engine.reed_solomon import codewords
from assembly.engine.reed_solomon.code import shapes
from assembly.engine.reed_solomon.tuning import SourceTuning
from tests.assembly.engine.problems import peak_exposure, simulated


@pytest.fixture(autouse=True)
def eager_coding(monkeypatch):
    """Small pools then take the way that a million forms would."""
    monkeypatch.setattr(reed_solomon_start, "REED_SOLOMON", ReedSolomonTuning(pilot_work=0, affordable_work=0))


def words_of_a_code():
    """The 25 lines over GF(5), on four slots: no two share more than one item."""
    forms = np.array(
        [[5 * x + (slope * x + level) % 5 for x in range(4)] for slope, level in product(range(5), repeat=2)]
    )
    code = {"degree": 1, "points": [0, 1, 2, 3], "slots": np.arange(20).reshape(4, 5).tolist()}
    return Problem(4, 1, Rows(np.ones(20))), forms, code


@pytest.mark.parametrize("order", [2, 4, 9, 27, 29, 32, 49])
def test_fields_have_no_zero_divisors_and_distribute(order):
    sums, products = field_tables(order)
    assert (np.sort(products[1:], axis=1) == np.arange(order)).all()
    for a, b, c in np.random.default_rng(0).integers(order, size=(200, 3)):
        assert products[a, sums[b, c]] == sums[products[a, b], products[a, c]]


def test_slots_that_share_a_point_lower_the_degree():
    degrees = {shape.order: shape.degree for shape in shapes(Problem(45, 9, Rows(np.ones(3000))))}
    assert (degrees[13], degrees[29]) == (2, 4)


@pytest.mark.parametrize(
    "rules",
    [{}, {"anchors": [3]}, {"enemies": [[1, 2, 3], [7, 50]], "excluded": range(100, 130)}, {"max_exposure": 0.06}],
)
def test_a_coded_pool_passes_a_check_that_knows_no_code(rules):
    problem = simulated(max_overlap=4, **rules)
    result = assemble(problem, stop=Stop(forms=5000), seed=1)
    assert (len(result.forms), result.reason) == (5000, StopReason.TARGET)
    assert result.verification.pairs_proved == result.verification.pairs
    assert verify(problem, result.forms).ok


def test_spare_words_are_spent_on_even_exposure(monkeypatch):
    problem = simulated(max_overlap=4, width=0.04)
    thinned = assemble(problem, stop=Stop(forms=5000), seed=1).forms
    monkeypatch.setattr(codewords, "SOURCE", SourceTuning(evenness_work=0))
    unthinned = assemble(problem, stop=Stop(forms=5000), seed=1).forms
    assert peak_exposure(problem, thinned) < 0.9 * peak_exposure(problem, unthinned)


def test_an_extension_draws_on_the_same_code_and_avoids_retired_items():
    problem = simulated(max_overlap=4)
    first = assemble(problem, stop=Stop(forms=3000), seed=1)
    retired = int(first.forms[0, 0])
    stricter = replace(problem, excluded=[retired])
    second = assemble(stricter, stop=Stop(forms=6000), seed=1, start=first.forms, code=first.code)
    assert (second.forms[:3000] == first.forms).all()
    assert retired not in second.forms[3000:]
    assert second.verification.pairs_proved == 6000 * 5999 // 2
    assert verify(problem, second.forms).ok


def test_ranges_of_the_code_can_be_walked_elsewhere(monkeypatch):
    monkeypatch.setattr(codewords, "SOURCE", SourceTuning(job_forms=500))
    problem, calls = simulated(max_overlap=4), []

    def share(common, jobs):
        calls.append(len(jobs))
        return [run_part(common, job) for job in jobs]

    here, elsewhere = (assemble(problem, stop=Stop(forms=9000), seed=1, threads=2, share=way) for way in (None, share))
    assert calls
    assert (here.forms == elsewhere.forms).all()


def test_true_words_are_proved():
    problem, forms, code = words_of_a_code()
    report = verify(problem, forms, code=code)
    assert report.ok
    assert report.pairs_proved == 300


@pytest.mark.parametrize("intruder", [[0, 5, 10, 15], [0, 5, 10, 16], [0, 1, 5, 6]])
def test_a_repeated_or_false_word_is_compared_and_caught(intruder):
    problem, forms, code = words_of_a_code()
    forms = np.vstack([forms, intruder])
    assert verify(problem, forms, code=code).breach_count == verify(problem, forms).breach_count > 0


@pytest.mark.parametrize(
    "claim",
    [{"degree": 3}, {"points": [0, 0, 1, 1]}, {"slots": [[0, 1, 2, 3, 4]] * 4}, {"slots": "none"}, {"degree": -1}],
)
def test_a_code_that_does_not_keep_the_limit_proves_nothing(claim):
    problem, forms, code = words_of_a_code()
    report = verify(problem, np.vstack([forms, [0, 5, 10, 16]]), code=code | claim)
    assert report.pairs_proved == 0
    assert not report.ok
