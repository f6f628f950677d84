import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assembly.admin.jobs import waiting
from assembly.blueprints.stored import spec_of
from assembly.diagnosis import changes as changing
from assembly.jobs import queue_job
from assembly.models import Blueprint, Job
from tests.assembly.admin.helpers import client_of, do_jobs, filled, make_blueprint, text, tree, url
from tests.assembly.runs.helpers import TOML, spec
from tests.factories import make_bank, make_pool

CLASH = [
    {"name": "bystander", "kind": "sum", "attribute": "time", "max": 5000},
    {"name": "set aside", "kind": "count", "max": 1, "enabled": False},
    {"name": "much algebra", "kind": "count", "where": 'topic == "algebra"', "min": 6},
    {"name": "balance", "kind": "count", "each": "topic", "max": 4},
]


def page(client, blueprint):
    return client.get(url("assembly_blueprint_change", blueprint))


def save(client, blueprint, changes=None, opened=None):
    data = filled(opened or page(client, blueprint), "as-blueprint") | (changes or {})
    response = client.post(url("assembly_blueprint_change", blueprint), data, follow=True)
    blueprint.refresh_from_db()
    return response


def checked(client, blueprint):
    save(client, blueprint, {"then": "check"})
    do_jobs()
    return page(client, blueprint)


def test_saving_an_untouched_page_changes_nothing(coordinator, bank):
    pool = make_pool(bank, [[0, 1]])
    changes = {"max_exposure": 0.07, "max_deliveries": 0, "expected_score": [{"theta": -0.125, "max": 3.14159265}]}
    blueprint = make_blueprint(bank, earlier_pools=[pool.name], rules=CLASH, **changes)
    before = spec_of(blueprint), blueprint.updated_at
    assert filled(page(coordinator, blueprint), "as-blueprint")["max_exposure"] == "7"
    save(coordinator, blueprint)
    assert (spec_of(blueprint), blueprint.updated_at) == before


def test_settings_and_bounds_are_saved_together(coordinator, blueprint):
    removed = {f"information-0-{key}": "" for key in ("theta", "min", "max")}
    added = {"information-TOTAL_FORMS": 2, "information-1-theta": "1", "information-1-min": "2.5"}
    save(coordinator, blueprint, {"max_exposure": "3.5", "length": 9, **removed, **added})
    assert spec_of(blueprint) == spec(length=9, max_exposure=0.035, information=[{"theta": 1, "min": 2.5}])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": "0"}, "greater than or equal to 1"),
        ({"length": "501"}, "less than or equal to 500"),
        ({"max_overlap": "9" * 30}, "less than or equal to"),
        ({"max_exposure": "120"}, "at most 100"),
        ({"information-0-min": "6"}, "cannot be above"),
        ({"information-0-min": "nan"}, "Enter a number"),
        ({"information-0-theta": ""}, "at which ability"),
        ({"information-0-min": "", "information-0-max": ""}, "or both"),
        (
            {"information-TOTAL_FORMS": 2, "information-1-theta": "0.0", "information-1-min": 1},
            "two bounds at ability 0",
        ),
    ],
)
def test_a_mistake_is_named_and_what_was_typed_is_kept(coordinator, blueprint, changes, message):
    response = save(coordinator, blueprint, {"name": "typed", "then": "check", **changes})
    assert message in text(response)
    assert filled(response, "as-blueprint")["name"] == "typed"
    assert (blueprint.name, spec_of(blueprint), Job.objects.count()) == ("spring", spec(), 0)


def test_a_stale_page_overwrites_only_after_a_warning(coordinator, blueprint):
    stale = page(coordinator, blueprint)
    save(coordinator, blueprint, {"information-0-max": "6"})
    warned = save(coordinator, blueprint, {"length": 7}, opened=stale)
    assert "Someone else has changed" in text(warned)
    assert blueprint.length == 8
    save(coordinator, blueprint, opened=warned)
    assert spec_of(blueprint) == spec(length=7)


