from itertools import product

import numpy as np
import pytest

from itembank.irt import Parameters, expected_score, probabilities
from itembank.scoring.tables import Converter, chances_of_reaching
from tests.itembank.scoring.test_estimates import mixed_items

THETAS = np.arange(-9, 9, 0.01)


def by_every_pattern(items, thetas):
    """The chance of each raw score, as (scores, abilities)."""
    chances = [probabilities(item, thetas, scale=1.7) for item in items]
    total = np.zeros((sum(item.max_score for item in items) + 1, len(thetas)))
    for pattern in product(*(range(item.max_score + 1) for item in items)):
        total[sum(pattern)] += np.prod([each[:, score] for each, score in zip(chances, pattern, strict=True)], axis=0)
    return total


def converter(items, forms):
    return Converter(items, np.bincount(np.ravel(forms), minlength=len(items)) / len(forms), len(forms[0]), 1.7)


@pytest.mark.parametrize("seed", range(3))
def test_tables_match_a_sum_over_every_response_pattern(seed):
    rng = np.random.default_rng(seed)
    items = mixed_items(rng, 20)
    forms = np.array([rng.choice(20, 5, replace=False) for _ in range(4)])
    for form, table in zip(forms, converter(items, forms).tables(forms), strict=True):
        held = [items[item] for item in form]
        weights = by_every_pattern(held, THETAS) * np.exp(-(THETAS**2) / 2)
        mean, square = (weights @ THETAS**power / weights.sum(axis=1) for power in (1, 2))
        assert table.theta == pytest.approx(mean, abs=2e-4)
        assert table.se == pytest.approx(np.sqrt(square - mean**2), abs=2e-4)
        assert table.raw_mark(0.3) == np.flatnonzero(mean >= 0.3)[0]
        assert (table.raw_mark(-50), table.raw_mark(50)) == (0, len(mean))
        assert chances_of_reaching(items, form[None], 3, 0.3, 1.7)[0] == pytest.approx(
            by_every_pattern(held, [0.3])[3:].sum()
        )


def test_the_only_form_of_a_pool_is_its_mean_form():
    items, forms = mixed_items(np.random.default_rng(5), 12), np.arange(2, 12)[None]
    (table,) = converter(items, forms).tables(forms)
    assert table.equated == pytest.approx(np.arange(len(table.theta)))


def test_an_equated_score_is_what_the_same_ability_expects_on_the_mean_form():
    items = [Parameters("3PL", 1.2, b, 0.2) for b in np.linspace(-2, 2, 20)]
    forms = np.arange(20).reshape(2, 10)
    easy, hard = converter(items, forms).tables(forms)
    curves = expected_score(items, THETAS, scale=1.7)
    for table, own in ((easy, curves[:, :10]), (hard, curves[:, 10:])):
        assert table.equated[3:10] == pytest.approx(np.interp(range(3, 10), own.sum(1), curves.sum(1) / 2), abs=0.005)
        assert table.equated[[0, 1, 10]] == pytest.approx([0, 1, 10], abs=0.005)
    assert (hard.equated[3:10] > easy.equated[3:10] + 1).all()


def test_a_long_form_of_hard_items_has_a_rising_table():
    items = [Parameters("2PL", 2, b) for b in np.linspace(3, 7, 300)]
    forms = np.arange(300)[None]
    (table,) = converter(items, forms).tables(forms)
    assert (np.diff(table.theta) > 0).all()
    assert table.theta[-1] > 7
