"""A kind of rule is one class, which every path then knows."""

import json
from dataclasses import replace

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.stored import spec_of
from assembly.diagnosis import check_blueprint
from assembly.models import Blueprint, Run
from assembly.pools import recheck_pool, verify_pool
from assembly.rules import KINDS, SelectionKind, Value
from assembly.runs import create_run
from assembly.runs.options import OPTIONS
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.models import Pool
from tests.assembly.admin.helpers import make_blueprint, text, tree, url
from tests.assembly.rules.helpers import temporary_kinds
from tests.assembly.runs.helpers import built_pool, codes_of, command, executed, spec
from tests.factories import make_bank, make_pool

pytestmark = pytest.mark.django_db

RULE = {"name": "mine", "kind": "not-all", "where": 'id in ("I001", "I002", "I003")'}
MISSING = 'Its kind, "not-all", is not installed'


@pytest.fixture(autouse=True)
def registry():
    with temporary_kinds():
        yield


@pytest.fixture(autouse=True)
def toy_kind(registry):
    class NotAll(SelectionKind):
        name = "not-all"
        label = "Not all: a set that is too much together"
        fields = ("where", "each")
        sentence = "A form lacks at least one of the %(items)s"

        def compile(self, requirement, problem):
            problem.add_row(requirement, 1.0, None, len(requirement.members) - 1)

        def value(self, tally):
            return Value(tally.count, max=tally.size - 1)

    return NotAll


@pytest.fixture
def superuser(client):
    client.force_login(User.objects.create_superuser("root"))
    return client


def test_forms_keep_it_and_its_breach_is_found_and_shown(superuser):
    bank = make_bank(items=12)
    pool = built_pool(bank, forms=30, max_overlap=7, information=[], rules=[RULE])
    assert not any({"I001", "I002", "I003"} <= set(form) for form in codes_of(pool))

    pool = make_pool(bank, [[0, 1, 3], [0, 1, 2]], blueprint={"length": 3, "max_overlap": 2, "rules": [RULE]})
    breach = 'Form 2 breaks rule "mine": 3 is above 2.'
    assert [found.message for found in verify_pool(pool=pool).found.breaches] == [breach]
    assert breach in text(superuser.get(url("itembank_pool_form", pool, 2)))


def test_the_api_the_admin_and_the_file_all_take_it(superuser):
    body = {"name": "b", "bank": make_bank().pk, "spec": {"length": 8, "max_overlap": 4, "rules": [RULE]}}
    assert superuser.post("/api/v1/blueprints/", json.dumps(body), "application/json").status_code == 201
    blueprint = Blueprint.objects.get()
    editor = url("assembly_blueprint_add_rule", blueprint)
    assert "Not all: a set that is too much together" in text(superuser.get(editor))
    superuser.post(editor, {"kind": "not-all", "each": "topic", "enabled": "on"})
    page = text(superuser.get(url("assembly_blueprint_change", blueprint)))
    assert "A form lacks at least one of the items where id is I001, I002 or I003." in page
    assert "A form lacks at least one of the items, for each topic." in page
    assert read_toml(write_toml(spec_of(blueprint)).encode()) == spec_of(blueprint)


def test_the_diagnosis_explains_it_and_offers_to_switch_it_off():
    rules = [RULE, {**RULE, "name": "anchors", "kind": "include"}]
    message = check_blueprint(spec(rules=rules), Snapshot.of_bank(make_bank()), seconds=600).message
    assert 'Rule "mine" says that a form lacks at least one of the items where id is I001, I002 or I003.' in message
    assert 'Disable rule "mine".' in message


@pytest.mark.parametrize("part", ["label", "fields", "sentence", "compile", "value"])
def test_a_kind_that_lacks_a_part_fails_when_it_is_defined(toy_kind, part):
    parts = {name: getattr(toy_kind, name) for name in ("label", "fields", "sentence", "compile", "value")}
    del parts[part]
    with pytest.raises(TypeError, match=f'"lacking" lacks {part}'):
        type("Lacking", (SelectionKind,), {"name": "lacking", **parts})
    assert "lacking" not in KINDS


