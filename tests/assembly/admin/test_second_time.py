"""Creating never overwrites, and a confirmation applies what its page showed."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.base import CommandError

from assembly import jobs
from assembly.admin.blueprint_forms import BlueprintBasics
from assembly.blueprints.stored import replace_blueprint, spec_of
from assembly.diagnosis.bounds import Suggestion
from assembly.models import Blueprint, Job, Run
from assembly.pools.substitutes import substitutes_for
from assembly.runs import create_run
from itembank.models import AuditEntry, Pool
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.admin.helpers import do_jobs, filled, make_blueprint, text, tree, url
from tests.assembly.admin.test_blueprints import CLASH, checked, page, save
from tests.assembly.pools.test_replacing import offered, replace
from tests.assembly.runs.helpers import TOML, codes_of, command, executed, spec
from tests.callers import as_user
from tests.factories import make_bank, make_pool

CHANGES = "//*[@id='as-stale']//tbody"


def send(client, opened, **typed):
    """Submits the form that carries the page's state."""
    (form,) = tree(opened).xpath("//form[.//input[@name='shown']]")
    return client.post(opened.request["PATH_INFO"], dict(form.form_values()) | typed, follow=True)


@pytest.mark.database
@pytest.mark.parametrize("at_once", [False, True])
def test_no_way_of_creating_a_blueprint_touches_the_one_that_has_the_name(coordinator, bank, monkeypatch, at_once):
    old, other = make_blueprint(bank, rules=CLASH), make_blueprint(bank, "other")
    if at_once:
        # The other request commits after this one's form has looked for the name.
        monkeypatch.setattr(BlueprintBasics, "validate_unique", lambda form: None)
    for own in (bank, make_bank("second", items=10)):
        asked = {"name": "spring", "bank": own.pk, "length": 5}
        upload = asked | {"file": SimpleUploadedFile("b.toml", TOML.encode())}
        for name, data in (("add", asked), ("import", upload)):
            response = coordinator.post(url(f"assembly_blueprint_{name}"), data)
            assert "has this name already" in response.context["form"].errors["name"][0]
    assert "has this name already" in save(coordinator, other, {"name": "spring"}).context["form"].errors["name"][0]
    answer = as_user("add_blueprint").post("blueprints/", {"name": "spring", "bank": bank.pk, "spec": spec().as_dict()})
    assert answer.json()["problems"][0]["field"] == "name"
    with pytest.raises(CommandError, match="add --replace"):
        command("import_blueprint", "other", "--name", "spring")
    assert Blueprint.objects.count() == 2 and spec_of(Blueprint.objects.get(pk=old.pk)) == spec(rules=CLASH)


def test_a_stale_blueprint_page_lists_the_changes_and_keeps_what_was_typed(coordinator, blueprint):
    opened = page(coordinator, blueprint)
    save(coordinator, blueprint, {"information-0-max": "6", "max_overlap": 3})
    again = save(coordinator, blueprint, {"length": 7}, opened=opened)
    assert text(again, CHANGES) == "Overlap limit 4 3 Information at 0 from 3 to 5 from 3 to 6"
    assert filled(again, "as-blueprint")["length"] == "7"


def test_a_rule_is_saved_or_deleted_only_as_its_page_showed_it(coordinator, bank):
    blueprint = make_blueprint(bank, rules=CLASH)
    rule = blueprint.rules.get(name="balance")
    editing, deleting = (
        coordinator.get(url(f"assembly_blueprint_{name}", blueprint, rule)) for name in ("rule", "delete_rule")
    )
    replace_blueprint(blueprint=blueprint, spec=spec(rules=[*CLASH[:3], {**CLASH[3], "max": 5}]))
    again = send(coordinator, editing, max=3)
    assert "at most 5" in text(again, CHANGES) and "at most 5" in text(send(coordinator, deleting), CHANGES)
    assert blueprint.rules.get(name="balance").max == 5
    send(coordinator, again)
    assert blueprint.rules.get(pk=rule.pk).max == 3

    rule.delete()
    assert "nothing was deleted now" in text(send(coordinator, deleting))
    again = send(coordinator, editing, max=2)
    assert "has been deleted" in text(again) and blueprint.rules.count() == 3
    send(coordinator, again)
    assert blueprint.rules.get(name="balance").max == 2


def test_generating_importing_and_deleting_wait_if_the_blueprint_has_changed(coordinator, bank, blueprint):
    generating, importing, deleting = (
        coordinator.get(url(f"assembly_blueprint_{name}", blueprint)) for name in ("generate", "import_into", "delete")
    )
    replace_blueprint(blueprint=blueprint, spec=spec(length=9, rules=CLASH[:1]))
    make_pool(bank, [[0, 1]], status=Pool.Status.PUBLISHED)
    again, file = send(coordinator, generating, forms=7), SimpleUploadedFile("b.toml", TOML.encode())
    for response in (again, send(coordinator, importing, file=file), send(coordinator, deleting)):
        assert "Items in a form 8 9" in text(response, CHANGES) and "bystander" in text(response, CHANGES)
    assert not Run.objects.exists() and Blueprint.objects.get().length == 9
    send(coordinator, again)
    run = Run.objects.get()
    assert (run.max_forms, run.spec["length"], run.spec["earlier_pools"]) == (7, 9, ["pool"])


