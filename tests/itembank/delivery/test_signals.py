"""Forms 1 and 3 hold I001, form 2 holds I004, forms 2 and 4 hold I005, and forms 4 and 5 hold I008."""

from functools import partial

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from itembank import signals
from itembank.linking import sync_bank
from itembank.models import Assignment, Bank, Item, Pool
from itembank.pools.delivery import sweeping
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.runs.helpers import command
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import ITEMS, Page, address
from tests.itembank.delivery.books import assert_books_balance, retire
from tests.itembank.delivery.test_concurrency import published, together
from tests.itembank.test_linking import link  # noqa: F401

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.database]
NAMES = {getattr(signals, name): name for name in ("pool_published", "form_assigned", "forms_withdrawn")}


@pytest.fixture
def connect():
    """Connects a receiver to the three signals, for one test."""
    receivers = []

    def connect(receiver):
        receivers.append(receiver)
        for signal in NAMES:
            signal.connect(receiver, sender=Pool)

    yield connect
    for signal in NAMES:
        for receiver in receivers:
            signal.disconnect(receiver, sender=Pool)


@pytest.fixture
def heard(connect):
    """Gives the signals sent since the last call. A receiver that raises comes before the one that listens."""
    events = []

    def fail(**arguments):
        raise RuntimeError("A mistake in the host.")

    def listen(signal, sender, pool, **arguments):
        events.append((NAMES[signal], pool.name, arguments) if connection.get_autocommit() else "before the commit")

    def heard():
        return [events.pop(0) for _ in range(len(events))]

    connect(fail)
    connect(listen)
    return heard


def assigned(candidate, form_number, attempt=1, offline=False):
    arguments = {"candidate": candidate, "attempt": attempt, "form_number": form_number, "offline": offline}
    return "form_assigned", "pool", arguments


def withdrawn(*numbers, pool="pool"):
    return "forms_withdrawn", pool, {"form_numbers": list(numbers)}


def test_each_opening_of_a_pool_is_sent_once(pool, staff, coordinator, heard):
    Pool.objects.update(status=Pool.Status.READY)
    with transaction.atomic():
        publish_pool(pool=pool)
        transaction.set_rollback(True)
    assert heard() == []
    for _ in range(2):
        command("publish_pool", "pool")
    assert heard() == [("pool_published", "pool", {"reopened": False})]
    for client, path in ((staff, f"pools/{pool.pk}/publish/"), (coordinator, address(pool, "publish"))):
        staff.post(f"pools/{pool.pk}/close/")
        client.post(path)
        client.post(path)
        assert heard() == [("pool_published", "pool", {"reopened": True})]


def test_each_new_assignment_is_sent_once(pool, heard):
    token, at = with_token(pool), f"pools/{pool.pk}"
    roster = {"records": [{"candidate": name} for name in ("ada", "bo", "cy", "bo")]}
    usage = {"records": [{"candidate": "ada", "form": 1}, {"candidate": "di", "form": 2, "attempt": 3}]}
    for path, body, status, events in (
        ("assignments", {"candidate": "ada"}, 201, [assigned("ada", 1)]),
        ("assignments", {"candidate": "ada", "attempt": 2}, 201, [assigned("ada", 2, attempt=2)]),
        ("assignments/batch", roster, 201, [assigned("bo", 3), assigned("cy", 4)]),
        ("assignments/batch", {"records": [{"candidate": "ed"}, {"candidate": "flo"}]}, 409, []),
        ("usage", usage, 200, [assigned("di", 2, attempt=3, offline=True)]),
    ):
        assert (token.post(f"{at}/{path}/", body).status_code, heard()) == (status, events)
        token.post(f"{at}/{path}/", body)
        assert heard() == []
    assert_books_balance()


