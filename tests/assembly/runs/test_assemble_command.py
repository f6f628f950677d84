import csv
from itertools import combinations

import pytest
from django.core.management import CommandError

from assembly.blueprints.stored import save_blueprint
from assembly.models import Checkpoint, Run
from itembank.models import Bank, Form, Pool
from tests.assembly.runs.helpers import TOML, codes_of, command, spec
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


@pytest.fixture
def assemble(tmp_path):
    make_bank()
    (tmp_path / "b.toml").write_text(TOML)
    return lambda *arguments: command("assemble", tmp_path / "b.toml", "--bank", "bank", *arguments)


def rows_of(path):
    return list(csv.reader(path.read_text().splitlines()))


@pytest.mark.database
def test_a_pool_is_assembled_verified_and_exported(assemble, tmp_path, settings):
    settings.ITEMBANK = {"BATCH_MEMBERSHIPS": 100}
    out, _ = assemble("--pool", "p", "--forms", 50)
    assert 'The pool "p" is ready, with 50 verified forms. Why it stopped: target reached.' in out
    pool = Pool.objects.get()
    assert (pool.status, pool.form_count, pool.left_count, pool.verification["ok"]) == ("ready", 50, 50, True)
    forms = codes_of(pool)
    assert max(len(set(one) & set(other)) for one, other in combinations(forms, 2)) <= 4
    assert not Checkpoint.objects.exists()
    assert "Verified 50 forms and 1,225 pairs: no violation." in command("verify_pool", "p")[0]
    command("export_pool", "p", "--format", "wide", "--output", tmp_path / "p.csv")
    assert [row[1:] for row in rows_of(tmp_path / "p.csv")[1:]] == forms


def test_output_holds_what_a_pool_with_that_seed_would_and_stores_nothing(assemble, tmp_path):
    assemble("--output", tmp_path / "o.csv", "--forms", 30, "--seed", 5)
    assert not Pool.objects.exists() and not Form.objects.exists() and not Run.objects.exists()
    assemble("--pool", "p", "--forms", 30, "--seed", 5)
    assert [row[1:] for row in rows_of(tmp_path / "o.csv")[1:]] == codes_of(Pool.objects.get())


def test_the_default_seed_is_random_and_recorded(assemble):
    _, err = assemble("--pool", "p", "--forms", 5)
    assemble("--pool", "q", "--forms", 5)
    first, second = Run.objects.order_by("pk")
    assert first.seed != second.seed and f"seed {first.seed}" in err
    assemble("--pool", "again", "--forms", 5, "--seed", first.pool.summary["runs"][0]["seed"])
    assert codes_of(Pool.objects.get(name="again")) == codes_of(first.pool)


def test_fewer_forms_than_asked_is_a_success_that_says_why(assemble):
    out, _ = assemble("--pool", "p", "--forms", 500, "--max-overlap", 0, "--seed", 1)
    pool = Pool.objects.get()
    assert 0 < pool.form_count <= 7 and pool.blueprint["max_overlap"] == 0
    assert "fewer than the 500 asked for: " in out


def test_max_exposure_holds_in_the_pool_as_stored(assemble):
    assemble("--pool", "p", "--forms", 100, "--max-exposure", 0.2)
    pool = Pool.objects.get()
    assert max(pool.items.values_list("form_count", flat=True)) <= 0.2 * pool.form_count
    assert pool.summary["exposure"]["cap"] == 0.2


def test_a_stored_blueprint_brings_its_bank_and_extend_adds_forms():
    blueprint = save_blueprint(name="stored", bank=make_bank(), spec=spec())
    command("assemble", "stored", "--pool", "p", "--forms", 10)
    out, _ = command("assemble", "--extend", "p", "--forms", 5)
    assert "Added 5 verified forms" in out and "now holds 15 forms" in out
    assert [run.blueprint for run in Run.objects.all()] == [blueprint, blueprint]


