import numpy as np
import pytest

from itembank.irt import ParameterError, Parameters, expected_score, information, probabilities

GRID = np.arange(-3, 4)
# From the tests of the R package TestDesign: sums of logarithms over GRID, with D = 1.
REFERENCE = [
    (Parameters("1PL", b=0.5), -15.57702, -9.53851),
    (Parameters("2PL", a=1.5, b=0.5), -15.12525, -13.02588),
    (Parameters("3PL", a=1, b=0.5, c=0.2), -21.50401, -5.173527),
    (Parameters("PCM", steps=(-1, 0, 1)), -7.791232, -0.1421625),
    (Parameters("GPCM", a=1.2, steps=(-0.8, -1, 0.5)), -7.756598, 0.03717596),
    (Parameters("GRM", a=0.9, steps=(-1, 0, 1)), -12.44241, 0.8290602),
]


def test_a_mixed_bank_matches_testdesign():
    items, log_information, log_score = zip(*REFERENCE, strict=True)
    assert np.log(information(items, GRID, scale=1)).sum(0) == pytest.approx(log_information, rel=1e-6)
    assert np.log(expected_score(items, GRID, scale=1)).sum(0) == pytest.approx(log_score, rel=1e-6)


@pytest.mark.parametrize(
    ("item", "theta", "expected"),
    [
        (Parameters("2PL", a=1.239, b=1.465), 1.753, 1.01520882483516),
        (Parameters("3PL", a=1.489, b=-1.163, c=0.118), -1.575, 0.816980470555487),
        (Parameters("GRM", a=0.812, steps=(-1.545, -1.503, 0.536)), -1.822, 0.474452438901097),
    ],
)
def test_information_matches_the_r_package_irt(item, theta, expected):
    assert information([item], theta, scale=1.702).item() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("item", [Parameters("4PL", 1.3, 0.2, 0.15, 0.9), *(row[0] for row in REFERENCE)])
def test_information_is_the_fisher_information_of_the_response_curves(item):
    step = 1e-5
    slope = (probabilities(item, GRID + step, scale=1.7) - probabilities(item, GRID - step, scale=1.7)) / (2 * step)
    fisher = (slope**2 / probabilities(item, GRID, scale=1.7)).sum(1)
    assert information([item], GRID, scale=1.7)[:, 0] == pytest.approx(fisher, rel=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("a", [1e-9, 60, 1e6])
def test_extreme_parameters_give_finite_values(a):
    items = [
        Parameters("2PL", a, 61),
        Parameters("4PL", a, -61, 0.2, 0.9),
        Parameters("GPCM", a, steps=(900, -900)),
        Parameters("GRM", a, steps=(-900, 900)),
    ]
    theta = [-1000, 0, 61, 1000]
    values = information(items, theta, scale=1.7)
    assert np.isfinite(values).all() and (values >= 0).all()
    for item in items:
        assert probabilities(item, theta, scale=1.7).sum(1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"model": "5PL"}, "model"),
        ({"model": "2PL", "a": -1, "b": 0}, "a"),
        ({"model": "2PL", "a": 1}, "b"),
        ({"model": "2PL", "a": 1, "b": float("nan")}, "b"),
        ({"model": "2PL", "a": 1, "b": 0, "c": 0.2}, "c"),
        ({"model": "3PL", "a": 1, "b": 0, "c": 1}, "c"),
        ({"model": "4PL", "a": 1, "b": 0, "c": 0.3, "u": 0.2}, "u"),
        ({"model": "GRM", "a": 1, "steps": (1, 0)}, "steps"),
    ],
)
def test_impossible_parameters_name_their_field(given, field):
    with pytest.raises(ParameterError) as caught:
        Parameters(**given)
    assert caught.value.field == field
