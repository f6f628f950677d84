"""A linked table that is half loaded, or cannot be read, while its bank's pool is being delivered."""

import pytest
from django.core.management import CommandError

from assembly.workers.watch import look_around
from itembank.groups import COORDINATORS
from itembank.linking import sync_bank
from itembank.models import Bank, Pool
from itembank.pools.delivery.withdrawal import retire_items
from tests.assembly.admin.helpers import do_jobs
from tests.assembly.runs.helpers import command, executed, new_run
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address, client_in
from tests.itembank.delivery.books import assert_books_balance
from tests.itembank.test_linking import link  # noqa: F401

pytestmark = [pytest.mark.django_db, pytest.mark.database]


@pytest.fixture
def host(link):  # noqa: F811
    return make_bank("host").items


@pytest.fixture
def pool(host):
    """Form n holds items n and n + 30."""
    sync_bank(bank=(bank := Bank(name="linked")))
    return make_pool(bank, [[place, place + 30] for place in range(30)], status=Pool.Status.PUBLISHED)


@pytest.fixture
def coordinator(db):
    return client_in(COORDINATORS, "coordinator")


def load(host, *, without):
    host.update(status="active")
    host.filter(code__in=[f"I{number:03}" for number in without]).update(status="draft")


def withdrawn():
    return sorted(Pool.objects.get(name="pool").forms.filter(withdrawn=True).values_list("number", flat=True))


def refresh(client, pool, **fields):
    path = address(pool.bank, "refresh")
    return Page(client, path, client.post(path, fields, follow=True))


def test_the_admin_asks_first_and_the_forms_return_with_their_rows(host, pool, coordinator):
    load(host, without=range(31, 61))
    page = refresh(coordinator, pool)
    assert "retires 30 of 60 items in use" in page.text and withdrawn() == []
    assert "was skipped" in Page(coordinator, "/admin/").text
    (digest,) = page.tree.xpath("//button[@name='confirmed']/@value")
    load(host, without=range(30, 61))
    assert "retires 31 of 60" in refresh(coordinator, pool, confirmed=digest).text and withdrawn() == []
    load(host, without=range(31, 61))
    page = refresh(coordinator, pool, confirmed=digest)
    assert "30 forms were withdrawn" in page.messages and "skipped" not in page.text

    load(host, without=[31])
    assert "29 forms were restored" in refresh(coordinator, pool).messages and withdrawn() == [1]
    assert_books_balance()


def test_a_small_share_is_retired_without_asking(host, pool, coordinator):
    load(host, without=[1, 2, 3])
    assert "3 forms were withdrawn" in refresh(coordinator, pool).messages


def test_the_share_is_also_that_of_the_items_in_forms(host, pool, coordinator):
    pool.items.filter(code__gt="I004").update(form_count=0)
    load(host, without=[1, 2])
    assert "retires 2 of 4 items in use" in refresh(coordinator, pool).text


def test_a_run_leaves_it_undone_with_a_note(host, pool):
    load(host, without=range(31, 61))
    run = executed(new_run(pool.bank, forms=5))
    assert run.state == "done" and "The refresh was skipped" in run.log and withdrawn() == []
    assert Bank.objects.get(name="linked").held_refresh


def test_the_command_warns_or_if_told_refuses(host, pool):
    load(host, without=range(31, 61))
    with pytest.raises(CommandError, match="skipped"):
        command("sync_bank", "linked", "--cautious")
    assert withdrawn() == [] and "Check that the linked table is complete" in command("sync_bank", "linked")[1]
    assert len(withdrawn()) == 30


def test_only_what_was_withdrawn_for_the_vanishing_alone_returns(host, pool, coordinator):
    pages, items = f"/admin/itembank/pool/{pool.pk}/", pool.bank.items
    coordinator.post(f"{pages}withdrawals/", {"item": "I001"})
    load(host, without=range(1, 7))
    command("sync_bank", "linked")
    coordinator.post(f"{pages}withdrawals/", {"item": "I002"})
    retire_items(items=items.filter(code="I003"))
    coordinator.post(f"{pages}forms/4/withdraw/")
    Page(coordinator, address(items.get(code="I005"))).submit(content_reference="An edit meanwhile.")
    load(host, without=[])
    command("sync_bank", "linked")
    assert withdrawn() == [1, 2, 3, 4] and list(items.filter(status="retired").values_list("code")) == [("I003",)]
    assert_books_balance()


def test_a_failing_link_neither_changes_content_nor_stops_a_block(host, pool, link, coordinator):  # noqa: F811
    token = with_token(pool, sees_keys=True)
    token.post(f"pools/{pool.pk}/assignments/", {"candidate": "ada"})
    host.update(key=["B"])
    assert "until a coordinator accepts" in refresh(coordinator, pool).messages
    link["filter"] = {"bank__name": "absent"}
    assert "gave no rows" in refresh(coordinator, pool).messages
    coordinator.post(f"/admin/itembank/pool/{pool.pk}/withdrawals/", {"item": "I002"})
    form = token.post(f"pools/{pool.pk}/assignments/", {"candidate": "bo"}).json()["form"]
    assert (form["number"], form["items"][0]["content"]["key"]) == (3, ["A"])


def test_a_worker_does_the_refresh_while_its_page_follows(host, pool, coordinator):
    look_around()
    load(host, without=[1])
    page = refresh(coordinator, pool)
    assert "Waiting for a worker" in page.text and withdrawn() == []
    other = client_in(COORDINATORS, "other")
    assert other.get(f"{page.url}progress/").status_code == 404
    do_jobs()
    assert coordinator.get(f"{page.url}progress/").status_code == 204
    assert "1 form was withdrawn" in Page(coordinator, page.url, coordinator.get(page.url, follow=True)).messages
