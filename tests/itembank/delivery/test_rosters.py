import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from itembank.models import Assignment, Form, Item, Pool, PoolItem
from itembank.pools.delivery import choosing
from itembank.pools.delivery.assigning import assign_form, assign_roster
from itembank.pools.delivery.choosing import Sitting
from itembank.pools.delivery.combining import Combiner
from itembank.pools.delivery.refusals import PoolSpent
from itembank.pools.delivery.reserving import reserve_forms
from itembank.pools.delivery.sweeping import mark_unswept
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.delivery.books import assert_books_balance, retire
from tests.itembank.delivery.test_concurrency import published, together
from tests.serving import wait_until

pytestmark = [pytest.mark.django_db, pytest.mark.database]


def roster(pool, *candidates):
    sittings = [Sitting(*each) if isinstance(each, tuple) else Sitting(each) for each in candidates]
    return [line.form for line in assign_roster(pool=pool, sittings=sittings)]


def test_a_roster_answers_with_form_numbers_in_its_own_order_and_is_safe_to_send_again():
    pool = published(make_bank(items=30), 8)
    token, at = with_token(pool, assign_only=True), f"pools/{pool.pk}/assignments/"
    token.post(at, {"candidate": "bo"})
    records = [{"candidate": name} for name in ("Ada", "bo", "ada", " Ada ", "100%s'")]
    first, again = (token.post(f"{at}batch/", {"records": records}) for _ in range(2))
    assert (first.status_code, first.json()["assigned"], first.json()["repeated"]) == (201, 3, 2)
    assert (again.status_code, again.json()["assigned"], again.json()["repeated"]) == (200, 0, 5)
    for answer in (first, again):
        assert [record["form"] for record in answer.json()["records"]] == [2, 1, 3, 2, 4]
    assert token.post(at, {"candidate": "ada"}).json()["form"]["number"] == 3
    assert_books_balance()


@pytest.mark.parametrize(
    ("records", "status", "words"),
    [
        ([{"candidate": f"c{n}"} for n in range(4)], 409, "needs 4 forms"),
        ([{"candidate": "ada"}, {"candidate": ""}], 400, "candidate"),
        ([{"candidate": "ada"}, {"candidate": "bo", "attempt": 0}], 400, "attempt"),
        ([{"candidate": "ada"}] * 10_001, 400, "at most 10000"),
    ],
)
def test_a_roster_is_taken_whole_or_not_at_all(records, status, words):
    pool = published(make_bank(items=30), 3)
    response = with_token(pool).post(f"pools/{pool.pk}/assignments/batch/", {"records": records})
    assert response.status_code == status and words in response.content.decode()
    assert not Assignment.objects.exists()
    assert_books_balance()


def test_a_closed_pool_repeats_a_roster_and_takes_no_new_one():
    pool = published(make_bank(items=30), 3)
    roster(pool, "ada")
    Pool.objects.update(status=Pool.Status.CLOSED)
    send = partial(with_token(pool).post, f"pools/{pool.pk}/assignments/batch/")
    assert send({"records": [{"candidate": "ada"}]}).status_code == 200
    assert send({"records": [{"candidate": "ada"}, {"candidate": "bo"}]}).json()["code"] == "pool_closed"


def test_a_roster_passes_over_reserved_and_withdrawn_forms_even_before_they_are_marked(monkeypatch):
    monkeypatch.setattr(choosing, "EXTRA_FORMS", 0)
    pool = make_pool(
        make_bank(items=12),
        [[0, 1], [2, 3], *([4, n] for n in range(5, 10)), [10, 1], [11, 1], [11, 10]],
        status="published",
    )
    reserve_forms(pool=pool, count=1)
    Item.objects.filter(code="I003").update(status=Item.Status.RETIRED)
    PoolItem.objects.filter(code="I005").update(withdrawn=True, cause=PoolItem.Cause.BLOCKED)
    mark_unswept(pool)
    assert roster(pool, "ada", "bo") == [8, 9]
    retire("I011")
    assert [line.withdrawn for line in assign_roster(pool=pool, sittings=[Sitting("ada"), Sitting("bo")])] == [
        True,
        False,
    ]
    assert_books_balance()


def test_resits_choose_first_and_repeat_least():
    forms = [[0, 1], [0, 2], [3, 4], [3, 5], [1, 4], [6, 7]]
    pool = make_pool(make_bank(items=8), forms, status=Pool.Status.PUBLISHED)
    assert roster(pool, "ada") == [1]
    assert roster(pool, "bo", ("ada", 2), ("ada", 3)) == [2, 3, 6]


def test_a_pool_that_reuses_its_forms_deals_them_evenly_and_never_twice_to_one_candidate():
    pool = published(make_bank(items=30), 3)
    Pool.objects.update(reuse_forms=True)
    assert roster(pool, *"abcdefg") == [1, 2, 3, 1, 2, 3, 1]
    assert sorted(roster(pool, ("a", 2), ("a", 3))) == [2, 3]
    with pytest.raises(PoolSpent):
        roster(pool, "h", ("a", 4))
    assert list(Form.objects.values_list("times_used", flat=True)) == [3, 3, 3]
    assert_books_balance()


@pytest.mark.django_db(transaction=True)
def test_rosters_and_single_requests_that_race_share_no_form():
    pool = published(make_bank(items=30), 60)
    fresh = partial(Pool.objects.get, pk=pool.pk)
    deeds = [lambda n=n: roster(fresh(), *(f"c{k}" for k in range(n, n + 10))) for n in range(0, 50, 5)]
    deeds += [lambda n=n: assign_form(pool=fresh(), candidate=f"c{n}") for n in range(60)]
    random.Random(0).shuffle(deeds)
    together(deeds)
    assert Assignment.objects.count() == Assignment.objects.values("form").distinct().count() == 60
    assert_books_balance()


def test_threads_that_wait_are_answered_together_and_a_failure_is_the_leaders_alone():
    combiner, groups, may_end = Combiner(), [], threading.Event()

    def answer_all(requests):
        groups.append(sorted(requests))
        if len(groups) == 1:
            may_end.wait(60)
            raise PoolSpent("None left.")
        return {request: request.upper() for request in requests if request != "c"}

    with ThreadPoolExecutor(5) as threads:
        first = threads.submit(combiner.ask, "pool", "x", answer_all)
        wait_until(lambda: groups)
        later = [threads.submit(combiner.ask, "pool", request, answer_all) for request in "abbc"]
        wait_until(lambda: len(combiner._queues["pool"]) == 4)
        may_end.set()
    assert isinstance(first.exception(), PoolSpent) and groups == [["x"], ["a", "b", "c"]]
    assert sorted(str(future.result()) for future in later) == ["A", "B", "None", "None"]
    assert not combiner._queues
