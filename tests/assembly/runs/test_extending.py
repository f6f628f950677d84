from itertools import product

import pytest

from assembly.pools import delete_pool, verify_pool
from assembly.runs import create_run, plans, tighter_limits
from assembly.runs.options import RunError
from itembank.models import Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.withdrawal import retire_items
from tests.assembly.runs.helpers import built_pool, codes_of, executed
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def extended(pool, forms):
    run = executed(create_run(pool=pool, forms=forms, seed=1, threads=1))
    assert run.state == "done", run.error
    pool.refresh_from_db()
    return run


def most_used(pool):
    return pool.items.order_by("-form_count").first().item


def largest_overlap(forms, others):
    return max(len(set(one) & set(other)) for one, other in product(forms, others))


@pytest.mark.database
def test_a_published_pool_is_topped_up_without_its_leaked_item():
    pool = built_pool(make_bank())
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate="c")
    leaked, before = most_used(pool), codes_of(pool)
    withdrawn = retire_items(items=[leaked]).forms
    pool.refresh_from_db()
    left = pool.left_count

    extended(pool, 30)
    after = codes_of(pool)
    assert after[:40] == before and len(after) == 70
    assert not any(leaked.code in form for form in after[40:])
    assert largest_overlap(after[40:], before) <= 4
    assert (pool.status, pool.used_count, pool.withdrawn_count, pool.left_count) == (
        "published",
        1,
        withdrawn,
        left + 30,
    )
    assert [record["forms"] for record in pool.summary["runs"]] == [40, 30]
    assert verify_pool(pool=pool).ok


def test_new_forms_avoid_items_now_inactive_or_delivered_too_often_and_use_frozen_parameters():
    bank = make_bank()
    pool = built_pool(bank, max_deliveries=10)
    bank.items.filter(code__lte="I005").update(exposure_count=11)
    bank.items.filter(code__gte="I056").update(status="review")
    bank.items.update(b=5)
    extended(pool, 40)
    assert all("I005" < code < "I056" for form in codes_of(pool)[40:] for code in form)
    assert pool.needs_recheck and verify_pool(pool=pool).ok


def test_a_pool_whose_anchor_is_retired_says_why_it_cannot_grow():
    bank = make_bank()
    pool = built_pool(bank, rules=[{"name": "anchor", "kind": "include", "where": 'id == "I001"'}])
    retire_items(items=bank.items.filter(code="I001"))
    run = executed(create_run(pool=pool, forms=5))
    assert run.state == "failed" and "anchor" in run.error and "no longer active" in run.error
    assert Pool.objects.get().form_count == 40


def test_the_exposure_cap_holds_over_the_whole_extended_pool():
    pool = built_pool(make_bank(), max_exposure=0.25)
    extended(pool, 20)
    assert pool.form_count == 60 and max(pool.items.values_list("form_count", flat=True)) <= 15


def test_a_pool_that_failed_verification_is_not_extended():
    pool = built_pool(make_bank())
    Pool.objects.update(verification={"ok": False})
    with pytest.raises(RunError, match="failed its last verification"):
        create_run(pool=pool)


@pytest.mark.parametrize("most_rows", [0, 300])
def test_the_overlap_limit_holds_against_earlier_pools_as_they_grow_or_go(monkeypatch, most_rows):
    monkeypatch.setattr(tighter_limits, "MOST_ROWS", most_rows)
    bank = make_bank()
    spring = built_pool(bank, "spring", forms=100)
    bank.items.filter(code="I001").update(status="draft")
    autumn = built_pool(bank, "autumn", forms=10, max_overlap=3, earlier_pools=["spring"])
    assert largest_overlap(codes_of(autumn), codes_of(spring)) <= 3
    assert autumn.summary["earlier_pools"] == [{"name": "spring", "forms": 100}]

    # Spring's blueprint knows nothing of autumn, and allows 4.
    assert 'at most 3 items with those of the pool "autumn"' in extended(spring, 30).log
    assert largest_overlap(codes_of(autumn), codes_of(spring)) <= 3
    assert verify_pool(pool=spring).found.pairs == 130 * 129 // 2 + 30 * 10 and spring.verification["ok"]
    extended(autumn, 10)
    assert largest_overlap(codes_of(autumn)[10:], codes_of(spring)) <= 3
    result = verify_pool(pool=autumn)
    assert result.ok and result.found.pairs == 190 + 10 * 100 + 10 * 130

    delete_pool(pool=spring)
    result = verify_pool(pool=autumn)
    assert result.ok and '"spring" has been deleted' in result.notes[0]


def test_a_pool_that_was_extended_with_no_regard_to_a_later_one_still_extends(monkeypatch):
    bank = make_bank()
    spring = built_pool(bank, "spring", forms=20)
    autumn = built_pool(bank, "autumn", forms=10, max_overlap=3, earlier_pools=["spring"])
    with monkeypatch.context() as patch:
        patch.setattr(plans, "pools_to_avoid", lambda *arguments: [])
        extended(spring, 200)
    assert largest_overlap(codes_of(autumn), codes_of(spring)) > 3
    extended(spring, 50)
    assert largest_overlap(codes_of(autumn), codes_of(spring)[220:]) <= 3 and verify_pool(pool=spring).ok
