from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from itembank.models import AuditEntry, DeliveryToken, Pool
from tests.assembly.runs.helpers import command
from tests.callers import FORMS, Api
from tests.factories import make_pool
from tests.itembank.admin.pages import Page
from tests.itembank.delivery.books import assert_books_balance

pytestmark = pytest.mark.database


def test_a_closed_pool_assigns_nothing_new_until_it_is_reopened(exam, coordinator):
    had = exam.form("ada")
    page = Page(coordinator, exam.page("change")).follow("//div[@class='as-buttons']/a[.='Close']").submit()
    assert (exam.ask("bo").status_code, exam.ask("bo").json()["code"]) == (409, "pool_closed")
    assert exam.form("ada") == had
    assert exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "cy", "form": 2}]}).json()["recorded"] == 1
    scores = [{"candidate": name, "scores": [1, 0, 1]} for name in ("ada", "cy")]
    assert len(exam.token.post(f"{exam.at}/scores/", {"records": scores}).json()["records"]) == 2
    page.follow("//a[.='Reopen']").submit()
    assert exam.form("bo")["number"] == 3


def test_closing_never_opens_a_pool_to_its_tokens(exam, staff):
    staff.post(f"{exam.at}/retire/")
    assert staff.post(f"{exam.at}/close/").status_code == 409 and Pool.objects.get().status == "retired"


def test_a_mistaken_usage_record_is_voided_and_sent_again_rightly(exam, staff):
    def report(form):
        return exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "ada", "form": form}]})

    void = f"{exam.at}/assignments/void/"
    report(1)
    assert report(2).json()["code"] == "usage_conflict"
    assert staff.post(void, {"candidate": "ada", "reason": " "}).status_code == 400
    assert staff.post(void, {"candidate": "ada", "reason": "A typo."}).json() == {"form": 1, "withdrawn": False}
    assert staff.post(void, {"candidate": "ada", "reason": "Twice."}).status_code == 404
    assert report(2).json()["recorded"] == 1 and exam.form("bo")["number"] == 1
    detail = AuditEntry.objects.get(action="void").detail
    assert "Candidate ada, attempt 1: form 1" in detail and detail.endswith("A typo.")
    assert_books_balance()


@pytest.mark.parametrize(("ticked", "next_form"), [({}, 2), ({"return_form": "on"}, 1)])
def test_the_form_of_a_voided_assignment_stays_out_unless_nobody_saw_it(exam, coordinator, writer, ticked, next_form):
    exam.ask("ada")
    page = Page(coordinator, "/admin/itembank/assignment/").follow("//a[.='Void…']")
    assert writer.post(page.url, {"reason": "x"}).status_code == 403 and "required" in page.submit().errors
    assert "The assignment is void" in page.submit(ticked, reason="The wrong person.").messages
    assert (exam.ask("ada").status_code, exam.form("ada")["number"]) == (201, next_form)
    assert_books_balance()


def test_create_token_prints_a_token_alone_that_lasts_as_long_as_it_is_told(exam):
    make_pool(exam.bank, FORMS, name="later")
    out, err = command("create_token", "north", "--pool", "pool", "--pool", "later", "--keys", "--days", 2)
    (secret,) = out.split()
    client, token = Api(headers={"Authorization": f"Bearer {secret}"}), DeliveryToken.objects.get(name="north")
    assert secret not in err and '"later" only after' in err
    assert "key" in client.get(f"{exam.at}/forms/1/").json()["items"][0]["content"]
    assert abs(token.expires_at - token.created_at - timedelta(days=2)) < timedelta(minutes=1)
    DeliveryToken.objects.update(expires_at=timezone.now())
    assert "expired" in client.get("pools/").json()["detail"]

    command("create_token", "south", "--pool", "pool", "--assign-only")
    plain = DeliveryToken.objects.get(name="south")
    assert (plain.sees_keys, plain.expires_at, plain.assign_only) == (False, None, True)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["create_token", "north", "--pool", "absent"], "no pool"),
        (["create_token", " ", "--pool", "pool"], "name"),
        *((["create_token", "north", "--pool", "pool", f"--days={days}"], "above 0") for days in (0, -1, "nan", 1e9)),
        (["publish_pool", "absent"], "no pool"),
        (["export_pool", "pool", "--format", "wide", "--reservation", 10**30], "no reservation"),
    ],
)
def test_a_mistake_in_a_command_is_named_and_makes_nothing(exam, arguments, said):
    with pytest.raises(CommandError, match=said):
        command(*arguments)
    assert DeliveryToken.objects.count() == 1
