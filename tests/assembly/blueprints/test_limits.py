"""The site's limits hold for new input, and never for what is stored."""

import json

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError

from assembly.blueprints.stored import save_blueprint
from assembly.pools import recheck_pool, verify_pool
from assembly.runs import create_run
from tests.assembly.admin.helpers import filled, text, url
from tests.assembly.runs.helpers import command, executed, spec
from tests.factories import make_bank

pytestmark = pytest.mark.django_db

BLUEPRINT = {
    "information": [{"theta": 0, "min": 3}, {"theta": 1, "min": 1}],
    "rules": [
        {"name": "deep", "kind": "count", "where": "not (not (not (b > 0 or time > 50)))", "min": 1},
        {"name": "time", "kind": "sum", "attribute": "time", "max": 600},
    ],
}
LIMITS = {"MAX_LENGTH": 5, "MAX_ABILITY_POINTS": 1, "MAX_RULES": 1, "MAX_CONDITION_DEPTH": 1}


@pytest.fixture
def blueprint(client):
    client.force_login(User.objects.create_superuser("root"))
    return save_blueprint(name="b", bank=make_bank(), spec=spec(**BLUEPRINT))


def test_what_is_stored_is_read_run_and_edited_under_lower_limits(blueprint, client, settings):
    pool = executed(create_run(blueprint=blueprint, pool_name="p", forms=10)).pool
    waiting = create_run(blueprint=blueprint, pool_name="q", forms=30)
    settings.ITEMBANK = {**LIMITS, "MAX_FORMS": 20}

    assert verify_pool(pool=pool).ok and not recheck_pool(pool=pool).outside
    assert executed(create_run(pool=pool, forms=5)).forms_found == 5
    assert executed(waiting).forms_found == 30
    assert "length = 8" in command("export_blueprint", "b")[0] and "Forms exist" in command("check_blueprint", "b")[0]
    assert "Verified." in text(client.get(url("itembank_pool_change", pool)))
    assert "Meets every bound" in text(client.get(url("itembank_pool_form", pool, 1)))
    assert client.get(f"/api/v1/blueprints/{blueprint.pk}/").json()["spec"]["length"] == 8
    editors = {"as-blueprint": url("assembly_blueprint_change", blueprint)}
    editors["as-rule"] = url("assembly_blueprint_rule", blueprint, blueprint.rules.first())
    for form, page in editors.items():
        assert client.post(page, filled(client.get(page), form) | {"name": "renamed"}).status_code == 302


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MAX_LENGTH", "length must be from 1 to 5"),
        ("MAX_ABILITY_POINTS", "information has 2 entries; the limit is 1"),
        ("MAX_RULES", "rules has 2 entries; the limit is 1"),
        ("MAX_CONDITION_DEPTH", 'Rule "deep": .*(deep|nest)'),
    ],
)
def test_new_input_is_held_to_each_limit(blueprint, client, settings, tmp_path, limit, message):
    command("export_blueprint", "b", "--output", tmp_path / "b.toml")
    settings.ITEMBANK = {limit: LIMITS[limit]}
    with pytest.raises(CommandError, match=message):
        command("check_blueprint", tmp_path / "b.toml", "--bank", "bank")
    body = json.dumps({"spec": spec(**BLUEPRINT).as_dict()})
    assert client.put(f"/api/v1/blueprints/{blueprint.pk}/", body, "application/json").status_code == 400


@pytest.mark.parametrize("arguments", [("b", "--length", 6), ("--bank", "bank", "--length", 6), ("b", "--theta", 0, 1)])
def test_the_options_of_a_command_are_new_input(blueprint, settings, arguments):
    settings.ITEMBANK = LIMITS
    with pytest.raises(CommandError, match="from 1 to 5|the limit is 1"):
        command("suggest_bounds", *arguments)
