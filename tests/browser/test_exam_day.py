"""A coordinator's exam day, against a real `serve` and its worker."""

import json

import pytest
from playwright.sync_api import expect

from tests.serving import fetch, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.process]

# Too large a pool for a request to sweep.
PREPARE = """
    import numpy as np
    from django.db import transaction

    from itembank.pools.rows import insert_forms
    from tests.factories import make_bank, make_pool

    bank = make_bank("sat", items=100)
    pool, more = make_pool(bank, [range(50)], name="sitting"), 5999
    keys = np.array(bank.items.order_by("pk").values_list("pk", flat=True))
    with transaction.atomic():
        insert_forms(pool.pk, 2, keys.reshape(2, 50)[np.arange(1, more + 1) % 2])
    pool.items.update(form_count=3000)
    Pool.objects.filter(pk=pool.pk).update(form_count=6000, left_count=6000)
    result = pool.pk
"""


def test_an_import_and_a_leak_during_a_sitting(site, page_for, tmp_path):
    pool = site.run(PREPARE)
    site.manage("publish_pool", "sitting")
    secret = site.manage("create_token", "hall", "--pool", "sitting", "--keys").strip()
    wait_until(lambda: site.run("from assembly.runs import worker_alive; result = worker_alive()"))

    def sit(candidate):
        headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}
        body = json.dumps({"candidate": candidate})
        form = json.loads(fetch(f"{site.url}/api/v1/pools/{pool}/assignments/", headers, body).text)["form"]
        return form["number"], form["items"][0]["content"]["key"]

    assert sit("ada") == (1, ["A"])
    rows = ["id,stem,key", "I001,,B", "I051,,C", *(f"N{number},{'A long question. ' * 6}," for number in range(1500))]
    (file := tmp_path / "keys.csv").write_text("\n".join(rows))
    reviewer = page_for("reviewer")
    reviewer.goto("/admin/itembank/bank/import/?bank=sat")
    reviewer.get_by_label("File of items").set_input_files(file)
    reviewer.get_by_role("button", name="Preview").click()
    expect(reviewer.get_by_text("until a coordinator accepts the change: sitting")).to_be_visible()
    reviewer.get_by_role("button", name="Import", exact=True).click()
    expect(reviewer.get_by_text("1,500 items created, 2 updated")).to_be_visible()
    assert site.run("result = Job.objects.filter(kind='bank_task', created_by__username='reviewer').count()") >= 2
    assert sit("bo") == (2, ["A"])

    page = page_for("coordinator")
    page.get_by_text("have not reached “sitting”").get_by_role("link").click()
    page.get_by_label("Tick every edit").check()
    page.get_by_label("correct it to B for those who were shown").check()
    page.get_by_role("button", name="Apply what is ticked").click()
    expect(page.get_by_text("2 edits were accepted")).to_be_visible()
    assert [sit(name) for name in ("ada", "bo", "cy")] == [(1, ["B"]), (2, ["A"]), (3, ["B"])]

    page.get_by_role("link", name="Go back").click()
    page.get_by_role("link", name="Withdraw or restore").click()
    page.get_by_label("Id of the item").fill("I060")
    page.get_by_role("button", name="Block the item").click()
    assert [sit(name)[0] for name in ("di", "ed")] == [5, 7]
    page.goto(f"/admin/itembank/pool/{pool}/change/")
    expect(page.get_by_text("3,000 forms are withdrawn")).to_be_visible()
    page.get_by_role("link", name="See why, or restore").click()
    page.get_by_role("button", name="Restore").click()
    wait_until(lambda: not site.run("result = Pool.objects.get(pk=pool).withdrawn_count", pool=pool))
    assert sit("flo") == (4, ["C"])
    assert site.run("result = Job.objects.filter(kind='sweep_pool', pool=pool).exists()", pool=pool)
