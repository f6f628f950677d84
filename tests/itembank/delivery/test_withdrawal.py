import pytest
from django.contrib.auth.models import User

from itembank.errors import UserError
from itembank.models import Bank, Item, Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool, retire_pool
from itembank.pools.delivery.withdrawal import apply_item_changes, mark_recalibrated, retire_items
from itembank.storage import sql
from tests.factories import make_pool
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = pytest.mark.database


def withdrawn(pool):
    return sorted(pool.stored_forms.filter(withdrawn=True).values_list("number", flat=True))


def test_retiring_withdraws_from_every_pool_and_counts_each_candidate_once(pool, monkeypatch):
    monkeypatch.setattr(sql, "BATCH", 1)
    second = make_pool(pool.bank, [[0, 1, 2], [3, 4, 5]], name="second", status=Pool.Status.PUBLISHED)
    make_pool(pool.bank, [[3, 4, 5]], name="untouched")
    for one, candidate in [(pool, "ada"), (pool, "safe"), (pool, "bo"), (second, "ada")]:
        assign_form(pool=one, candidate=candidate)
    assert str(retire("I001", "I007")) == (
        "3 forms were withdrawn. 2 candidates are affected. Extend these pools to add new forms: pool, second."
    )
    assert (withdrawn(pool), withdrawn(second)) == ([1, 3], [1])
    assert_books_balance()


def test_a_form_is_withdrawn_once_but_its_candidates_are_told_of_each_leak(pool):
    assign_form(pool=pool, candidate="ada")
    retire("I001")
    impact = retire("I002")
    assert (impact.forms, impact.candidates) == (1, 1)
    assert str(retire("I002")) == str(retire("I009")) == "No form was withdrawn, and no candidate is affected."
    assert_books_balance()


def test_retiring_goes_into_the_history_and_outdates_open_pages(pool):
    user = User.objects.create_user("rita")
    retire_items(items=Item.objects.filter(code="I001"), user=user)
    item = Item.objects.get(code="I001")
    assert (item.version, item.history.latest().status, item.history.latest().history_user) == (2, "retired", user)


def test_recalibrating_marks_only_pools_with_the_item_in_a_form(pool):
    make_pool(pool.bank, [[3, 4, 5]], name="other")
    mark_recalibrated(item_ids=Item.objects.filter(code="I001").values_list("pk", flat=True))
    assert dict(Pool.objects.values_list("name", "needs_recheck")) == {"pool": True, "other": False}


def test_new_forms_are_checked_against_items_withdrawn_during_their_run(pool):
    Pool.objects.update(form_count=2, left_count=2)
    retire("I001")
    Pool.objects.update(form_count=5, left_count=4)
    assert apply_item_changes(pool=pool, earlier_forms=2) == 1
    assert (withdrawn(pool), pool.left_count, pool.needs_recheck) == ([1, 3], 3, False)
    assert_books_balance()


@pytest.mark.parametrize(("model", "change"), [(Item, {"b": 3}), (Bank, {"scale": 1})])
def test_recalibrating_during_a_run_marks_its_pool(pool, model, change):
    model.objects.update(**change)
    apply_item_changes(pool=pool)
    assert pool.needs_recheck


def test_a_pool_is_published_retired_and_published_again(pool):
    retire_pool(pool=pool)
    assert Pool.objects.get().status == "retired"
    Item.objects.filter(code="I001").update(status=Item.Status.RETIRED)
    publish_pool(pool=pool)
    published_at = pool.published_at
    publish_pool(pool=pool)
    assert Pool.objects.values_list("status", "published_at").get() == ("published", published_at)
    assert withdrawn(pool) == [1, 3]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"status": "building"}, "Being built"),
        ({"status": "deleting"}, "Being deleted"),
        ({"status": "ready", "verification": {"ok": False}}, "failed its last verification"),
        ({"status": "ready", "withdrawn_count": 5}, "Every form"),
    ],
)
def test_an_unfit_pool_is_not_published(pool, change, message):
    Pool.objects.update(**change)
    with pytest.raises(UserError, match=message):
        publish_pool(pool=pool)
    assert Pool.objects.get().status == change["status"]
