from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from assembly.engine import Problem, Rows, Stop, assemble, verify
from assembly.engine.auto import code_start
from assembly.engine.auto.code_start import CodeTuning
from assembly.engine.linear_code.code import random_generator
from assembly.engine.linear_code.curves import curve_generator
from itembank import irt
from tests.assembly.engine.problems import peak_exposure

ITEMS, LENGTH = 1400, 70
# Over GF(3), with two items in each cell: no two of its 9 codewords agree in more than one slot.
GENERATOR = [[1, 0], [0, 1], [1, 1], [1, 2]]
CODE = {"modulus": 3, "generator": GENERATOR, "cells": np.arange(24).reshape(4, 3, 2).tolist()}
SMALL = Problem(4, 1, Rows(np.ones(25)))


@pytest.fixture(autouse=True)
def eager_coding(monkeypatch):
    monkeypatch.setattr(code_start, "CODES", CodeTuning(pilot_work=0, affordable_work=0))


def long_forms(**rules):
    rng = np.random.default_rng(0)
    task, level = np.arange(ITEMS) % 10, rng.random(ITEMS) < 0.3
    weights = [*(task // 2 == np.arange(5)[:, None]), *(task == np.arange(10)[:, None]), level, *rng.random((2, ITEMS))]
    rows = Rows(weights, [14] * 5 + [5] * 10 + [24, 34.8, 34.8], [14] * 5 + [9] * 10 + [26, 35.2, 35.2])
    return Problem(LENGTH, 17, rows, enemies=rng.permutation(ITEMS)[:600].reshape(-1, 3), **rules)


def small_codewords():
    symbols = np.array(list(product(range(3), repeat=2))) @ np.transpose(GENERATOR) % 3
    return 6 * np.arange(4) + 2 * symbols + np.random.default_rng(0).integers(2, size=symbols.shape)


@pytest.mark.parametrize("rules", [{}, {"anchors": [3], "excluded": range(100, 130)}, {"max_exposure": 0.1}])
def test_a_pool_of_long_forms_is_proved_and_passes_a_check_that_knows_no_code(rules):
    problem = long_forms(**rules)
    result = assemble(problem, stop=Stop(forms=8000), seed=1)
    assert len(result.forms) == 8000 and "generator" in result.code
    assert result.verification.ok and result.verification.pairs_proved == result.verification.pairs
    assert verify(problem, result.forms).ok and peak_exposure(problem, result.forms) < 1.1 / result.code["modulus"]


def test_an_extension_draws_on_the_same_code_and_avoids_retired_items():
    problem = long_forms()
    first = assemble(problem, stop=Stop(forms=3000), seed=1)
    retired = int(first.forms[0, 0])
    second = assemble(
        replace(problem, excluded=[retired]), stop=Stop(forms=5000), seed=1, start=first.forms, code=first.code
    )
    assert second.code == first.code and retired not in second.forms[3000:]
    assert verify(problem, second.forms).ok and second.verification.pairs_proved == second.verification.pairs


@pytest.mark.parametrize("seed", range(3))
def test_a_generator_keeps_the_limit_for_every_message(seed):
    generator = random_generator(7, 40, 3, 9, np.random.default_rng(seed), lambda: False)
    messages = np.array(list(product(range(7), repeat=3)))[1:]
    assert (messages @ generator.T % 7 == 0).sum(axis=1).max() <= 9
    assert random_generator(7, 12, 3, 2, np.random.default_rng(seed), lambda: False) is None


@pytest.mark.parametrize("modulus, slots, digits, limit", [(7, 7, 3, 2), (7, 12, 4, 4), (11, 18, 4, 5), (13, 21, 3, 6)])
def test_a_curve_keeps_the_limit_with_more_slots_than_the_field_has_elements(modulus, slots, digits, limit):
    generator = curve_generator(modulus, slots, digits, limit, np.random.default_rng(modulus))
    messages = np.array(list(product(range(modulus), repeat=digits)))[1:]
    assert generator.shape == (slots, digits) and (generator[:digits] == np.eye(digits)).all()
    assert (messages @ generator.T % modulus == 0).sum(axis=1).max() <= limit
    assert curve_generator(modulus, 2 * modulus + 1, digits, limit, np.random.default_rng(0)) is None


def test_tight_bounds_that_leave_reed_solomon_too_few_forms_are_met_by_choosing_within_cells():
    rng = np.random.default_rng(0)
    items = [irt.Parameters("2PL", a=rng.uniform(0.6, 1.6), b=rng.normal()) for _ in range(900)]
    scores = irt.expected_score(items, np.arange(-3, 3.1, 0.5), scale=1.7)
    problem = Problem(30, 6, Rows(scores, 30 * scores.mean(axis=1) - 0.03, 30 * scores.mean(axis=1) + 0.03))
    first, again = (assemble(problem, stop=Stop(12_000, 60), seed=1, threads=2) for _ in range(2))
    assert len(first.forms) == 12_000 and "generator" in first.code and (first.forms == again.forms).all()
    assert first.verification.pairs_proved == first.verification.pairs and verify(problem, first.forms).ok


@pytest.mark.parametrize("rows", [0, 1, 33, 300])
def test_any_number_of_rows_is_kept(rows):
    weights = np.random.default_rng(rows).normal(size=(rows, ITEMS))
    problem = Problem(LENGTH, 17, Rows(weights, -22, np.where(np.arange(rows) % 2, np.inf, 22)))
    result = assemble(problem, stop=Stop(forms=1500), seed=1)
    assert len(result.forms) == 1500 and "generator" in result.code and verify(problem, result.forms).ok


def test_true_codewords_are_proved_whichever_items_of_their_cells_they_take():
    report = verify(SMALL, small_codewords(), code=CODE)
    assert report.ok and report.pairs_proved == 36 and verify(SMALL, small_codewords()).ok


@pytest.mark.parametrize("change", [[0, 0, 0, 0], [0, 0, 1, 1], [0, 0, 0, 2], [0, 0, 0, 5], [0, 0, 0, 24]])
def test_a_repeated_or_false_codeword_is_compared_and_caught(change):
    forms = small_codewords()
    forms = np.vstack([forms, np.minimum(forms[0] ^ change, 24)])
    assert verify(SMALL, forms, code=CODE).breach_count == verify(SMALL, forms).breach_count > 0


@pytest.mark.parametrize(
    "claim",
    [
        {"generator": [[1, 0], [0, 1], [1, 1], [2, 2]]},
        {"generator": [[0, 1], [1, 0], [1, 1], [2, 1]]},
        {"generator": GENERATOR[:3]},
        {"modulus": 4},
        {"modulus": 2},
        {"cells": [[[0, 1], [2, 3], [4, 5]]] * 4},
        {"cells": np.arange(2, 26).reshape(4, 3, 2).tolist()},
        {"cells": []},
        {"cells": "none"},
    ],
)
def test_a_code_that_does_not_keep_the_limit_proves_nothing(claim):
    assert verify(SMALL, small_codewords(), code=CODE | claim).pairs_proved == 0
