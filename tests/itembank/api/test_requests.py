"""Filters, and requests that are wrong."""

import base64

import pytest
from django.db import OperationalError, connection

from itembank.models import Assignment, Item
from tests.factories import make_bank

pytestmark = pytest.mark.database


def test_items_are_filtered(exam, staff):
    make_bank("other", items=2)
    exam.bank.items.filter(code="I002").update(status="draft", exposure_count=3)
    exam.item.enemies.add(enemy := exam.bank.items.get(code="I001"))

    def codes(query):
        return [item["code"] for item in staff.get(f"items/?bank={exam.bank.pk}&{query}").json()["results"]]

    assert codes("code=I002") == codes("status=draft") == codes("min_exposure=3") == ["I002"]
    assert codes("search=SOLVE") == codes(f"stimulus={exam.stimulus.pk}") == ["I003"]
    assert (len(codes("model=2PL&kind=single")), codes("model=3PL"), codes("kind=open")) == (9, [], [])
    assert codes("attribute=topic&value=number") == ["I003", "I006", "I009"]
    item = staff.get(f"items/{exam.item.pk}/").json()
    assert (item["enemies"], item["key"], item["attributes"]["topic"]) == ([enemy.pk], ["A"], ["number"])


@pytest.mark.parametrize(
    ("path", "matching", "other"),
    [
        ("banks/", "name=bank", "name=ban"),
        ("pools/", "name=pool&status=published", "status=ready"),
        ("stimuli/", "code=S1", "code=S2"),
        ("images/", "name=map.png", "bank=999999"),
        ("blueprints/", "name=plan", "bank=999999"),
        ("runs/", "state=queued", "state=done"),
    ],
)
def test_other_lists_are_filtered(staff, path, matching, other):
    assert [len(staff.get(f"{path}?{query}").json()["results"]) for query in (matching, other)] == [1, 0]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("", "candidate: This field is required."),
        ({"candidate": "a", "atempt": 2}, '"atempt" is not known here. Known: candidate, attempt.'),
        ({"candidate": 7}, "candidate: This must be text, in quotes."),
        ({"candidate": "  "}, "may not be blank"),
        ({"candidate": "a\0"}, "Null characters"),
        ({"candidate": "\ud800"}, "Surrogate characters"),
        ({"candidate": "a" * 201}, "no more than 200"),
        ({"candidate": "a", "attempt": 0}, "attempt: Ensure this value is greater"),
        ({"candidate": "a", "attempt": 2**31}, "attempt: Ensure this value is less"),
        ({"candidate": "a", "attempt": True}, "attempt: A valid integer"),
        ('{"candidate": "a", "attempt": NaN}', "attempt: A valid integer"),
        ("null", "Send a JSON object"),
        ("[]", "Expected a dictionary"),
        ("{'candidate': 'a'}", "not valid JSON"),
        (b'{"candidate": "\xe9"}', "not valid JSON"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("1" * 5000, "not valid JSON", id="long number"),
    ],
)
def test_a_wrong_body_is_explained_and_assigns_nothing(token, at, body, message):
    response = token.post(f"{at}/assignments/", body)
    assert response.status_code == 400 and message in response.json()["detail"]
    assert not Assignment.objects.exists()


def test_a_wrong_record_is_named_by_its_place(token, at):
    response = token.post(f"{at}/usage/", {"records": [{"candidate": "a", "form": 1}, {"candidate": "b"}, 3]})
    assert [problem["field"] for problem in response.json()["problems"]] == ["records.1.form", "records.2"]
    assert "at most 10000 records" in token.post(f"{at}/usage/", {"records": [0] * 10_001}).json()["detail"]


def test_requests_must_be_json_and_within_the_limit(token, at, settings):
    assert token.post(f"{at}/assignments/", "candidate=a", "application/x-www-form-urlencoded").status_code == 415
    body = '{"candidate": "a"}'.ljust(100)
    for limit, status in [(99, 413), (100, 201)]:
        settings.ITEMBANK = {"MAX_REQUEST_BYTES": limit}
        assert token.post(f"{at}/assignments/", body).status_code == status


def test_wrong_queries_and_paths_are_refused(staff, at):
    for query in (
        "stat=draft",
        "value=a",
        "status=lost",
        "bank=1&bank=2",
        f"bank={2**63}",
        "code=%00",
        "page_size=201",
    ):
        assert staff.get(f"items/?{query}").status_code == 400, query
    for cursor in ("p=x", "p=%00", f"p={2**64}", "o=-1"):
        assert staff.get("items/", {"cursor": base64.b64encode(cursor.encode())}).status_code == 404, cursor
    for path in (f"items/{2**64}/", f"{at}/forms/{2**40}/", f"{at}/items/{2**64}/images/1/", "pools/0/"):
        assert staff.get(path).json()["code"] == "not_found", path


def test_a_failing_database_asks_for_a_retry_and_counts_nothing(token, at):
    def fail_to_insert(execute, sql, *arguments):
        if "INSERT" in sql:
            raise OperationalError("database or disk is full")
        return execute(sql, *arguments)

    with connection.execute_wrapper(fail_to_insert):
        response = token.post(f"{at}/assignments/", {"candidate": "a"})
    assert (response.status_code, response["Retry-After"]) == (503, "1")
    assert not Item.objects.filter(exposure_count__gt=0).exists()


def test_an_item_whose_status_is_linked_is_retired_at_its_source(exam, staff, settings):
    settings.ITEMBANK = {"SOURCES": {"bank": {"model": "auth.Group", "fields": {"status": "name"}}}}
    assert "linked table" in staff.post(f"items/{exam.item.pk}/retire/").json()["detail"]
    assert not Item.objects.filter(status="retired").exists()
