import io
import json
import zipfile

import pytest

from itembank.exporting import export_pool
from itembank.models import Bank, Item, Pool
from tests.callers import FORMS, as_user, with_token
from tests.factories import make_pool
from tests.itembank.delivery.books import assert_books_balance, retire

pytestmark = pytest.mark.database


def numbers(response):
    return [form["number"] for form in response.json()["results"]]


def body(response):
    return b"".join(response.streaming_content)


def test_a_form_is_enough_to_deliver_and_score(exam, token, at):
    Item.objects.update(a=9, b=9)
    Bank.objects.update(scale=1)
    form = token.get(f"{at}/forms/1/").json()
    first = form["items"][0]
    assert [(item["position"], item["code"]) for item in form["items"]] == [(1, "I003"), (2, "I001"), (3, "I002")]
    assert (form["scale"], first["model"], first["a"], first["b"]) == (1.7, "2PL", exam.item.a, exam.item.b)
    assert [(option["letter"], option["html"]) for option in first["content"]["options"]] == list(
        zip("ABC", "345", strict=True)
    )
    stem, (stimulus,) = first["content"]["stem"], form["stimuli"]
    assert "<msup>" in stem["html"] and stem["markdown"] == exam.item.stem
    assert (first["stimulus"], stimulus["code"], stimulus["title"]) == ("S1", "S1", "Tides")
    for markup, name in [(stem, "plot.png"), (stimulus["text"], "map.png")]:
        assert f'src="{markup["images"][name]}"' in markup["html"]
        assert token.get(markup["images"][name], headers={"Accept": "image/*"}).content == exam.images[name].data


def test_an_edit_shows_at_once_and_stays_text(exam, token, at):
    token.get(f"{at}/forms/1/")
    Item.objects.update(stem="<script>alert(1)</script>")
    html = token.get(f"{at}/forms/1/").json()["items"][0]["content"]["stem"]["html"]
    assert html.strip() == "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"


def test_keys_reach_only_those_who_may_see_them(exam, at):
    Item.objects.update(kind="short", key=["swordfish"], options=[])

    def sees_key(client):
        packages = [client.get(f"{at}/{path}export/?format=qti{v}") for path in ("", "forms/1/") for v in (21, 30)]
        archives = [zipfile.ZipFile(io.BytesIO(body(package))) for package in packages]
        texts = [b"".join(map(archive.read, archive.namelist())) for archive in archives]
        texts += [client.get(f"{at}/forms/1/").content, client.post(f"{at}/assignments/", {"candidate": "a"}).content]
        return {b"swordfish" in text for text in texts}

    assert sees_key(with_token(exam.pool)) == {False}
    assert sees_key(with_token(exam.pool, sees_keys=True)) == sees_key(as_user(is_superuser=True)) == {True}


def test_a_user_who_may_not_view_items_gets_no_content(exam, at):
    client = as_user("view_form", "add_assignment")
    assigned = client.post(f"{at}/assignments/", {"candidate": "a"}).json()["form"]
    assert client.get(f"{at}/forms/1/").json() == assigned == client.get(f"{at}/forms/").json()["results"][0]
    assert "content" not in assigned["items"][0] and "stimuli" not in assigned


def test_pages_follow_each_other_both_ways(exam, token, at):
    make_pool(exam.bank, FORMS, name="other")
    first = token.get(f"{at}/forms/?page_size=2&start=2")
    second = token.get(first.json()["next"])
    assert (numbers(first), numbers(second), second.json()["next"]) == ([2, 3], [4, 5], None)
    assert numbers(token.get(second.json()["previous"])) == [2, 3]
    assert numbers(token.get(f"{at}/forms/?start=6")) == []


def test_a_listed_form_agrees_with_its_line_in_jsonl(token, at):
    lines = body(token.get(f"{at}/export/?format=jsonl")).splitlines()
    listed = token.get(f"{at}/forms/").json()["results"]
    assert {item.pop("field_test") for form in listed for item in form["items"]} == {False}
    assert [form["items"] for form in listed] == [json.loads(line)["items"] for line in lines]


def test_the_number_of_queries_is_bounded(token, at, django_assert_max_num_queries):
    with django_assert_max_num_queries(6):
        token.get(f"{at}/forms/")
    with django_assert_max_num_queries(10):
        token.get(f"{at}/forms/1/")


def test_rows_of_an_unfinished_run_are_invisible(exam, staff, at):
    Pool.objects.update(form_count=2)
    assert (numbers(staff.get(f"{at}/forms/")), staff.get(f"{at}/forms/3/").status_code) == ([1, 2], 404)
    Pool.objects.update(status=Pool.Status.BUILDING)
    assert (staff.get("pools/").json()["results"], staff.get(f"{at}/forms/").status_code) == ([], 404)


