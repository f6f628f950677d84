import csv

import numpy as np
import pytest

from itembank.errors import UserError
from itembank.irt import Parameters, information, probabilities
from itembank.scoring import estimate_abilities, estimates, grids
from tests.itembank.scoring import fine_search

METHODS = ["eap", "map", "ml", "wle"]
RIGHT_OR_WRONG = [
    Parameters("4PL", *values)
    for values in [
        (1.2, -1.1, 0.2, 1),
        (0.8, -0.3, 0.15, 1),
        (1.5, 0.2, 0.25, 1),
        (1, 0.9, 0, 1),
        (1.7, 1.6, 0.1, 0.95),
    ]
]
STEPS = [(1.3, (-1.2, 0, 1.1)), (0.9, (-0.5, 0.7)), (1.8, (-0.2, 0.6, 1.9))]
GRM, GPCM = ([Parameters(model, a, steps=steps) for a, steps in STEPS] for model in ("GRM", "GPCM"))
# Computed with catR 3.17 (David Magis and others): EAP and its error, MAP, ML and its error, WLE.
CATR = [
    (RIGHT_OR_WRONG, 1.7, [1, 1, 0, 0, 0], [-0.289, 0.596, -0.207, -0.302, 0.813, -0.233]),
    (RIGHT_OR_WRONG, 1.7, [1, 0, 1, 1, 0], [0.477, 0.594, 0.533, 0.767, 0.712, 0.678]),
    (RIGHT_OR_WRONG, 1.7, [1, 1, 1, 1, 0], [0.911, 0.573, 0.932, 1.307, 0.671, 1.322]),
    (GRM, 1, [1, 0, 1], [-0.232, 0.580, -0.213, -0.311, 0.785, -0.260]),
    (GRM, 1, [3, 1, 2], [0.870, 0.606, 0.883, 1.346, 0.807, 1.306]),
    (GPCM, 1, [1, 0, 1], [-0.357, 0.533, -0.312, -0.428, 0.619, -0.337]),
    (GPCM, 1, [3, 1, 2], [1.037, 0.529, 1.001, 1.402, 0.662, 1.308]),
]


def mixed_items(rng, count, shift=0.0):
    def one():
        a, b = float(2 ** rng.normal(0, 0.8)), rng.normal(shift)
        steps = tuple(b + np.sort(rng.normal(size=rng.integers(1, 4))))
        return rng.choice(
            [
                Parameters("1PL", b=b),
                Parameters("2PL", a, b),
                Parameters("3PL", a, b, 0.2),
                Parameters("4PL", a, b, 0.25, 0.95),
                Parameters("PCM", steps=steps[::-1]),
                Parameters("GPCM", a, steps=steps),
                Parameters("GRM", a, steps=steps),
            ]
        )

    return [one() for _ in range(count)]


def plain_estimate(items, scores, method, mean, sd, thetas):
    """On a very fine grid, with derivatives as differences."""
    chances = [np.maximum(probabilities(item, thetas, scale=1.7), 1e-300) for item in items]
    objective = sum(np.log(each[:, score]) for each, score in zip(chances, scores, strict=True))
    fisher = information(items, thetas, scale=1.7).sum(axis=1)
    if method in ("eap", "map"):
        objective, fisher = objective - 0.5 * ((thetas - mean) / sd) ** 2, fisher + sd**-2
    if method == "eap":
        weights = np.exp(objective - objective.max())
        theta = np.average(thetas, weights=weights)
        return theta, np.average((thetas - theta) ** 2, weights=weights) ** 0.5
    if method == "wle":
        slopes = [np.gradient(each, thetas, axis=0) for each in chances]
        bias = sum((s * np.gradient(s, thetas, axis=0) / p).sum(axis=1) for s, p in zip(slopes, chances, strict=True))
        objective = objective + np.cumsum(bias / (2 * fisher)) * (thetas[1] - thetas[0])
    return thetas[objective.argmax()], fisher[objective.argmax()] ** -0.5


@pytest.mark.parametrize(("items", "scale", "scores", "expected"), CATR)
def test_estimates_match_catr(items, scale, scores, expected):
    eap, map_, ml, wle = (estimate_abilities(items, [scores], scale=scale, method=method) for method in METHODS)
    assert np.ravel([eap.theta, eap.se, map_.theta, ml.theta, ml.se, wle.theta]) == pytest.approx(expected, abs=0.002)


def test_every_official_enem_score_is_reproduced(test_data):
    def rows(name):
        return list(csv.DictReader((test_data / "scoring" / f"enem-2022-{name}.csv").read_text().splitlines()))

    items = {row["id"]: Parameters("3PL", *(float(row[name]) for name in "abc")) for row in rows("items")}
    official = {row["candidate"]: float(row["official"]) for row in rows("official")}
    given = {(row["candidate"], row["item"]): int(row["score"]) for row in rows("responses")}
    found = estimate_abilities([*items.values()], [[given[who, item] for item in items] for who in official], scale=1)
    assert len(official) == 620
    assert found.theta * 129.635 + 500.03 == pytest.approx([*official.values()], abs=0.1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("seed", "count", "shift", "prior"), [(0, 8, 0, (0, 1)), (1, 30, 0, (0.5, 2)), (2, 120, 7, (0, 1))]
)
def test_any_mix_of_models_matches_a_plain_reading(method, seed, count, shift, prior):
    rng = np.random.default_rng(seed)
    items = mixed_items(rng, count, shift)
    abilities = rng.normal(shift, 0.8, 3)
    scores = [
        [rng.multinomial(1, probabilities(item, at, scale=1.7)[0]).argmax() for item in items] for at in abilities
    ]
    found = estimate_abilities(items, scores, scale=1.7, method=method, prior=prior)
    expected = [plain_estimate(items, row, method, *prior, shift + np.linspace(-6, 6, 12001)) for row in scores]
    assert np.transpose([found.theta, found.se]) == pytest.approx(np.array(expected), abs=0.002)


