import csv

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from itembank.models import Pool
from itembank.pools.delivery.publishing import publish_pool
from itembank.scoring import estimate_abilities
from tests.assembly.runs.helpers import built_pool, command
from tests.callers import FORMS, with_token
from tests.factories import make_bank

pytestmark = pytest.mark.database


@pytest.fixture
def sat(token, at):
    """Ada has had forms 1 and 3, and Bo form 2."""
    for candidate, attempt in (("ada", 1), ("bo", 1), ("ada", 2)):
        token.post(f"{at}/assignments/", {"candidate": candidate, "attempt": attempt})


def test_each_sitting_is_scored_on_its_form_with_the_frozen_parameters_and_nothing_is_stored(exam, token, at, sat):
    items = [item.parameters for item in exam.bank.items.order_by("pk")]
    exam.bank.items.update(b=3)
    Pool.objects.update(blueprint={**exam.pool.blueprint, "pass_mark": 0.1})
    records = [
        {"candidate": "ada", "attempt": 2, "scores": [1, 1, 1]},
        {"candidate": "bo", "scores": [0, None, 1.0]},
        {"candidate": "ada", "scores": [1, 0, 0]},
    ]
    with CaptureQueriesContext(connection) as queries:
        answer = token.post(f"{at}/scores/", {"records": records, "method": "wle", "transform": [100, 500]}).json()
    assert all(query["sql"].lstrip().startswith("SELECT") for query in queries)
    assert [(each["form"], each["flags"]) for each in answer["records"]] == [
        (3, ["perfect"]),
        (2, ["incomplete"]),
        (1, []),
    ]
    for record, result in zip(records, answer["records"], strict=True):
        held = [items[place] for place in FORMS[result["form"] - 1]]
        (raw,), (theta,), (se,), _ = estimate_abilities(held, [record["scores"]], scale=1.7, method="wle")
        assert [result[key] for key in ("raw", "theta", "se")] == pytest.approx([raw, theta, se], abs=1e-3)
        assert (result["scaled"], result["passed"]) == (pytest.approx(500 + 100 * theta, abs=0.1), theta >= 0.1)


@pytest.mark.parametrize(
    ("record", "options", "field", "message"),
    [
        ({"candidate": "Ada"}, {}, "records.1.candidate", "has had no form"),
        ({"attempt": 3}, {}, "records.1.attempt", "only on: 1, 2"),
        ({"scores": [1, 0]}, {}, "records.1.scores", "Give 3 scores"),
        ({"scores": [None] * 3}, {}, "records.1.scores", "at least one"),
        ({"scores": [1, 2, 0]}, {}, "records.1.scores.1", "I001 is scored from 0 to 1"),
        *(({"scores": [1, 0, bad]}, {}, "records.1.scores.2", "whole number") for bad in (-1, 0.5, "1", True, 1e99)),
        ({}, {"prior": [0, 0]}, "prior", "standard deviation"),
        ({}, {"transform": [0, 1]}, "transform", "slope above 0"),
        ({}, {"method": "mle"}, "method", "not a valid choice"),
    ],
)
def test_a_mistake_is_refused_by_record(token, at, sat, record, options, field, message):
    good = {"candidate": "ada", "scores": [1, 0, 1]}
    answer = token.post(f"{at}/scores/", {"records": [good, good | record], **options})
    [problem] = answer.json()["problems"]
    assert (answer.status_code, problem["field"]) == (400, field) and message in problem["message"]


def test_the_api_and_the_export_give_one_table_which_stays_when_a_published_pool_is_extended(db):
    pool = built_pool(make_bank(), forms=4, pass_mark=0.3)
    publish_pool(pool=pool)
    token = with_token(pool)
    table = token.get(f"pools/{pool.pk}/forms/3/table/").json()
    command("assemble", "--extend=p", "--forms=20")
    assert token.get(f"pools/{pool.pk}/forms/3/table/").json() == table
    rows = list(csv.DictReader(command("export_pool", "p", "--format=tables")[0].splitlines()))
    assert list(rows[0]) == ["form", "raw", "theta", "se", "equated", "raw_pass_mark"] and len(rows) == 24 * 9
    exported = [{key: float(value) for key, value in row.items()} for row in rows if row["form"] == "3"]
    assert exported == [{"form": 3, **row, "raw_pass_mark": table["raw_pass_mark"]} for row in table["rows"]]


def test_without_a_pass_mark_nobody_passes_or_fails(token, at, sat):
    answer = token.post(f"{at}/scores/", {"records": [{"candidate": "bo", "scores": [0, 0, 0]}]}).json()
    assert (answer["pass_mark"], answer["records"][0]["passed"]) == (None, None)
    assert token.get(f"{at}/forms/1/table/").json()["raw_pass_mark"] is None
    assert command("export_pool", "pool", "--format=tables")[0].startswith("form,raw,theta,se,equated\n1,0,")