def test_queue_leaves_the_run_to_a_worker_and_says_that_none_runs(assemble):
    out, err = assemble("--pool", "p", "--forms", 5, "--queue")
    assert "queued" in out and "No worker is running" in err
    assert Run.objects.get().state == "queued" and not Pool.objects.exists()
    command("assemble", "--resume", "p")
    assert Pool.objects.get().form_count == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "exactly one of"),
        (["--pool", "p", "--output", "o.csv"], "exactly one of"),
        (["--pool", " "], "Give the pool a name"),
        (["--pool", "p" * 101], "longer than 100"),
        (["--pool", "p", "--forms", 0], "number of forms must be"),
        (["--pool", "p", "--forms", 10**12], "from 1 to 10,000,000"),
        (["--pool", "p", "--seconds", "nan"], "seconds of search"),
        (["--pool", "p", "--seconds", "inf"], "seconds of search"),
        (["--pool", "p", "--seed", -1], "seed must be"),
        (["--pool", "p", "--seed", 2**64], "seed must be"),
        (["--pool", "p", "--threads", 0], "threads must be"),
        (["--pool", "p", "--method", "best"], "Methods: auto"),
        (["--pool", "p", "--method", "rbp", "--parameter", "alpha"], "NAME=VALUE"),
        (["--pool", "p", "--method", "rbp", "--parameter", "alpha=2"], "alpha must be"),
        (["--pool", "p", "--max-overlap", -1], "max_overlap must be"),
        (["--pool", "p", "--max-exposure", 5], "0.05 means 5%"),
        (["--pool", "p", "--max-exposure", 0.5, "--method", "bst"], "cannot keep an exposure cap"),
        (["--output", "o.csv", "--max-exposure", 0.5, "--method", "bst"], "cannot keep an exposure cap"),
        (["--output", "o.csv", "--queue"], "A worker cannot write your file"),
        (["--output", "missing/o.csv"], "folder does not exist"),
        (["--output", "."], "it is a folder"),
        (["--resume", "p"], "leave out the blueprint, --bank"),
        (["--extend", "p"], 'no pool "p"'),
    ],
)
def test_a_mistake_is_named_and_leaves_nothing(assemble, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CommandError, match=message):
        assemble(*arguments)
    assert not Pool.objects.exists() and not (tmp_path / "o.csv").exists()


@pytest.mark.parametrize("where", [["--pool", "p"], ["--pool", "p", "--queue"], ["--output", "o.csv"]])
def test_an_impossible_blueprint_or_an_empty_bank_is_named_and_leaves_nothing(assemble, where, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rule = "[[rules]]\nname = 'all geometry'\nkind = 'count'\nwhere = 'topic == \"geometry\"'\nmin = 9\n"
    (tmp_path / "b.toml").write_text(TOML + rule)
    with pytest.raises(CommandError, match="all geometry"):
        assemble(*where)
    Bank.objects.get().items.all().delete()
    (tmp_path / "b.toml").write_text(TOML)
    with pytest.raises(CommandError, match="empty"):
        assemble(*where)
    assert not Pool.objects.exists() and not (tmp_path / "o.csv").exists()
    assert not Run.objects.exclude(state="failed").exists()


def test_a_name_is_never_taken_twice(assemble):
    assemble("--pool", "p", "--forms", 5)
    with pytest.raises(CommandError, match="already a pool"):
        assemble("--pool", "p", "--forms", 5)
    Pool.objects.update(status=Pool.Status.BUILDING)
    with pytest.raises(CommandError, match="To resume its run, use assemble --resume"):
        assemble("--pool", "p", "--forms", 5)
    Pool.objects.update(status=Pool.Status.READY)
    with pytest.raises(CommandError, match="use --extend"):
        command("assemble", "--resume", "p")
    with pytest.raises(CommandError, match="leave out --max-overlap"):
        command("assemble", "--extend", "p", "--max-overlap", 7)
