"""Each figure against a calculation that shares no code with it, or against a simulation of what it means."""

import numpy as np
import pytest

from itembank import irt
from itembank.pools.delivery.passing import forecast
from itembank.pools.delivery.scoring import Scorer
from itembank.pools.policy import Policy
from itembank.results.statistics import statistics_of
from itembank.scoring import estimate_abilities, reliability
from itembank.scoring.estimates import Responses
from itembank.scoring.grids import Prior
from itembank.scoring.raw_scores import ExpectedScores, score_moments
from tests.assembly.runs.helpers import command
from tests.itembank.results.conftest import results

ITEMS = [irt.Parameters("3PL", 0.7 + n % 4 / 4, n / 8 - 1.5, 0.15) for n in range(22)]
ITEMS += [irt.Parameters("GPCM", 0.8, steps=(0.5, -0.5, 1)), irt.Parameters("GRM", 1.1, steps=(-1, 0.6))]


def sit(thetas, rng):
    columns = [
        irt.probabilities(item, thetas, scale=1.7).cumsum(axis=1) < rng.random((len(thetas), 1)) for item in ITEMS
    ]
    return np.transpose([column.sum(axis=1) for column in columns])


def entries(scores):
    return Responses(*np.indices(scores.shape).reshape(2, -1), scores.ravel())


def cronbach(scores):
    return scores.shape[1] / (scores.shape[1] - 1) * (1 - scores.var(axis=0).sum() / scores.sum(axis=1).var())


@pytest.mark.parametrize("decide", ["raw", "ability"])
def test_the_forecast_is_what_happens_when_candidates_sit_twice(decide):
    rng, mark = np.random.default_rng(2), 0.3
    thetas = rng.normal(0.5, 0.8, 30_000)
    one, other = sit(thetas, rng), sit(thetas, rng)
    cut = np.ceil(irt.expected_score(ITEMS, mark, scale=1.7).sum())
    first, second = (
        scores.sum(axis=1) >= cut if decide == "raw" else estimate_abilities(ITEMS, scores, scale=1.7).theta >= mark
        for scores in (one, other)
    )
    scorer = Scorer("", range(1, 25), ITEMS, 1.7, Policy(decide, mark))
    found = forecast(scorer, mark, np.arange(24)[None], Prior(0.5, 0.8))
    observed = [first.mean(), (first == second).mean(), (first == (thetas >= mark)).mean()]
    assert [found["pass_rate"], found["consistency"], found["accuracy"]] == pytest.approx(observed, abs=0.012)
    assert found["reliability"] == pytest.approx(np.corrcoef(one.sum(axis=1), other.sum(axis=1))[0, 1], abs=0.01)


def test_alpha_the_distribution_and_the_errors_are_recovered():
    rng = np.random.default_rng(3)
    scores = sit(rng.normal(0.7, 0.55, 6000), rng)
    assert reliability.alpha(entries(scores)) == pytest.approx(cronbach(scores))
    found = reliability.fitted_normal(ITEMS, entries(scores), 1.7, Prior())
    assert (found.mean, found.sd) == pytest.approx((0.7, 0.55), abs=0.03)
    at_one = sit(np.ones(40_000), rng).sum(axis=1)
    means, variances = score_moments(ITEMS, np.ones(1), 1.7)
    assert (means.sum(), variances.sum() ** 0.5) == pytest.approx((at_one.mean(), at_one.std()), abs=0.03)
    held = np.tile(np.arange(24), (40_000, 1))
    own = reliability.simulated_scores(ITEMS, held, np.zeros((40_000, 1), int), np.ones(1), 1.7, rng)
    assert own.mean(axis=0) == pytest.approx(means[:, 0], abs=0.02)


def test_the_classical_figures_match_a_simulation_and_the_reliability():
    rng = np.random.default_rng(4)
    true = rng.normal(20, 5 * 0.8**0.5, 400_000)
    first, second = true + rng.normal(0, 5 * 0.2**0.5, (2, len(true))) >= 22.5
    observed = (first.mean(), (first == second).mean(), (first == (true >= 22.5)).mean())
    assert reliability.normal_classification(20, 5, 0.8, 23) == pytest.approx(observed, abs=0.003)
    raw = rng.binomial(30, rng.beta(6, 4, 5000))
    sems = reliability.binomial_sem(raw, 30, raw.mean(), raw.var(), 0.75)
    assert (sems**2).mean() == pytest.approx(raw.var() * 0.25)


def test_a_raw_scores_ability_is_where_the_form_expects_it():
    raw = np.arange(28)
    thetas = ExpectedScores(ITEMS, 1.7).abilities(np.repeat(raw, 24), np.tile(np.arange(24), 28), raw)
    assert irt.expected_score(ITEMS, thetas[4:-1], scale=1.7).sum(axis=1) == pytest.approx(raw[4:-1], abs=0.003)
    assert (thetas[0], thetas[3], thetas[-1]) == (-6, -6, 6)


@pytest.mark.database
def test_a_pools_statistics_and_subscores_are_those_of_its_results(sitting, load):
    load("candidate,form,item_1\nlate,1,1\naway,2,\n")
    rows = [row for row in results("--by=topic").values() if row["passed"]]
    raw, found = np.array([int(row["raw"]) for row in rows]), statistics_of(sitting.pool)
    assert [found[name] for name in ("attempts", "final", "unexplained", "absent")] == [402, 400, 1, 1]
    assert (found["mean"], found["sd"]) == pytest.approx((raw.mean(), raw.std(ddof=1)))
    assert found["passed"] == sum(row["passed"] == "yes" for row in rows) == 400 - found["failed"]
    assert (found["quality"]["ability_mean"], found["quality"]["ability_sd"]) == pytest.approx((0.3, 1), abs=0.15)
    forecast = sitting.pool.summary["fairness"]["pass_mark"]["forecast"]
    for name in ("reliability", "consistency", "accuracy"):
        assert found["quality"][name] == pytest.approx(forecast[name], abs=0.05)
    for row in rows:
        algebra = [one for code, one in sitting.people[row["candidate"]][1].items() if int(code[1:]) % 3 == 1]
        assert (int(row["raw:algebra"]), int(row["max:algebra"])) == (algebra.count("A"), len(algebra))
    command("set_scoring", "pool", "--decide=ability", "--reason=x")
    found = statistics_of(sitting.pool)
    assert sum(count for ability, count in found["abilities"] if ability >= 0.4) == found["passed"] > 0
