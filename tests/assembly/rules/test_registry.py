"""A kind of rule is one class, which every path then knows."""

import json

import pytest
from django.contrib.auth.models import User

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.stored import spec_of
from assembly.diagnosis import check_blueprint
from assembly.models import Blueprint, Run
from assembly.pools import verify_pool
from assembly.rules import KINDS, SelectionKind, Value
from assembly.runs.options import OPTIONS
from assembly.snapshot import Snapshot
from tests.assembly.admin.helpers import text, url
from tests.assembly.runs.helpers import built_pool, codes_of, spec
from tests.factories import make_bank, make_pool

pytestmark = pytest.mark.django_db

RULE = {"name": "mine", "kind": "not-all", "where": 'id in ("I001", "I002", "I003")'}


@pytest.fixture(autouse=True)
def toy_kind():
    known = dict(KINDS)

    class NotAll(SelectionKind):
        name = "not-all"
        label = "Not all: a set that is too much together"
        fields = ("where", "each")
        sentence = "A form lacks at least one of the %(items)s"

        def compile(self, requirement, problem):
            problem.add_row(requirement, 1.0, None, len(requirement.members) - 1)

        def value(self, tally):
            return Value(tally.count, max=tally.size - 1)

        def loosest(self, requirement, length):
            return None

    yield NotAll
    KINDS.clear()
    KINDS.update(known)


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
    assert 'Switch off rule "mine".' in message


@pytest.mark.parametrize("part", ["label", "fields", "sentence", "compile", "value", "loosest"])
def test_a_kind_that_lacks_a_part_fails_when_it_is_defined(toy_kind, part):
    parts = {name: getattr(toy_kind, name) for name in ("label", "fields", "sentence", "compile", "value", "loosest")}
    del parts[part]
    with pytest.raises(TypeError, match=f'"lacking" lacks {part}'):
        type("Lacking", (SelectionKind,), {"name": "lacking", **parts})
    assert "lacking" not in KINDS


def test_a_kind_cannot_take_the_name_of_another(toy_kind):
    with pytest.raises(TypeError, match="must be a new name"):
        type("Twin", (toy_kind,), {"name": "count"})


def test_the_verifier_is_not_misled_by_a_kind_that_compiles_wrongly(toy_kind, monkeypatch):
    monkeypatch.setattr(toy_kind, "compile", lambda *arguments: None)
    with pytest.raises(AssertionError, match='failed verification, so none was kept. Form [0-9]+ breaks rule "mine"'):
        built_pool(make_bank(items=12), forms=30, max_overlap=7, information=[], rules=[RULE])


def test_every_option_of_a_run_has_a_column():
    assert {option.column or name for name, option in OPTIONS.items()} <= {field.name for field in Run._meta.fields}
