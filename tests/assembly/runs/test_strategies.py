"""The forms of a run's strategies add up to the forms that it added, however it got there."""

import re

import pytest

from assembly.models import Run
from assembly.runs import create_run, resume_run, runner, storing
from tests.assembly.runs.helpers import TOML, built_pool, command, executed, new_run
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def forms_by_strategy(run):
    assert run.state == "done", run.error
    assert run.pool.summary["runs"][-1]["strategies"] == run.strategies
    assert sum(one["seconds"] for one in run.strategies) == pytest.approx(run.seconds_searched, abs=0.1)
    return {one["name"]: one["forms"] for one in run.strategies if one["forms"]}


def fail(*arguments):
    raise MemoryError


@pytest.fixture(params=["searching", "storing"])
def interrupted(request, settings, monkeypatch):
    """A run of 40 forms that failed after a checkpoint."""
    settings.ITEMBANK = {"CHECKPOINT_SECONDS": 1e-9}
    save = runner.save_checkpoint

    def save_and_fail(claim, forms, **fields):
        save(claim, forms, **fields)
        if len(forms) >= 10:
            fail()

    with monkeypatch.context() as patch:
        patch.setattr("assembly.engine.running.control.REPORT_SECONDS", 0)
        if request.param == "searching":
            patch.setattr(runner, "save_checkpoint", save_and_fail)
        else:
            patch.setattr(storing, "store_part", fail)
        run = executed(new_run(make_bank()))
    kept = sum(run.checkpoint.values_list("count", flat=True))
    assert run.can_resume and (kept == 40) == (request.param == "storing")
    return run, kept


def test_a_resumed_run_counts_the_forms_of_both_attempts_once(interrupted):
    run, _ = interrupted
    resume_run(run=run)
    assert forms_by_strategy(executed(run)) == {"search": 40}


def test_the_forms_that_an_earlier_release_saved_are_credited_to_the_checkpoint(interrupted):
    run, kept = interrupted
    Run.objects.update(strategies=[])
    resume_run(run=run)
    assert forms_by_strategy(executed(run)) == {"checkpoint": kept} | ({"search": 40 - kept} if kept < 40 else {})


def test_an_extension_counts_only_its_own_forms():
    run = executed(create_run(pool=built_pool(make_bank()), forms=7))
    assert forms_by_strategy(run) == {"search": 7}
    assert [sum(one["forms"] for one in each["strategies"]) for each in run.pool.summary["runs"]] == [40, 7]


@pytest.mark.parametrize("where", [("--pool", "p"), ("--output", "forms.csv")])
def test_the_command_prints_them(where, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "blueprint.toml").write_text(TOML)
    out, _ = command("assemble", "blueprint.toml", "--bank", make_bank().name, "--forms", 12, *where)
    assert re.search(r"Forms by strategy: setup 0 in [\d.]+ s; search 12 in [\d.]+ s\.", out)
