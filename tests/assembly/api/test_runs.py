import pytest

from assembly.models import Run
from assembly.runs.runner import execute_run
from itembank.groups import COORDINATORS
from tests.callers import as_user
from tests.factories import make_bank

SPEC = {"length": 4, "max_overlap": 1, "rules": [{"name": "each topic", "kind": "count", "each": "topic", "min": 1}]}


@pytest.fixture
def api(db):
    return as_user(group=COORDINATORS)


@pytest.fixture
def blueprint(api):
    return api.post("blueprints/", {"name": "plan", "bank": make_bank().pk, "spec": SPEC}).json()


def finished(api, **request):
    started = api.post("runs/", request)
    assert (started.status_code, started.json()["state"]) == (202, "queued"), started.json()
    execute_run(started.json()["id"])
    return api.get(started["Location"]).json()


def test_a_script_builds_a_pool_and_tops_it_up_after_a_leak(api, blueprint):
    run = finished(api, blueprint=blueprint["id"], pool_name="spring", forms=6, seed=1, threads=1)
    assert (run["state"], run["forms_found"], run["seed"]) == ("done", 6, 1)
    assert Run.objects.get().created_by is not None
    at = f"pools/{run['pool']}"
    report = api.get(f"{at}/report/").json()
    assert report["verification"]["ok"] and report["blueprint"] == SPEC
    assert [(one["name"], one["forms"]) for one in run["strategies"] if one["forms"]] == [("search", 6)]
    assert report["summary"]["runs"][0]["strategies"] == run["strategies"]
    assert api.post(f"{at}/publish/").json()["status"] == "published"
    leaked = api.get(f"{at}/forms/1/").json()["items"][0]["id"]
    lost = api.post(f"items/{leaked}/retire/").json()["forms"]
    assert finished(api, extend=run["pool"], forms=lost, seed=2, threads=1)["state"] == "done"
    left = api.get(f"{at}/forms/?state=left").json()["results"]
    assert len(left) == api.get(f"{at}/").json()["left_count"] == 6
    assert leaked not in [item["id"] for form in left for item in form["items"]]
    assert [one["extends"] for one in api.get("runs/").json()["results"]] == [True, False]


def test_an_impossible_blueprint_fails_with_its_diagnosis(api, blueprint):
    spec = SPEC | {"length": 2}
    assert api.put(f"blueprints/{blueprint['id']}/", {"spec": spec}).json()["spec"] == spec
    run = finished(api, blueprint=blueprint["id"], pool_name="spring")
    assert (run["state"], run["diagnosis"]["verdict"]) == ("failed", "impossible")
    assert "each topic" in run["outcome"]


def test_a_run_is_cancelled_once(api, blueprint):
    at = api.post("runs/", {"blueprint": blueprint["id"], "pool_name": "spring"})["Location"]
    assert api.post(f"{at}cancel/").json()["state"] == "cancelled"
    assert [api.post(f"{at}{deed}/").status_code for deed in ("cancel", "stop", "resume")] == [409] * 3


def test_a_wrong_run_names_its_field(api, blueprint):
    for field, value in [
        ("blueprint", 999_999),
        ("pool_name", "a\nb"),
        ("forms", 10**8),
        ("seconds", 0),
        ("seconds", 10**400),
        ("seconds", float("nan")),
        ("method", "magic"),
        ("parameters", {"magic": 1}),
        ("threads", 2000),
    ]:
        response = api.post("runs/", {"blueprint": blueprint["id"], "pool_name": "spring", field: value})
        assert (response.status_code, response.json()["problems"][0]["field"]) == (400, field)
    assert "or give only extend" in api.post("runs/", {"blueprint": blueprint["id"]}).json()["detail"]
    assert not Run.objects.exists()


def test_a_wrong_blueprint_is_explained_and_replaces_nothing(api, blueprint):
    for change, message in [
        ({"name": "plan", "spec": SPEC | {"length": 5}}, "name: A blueprint has this name already"),
        ({"spec": SPEC | {"lenght": 5}}, "length"),
        ({"spec": SPEC | {"earlier_pools": ["lost"]}}, "no finished pool"),
    ]:
        response = api.post("blueprints/", {"name": "new", "bank": blueprint["bank"], **change})
        assert response.status_code == 400 and message in response.json()["detail"]
    assert [one["length"] for one in api.get("blueprints/").json()["results"]] == [4]