def test_a_leak_withdraws_forms_from_delivery_but_not_from_scoring(exam, token, staff, at):
    token.post(f"{at}/assignments/", {"candidate": "ada"})
    token.post(f"{at}/assignments/", {"candidate": "bo"})
    impact = staff.post(f"items/{exam.item.pk}/retire/").json()
    assert (impact["forms"], impact["candidates"], impact["pools"]) == (2, 1, [exam.pool.pk])
    assert impact["detail"].startswith("2 forms were withdrawn. 1 candidate is affected.")
    assert (numbers(token.get(f"{at}/forms/")), numbers(staff.get(f"{at}/forms/"))) == ([2, 3, 4], [1, 2, 3, 4, 5])
    states = {state: numbers(token.get(f"{at}/forms/?state={state}")) for state in ("left", "used", "withdrawn")}
    assert states == {"left": [3, 4], "used": [1, 2], "withdrawn": [1, 5]}
    assert token.get(f"{at}/forms/1/").json()["withdrawn"] is True
    assert token.post(f"{at}/assignments/", {"candidate": "ada"}).json()["form"]["withdrawn"] is True
    assert [token.get(f"{at}/forms/{path}").status_code for path in ("5/", "1/export/?format=qti21")] == [410, 410]
    affected = staff.get(f"{at}/assignments/?withdrawn=true").json()["results"]
    assert [(one["candidate"], one["form"]) for one in affected] == [("ada", 1)]
    assert len(staff.get(f"{at}/assignments/").json()["results"]) == 2


def test_assignment_says_whether_it_is_new_and_when_the_pool_is_spent(token, staff, at):
    retire("I001", "I005", "I009")
    new, again, late = (token.post(f"{at}/assignments/", {"candidate": name}) for name in ("007", " 007 ", "7"))
    assert (new.status_code, again.status_code, late.status_code) == (201, 200, 409)
    assert new.json() == again.json()
    assert (new.json()["candidate"], new.json()["attempt"], new.json()["form"]["number"]) == ("007", 1, 5)
    assert late.json()["code"] == "pool_spent"
    assert staff.post(f"{at}/publish/", {"reuse_forms": True}).json()["reuse_forms"] is True
    assert token.post(f"{at}/assignments/", {"candidate": "7"}).json()["form"]["times_used"] == 2
    assert staff.post(f"{at}/retire/").json()["status"] == "retired"
    assert staff.post(f"{at}/assignments/", {"candidate": "8"}).json()["code"] == "pool_not_published"
    assert_books_balance()


def test_usage_is_reported_in_bulk(token, at):
    records = [{"candidate": f"c{place}", "form": place % 2 + 1} for place in range(1000)]
    receipts = [token.post(f"{at}/usage/", {"records": records}).json() for _ in range(2)]
    assert [(one["recorded"], one["repeated"]) for one in receipts] == [(1000, 0), (0, 1000)]
    conflict = token.post(f"{at}/usage/", {"records": [{"candidate": "c0", "form": 2}]})
    assert (conflict.status_code, conflict.json()["code"]) == (409, "usage_conflict")
    assert_books_balance()


@pytest.mark.parametrize("format", ["csv", "wide", "jsonl"])
def test_exports_stream_what_the_command_writes(exam, token, at, format):
    response = token.get(f"{at}/export/?format={format}&first=2", headers={"Accept": "text/csv"})
    assert body(response) == b"".join(export_pool(exam.pool, format, 2))
    assert response["Cache-Control"] == "private, no-store"


def test_qti_of_items_without_content_points_to_the_other_formats(token, at):
    Item.objects.update(stem="")
    response = token.get(f"{at}/export/?format=qti21")
    assert response.status_code == 409 and "csv, wide and jsonl" in response.json()["detail"]


def test_an_open_response_comes_with_its_steps_and_its_guide(exam, at):
    exam.pool.items.update(model="GPCM", b=None, steps=[-0.5, 1.25])
    Item.objects.update(kind="open", key=["Two *points*."])
    item = with_token(exam.pool, sees_keys=True).get(f"{at}/forms/2/").json()["items"][0]
    assert (item["steps"], item["b"], item["content"]["options"]) == ([-0.5, 1.25], None, [])
    assert "<em>points</em>" in item["content"]["guide"]["html"]
    assert "points" not in with_token(exam.pool).get(f"{at}/forms/2/").text
