"""What a host's server and settings do to requests and answers, and the examples on the API's page."""

import io
import json
import re
from datetime import datetime

import pytest
from lxml import html

from itembank.api.fields import Real
from itembank.models import Image, Pool
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.reserving import reserve_forms
from tests.itembank.admin.pages import address


def chunked(client, path, body, *, is_joined, content_type="application/json"):
    """As gunicorn passes it on, or with `is_joined` off as Django's own server does."""
    server = {"CONTENT_LENGTH": "", "wsgi.input": io.BytesIO(body), "wsgi.input_terminated": is_joined}
    return client.post(path, body, content_type, headers={"Transfer-Encoding": "chunked"}, **server)


def test_a_chunked_body_is_read_or_refused_and_never_taken_as_empty(staff, at, settings):
    path, body = f"{at}/publish/", b'{"reuse_forms": true}'
    refused = chunked(staff, path, body, is_joined=False)
    assert (refused.status_code, refused.json()["code"]) == (411, "length_required")
    assert chunked(staff, path, body, is_joined=True, content_type="text/plain").status_code == 415
    assert chunked(staff, path, body, is_joined=True).status_code == 200
    assert Pool.objects.get(name="pool").reuse_forms
    settings.ITEMBANK = {"MAX_REQUEST_BYTES": 10}
    assert chunked(staff, path, body, is_joined=True).status_code == 413


@pytest.mark.parametrize("name", ["prior", "transform"])
def test_a_long_list_is_refused_before_its_entries_are_read(token, at, monkeypatch, name):
    monkeypatch.setattr(Real, "to_internal_value", lambda field, data: pytest.fail("An entry was read."))
    answer = token.post(f"{at}/scores/", {"records": [], name: [1] * 100_000})
    assert answer.json()["detail"] == f"{name}: Ensure this field has no more than 2 elements."


def test_times_have_an_offset_without_use_tz(exam, staff, at, settings):
    settings.USE_TZ, settings.TIME_ZONE = False, "Asia/Tokyo"
    noon = datetime(2025, 1, 1, 12)
    stages = [{"finished_at": noon.isoformat()}]
    Pool.objects.update(created_at=noon, verification={"checked_at": noon.isoformat()}, summary={"stages": stages})
    assert staff.get(f"{at}/").json()["created_at"] == "2025-01-01T03:00:00Z"
    report = staff.get(f"{at}/report/").json()
    times = {report["verification"]["checked_at"], report["summary"]["stages"][0]["finished_at"]}
    assert times == {"2025-01-01T03:00:00+00:00"}


def test_printed_images_come_from_the_site_itself_as_they_were_frozen(exam, admin_client):
    """A policy of `default-src 'self'` forbids `data:` addresses."""
    Pool.objects.update(status=Pool.Status.READY, revision=0)
    exam.pool.refresh_from_db()
    publish_pool(pool=exam.pool)
    reservation = reserve_forms(pool=exam.pool, count=5)
    frozen = {bytes(exam.images[name].data) for name in ("plot.png", "map.png")}
    Image.objects.filter(name="plot.png").update(data=b"edited")
    root = address(exam.pool).removesuffix("change/")
    for path, shown in (
        ("forms/1/print/", frozen),
        (f"pack/{reservation.pk}/booklets/", frozen),
        ("edits/", {bytes(exam.image.data), b"edited"}),
    ):
        sources = html.fromstring(admin_client.get(root + path).text).xpath("//img[not(contains(@src, 'static'))]/@src")
        assert {admin_client.get(source).content for source in sources} == shown


def test_every_example_works_and_overrides_nothing(exam, staff):
    Pool.objects.update(blueprint={**exam.pool.blueprint, "pass_mark": 0.7}, reuse_forms=True)
    document, examples = staff.get("schema/").json(), {}
    keys = {name: getattr(row, "pk", None) for name, row in vars(exam).items()} | {"number": 5}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                shape = document["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
                assert body["example"].keys() - {"blueprint", "pool_name"} == set(shape.get("required", ()))
                examples[operation["operationId"]] = method, path, body["example"]
    # Some need what an earlier one has made.
    first = ["assign_form", "score_responses", "reserve_forms"]
    for name in [*first, *(name for name in examples if name not in first)]:
        if name == "store_responses":
            staff.post(f"pools/{exam.pool.pk}/assignments/", examples["assign_form"][2])
        method, path, example = examples[name]
        example |= {key: keys[key] for key in ("bank", "blueprint") if key in example}
        answer = getattr(staff, method)(re.sub(r"{(\w+)}", lambda key: str(keys[key[1]]), path), json.dumps(example))
        assert answer.status_code < 300, (name, answer.text)
        if name == "score_responses":
            assert answer.json()["pass_mark"] == 0.7
        if name == "reserve_forms":
            keys["reservation"] = answer.json()["id"]
    assert Pool.objects.get(name="pool").reuse_forms