def test_a_bound_is_shown_with_the_standard_error_that_it_means(coordinator, bank):
    blueprint = make_blueprint(bank, information=[{"theta": 0, "min": 4, "max": 25}, {"theta": 1, "min": 16}])
    shown = text(page(coordinator, blueprint), "//section[@id='information']")
    assert "from 0.2 to 0.5" in shown
    assert "at most 0.25" in shown


def test_a_conflict_is_shown_beside_just_its_rules_until_the_blueprint_changes(coordinator, bank):
    blueprint = make_blueprint(bank, rules=CLASH)
    marked = "//section[@id='rules']//tr[contains(., 'In conflict')]/th"
    assert text(checked(coordinator, blueprint), marked) == "much algebra balance"
    assert text(save(coordinator, blueprint, {"length": 9}), marked) == ""


def test_a_conflict_is_shown_beside_its_bound(coordinator, bank):
    blueprint = make_blueprint(bank, information=[{"theta": 2, "min": 90}, {"theta": -1, "max": 50}])
    marked = tree(checked(coordinator, blueprint)).xpath("//tbody[contains(., 'In conflict')]//input/@value")
    assert marked == ["2", "90"]


def test_an_offered_change_mends_the_blueprint_once(coordinator, bank):
    blueprint = make_blueprint(bank, rules=CLASH)
    checked(coordinator, blueprint)
    offer = {"job": Job.objects.get().pk, "change": 0}
    coordinator.post(url("assembly_blueprint_accept", blueprint), offer)
    do_jobs()
    assert Job.objects.latest("pk").result["verdict"] == "feasible"
    mended = spec_of(blueprint)
    again = coordinator.post(url("assembly_blueprint_accept", blueprint), offer, follow=True)
    assert "nothing was applied" in text(again)
    assert spec_of(blueprint) == mended


def test_bounds_from_a_reference_form_hold_that_form_and_wait_to_be_accepted(coordinator, bank, blueprint):
    asked = {"source": "reference", "reference": "I001, I002 I003\r\nI004;I005,I006\tI007 I008", "tolerance": 10}
    coordinator.post(url("assembly_blueprint_suggest", blueprint), asked | {"thetas": "−1, 0.5"})
    do_jobs()
    job = Job.objects.get()
    assert job.arguments["reference"] == [f"I00{number}" for number in range(1, 9)]
    assert "At ability 0.5" in text(page(coordinator, blueprint))
    assert spec_of(blueprint) == spec()
    coordinator.post(url("assembly_blueprint_accept", blueprint), {"job": job.pk})
    assert [bound.as_dict() for bound in spec_of(blueprint).information] == job.result["information"]


@pytest.mark.parametrize(
    ("asked", "message"),
    [({"source": "reference", "reference": "I001 X9"}, "these ids: X9"), ({"thetas": "0,5"}, "spaces between")],
)
def test_a_suggestion_refuses_what_it_cannot_read(coordinator, blueprint, asked, message):
    response = coordinator.post(
        url("assembly_blueprint_suggest", blueprint), {"source": "bank", "tolerance": 6, **asked}
    )
    assert message in text(response)
    assert not Job.objects.exists()


def test_export_import_and_duplicate_keep_the_blueprint(coordinator, bank):
    original = make_blueprint(bank, rules=CLASH)
    file = SimpleUploadedFile("b.toml", coordinator.get(url("assembly_blueprint_export", original)).content)
    coordinator.post(url("assembly_blueprint_import"), {"name": "again", "bank": bank.pk, "file": file})
    coordinator.post(url("assembly_blueprint_duplicate", original))
    specs = {blueprint.name: spec_of(blueprint) for blueprint in Blueprint.objects.all()}
    assert specs == dict.fromkeys(["spring", "again", "spring (copy)"], spec(rules=CLASH))


