import pytest
from hypothesis import strategies as st

from itembank.errors import UserError
from itembank.models import Assignment, Item, Membership, Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import retire_pool, set_reuse
from itembank.pools.delivery.refusals import NotPublished, PoolSpent, UsageConflict
from itembank.pools.delivery.usage import Receipt, Use, report_usage
from itembank.pools.forms import DamagedPool
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = pytest.mark.database


def number(pool, candidate, attempt=1):
    return assign_form(pool=pool, candidate=candidate, attempt=attempt).assignment.form.number


def test_each_sitting_gets_a_new_form_and_asking_again_counts_nothing(pool):
    assert [number(pool, "ada"), number(pool, "Ada"), number(pool, "ada", 2)] == [1, 2, 3]
    again = assign_form(pool=pool, candidate="ada")
    codes = dict(Item.objects.values_list("pk", "code"))
    assert ([codes[pk] for pk in again.item_ids], again.is_new) == (["I003", "I001", "I002"], False)
    assert Item.objects.get(code="I001").exposure_count == 2
    assert_books_balance()


def test_a_spent_pool_refuses_newcomers_and_still_answers_the_rest(pool):
    for candidate in "abcde":
        number(pool, candidate)
    with pytest.raises(PoolSpent, match="no unused form left"):
        number(pool, "f")
    assert number(pool, "c") == 3
    assert_books_balance()


def test_reuse_takes_the_least_used_form_that_is_new_to_the_candidate(pool):
    set_reuse(pool=Pool.objects.get(), reuse_forms=True)
    report_usage(pool=pool, uses=[Use("x", 1), Use("y", 1)])
    assert [number(pool, candidate) for candidate in "abcd"] == [2, 3, 4, 5]
    assert [number(pool, "a", attempt) for attempt in (2, 3, 4, 5)] == [3, 4, 5, 1]
    with pytest.raises(PoolSpent, match="has had it"):
        number(pool, "a", 6)
    assert_books_balance()


def test_withdrawn_forms_go_to_nobody_new(pool):
    assert number(pool, "ada") == 1
    retire("I001")
    assert [number(pool, candidate) for candidate in ("ada", "b", "c")] == [1, 2, 4]
    assert_books_balance()


def test_an_item_retired_by_a_plain_write_is_never_delivered(pool):
    Item.objects.filter(code="I001").update(status=Item.Status.RETIRED)
    assert [number(pool, candidate) for candidate in "ab"] == [2, 4]
    assert_books_balance()


def test_forms_of_an_extension_go_out_only_once_it_is_whole(pool):
    Pool.objects.update(form_count=1, left_count=1)
    pool.refresh_from_db()
    number(pool, "a")
    with pytest.raises(PoolSpent):
        number(pool, "b")
    with pytest.raises(UserError, match="has no form 2"):
        report_usage(pool=pool, uses=[Use("b", 2)])
    Pool.objects.update(form_count=5, left_count=4)
    assert number(pool, "b") == 2


def test_a_pool_retired_meanwhile_assigns_nothing(pool):
    retire_pool(pool=Pool.objects.get())
    with pytest.raises(NotPublished):
        number(pool, "ada")
    assert not Assignment.objects.exists()
    assert_books_balance()


def test_a_damaged_form_is_never_handed_out(pool):
    rows = Membership.objects.filter(form__number=1)
    rows.filter(position=1).update(item=Item.objects.get(code="I001"))
    with pytest.raises(DamagedPool, match="an item twice"):
        number(pool, "ada")
    rows.filter(position=1).delete()
    with pytest.raises(DamagedPool, match="holds 2 items, not 3"):
        number(pool, "ada")
    assert_books_balance()


def test_a_usage_report_counts_once_however_often_it_is_sent(pool):
    retire("I007")
    uses = [Use("a", 1), Use("b", 1), Use("a", 3, attempt=2), Use("a", 1)]
    assert report_usage(pool=pool, uses=uses) == Receipt(3, 1, withdrawn_forms=[3], shared_forms=[1])
    assert report_usage(pool=pool, uses=uses) == Receipt(0, 4, withdrawn_forms=[3], shared_forms=[1])
    assert [number(pool, candidate) for candidate in "bc"] == [1, 2]
    assert report_usage(pool=pool, uses=[Use("c", 2)]).recorded == 0
    assert_books_balance()


@pytest.mark.parametrize("contradiction", [Use("ada", 4), Use("new", 4)])
def test_a_report_that_contradicts_itself_or_the_record_is_refused_whole(pool, contradiction):
    number(pool, "ada")
    with pytest.raises(UsageConflict, match="and form 4 on attempt 1"):
        report_usage(pool=pool, uses=[Use("new", 2), contradiction])
    assert Assignment.objects.count() == 1
    assert_books_balance()


def test_late_reports_are_taken_but_none_before_publishing(pool):
    Pool.objects.update(status=Pool.Status.READY)
    with pytest.raises(NotPublished):
        report_usage(pool=pool, uses=[Use("a", 1)])
    retire_pool(pool=pool)
    assert report_usage(pool=pool, uses=[Use("a", 1)]).recorded == 1


CANDIDATES = st.sampled_from("abcdefg")
