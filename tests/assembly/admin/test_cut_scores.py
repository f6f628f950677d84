"""A cut score is an ability, and an objective that aims at it moves with it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.base import CommandError
from django.db.models import F

from assembly.blueprints.stored import spec_of
from assembly.models import Blueprint, Run
from itembank.models import Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.admin.helpers import make_blueprint, text, url
from tests.assembly.admin.test_blueprints import page, save
from tests.assembly.runs.helpers import TOML, command, spec
from tests.callers import as_user
from tests.factories import make_pool

REFUSAL = "is an ability, not a number of points"


def test_every_route_to_a_blueprint_refuses_a_number_of_points(coordinator, bank, blueprint, tmp_path):
    (file := tmp_path / "b.toml").write_text(f"pass_mark = 18\n{TOML}")
    new = {"name": "new", "bank": bank.pk, "length": 8}
    for response in (
        coordinator.post(url("assembly_blueprint_add"), new | {"pass_mark": 18}),
        save(coordinator, blueprint, {"pass_mark": -18}),
    ):
        assert REFUSAL in response.context["form"].errors["pass_mark"][0]
    for address in (url("assembly_blueprint_import"), url("assembly_blueprint_import_into", blueprint)):
        assert REFUSAL in text(coordinator.post(address, new | {"file": SimpleUploadedFile("b", file.read_bytes())}))
    api, body = as_user("add_blueprint", "change_blueprint"), {"spec": spec(pass_mark=18).as_dict()}
    for answer in (
        api.post("blueprints/", body | {"name": "new", "bank": bank.pk}),
        api.put(f"blueprints/{blueprint.pk}/", body),
    ):
        assert answer.status_code == 400 and REFUSAL in answer.json()["detail"]
    for arguments in (
        ("import_blueprint", file),
        ("check_blueprint", file),
        ("assemble", file, "--pool", "p"),
        ("assemble", file, "--output", tmp_path / "forms.csv"),
        ("suggest_bounds", "--length", 8, "--pass-mark", 18),
    ):
        with pytest.raises(CommandError, match=REFUSAL):
            command(*arguments, "--bank", "bank")
    assert spec_of(Blueprint.objects.get()) == spec() and not Run.objects.exists()

    bank.items.update(b=F("b") + 18)
    assert make_blueprint(bank, "on a scale of its own", pass_mark=18).pass_mark == 18


def test_what_is_stored_opens_but_nobody_is_scored_against_it(coordinator, bank, blueprint, tmp_path):
    Blueprint.objects.update(pass_mark=18)
    assert REFUSAL in text(page(coordinator, blueprint))
    pool = make_pool(bank, [[0, 1]], blueprint={"length": 2, "max_overlap": 1, "pass_mark": 18})
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate="c")
    assert "An ability of 18" in text(coordinator.get(url("itembank_pool_change", Pool.objects.get())))

    api, body = as_user("view_assignment"), {"records": [{"candidate": "c", "scores": [1, 1]}]}
    scaled = {"pass_mark": 550, "transform": [100, 500]}
    for more, words in (({}, REFUSAL), (scaled, "that scaled score is an ability of 0.5")):
        (problem,) = api.post(f"pools/{pool.pk}/scores/", body | more).json()["problems"]
        assert problem["field"] == "pass_mark" and words in problem["message"]
    assert api.post(f"pools/{pool.pk}/scores/", body | {"pass_mark": -1}).json()["records"][0]["passed"]
    (file := tmp_path / "r.csv").write_text("candidate,item,score\nc,I001,1\nc,I002,0\n")
    for source in (("--bank", "bank"), ("--pool", "pool")):
        with pytest.raises(CommandError, match=r"an ability of 0\.5"):
            command("score_responses", file, *source, "--pass-mark", 550, "--transform", 100, 500)


def test_the_objective_follows_the_cut_score_or_there_is_a_warning(coordinator, bank):
    blueprint = make_blueprint(bank, pass_mark=0.5, forms=2, objective={"kind": "maximin", "theta": [0.5]})
    response = save(coordinator, blueprint, {"pass_mark": 1})
    assert blueprint.objective["theta"] == [1] and "now aims at the new one" in text(response)

    warning = "optimises the forms at ability 0, but the cut score is 1.5"
    assert warning in text(save(coordinator, blueprint, {"pass_mark": 1.5, "objective-theta": "0"}))
    assert warning in text(coordinator.get(url("assembly_blueprint_generate", blueprint)))
    assert warning in as_user("view_blueprint").get(f"blueprints/{blueprint.pk}/").json()["warnings"][0]
    assert warning in command("check_blueprint", "spring")[0]
