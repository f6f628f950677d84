import io
import json
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec
from assembly.blueprints.stored import duplicate_blueprint, spec_of
from assembly.models import Blueprint
from tests.factories import make_bank, make_pool

pytestmark = [pytest.mark.django_db, pytest.mark.database]

SPEC = BlueprintSpec(
    10,
    4,
    max_exposure=0.5,
    max_deliveries=100,
    information=[BoundSpec(-1, 1), BoundSpec(0.5, 2, 9)],
    expected_score=[BoundSpec(0, max=8)],
    rules=[
        RuleSpec("shapes", "count", where='topic == "geometry"', min=5),
        RuleSpec("easy", "mean", attribute="b", min=-1.5, max=-0.1, enabled=False),
    ],
)


@pytest.fixture(autouse=True)
def bank(db):
    return make_bank()


@pytest.fixture
def file(tmp_path):
    (tmp_path / "exam.toml").write_text(write_toml(SPEC))
    return tmp_path / "exam.toml"


def run(*arguments, out=None):
    out = out or io.StringIO()
    call_command(*arguments, stdout=out, stderr=io.StringIO())
    return out.getvalue()


def test_a_blueprint_is_stored_and_exported_unchanged(file, tmp_path):
    run("import_blueprint", file, "--bank=bank")
    assert run("export_blueprint", "exam") == file.read_text()
    run("export_blueprint", "exam", f"--output={tmp_path / 'again.toml'}")
    assert read_toml((tmp_path / "again.toml").read_bytes()) == SPEC
    copies = [duplicate_blueprint(blueprint=Blueprint.objects.get(name="exam")) for _ in range(2)]
    assert [(copy.name, spec_of(copy)) for copy in copies] == [("exam (copy)", SPEC), ("exam (copy 2)", SPEC)]


def test_a_stored_blueprint_is_replaced_only_on_request_and_within_its_bank(file):
    run("import_blueprint", file, "--bank=bank")
    file.write_text("length = 5\nmax_overlap = 1")
    make_bank("other")
    for extra, message in (["--bank=bank"], "add --replace"), (["--bank=other", "--replace"], 'belongs to bank "bank"'):
        with pytest.raises(CommandError, match=message):
            run("import_blueprint", file, *extra)
        assert spec_of(Blueprint.objects.get()) == SPEC
    run("import_blueprint", file, "--bank=bank", "--replace")
    assert spec_of(Blueprint.objects.get()) == BlueprintSpec(5, 1)


def test_a_misspelt_value_stores_nothing(file):
    file.write_text(file.read_text().replace("geometry", "geomtry"))
    with pytest.raises(CommandError, match='Rule "shapes": No item has topic "geomtry". Did you mean "geometry"'):
        run("import_blueprint", file, "--bank=bank")
    assert not Blueprint.objects.exists()


def test_a_check_prints_the_room(file):
    run("import_blueprint", file, "--bank=bank")
    assert "the ceiling on disjoint forms is 4.00" in run("check_blueprint", "exam", "--seconds=600")
    assert json.loads(run("check_blueprint", "exam", "--seconds=600", "--json"))["room"]["ceiling"] == pytest.approx(4)


def test_a_check_fails_and_names_the_rules_in_conflict(file, tmp_path):
    constraints, out = tmp_path / "constraints.csv", io.StringIO()
    constraints.write_text('CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB\nC7,Number,Item,"!(topic == ""geometry"")",6,9\n')
    with pytest.raises(CommandError, match='cannot be met: see rule "shapes", rule "C7" and the length') as caught:
        run("check_blueprint", file, "--bank=bank", f"--constraints={constraints}", "--seconds=600", out=out)
    assert caught.value.returncode == 1
    assert 'Lower the minimum of rule "C7" from 6 to 5' in out.getvalue()


def test_a_check_that_runs_out_of_time_has_its_own_exit_code(file):
    with pytest.raises(CommandError, match="Allow more with --seconds") as caught:
        run("check_blueprint", file, "--bank=bank", "--seconds=1e-9")
    assert caught.value.returncode == 3


def test_a_check_counts_earlier_pools(bank, file):
    make_pool(bank, [range(30), range(30, 60)], "spring")
    file.write_text('length = 10\nmax_overlap = 4\nearlier_pools = ["spring"]')
    with pytest.raises(CommandError, match="see the earlier pools"):
        run("check_blueprint", file, "--bank=bank", "--seconds=600")
    assert "Forms exist" in run("check_blueprint", file, "--bank=bank", "--max-overlap=5", "--seconds=600")


def test_suggested_bounds_come_as_a_blueprint(file):
    new = read_toml(run("suggest_bounds", "--bank=bank", "--length=10").encode())
    assert (new.length, new.max_overlap, new.information[0].theta, new.expected_score[-1].theta) == (10, 2, -2, 3)
    like = read_toml(run("suggest_bounds", "--bank=bank", "--reference=I001,I002,I003", "--theta", "-1", "1").encode())
    assert (like.length, [bound.theta for bound in like.information]) == (3, [-1, 1])
    assert read_toml(run("suggest_bounds", file, "--bank=bank").encode()).rules == SPEC.rules


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check_blueprint", "nothing.toml", "--bank=bank"], 'no file or stored blueprint "nothing.toml"'),
        (["check_blueprint", "FILE"], "Name the bank with --bank"),
        (["check_blueprint", "FILE", "--bank=bank", "--constraints=none.csv"], "Cannot read none.csv"),
        (["check_blueprint", "FILE", "--bank=bank", "--seconds=0"], "above 0"),
        (["suggest_bounds", "--bank=bank"], "--length or --reference"),
    ],
)
def test_a_mistake_is_explained(file, arguments, message):
    with pytest.raises(CommandError, match=message):
        run(*(file if argument == "FILE" else argument for argument in arguments))


def test_the_example_in_the_docs_can_be_met(file):
    page = (Path(__file__).parents[3] / "docs/blueprints.md").read_text(encoding="utf-8")
    file.write_text(page.split("```")[1].removeprefix("toml"))
    assert "Forms exist" in run("check_blueprint", file, "--bank=bank", "--seconds=600")


def test_a_constraints_file_in_place_of_a_blueprint_is_pointed_to_its_option(file):
    file.write_text("CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB\nC1,Number,Item,,10,10\n")
    with pytest.raises(CommandError, match="together with a blueprint, with --constraints"):
        run("check_blueprint", file, "--bank=bank")