def test_importing_constraints_adds_rules(coordinator, blueprint):
    rows = b'CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB\nC1,Number,Item,"topic == ""algebra""",2,3\n'
    upload = {"constraints": SimpleUploadedFile("c.csv", rows)}
    response = coordinator.post(url("assembly_blueprint_import_into", blueprint), upload, follow=True)
    assert "A form has from 2 to 3 items where topic is algebra. 20 of 60 items" in text(response)
    assert spec_of(blueprint).information == spec().information


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [("new", "lenght = 3", 'b.toml: A blueprint has no key "lenght"'), ("spring", TOML, "A blueprint has this name")],
)
def test_a_refused_import_leaves_no_trace(coordinator, bank, name, content, message):
    blueprint = make_blueprint(bank, rules=CLASH)
    upload = {"name": name, "bank": bank.pk, "file": SimpleUploadedFile("b.toml", content.encode())}
    assert message in text(coordinator.post(url("assembly_blueprint_import"), upload))
    assert [spec_of(one) for one in Blueprint.objects.all()] == [spec_of(blueprint)] == [spec(rules=CLASH)]


@pytest.mark.parametrize(
    ("items", "message"), [(0, "The bank is empty"), (5, "needs 8 items, and the bank has only 5")]
)
def test_a_bank_too_small_is_named_on_the_page(coordinator, items, message):
    blueprint = make_blueprint(make_bank(items=items), rules=CLASH)
    assert message in text(page(coordinator, blueprint))
    assert coordinator.get(url("assembly_blueprint_add_rule", blueprint)).status_code == 200


def test_a_viewer_can_change_nothing(blueprint):
    viewer = client_of("viewer", "view_blueprint")
    assert not tree(page(viewer, blueprint)).xpath("//*[@id='content']//button")
    assert viewer.post(url("assembly_blueprint_change", blueprint), {"length": 3}).status_code == 403


def test_a_coordinator_deletes_a_blueprint_with_its_rules(coordinator, bank):
    blueprint = make_blueprint(bank, rules=CLASH)
    checked(coordinator, blueprint)
    coordinator.post(url("assembly_blueprint_delete", blueprint), {"post": "yes"})
    assert not Blueprint.objects.exists()


def test_a_job_that_ends_while_its_page_is_built_shows_its_result(coordinator, blueprint, pool, monkeypatch):
    coordinator.post(url("assembly_blueprint_check", blueprint))
    for module in ("blueprints", "pool_panels"):
        monkeypatch.setattr(f"assembly.admin.{module}.waiting", lambda jobs: (do_jobs(), waiting(jobs))[1])
    assert "Forms exist" in page(coordinator, blueprint).text
    queue_job(kind=Job.Kind.VERIFY_POOL, pool=pool)
    assert "Checked from the stored forms" in coordinator.get(url("itembank_pool_change", pool)).text


@pytest.mark.parametrize("questions", [1, 2])
def test_a_check_that_runs_out_of_time_says_so_and_offers_more(coordinator, bank, monkeypatch, questions):
    blueprint = make_blueprint(bank, length=30, information=[], rules=[{**CLASH[2], "min": 25}])
    asked, verdict = [], changing._verdict

    def until_time_is_up(edited, clock):
        found = verdict(edited, clock)
        asked.append(found)
        if len(asked) == questions:
            clock.end = 0
        return found

    monkeypatch.setattr(changing, "_other_length", lambda whole, clock: [])
    with monkeypatch.context() as patch:
        patch.setattr(changing, "_verdict", until_time_is_up)
        response = checked(coordinator, blueprint)
    shown = text(response, "//*[@id='as-check']")
    assert "Time ran out" in shown and "smallest change found" not in shown and "25 to 0" not in shown
    assert "Time ran out" in Job.objects.get().result["message"]
    (seconds,) = tree(response).xpath("//button[@name='seconds']/@value")
    coordinator.post(url("assembly_blueprint_check", blueprint), {"seconds": seconds})
    do_jobs()
    assert Job.objects.latest("pk").arguments["seconds"] == 60
    shown = text(page(coordinator, blueprint), "//*[@id='as-check']")
    assert "smallest change found" in shown and "25 to 20" in shown and "Time ran out" not in shown
