"""Forms 1 and 3 hold I001, and forms 2 and 4 hold I005."""

import pytest

from assembly.models import Job
from assembly.workers.watch import look_around
from itembank.models import Item, Pool
from itembank.pools.delivery import choosing, sweeping
from tests.assembly.admin.helpers import do_jobs
from tests.assembly.runs.helpers import command
from tests.callers import FORMS
from tests.factories import make_pool
from tests.itembank.admin.pages import ITEMS, Page, address
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = pytest.mark.database


def numbers(exam, state):
    return [form["number"] for form in exam.token.get(f"{exam.at}/forms/?state={state}").json()["results"]]


def on_item(exam, code, deed):
    return f"{exam.at}/items/{Item.objects.get(code=code).pk}/{deed}/"


@pytest.fixture
def lagging_worker(db, monkeypatch):
    """Every pool counts as large, and the worker has yet to take its job."""
    monkeypatch.setattr(sweeping, "STEP_MEMBERSHIPS", 3)
    look_around()


def test_an_item_is_blocked_in_one_pool_and_restored(exam, coordinator):
    other = make_pool(exam.bank, FORMS, name="other", status=Pool.Status.PUBLISHED)
    exam.ask("ada")
    page = Page(coordinator, address(Item.objects.get(code="I001"))).follow("(//a[.='Block it there'])[2]")
    assert "has no item I999" in page.submit(item="I999").errors
    page = page.submit(reason="Seen on a forum.")
    assert "2 forms were withdrawn. 1 candidate is affected." in page.messages
    assert page.texts("//table[@id='as-withdrawn-items']/tbody/tr") == ["I001 Blocked 2 Who has had it Restore"]
    assert not other.forms.filter(withdrawn=True).exists() and Item.objects.get(code="I001").status == "active"
    assert (exam.form("ada")["withdrawn_for"], exam.form("bo")["number"], exam.form("cy")["number"]) == (["I001"], 2, 4)
    assert "holds I001 (blocked)" in exam.token.get(f"{exam.at}/forms/3/").json()["detail"]
    assert "holds I001 (blocked)" in Page(coordinator, exam.page("forms/3")).text
    assert "because it holds I001" in Page(coordinator, exam.page("forms/3/print")).text
    assert Page(coordinator, exam.page("extend")).values["forms"] == ["2"]

    restore = page.tree.xpath("//table//form/@action")[0]
    assert "2 forms were restored" in Page(coordinator, restore, coordinator.post(restore, follow=True)).messages
    assert exam.form("di")["number"] == 3 and not exam.form("ada")["withdrawn"]
    assert_books_balance()


def test_one_form_is_withdrawn_and_restored(exam, coordinator):
    page = Page(coordinator, exam.page("forms/1")).follow("//a[.='Withdraw this form']").submit(reason="A misprint.")
    assert "was withdrawn by a coordinator" in page.text
    assert exam.form("ada")["number"] == 2 and "Form 1" in Page(coordinator, exam.page("withdrawals")).text
    coordinator.post(exam.page("forms/1/restore"))
    assert exam.form("bo")["number"] == 1
    assert_books_balance()


def test_a_form_returns_only_once_every_cause_is_gone(exam, staff):
    for path in (on_item(exam, "I001", "block"), on_item(exam, "I002", "block"), f"{exam.at}/forms/3/withdraw/"):
        assert staff.post(path).status_code == 200
    assert numbers(exam, "withdrawn") == [1, 3, 4]
    assert "Restore its items first" in staff.post(f"{exam.at}/forms/3/restore/").json()["detail"]
    assert staff.post(on_item(exam, "I001", "restore")).json()["restored"] == 0
    assert staff.post(on_item(exam, "I002", "restore")).json()["restored"] == 2
    assert staff.post(f"{exam.at}/forms/3/restore/").json()["left_count"] == 5
    assert_books_balance()


def test_a_retirement_is_undone_in_the_bank_and_then_in_the_pool(exam, staff, coordinator):
    retire("I001")
    assert "Make it active there" in staff.post(on_item(exam, "I001", "restore")).json()["detail"]
    assert (
        "stay withdrawn until"
        in Page(coordinator, address(Item.objects.get(code="I001"))).submit(status="active").messages
    )
    assert numbers(exam, "withdrawn") == [1, 3]
    staff.post(on_item(exam, "I001", "restore"))
    assert numbers(exam, "withdrawn") == []
    assert_books_balance()


def test_leaving_active_says_which_pools_still_deliver_the_item(exam, coordinator, tmp_path):
    items = {item.code: item for item in Item.objects.all()}
    said = "These pools still deliver it: pool."
    assert said in Page(coordinator, address(items["I001"])).submit(status="draft").messages
    assert said in Page(coordinator, ITEMS).act("send_to_review", [items["I002"]]).messages
    assert said not in Page(coordinator, ITEMS).act("send_to_review", [items["I009"]]).messages
    (file := tmp_path / "items.csv").write_text("id,status\nI004,draft\n")
    assert said in command("import_bank", file, "--bank", "bank")[1]


def test_a_block_holds_everywhere_before_the_worker_has_swept(exam, staff, coordinator, lagging_worker):
    exam.ask("ada")
    assert "a worker is counting" in staff.post(on_item(exam, "I001", "block")).json()["detail"]
    assert not exam.pool.forms.filter(withdrawn=True).exists()
    assert (numbers(exam, "withdrawn"), numbers(exam, "left")) == ([1, 3], [2, 4, 5])
    assert exam.token.get(f"{exam.at}/forms/3/").status_code == 410 and exam.form("ada")["withdrawn"]
    assert len(staff.get(f"{exam.at}/assignments/?withdrawn=true").json()["results"]) == 1
    assert [line[0] for line in command("export_pool", "pool", "--format", "wide")[0].splitlines()[1:]] == [
        "2",
        "4",
        "5",
    ]
    assert [exam.form(name)["number"] for name in ("bo", "cy")] == [2, 4]
    receipt = exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "di", "form": 3}]}).json()
    assert receipt["withdrawn_forms"] == [3] and "Counting the forms" in Page(coordinator, exam.page("change")).text
    do_jobs()
    assert_books_balance()


def test_an_assignment_does_not_take_an_unswept_pool_for_spent(exam, staff, lagging_worker, monkeypatch):
    monkeypatch.setattr(choosing, "EXTRA_FORMS", 1)
    for code in ("I001", "I005"):
        staff.post(on_item(exam, code, "block"))
    assert exam.form("ada")["number"] == 5 and exam.ask("bo").json()["code"] == "pool_spent"
    staff.post(on_item(exam, "I005", "restore"))
    assert exam.form("bo")["number"] == 2


def test_a_worker_takes_up_a_sweep_that_was_dropped(exam, staff, lagging_worker):
    staff.post(on_item(exam, "I001", "block"))
    Job.objects.all().delete()
    look_around()
    look_around()
    assert Job.objects.count() == 1
    do_jobs()
    assert_books_balance()


def test_a_sweep_starts_again_when_the_blocks_change_under_it(exam, staff, lagging_worker, monkeypatch):
    staff.post(on_item(exam, "I001", "block"))
    read = sweeping.withdrawn_item_ids

    def read_then_restore(pool):
        monkeypatch.setattr(sweeping, "withdrawn_item_ids", read)
        item_ids = read(pool)
        staff.post(on_item(exam, "I001", "restore"))
        return item_ids

    monkeypatch.setattr(sweeping, "withdrawn_item_ids", read_then_restore)
    assert sweeping.sweep(exam.pool) == 0
    assert_books_balance()
