"""Real threads, each on its own connection."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.db import connection, transaction

from itembank.importing import saving
from itembank.models import Assignment, Form, Item, PendingExposure, Pool
from itembank.pools.delivery import assigning
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.usage import Use, report_usage
from tests.assembly.runs.helpers import command
from tests.callers import Api, as_user, secret_for, with_token
from tests.factories import make_bank, make_pool
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.database]
THREADS = 8
LIMIT_WAITS = {"postgresql": "SET lock_timeout = '20s'", "mysql": "SET innodb_lock_wait_timeout = 20"}
SET_ISOLATION = {
    "postgresql": "SET default_transaction_isolation = '{}'",
    "mysql": "SET SESSION TRANSACTION ISOLATION LEVEL {}",
}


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
    publish_pool(pool=pool)
    arrived = threading.Event()
    # PostgreSQL lets it begin and wait for the pool; SQLite makes it wait from the start.
    if connection.vendor == "postgresql":
        lock = assigning._lock_and_read
        monkeypatch.setattr(assigning, "_lock_and_read", lambda pool: (arrived.set(), lock(pool)))
    else:
        arrived.set()
    with ThreadPoolExecutor(1) as thread, transaction.atomic():
        assert retire("I002").candidates == 0
        asking = thread.submit(on_own_connection, partial(assign_form, pool=pool, candidate="ada"))
        assert arrived.wait(60)
    assert asking.result().assignment.form.number == 2
    assert Item.objects.get(code="I001").exposure_count == 0
    assert_books_balance()


@pytest.mark.only_on("postgresql", "mysql")
def test_a_sitting_goes_on_inside_an_import_that_holds_the_bank_and_all_its_items(monkeypatch, tmp_path):
    pool = published(make_bank(items=30), 12)
    publish_pool(pool=pool)
    token, staff, at = with_token(pool), as_user(is_superuser=True), f"pools/{pool.pk}"
    item = Item.objects.get(code="I007").pk

    def sitting():
        # A wait would be for ever, since the import is waiting for this.
        connection.cursor().execute(LIMIT_WAITS[connection.vendor])
        return [
            token.post(f"{at}/assignments/", {"candidate": "ada"}).status_code,
            token.post(f"{at}/assignments/", {"candidate": "ada", "attempt": 2}).status_code,
            token.post(f"{at}/usage/", {"records": [{"candidate": "bo", "form": 12}]}).status_code,
            token.post(f"{at}/reservations/", {"forms": 1}).status_code,
            staff.post(f"{at}/items/{item}/block/").status_code,
            staff.post(f"{at}/assignments/void/", {"candidate": "bo", "reason": "A slip."}).status_code,
            staff.post(f"{at}/close/").status_code,
            staff.post(f"{at}/publish/").status_code,
            PendingExposure.objects.exists(),
        ]

    answers, save_enemies = [], saving._save_enemies
    monkeypatch.setattr(
        saving, "_save_enemies", lambda *args: (answers.extend(*together([sitting])), save_enemies(*args))
    )
    (file := tmp_path / "items.csv").write_text("id,stem\n" + "".join(f"I{n:03},Changed.\n" for n in range(1, 41)))
    command("import_bank", file, "--bank", "bank", "--on-conflict", "update")
    assert answers == [201, 201, 200, 201, 200, 200, 200, 200, True]
    assert_books_balance()


@pytest.mark.only_on("postgresql", "mysql")
@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_delivery_works_at_a_hosts_stricter_isolation_level(level):
    bank = make_bank(items=30)
    pools = [published(bank, 60, name) for name in ("one", "two")]
    headers, staff = {"Authorization": f"Bearer {secret_for(*pools)}"}, as_user(is_superuser=True).defaults

    def ask(pool, path, body, by_staff=False):
        connection.cursor().execute(SET_ISOLATION[connection.vendor].format(level))
        client = Api(**staff) if by_staff else Api(headers=headers)
        return client.post(f"pools/{pool.pk}/{path}/", body).status_code

    deeds = [
        partial(ask, pools[n % 2], "assignments", {"candidate": f"c{n // 3}", "attempt": n + 1}) for n in range(40)
    ]
    deeds += [partial(ask, pool, "usage", {"records": [{"candidate": "p", "form": 60}]}) for pool in pools]
    deeds += [partial(ask, pool, "reservations", {"forms": 2}) for pool in pools]
    deeds += [partial(ask, pool, f"items/{bank.items.first().pk}/block", "", True) for pool in pools]
    random.Random(0).shuffle(deeds)
    assert set(together(deeds)) == {200, 201}
    assert not Form.objects.filter(times_used__gt=1, number__lt=60).exists()
    assert_books_balance()
