"""Real threads, each on its own connection."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.db import connection, transaction

from itembank.delivery import assigning
from itembank.delivery.assigning import assign_form
from itembank.delivery.usage import Use, report_usage
from itembank.models import Assignment, Form, Item, Pool
from tests.callers import Api, secret_for
from tests.factories import make_bank, make_pool
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.database]
THREADS = 8


def published(bank, forms, name="pool"):
    draw = random.Random(name)
    return make_pool(bank, [draw.sample(range(30), 5) for _ in range(forms)], name, Pool.Status.PUBLISHED)


def on_own_connection(deed):
    try:
        return deed()
    finally:
        connection.close()


def together(deeds):
    with ThreadPoolExecutor(THREADS) as threads:
        return list(threads.map(on_own_connection, deeds))


def test_racing_requests_never_share_a_form_or_count_twice():
    pool = published(make_bank(items=30), 12)
    headers = {"Authorization": f"Bearer {secret_for(pool)}"}

    def ask(candidate):
        response = Api(headers=headers).post(f"pools/{pool.pk}/assignments/", {"candidate": f"c{candidate}"})
        return response.status_code, response.json().get("form", {}).get("number")

    answers = together(partial(ask, request // 3) for request in range(48))
    by_candidate = sorted(sorted(answers[start : start + 3]) for start in range(0, 48, 3))
    served = [[(200, number), (200, number), (201, number)] for number in range(1, 13)]
    assert by_candidate == served + [[(409, None)] * 3] * 4
    assert_books_balance()


def test_assigning_reporting_and_retiring_at_once_keep_the_books():
    bank = make_bank(items=30)
    online = [published(bank, 60, name) for name in ("one", "two")]
    offline = published(bank, 10, "paper")
    uses = [Use(f"p{place}", place % 10 + 1) for place in range(25)]
    deeds = [partial(assign_form, pool=online[place % 2], candidate=f"c{place}") for place in range(30)]
    deeds += [partial(report_usage, pool=offline, uses=uses[::step]) for step in (1, -1, 2, 1)]
    deeds += [partial(retire, "I030", "I002"), partial(retire, "I002", "I017")]
    random.Random(0).shuffle(deeds)
    together(deeds)
    assert Assignment.objects.count() == 55
    assert not Form.objects.filter(pool__in=online, times_used__gt=1).exists()
    assert_books_balance()


def test_an_assignment_that_meets_a_retirement_takes_another_form(monkeypatch):
    pool = make_pool(make_bank(items=4), [[0, 1], [2, 3]], status=Pool.Status.PUBLISHED)
    arrived = threading.Event()
    # PostgreSQL lets it choose form 1 and wait for the item; SQLite makes it wait from the start.
    if connection.vendor == "postgresql":
        take = assigning._take
        monkeypatch.setattr(assigning, "_take", lambda *arguments: (arrived.set(), take(*arguments)))
    else:
        arrived.set()
    with ThreadPoolExecutor(1) as thread, transaction.atomic():
        assert retire("I002").candidates == 0
        asking = thread.submit(on_own_connection, partial(assign_form, pool=pool, candidate="ada"))
        assert arrived.wait(60)
    assert asking.result().assignment.form.number == 2
    assert Item.objects.get(code="I001").exposure_count == 0
    assert_books_balance()
