import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import itembank
from assembly.models import Run
from itembank import irt
from itembank.models import Assignment, Item, Membership, Pool
from itembank.pools.delivery.withdrawal import mark_recalibrated, retire_items
from tests.assembly.admin.helpers import client_of, do_jobs, text, tree, url
from tests.assembly.runs.helpers import built_pool, codes_of, executed
from tests.factories import make_pool

pytestmark = pytest.mark.database


def after(client, deed, pool, **data):
    """The pool's page, once the deed and any job of it are done."""
    client.post(url(f"itembank_pool_{deed}", pool), data)
    do_jobs()
    pool.refresh_from_db()
    return text(client.get(url("itembank_pool_change", pool)))


def test_the_pool_page_gives_the_verdict_and_each_items_true_exposure(coordinator, pool):
    response = coordinator.get(url("itembank_pool_change", pool))
    assert "All 40 forms meet the blueprint, and all 780 pairs" in text(response)
    assert "(sampled)" not in text(response)
    rows = tree(response).xpath("//figure[figcaption='Exposure by item']//tbody/tr")
    forms = codes_of(pool)
    shown = {row[0].text: float(row[1].text) for row in rows}
    assert shown == {item.code: 2.5 * sum(item.code in form for form in forms) for item in pool.items.all()}


def test_sampled_overlap_is_labelled(coordinator, pool):
    pool.summary["overlap"]["sampled"] = True
    pool.save()
    assert "Overlap between two forms (sampled)" in text(coordinator.get(url("itembank_pool_report", pool)))


def test_a_pool_of_one_form_has_its_pages(coordinator, bank):
    pool = built_pool(bank, forms=1)
    for name in ("change", "report"):
        assert "There is one form" in text(coordinator.get(url(f"itembank_pool_{name}", pool)))


def test_the_report_records_every_run_and_the_blueprint(coordinator, pool):
    coordinator.post(url("itembank_pool_extend", pool), {"forms": 5, "method": "auto", "seed": 1234567, "threads": 1})
    executed(Run.objects.get(extends=True))
    response = coordinator.get(url("itembank_pool_report", pool))
    assert f"auto 1 1 {itembank.__version__} 40" in text(response)
    assert f"auto 1234567 1 {itembank.__version__} 5" in text(response)
    assert "A form has at least 2 items, for each topic." in text(response)
    assert "max_overlap = 4" in text(response, "//pre")


def test_the_form_page_lists_its_items_in_order_with_each_value(coordinator, pool):
    response = coordinator.get(url("itembank_pool_form", pool, 7))
    codes = codes_of(pool)[6]
    assert text(response, "//table[@id='as-items']/tbody//th").split() == codes
    items = Item.objects.filter(code__in=codes)
    values = [row[2].text for row in tree(response).xpath("//table[@id='as-values']/tbody/tr")]
    information = irt.information([item.parameters for item in items], 0, scale=1.7).sum()
    topics = [item.attributes["topic"][0] for item in items]
    assert [float(value) for value in values] == [round(information, 3), *map(topics.count, sorted(set(topics)))]


def test_the_list_of_forms_is_paged_and_no_number_breaks_it(coordinator, bank):
    pool = make_pool(bank, [[0, 1]] * 60)
    address = url("itembank_pool_forms", pool)
    assert "Forms 51 to 60 of 60" in text(coordinator.get(address, {"from": 51}))
    assert "Forms 1 to 50 of 60" in text(coordinator.get(address, {"from": "x"}))
    assert coordinator.get(address, {"number": 10**30}).url == url("itembank_pool_form", pool, 60)
    assert coordinator.get(url("itembank_pool_form", pool, 10**30)).status_code == 404


def test_questions_are_kept_from_one_who_may_not_see_items(pool):
    auditor = client_of("auditor", "view_pool", "view_form", "export_pool")
    assert "What is" not in text(auditor.get(url("itembank_pool_form", pool, 1)))
    assert "Select a valid choice" in text(auditor.get(url("itembank_pool_export", pool), {"format": "qti30"}))


def test_export_streams_the_forms_asked_for(coordinator, pool):
    response = coordinator.get(url("itembank_pool_export", pool), {"format": "wide", "first": 3})
    lines = b"".join(response.streaming_content).decode().splitlines()
    assert [line.split(",")[1:] for line in lines[1:]] == codes_of(pool)[:3]


def test_publishing_retiring_and_reuse_are_on_record(coordinator, pool):
    assert "Make a token" in after(coordinator, "publish", pool)
    assert pool.status == "published"
    after(coordinator, "reuse", pool, reuse="yes")
    after(coordinator, "retire", pool)
    assert (pool.status, pool.reuse_forms) == ("retired", True)
    assert "coordinator The pool is published." in text(coordinator.get(url("itembank_pool_history", pool)))


def test_verifying_again_shows_damage_and_blocks_publishing(coordinator, pool):
    Membership.objects.filter(form__number=3, position=1).delete()
    assert "Verification failed" in after(coordinator, "verify", pool)
    assert "cannot be published" in after(coordinator, "publish", pool)
    assert "Violates the blueprint" in text(coordinator.get(url("itembank_pool_form", pool, 3)))
    assert "“p” failed its last verification" in text(coordinator.get(url("index")))


def test_recalibration_and_withdrawal_show_on_the_page(coordinator, pool):
    item = Item.objects.get(code=codes_of(pool)[0][0])
    Item.objects.filter(pk=item.pk).update(a=5, b=0)
    mark_recalibrated(item_ids=[item.pk])
    assert "Re-check it" in text(coordinator.get(url("index")))
    assert "Re-checked on" in after(coordinator, "recheck", pool)
    assert "since items were recalibrated" in text(coordinator.get(url("index")))
    withdrawn = retire_items(items=[item]).forms
    assert f"Withdrawn {withdrawn} Left {40 - withdrawn}" in text(coordinator.get(url("itembank_pool_change", pool)))


def test_deleting_touches_no_form_in_the_request(coordinator, pool):
    with CaptureQueriesContext(connection) as queries:
        assert "Its 40 forms will be deleted permanently" in text(coordinator.get(url("itembank_pool_delete", pool)))
        coordinator.post(url("itembank_pool_delete", pool))
        assert "Deleting the pool" in text(coordinator.get(url("itembank_pool_change", pool)))
    assert not [query for query in queries if '"itembank_form"' in query["sql"] or "membership" in query["sql"]]
    do_jobs()
    assert not Pool.objects.exists()


def test_deleting_is_refused_once_a_form_is_assigned(coordinator, pool):
    Assignment.objects.create(pool=pool, form=pool.forms.first(), candidate="c")
    assert "Retire it instead" in text(coordinator.get(url("itembank_pool_delete", pool)))
    assert "Retire it instead" in after(coordinator, "delete", pool)
    assert pool.status == "ready"
