"""A blueprint that one route refuses is refused by all."""

from dataclasses import replace

import pytest

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.stored import duplicate_blueprint, save_blueprint, spec_of
from assembly.models import Blueprint
from assembly.runs import create_run
from itembank.errors import UserError
from tests.assembly.admin.helpers import filled, text, url
from tests.callers import as_user
from tests.factories import make_bank

pytestmark = pytest.mark.django_db
FEW = BlueprintSpec.from_dict({"length": 3, "max_overlap": 1, "forms": 2000, "objective": {"kind": "alike"}})


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (replace(FEW, forms=2001), "up to 2,000 forms"),
        (replace(FEW, forms=2001, objective=None, min_uses=1), "up to 2,000 forms"),
        (replace(FEW, forms=10_000_001, objective=None), "10,000,000"),
        (replace(FEW, length=501), "500"),
    ],
)
def test_files_the_api_and_python_calls_refuse_alike(spec, message):
    bank = make_bank(items=9)
    for route in (
        lambda: read_toml(write_toml(spec).encode()),
        lambda: save_blueprint(name="plan", bank=bank, spec=spec),
        lambda: create_run(bank=bank, spec=spec, pool_name="pool", forms=2),
    ):
        with pytest.raises(UserError, match=message):
            route()
    body = {"name": "plan", "bank": bank.pk, "spec": spec.as_dict()}
    assert message in as_user(is_superuser=True).post("blueprints/", body).json()["detail"]


def test_the_page_refuses_too_and_what_is_stored_stays_usable(admin_client):
    blueprint = save_blueprint(name="plan", bank=make_bank(items=9), spec=FEW)
    address = url("assembly_blueprint_change", blueprint)

    def submit(**changes):
        return admin_client.post(address, filled(admin_client.get(address), "as-blueprint") | changes)

    assert "up to 2,000 forms" in text(submit(forms=2001))
    Blueprint.objects.update(forms=2001)
    blueprint.refresh_from_db()
    assert submit(max_overlap=2).status_code == 302
    assert spec_of(duplicate_blueprint(blueprint=blueprint)).forms == 2001
    assert save_blueprint(name="plan", bank=blueprint.bank, spec=replace(spec_of(blueprint), length=4)).length == 4
    assert create_run(blueprint=blueprint, pool_name="pool", forms=2).pk