def assert_highest_peaks(items, scale, scores):
    thetas, heights, fisher = fine_search.heights(items, scale, scores, *grids.likelihood_limits(items))
    for method, height in heights.items():
        found = estimate_abilities(items, scores, scale=scale, method=method)
        assert found.theta == pytest.approx(thetas[height.argmax(axis=1)], abs=0.002), method
        there = np.interp(found.theta, thetas, fisher) + (method == "map")
        assert found.se == pytest.approx(np.maximum(there, 1e-6) ** -0.5, rel=0.005), method


# The last of these has a WLE at a place where the weight turns sharply.
@pytest.mark.parametrize("seed", [*range(20), 423])
def test_modes_match_a_fine_search_with_steep_items_and_reversed_steps(seed):
    assert_highest_peaks(*fine_search.awkward_test(seed))


@pytest.mark.parametrize("slope", [2.97, 2.999, 3.001, 3.03])
def test_wle_takes_the_higher_of_two_peaks_that_are_nearly_level(slope):
    """Each item has a peak beside it, and the steeper item's is the higher."""
    items = [Parameters("2PL", 3, -1.33), Parameters("2PL", slope, 1.5)]
    assert_highest_peaks(items, 1.7, [[1, 0]])
    assert (estimate_abilities(items, [[1, 0]], scale=1.7, method="wle").theta[0] > 0) == (slope > 3)


def test_doubtful_peaks_are_the_same_however_few_are_sought_at_once(monkeypatch):
    items = [Parameters("2PL", 3 + number / 1000, (-1) ** number * 1.5 + number / 50) for number in range(12)]
    scores = np.where(np.repeat(np.eye(6), 2, axis=1), [1, 0] * 6, np.nan)[:, ::-1]
    together = estimate_abilities(items, scores, scale=1.7, method="wle")
    monkeypatch.setattr(estimates, "FINE_CELLS_AT_ONCE", 1)
    assert estimate_abilities(items, scores, scale=1.7, method="wle").theta == pytest.approx(together.theta, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_perfect_and_zero_scores_are_finite_flagged_and_beyond_all_others(method):
    items = [Parameters("2PL", a, b) for a, b in [(0.2, 0), (1, -1), (1.5, 0.5), (7, 1), (1, 2)]]
    scores = [[int(bit) for bit in f"{pattern:05b}"] for pattern in range(32)]
    found = estimate_abilities(items, scores, scale=1.7, method=method)
    assert np.isfinite([found.theta, found.se]).all()
    assert found.flag[[0, -1]].tolist() == ["zero", "perfect"]
    assert found.theta[0] == found.theta.min() < found.theta.max() == found.theta[-1]


def test_a_likelihood_that_only_falls_is_held_at_the_limit_and_flagged():
    items = [Parameters("3PL", 1.5, b, 0.25) for b in (-1, -0.5, 0, 0.5, 2)]
    found = estimate_abilities(items, [[0, 0, 0, 0, 1], [1, 1, 0, 1, 0]], scale=1.7, method="ml")
    assert (found.theta[0], found.flag.tolist()) == (-6, ["limit", ""])


@pytest.mark.parametrize("method", METHODS)
def test_items_with_absurd_parameters_still_give_finite_estimates(method):
    items = [Parameters("2PL", 5e4, 0.3), Parameters("2PL", 1e-4, 900), Parameters("GRM", 90, steps=(-400, 2))]
    found = estimate_abilities(items, [[0, 0, 0], [1, 1, 2], [1, 0, 1], [0, 1, 2]], scale=1.7, method=method)
    assert np.isfinite([found.theta, found.se]).all()
    assert found.theta[0] < found.theta[2] < found.theta[1]


@pytest.mark.parametrize("method", METHODS)
def test_an_item_that_was_not_presented_is_left_out(method):
    found = estimate_abilities(RIGHT_OR_WRONG, [[1, None, 1, 0, np.nan], [1, 1, 1, 0, 0]], scale=1.7, method=method)
    alone = estimate_abilities([RIGHT_OR_WRONG[place] for place in (0, 2, 3)], [[1, 1, 0]], scale=1.7, method=method)
    assert (found.raw[0], found.theta[0], found.se[0]) == pytest.approx((2, alone.theta[0], alone.se[0]), abs=1e-3)


@pytest.mark.parametrize(
    ("scores", "options", "message"),
    [
        ([[1, 3, 0]], {}, r"scores\[0, 1\] must be a whole number from 0 to 2"),
        ([[1, 0.5, 0]], {}, "whole number"),
        ([[-1, 0, 0]], {}, "whole number"),
        ([[1, 0]], {}, "each of the 3 items"),
        ([[None] * 3], {}, "holds no score"),
        ([[1, 0, 1]], {"method": "mle"}, "use one of eap"),
        ([[1, 0, 1]], {"prior": (0, 0)}, "standard deviation from"),
        ([[1, 0, 1]], {"prior": (np.nan, 1)}, "a mean from"),
        ([[1, 0, 1]], {"prior": (0, 1000)}, "too wide for these items"),
    ],
)
def test_a_mistake_is_explained(scores, options, message):
    with pytest.raises(UserError, match=message):
        estimate_abilities(GRM, scores, scale=1, **options)
