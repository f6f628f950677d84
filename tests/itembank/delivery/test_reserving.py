import pytest
from django.core.management import CommandError

from assembly.pools import delete_pool
from itembank.errors import UserError
from itembank.models import Item, Pool
from itembank.pools.delivery import reserving
from tests.assembly.runs.helpers import command
from tests.callers import FORMS
from tests.factories import make_pool
from tests.itembank.admin.pages import Page
from tests.itembank.delivery.books import assert_books_balance

pytestmark = pytest.mark.database


def exported(*options, pool="pool"):
    out, err = command("export_pool", pool, "--format", "wide", *options)
    return [int(line.partition(",")[0]) for line in out.splitlines()[1:]], err


def test_assignment_and_later_reservations_pass_reserved_forms_over(exam, staff, monkeypatch):
    monkeypatch.setattr(reserving, "AT_ONCE", 1)
    exam.ask("ada")
    numbers, note = exported("--reserve", "--first", 2)
    assert numbers == [2, 3] and exam.form("bo")["number"] == 4
    assert exported(*note.split("; ")[1].split()[:2])[0] == [2, 3]
    numbers, note = exported("--reserve", "--first", 3)
    assert numbers == [5] and "Only 1 were left" in note
    with pytest.raises(CommandError, match="no form left to reserve"):
        exported("--reserve")
    assert exam.ask("cy").json()["code"] == "pool_spent"
    pool = staff.post(f"{exam.at}/publish/", {"reuse_forms": True}).json()
    assert (pool["used_count"], pool["reserved_count"], pool["left_count"]) == (2, 3, 0)
    assert {exam.form(name)["number"] for name in "cdef"} == {1, 4}
    assert_books_balance()


def test_a_token_reserves_downloads_and_reports_and_a_coordinator_releases_the_rest(exam, staff):
    made = exam.token.post(f"{exam.at}/reservations/", {"forms": 3}).json()
    download = f"{exam.at}/export/?format=csv&reservation={made['id']}"
    staff.post(f"{exam.at}/forms/2/withdraw/")
    rows = b"".join(exam.token.get(download).streaming_content).split()[1:]
    assert {row[:1] for row in rows} == {b"1", b"3"}
    exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "ada", "form": 1}]})
    assert [form["number"] for form in exam.token.get(f"{exam.at}/forms/?state=reserved").json()["results"]] == [
        1,
        2,
        3,
    ]
    assert staff.post(f"{exam.at}/reservations/{made['id']}/release/").json()["released_at"]
    assert exam.form("bo")["number"] == 3 and exam.token.get(download).status_code == 409
    assert_books_balance()


def test_the_admin_reserves_once_however_often_it_downloads(exam, coordinator):
    assert coordinator.get(exam.page("export"), {"format": "wide", "reserve": "on"})["Content-Type"].startswith(
        "text/html"
    )
    page = Page(coordinator, exam.page("export")).submit(format="csv", first=2, reserve="on")
    assert "2 forms are reserved" in page.text and page.tree.xpath("//input[@checked]/@value") == ["csv"]
    files = [b"".join(coordinator.get(page.url, {"format": "wide"}).streaming_content) for _ in range(2)]
    assert files[0] == files[1] and files[0].count(b"\n") == 3 and Pool.objects.get().reserved_count == 2
    assert (
        "2 forms were released" in Page(coordinator, exam.page("change")).follow("//a[.='Release']").submit().messages
    )
    assert_books_balance()


def test_an_export_that_fails_leaves_nothing_reserved(exam, tmp_path):
    with pytest.raises(CommandError, match="Cannot write"):
        exported("--reserve", "--output", tmp_path / "absent" / "forms.csv")
    Item.objects.filter(code="I001").update(stem="")
    make_pool(exam.bank, FORMS, name="ready")
    make_pool(exam.bank, FORMS, name="frozen")
    command("publish_pool", "frozen")
    for name in ("ready", "frozen"):
        with pytest.raises(CommandError, match="needs the text"):
            command("export_pool", name, "--format", "qti21", "--reserve", "--output", tmp_path / "forms.zip")
    assert sorted(Pool.objects.values_list("name", "left_count", "revision")) == [
        ("frozen", 5, 1),
        ("pool", 5, 1),
        ("ready", 5, 0),
    ]


def test_a_pool_that_is_not_yet_published_can_reserve_and_is_then_kept(exam):
    pool = make_pool(exam.bank, FORMS, name="paper")
    Item.objects.filter(code="I001").update(status="retired")
    assert exported("--reserve", pool="paper")[0] == [2, 4, 5]
    with pytest.raises(UserError, match="reserved"):
        delete_pool(pool=pool)
