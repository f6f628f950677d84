import numpy as np
import pytest

from itembank import irt
from itembank.groups import COORDINATORS
from itembank.models import Item, Pool
from itembank.models.calibration import stored_errors
from tests.assembly.runs.helpers import built_pool, codes_of, command
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, address, client_in

pytestmark = pytest.mark.django_db
PLAIN = {"length": 15, "max_overlap": 8, "information": []}


def test_what_a_leak_is_worth_agrees_with_a_simulation():
    pool, rng = built_pool(make_bank(items=200), "pool", 300, **PLAIN, pass_mark=0.5), np.random.default_rng(1)
    items = [item.parameters for item in Item.objects.order_by("pk")]
    at_cut, at_ability = irt.expected_score(items, [0.5, 0], scale=1.7)
    forms = np.array([[int(code[1:]) - 1 for code in form] for form in codes_of(pool)])
    assert pool.summary["leak_candidate"]["theta"] == 0
    assert [leak["forms"] for leak in pool.summary["leaks"]] == [1, 5, 10, 20, 50]
    for leak in pool.summary["leaks"]:
        sat = forms[rng.integers(300, size=1500)]
        known = np.array([np.isin(form, forms[rng.choice(300, leak["forms"], replace=False)]) for form in sat])
        passed = (known | (rng.random(sat.shape) < at_ability[sat])).sum(axis=1) >= np.ceil(at_cut[sat].sum(axis=1))
        assert leak["items_known"] == pytest.approx(known.sum(axis=1).mean(), abs=0.15)
        assert leak["points_gained"] == pytest.approx((known * (1 - at_ability[sat])).sum(axis=1).mean(), abs=0.12)
        assert leak["chance_of_passing"] == pytest.approx(passed.mean(), abs=0.06)


def test_the_figures_follow_the_policy_and_an_older_pool_gains_them():
    pool, client = built_pool(make_bank(), "pool", 4, max_overlap=0), client_in(COORDINATORS, "coordinator")
    assert [leak["items_known"] for leak in pool.summary["leaks"]] == [2, 8, 8, 8, 8]
    assert pool.summary["leaks"][0]["chance_of_passing"] is None
    command("set_scoring", "pool", "--pass-mark=0", "--reason=Set")
    leaks = Pool.objects.get().summary["leaks"]
    assert leaks[-1]["chance_of_passing"] == 1
    del pool.summary["leaks"], pool.summary["leak_candidate"], pool.summary["fairness"]["uncertainty"]
    pool.save(update_fields=["summary"])
    assert "These figures take the parameters as exact" in Page(client, address(pool)).text
    command("verify_pool", "pool")
    assert Pool.objects.get().summary["leaks"] == leaks
    for page in ("change", "report"):
        assert "Chance of passing" in Page(client, address(pool, page)).texts("//*[@id='as-leaks']")[0]


@pytest.mark.parametrize("forms", [4, 300])
def test_the_gap_with_standard_errors_is_the_one_that_simulated_errors_give(forms):
    bank, rng = make_bank(items=200), np.random.default_rng(0)
    bank.items.update(model="1PL", a=None)
    items = list(bank.items.order_by("pk"))
    middles = 15 * irt.expected_score([item.parameters for item in items], [-2, -1, 0, 1, 2], scale=1.7).mean(axis=1)
    bounds = [{"theta": at - 2, "min": middle - 0.1, "max": middle + 0.1} for at, middle in enumerate(middles.tolist())]
    pool = built_pool(bank, "pool", forms, **PLAIN, expected_score=bounds)
    assert pool.summary["fairness"]["uncertainty"] is None
    assert "This takes the parameters as exact" in pool.summary["fairness"]["findings"][0]

    for item in items:
        item.standard_errors = stored_errors(item.parameters, {"b": 0.2})
    Item.objects.bulk_update(items, ["standard_errors"])
    command("verify_pool", "pool")
    fairness = Pool.objects.get().summary["fairness"]
    held, b = np.array([[int(code[1:]) - 1 for code in form] for form in codes_of(pool)]), [item.b for item in items]
    true = irt.sigmoid(1.7 * (fairness["uncertainty"]["theta"] - rng.normal(b, 0.2, (300, 200))))
    gap = np.median(np.ptp(true[:, held].sum(axis=2), axis=1))
    assert fairness["uncertainty"]["score_gap"] == pytest.approx(gap, rel=0.15)
    assert fairness["raw_scores_comparable"]
    assert any("only as far as their parameters are right" in text for text in fairness["warnings"]) == (forms > 4)