def test_a_kind_cannot_take_the_name_of_another(toy_kind):
    with pytest.raises(TypeError, match="already defined by assembly.rules.kinds.count.Count"):
        type("Twin", (toy_kind,), {"name": "count"})
    assert not isinstance(KINDS["count"], toy_kind)


@pytest.mark.parametrize("name", ["", "Upper", "two words", "x" * 21])
def test_a_name_that_pages_or_rows_could_not_hold_is_refused(toy_kind, name):
    with pytest.raises(TypeError, match="must be up to 20"):
        type("Odd", (toy_kind,), {"name": name})


def test_a_kind_can_take_an_attribute_and_limits():
    class Doubled(SelectionKind):
        name, label, sentence = "doubled", "Doubled", "Twice the %(attribute)s is %(amount)s"
        fields = ("attribute", "min", "max")

        def compile(self, requirement, problem):
            problem.add_row(requirement, 2 * requirement.weights, requirement.min, requirement.max)

        def value(self, tally):
            return Value(2 * tally.total, tally.min, tally.max)

    bank, rule = make_bank(), {"kind": "doubled", "attribute": "b", "min": 1.5, "max": 2.5}
    b = dict(bank.items.values_list("code", "b"))
    forms = codes_of(built_pool(bank, forms=10, information=[], rules=[rule]))
    assert all(0.75 <= sum(map(b.get, form)) <= 1.25 for form in forms)


def test_a_pool_whose_kind_is_removed_is_shown_and_exported_but_never_called_verified(superuser):
    pool = built_pool(make_bank(items=12), forms=3, max_overlap=7, information=[], rules=[RULE])
    stored = Pool.objects.values().get()
    del KINDS["not-all"]
    for page in (url("itembank_pool_change", pool), url("itembank_pool_form", pool, 1)):
        assert MISSING in text(superuser.get(page))
    assert MISSING in text(superuser.get(url("itembank_pool_replace", pool, 1, 1), follow=True), "//*[@class='error']")
    for check in (verify_pool, recheck_pool):
        with pytest.raises(UserError, match=MISSING):
            check(pool=pool)
    assert MISSING in executed(create_run(pool=pool, forms=1)).error
    assert Pool.objects.values().get() == stored
    command("publish_pool", pool.name)
    assert codes_of(pool)[2][0] in command("export_pool", pool.name, "--format", "wide")[0]


def test_a_blueprint_whose_kind_is_removed_keeps_the_rule_and_runs_once_it_is_set_aside(superuser):
    blueprint = make_blueprint(make_bank(), rules=[RULE])
    stated, editor = spec_of(blueprint), url("assembly_blueprint_rule", blueprint, blueprint.rules.get())
    del KINDS["not-all"]
    assert MISSING in text(superuser.get(url("assembly_blueprint_change", blueprint)))
    assert superuser.get(f"/api/v1/blueprints/{blueprint.pk}/").json()["spec"]["rules"] == [RULE]
    with pytest.raises(UserError, match='kind cannot be "not-all"'):
        read_toml(write_toml(stated).encode())
    with pytest.raises(CommandError, match=MISSING):
        command("check_blueprint", blueprint.name)
    assert MISSING in executed(create_run(blueprint=blueprint, pool_name="p", forms=2)).error

    form = dict(tree(superuser.get(editor)).xpath("//form[.//*[@name='kind']]")[0].form_values())
    assert MISSING in text(superuser.post(editor, form))
    del form["enabled"]
    superuser.post(editor, form)
    assert spec_of(blueprint).rules == (replace(stated.rules[0], enabled=False),)
    assert executed(create_run(blueprint=blueprint, pool_name="p", forms=2)).state == "done"


def test_the_verifier_is_not_misled_by_a_kind_that_compiles_wrongly(toy_kind, monkeypatch):
    monkeypatch.setattr(toy_kind, "compile", lambda *arguments: None)
    with pytest.raises(AssertionError, match='failed verification, so none was kept. Form [0-9]+ breaks rule "mine"'):
        built_pool(make_bank(items=12), forms=30, max_overlap=7, information=[], rules=[RULE])


def test_every_option_of_a_run_has_a_column():
    assert {option.column or name for name, option in OPTIONS.items()} <= {field.name for field in Run._meta.fields}