def test_an_assignment_in_a_hosts_transaction_is_sent_only_if_that_commits(pool, heard):
    for candidate, rolls_back in (("ada", True), ("bo", False)):
        with transaction.atomic():
            assign_form(pool=pool, candidate=candidate)
            transaction.set_rollback(rolls_back)
    assert heard() == [assigned("bo", 1)]


def test_racing_threads_send_each_assignment_once(heard):
    pool = published(make_bank(items=30), 20)
    together(partial(assign_form, pool=Pool.objects.get(), candidate=f"c{n // 3}") for n in range(60))
    stored = [assigned(*row) for row in pool.assignments.values_list("candidate", "form__number")]
    assert len(stored) == 20 and sorted(heard(), key=str) == sorted(stored, key=str)


def test_a_receiver_sees_the_new_counts_and_may_assign_a_form_itself(pool, connect):
    left = []

    def receiver(pool, candidate, **arguments):
        left.append(pool.left_count)
        if candidate == "ada":
            assign_form(pool=pool, candidate="bo")

    publish_pool(pool=pool)
    connect(receiver)
    assign_form(pool=pool, candidate="ada")
    assert left == [4, 3] and Assignment.objects.count() == 2


def test_only_a_receiver_costs_a_query(pool, connect):
    def queries(candidate):
        with CaptureQueriesContext(connection) as captured:
            assign_form(pool=pool, candidate=candidate)
        return len(captured)

    publish_pool(pool=pool)
    without = queries("ada")
    connect(lambda **arguments: None)
    assert queries("bo") == without + 1


def test_each_withdrawn_form_is_sent_once_whatever_withdrew_it(pool, staff, coordinator, heard):
    at, item = f"pools/{pool.pk}", Item.objects.get(code="I005").pk
    assign_form(pool=pool, candidate="ada")
    heard()
    for act, events in (
        (partial(staff.post, f"{at}/assignments/void/", {"candidate": "ada", "reason": "A slip."}), [withdrawn(1)]),
        (partial(retire, "I001"), [withdrawn(3)]),
        (partial(staff.post, f"{at}/forms/3/withdraw/"), []),
        (partial(staff.post, f"{at}/items/{item}/block/"), [withdrawn(2, 4)]),
        (partial(staff.post, f"{at}/items/{item}/restore/"), []),
        (partial(coordinator.post, address(pool, "forms/5/withdraw")), [withdrawn(5)]),
        (partial(coordinator.post, address(pool, "withdrawals"), {"item": "I005"}), [withdrawn(2, 4)]),
    ):
        act()
        act()
        assert heard() == events
    assert_books_balance()


def test_a_change_in_the_bank_is_sent_for_each_pool(pool, coordinator, heard, tmp_path, monkeypatch):
    make_pool(pool.bank, [[7, 8], [0, 8]], "other")
    with transaction.atomic():
        retire("I001")
        transaction.set_rollback(True)
    assert heard() == []
    Page(coordinator, ITEMS).act("retire", Item.objects.filter(code="I001"), confirmed="yes")
    assert heard() == [withdrawn(1, 3), withdrawn(2, pool="other")]

    Item.objects.filter(code="I004").update(status=Item.Status.RETIRED)
    assign_form(pool=pool, candidate="ada")
    assert heard() == [withdrawn(2), assigned("ada", 4)]

    monkeypatch.setattr(sweeping, "STEP_MEMBERSHIPS", 3)
    (file := tmp_path / "items.csv").write_text("id,status\nI008,retired\n")
    command("import_bank", file, "--bank", "bank")
    assert heard() == [withdrawn(4), withdrawn(5), withdrawn(1, pool="other")]


def test_a_row_that_leaves_a_linked_table_is_sent(link, heard):  # noqa: F811
    host = make_bank("host", items=20)
    sync_bank(bank=(bank := Bank(name="linked")))
    make_pool(bank, [[0, 1], [2, 3]])
    host.items.filter(code="I003").update(status=Item.Status.DRAFT)
    command("sync_bank", "linked")
    assert heard() == [withdrawn(2)]