def test_an_offered_change_is_not_applied_to_another_version(coordinator, bank):
    blueprint = make_blueprint(bank, rules=CLASH)
    (offer,) = tree(checked(coordinator, blueprint)).xpath("//form[contains(@action, 'accept')]")
    blueprint.rules.filter(name="bystander").update(max=4000)
    before, again = spec_of(blueprint), coordinator.post(offer.action, dict(offer.form_values()) | {"change": 0})
    assert text(again, CHANGES + "//th") == "Rule “bystander”" and spec_of(blueprint) == before


def test_only_the_implausible_items_that_were_listed_are_excluded(coordinator, bank, blueprint):
    bank.items.filter(code="I001").update(a=40)
    opened = coordinator.get(url("assembly_blueprint_exclude_implausible", blueprint))
    bank.items.filter(code="I002").update(a=40)
    assert text(send(coordinator, opened), CHANGES) == "Items I001 I001, I002" and not blueprint.rules.exists()


@pytest.mark.database
def test_extending_replacing_and_deleting_wait_if_the_pool_has_changed(coordinator, pool):
    extending, deleting = (coordinator.get(url(f"itembank_pool_{name}", pool)) for name in ("extend", "delete"))
    replacing = coordinator.get(url("itembank_pool_replace", pool, 1, 1))
    send(coordinator, extending, forms=2)
    executed(Run.objects.get(extends=True))
    entry = AuditEntry.objects.get(action="extend")
    assert (entry.actor, entry.door, entry.pool_id) == ("coordinator", "admin", pool.pk)
    assert entry.detail.startswith("Forms added: 2, numbered from 41.")

    publish_pool(pool=pool)
    for opened in (extending, deleting):
        assert text(send(coordinator, opened), CHANGES) == "Status Ready Published Forms 40 42"
    assert Run.objects.filter(extends=True).count() == 1 and Pool.objects.get().status == "published"

    position = next(at for at in range(2, 9) if substitutes_for(pool, 1, at).found)
    replace(pool, new := offered(pool, 1, position)[0], 1, position)
    before = codes_of(pool)
    again = send(coordinator, replacing, new=offered(pool)[0].pk)
    assert new.code in text(again, CHANGES) and codes_of(pool) == before


def test_discarding_a_failed_runs_forms_does_not_cancel_it_once_it_is_resumed(coordinator, blueprint):
    run = create_run(blueprint=blueprint, pool_name="p", forms=1)
    Run.objects.update(state="failed")
    opened = coordinator.get(url("assembly_run_cancel", run))
    Run.objects.update(state="queued")
    assert text(send(coordinator, opened), CHANGES) and Run.objects.get().state == "queued"


@pytest.fixture
def quick_bounds(monkeypatch):
    """Bounds that tell which length they were chosen for. Each function in the list runs during one calculation."""
    meanwhile = []

    def suggest(blueprint, snapshot, **asked):
        if meanwhile:
            meanwhile.pop()()
        bounded = spec(**{**blueprint.as_dict(), "information": [{"theta": 0, "min": blueprint.length / 10, "max": 9}]})
        return Suggestion(bounded, "feasible", "Chosen.", True)

    monkeypatch.setattr(jobs, "suggest_for_bank", suggest)
    return meanwhile


@pytest.mark.parametrize("saved", ["before", "during", "after"])
@pytest.mark.parametrize("is_new", [True, False])
def test_bounds_arrive_for_the_blueprint_as_it_was_saved(coordinator, bank, quick_bounds, saved, is_new):
    wanted = "each" if is_new else "own"
    coordinator.post(url("assembly_blueprint_add"), {"name": "b", "bank": bank.pk, "length": 8, "wanted": wanted})
    blueprint = Blueprint.objects.get()
    if not is_new:
        coordinator.post(url("assembly_blueprint_suggest", blueprint), {"source": "bank", "tolerance": 6})
    opened = page(coordinator, blueprint)

    def lengthen():
        assert "Saved the blueprint" in text(save(coordinator, blueprint, {"length": 12}, opened))

    if saved == "after":
        do_jobs()
    quick_bounds.append(lengthen) if saved == "during" else lengthen()
    do_jobs()
    assert "from 1.2 to 9" in text(page(coordinator, blueprint), "//*[@id='as-suggestion']")
    assert [bound.min for bound in blueprint.bounds.all()] == [1.2] * is_new


def test_bounds_typed_meanwhile_stay_and_a_check_does_not_hide_the_suggestion(coordinator, bank, quick_bounds):
    coordinator.post(url("assembly_blueprint_add"), {"name": "b", "bank": bank.pk, "length": 8, "wanted": "each"})
    blueprint, own = Blueprint.objects.get(), {"information-0-theta": 1, "information-0-min": 2}
    save(coordinator, blueprint, {"information-TOTAL_FORMS": 1, **own, "then": "check"})
    do_jobs()
    shown = text(page(coordinator, blueprint))
    assert "Use these bounds" in shown and "Forms exist" in shown and blueprint.bounds.get().min == 2
    coordinator.post(url("assembly_blueprint_accept", blueprint), {"job": Job.objects.earliest("pk").pk})
    assert blueprint.bounds.get().min == 0.8
