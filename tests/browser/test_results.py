"""From a file of answers to a released result, against a real `serve` and its worker."""

import pytest
from playwright.sync_api import expect

from tests.serving import wait_until

pytestmark = [pytest.mark.browser, pytest.mark.process]

PREPARE = """
    from tests.factories import make_bank, make_pool

    pool = make_pool(make_bank("marked", items=5), [range(4), range(1, 5)], name="marked")
    Pool.objects.filter(pk=pool.pk).update(scoring={"decide": "raw", "pass_mark": 0})
    result = pool.pk
"""


def test_a_sitting_is_imported_rescored_and_released(site, page_for, tmp_path):
    pool = site.run(PREPARE)
    site.manage("publish_pool", "marked")
    wait_until(lambda: site.run("from assembly.runs import worker_alive; result = worker_alive()"))
    # So many that a worker does each step. A third have two right answers, a third four, and a third none.
    rows = (f"c{n},{n % 2 + 1},{('A,A,B,9', 'A,A,A,A', 'C,C,C,C')[n % 3]}" for n in range(10_002))
    (file := tmp_path / "answers.csv").write_text("\n".join(["candidate,form,item_1,item_2,item_3,item_4", *rows]))
    page = page_for("coordinator", username="marker")
    page.goto(f"/admin/itembank/pool/{pool}/change/")
    page.get_by_role("link", name="Import responses").click()
    page.get_by_label("File of responses").set_input_files(file)
    page.get_by_label("Answers: letters").check()
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("the file has 3,334 errors")).to_be_visible()
    page.get_by_label("Codes for an omission").fill("9")
    page.get_by_role("button", name="Preview again").click()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_enabled()
    page.get_by_label("Sheet").fill("x")
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    page.get_by_label("Sheet").fill("")
    page.get_by_role("button", name="Preview again").click()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("10,002 new")).to_be_visible()

    page.get_by_role("link", name="Scoring policy").click()
    page.get_by_label("Id of the item").fill("I003")
    page.get_by_label("Credit it to all").check()
    page.locator("#id_reason").fill("No option is right")
    page.get_by_role("button", name="Preview this item’s change").click()
    expect(page.get_by_text("change in any way: 5,001 of 10,002")).to_be_visible()
    page.get_by_role("button", name="Change the policy").click()
    expect(page.get_by_text("The scoring policy is changed")).to_be_visible()
    assert site.run("result = Job.objects.filter(kind='bank_task', created_by__username='marker').count()") == 5

    page.get_by_role("link", name="Results", exact=True).click()
    page.get_by_role("link", name="Release", exact=True).click()
    page.get_by_role("button", name="Release").click()
    expect(page.get_by_text("Release 1 has 10,002 results")).to_be_visible()
    page.get_by_role("link", name="Results", exact=True).click()
    page.get_by_label("Candidate", exact=True).fill("c0")
    page.get_by_role("button", name="Find").click()
    page.get_by_role("link", name="To hand out").click()
    expect(page.locator("#itembank-result")).to_contain_text("3 of 4")
