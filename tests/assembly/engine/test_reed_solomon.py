from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from assembly.engine import Problem, Rows, Stop, StopReason, assemble, verify
from assembly.engine.auto import code_start
from assembly.engine.auto.code_start import CodeTuning
from assembly.engine.codes import design
from assembly.engine.compute.finite_field import field_tables
from assembly.engine.form_rules import lay_out
from assembly.engine.reed_solomon.code import ReedSolomon, shapes
from assembly.engine.reed_solomon.scan import ReedSolomonScanner
from assembly.engine.search.strata import fill_slots, strata_of
from tests.assembly.engine.problems import peak_exposure, simulated


@pytest.fixture(autouse=True)
def eager_coding(monkeypatch):
    """Small pools then take the way that a million forms would."""
    monkeypatch.setattr(code_start, "CODES", CodeTuning(pilot_work=0, affordable_work=0))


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
    monkeypatch.setattr(design, "USUAL", design.USUAL._replace(evenness_work=0))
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


def test_a_code_takes_over_from_a_search_that_is_quick_but_uneven(monkeypatch):
    monkeypatch.setattr(code_start, "CODES", CodeTuning(pilot_work=0, affordable_work=10**18))
    monkeypatch.setattr(code_start, "THOROUGH_FORMS", 5000)
    problem = simulated(max_overlap=4)
    coded = assemble(problem, stop=Stop(forms=6000), seed=1)
    monkeypatch.setattr(code_start, "FAIR_PEAK", 100)
    searched = assemble(problem, stop=Stop(forms=6000), seed=1)
    assert coded.code and coded.verification.ok and searched.code is None
    assert peak_exposure(problem, coded.forms) < peak_exposure(problem, searched.forms)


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


def test_forms_that_leave_out_different_slots_are_proved_unless_they_are_one_codeword():
    problem, forms, code = words_of_a_code()
    shorter = Problem(3, 1, problem.rows)
    thinned = np.array([np.delete(form, row % 4) for row, form in enumerate(forms)])
    assert verify(shorter, thinned, code=code).pairs_proved == 300 and verify(shorter, thinned).ok
    twice = np.vstack([thinned, forms[0, :3]])
    assert verify(shorter, twice, code=code).breach_count == verify(shorter, twice).breach_count == 1


@pytest.mark.parametrize("seed", range(8))
def test_no_damage_to_a_coded_pool_escapes_the_proof(seed):
    rng, problem = np.random.default_rng(seed), simulated(max_overlap=4)
    result = assemble(problem, stop=Stop(forms=1500), seed=seed % 2)
    forms, limits = result.forms.copy(), Problem(problem.length, 4, Rows(np.ones(problem.items)))
    for row, other in rng.integers(len(forms), size=(40, 2)):
        kept = rng.permutation(forms[other])[: rng.integers(3, problem.length + 1)]
        forms[row] = np.append(kept, rng.permutation(np.setdiff1d(forms[row], kept)))[: problem.length]
    assert verify(limits, forms, code=result.code).breach_count == verify(limits, forms).breach_count > 0


@pytest.mark.parametrize(("order", "spare"), [(7, 0), (8, 2), (9, 1), (37, 2)])
def test_a_scan_gives_one_form_for_each_codeword_that_some_swap_makes_valid(order, spare):
    rng, slots = np.random.default_rng(order), 5 + spare
    weights = rng.normal(size=(8, slots * order)) * rng.choice([1, 1, 1, 40], size=slots * order)
    problem = Problem(5, 2, Rows(weights, [-1, 0.5, *[-np.inf] * 6], [1, np.inf, *[3] * 6]))
    code = ReedSolomon(2, np.arange(slots, dtype=np.int32), np.arange(slots * order, dtype=np.int32).reshape(slots, -1))
    (found,) = ReedSolomonScanner(problem, lay_out(problem), code, np.arange(8), 99, rng).scan([range(order)], 1)
    (sums, products), x = field_tables(order), code.points
    a, b, c = np.indices([order] * 3).reshape(3, -1, 1)
    words = code.slots[x, sums[products[sums[products[a, x], b], x], c]]
    choices = [range(5), *([*range(out), new, *range(out + 1, 5)] for new in range(5, slots) for out in range(5))]
    totals = weights.T[words[:, [list(choice) for choice in choices]]].sum(axis=2)
    is_valid = ((problem.rows.lower <= totals) & (totals <= problem.rows.upper)).all(axis=2)
    assert len(found) == is_valid.any(axis=1).sum() > 0 and verify(problem, found).ok


def test_slots_filled_by_category_meet_every_count_of_it():
    skill = np.repeat(np.arange(8), [13, 20, 26, 14, 18, 25, 21, 19])
    problem = Problem(11, 4, Rows(skill == np.arange(8)[:, None], 1, 2))
    strata = strata_of(problem, np.ones(len(skill)))
    slots = skill[fill_slots(strata, np.arange(len(skill)), 11, 13)[: 11 * 13].reshape(11, 13)]
    for category in range(8):
        assert (slots == category).all(axis=1).sum() >= 1 and (slots == category).any(axis=1).sum() <= 2
