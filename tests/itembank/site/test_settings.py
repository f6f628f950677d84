import json
import os
import re
import runpy
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.contrib import admin
from django.test import Client

from itembank.conf import DEFAULTS
from itembank.errors import UserError
from itembank.site import environment
from tests.processes import postgres_database
from tests.serving import MANAGE, PATIENCE_SECONDS, ROOT, site_environment


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The settings that the given variables lead to."""

    def load(**variables):
        with monkeypatch.context() as patch:
            patch.setattr(os, "environ", site_environment(tmp_path, **variables))
            return runpy.run_path(environment.__file__.replace("environment.py", "settings.py"))

    return load


def as_documented(default):
    if isinstance(default, str | dict | list):
        return f"`{json.dumps(default)}`"
    if default is None:
        return "none"
    return f"{default // 2**20} MiB" if default % 2**20 == 0 else f"{default:,}"


def test_the_reference_lists_every_key_with_its_default_and_every_variable():
    listed = dict(re.findall(r"^\| `(\w+)` \| (.+?) \|", (ROOT / "docs/settings.md").read_text("utf-8"), re.MULTILINE))
    source = "".join(file.read_text("utf-8") for file in (ROOT / "itembank/site").rglob("*.py"))
    variables = set(re.findall(r'"(ITEMBANK_[A-Z_]+|DATABASE_URL)"', source))
    assert set(listed) == set(DEFAULTS) | variables
    assert {key: listed[key] for key in DEFAULTS} == {key: as_documented(value) for key, value in DEFAULTS.items()}


def test_by_default_the_site_is_private(load, tmp_path):
    tmp_path.chmod(0o755)
    settings = load()
    assert settings["DEBUG"] is False
    assert settings["ALLOWED_HOSTS"] == ["localhost", "127.0.0.1", "[::1]"]
    modes = {file.name: stat.S_IMODE(file.stat().st_mode) for file in tmp_path.iterdir()}
    assert modes == {"secret_key": 0o600, "itembank.sqlite3": 0o600}


def test_each_home_keeps_a_key_of_its_own(load, tmp_path):
    assert load()["SECRET_KEY"] == load()["SECRET_KEY"] != load(ITEMBANK_HOME=str(tmp_path / "other"))["SECRET_KEY"]


def test_those_who_start_together_share_one_key(tmp_path, monkeypatch):
    monkeypatch.delenv("ITEMBANK_SECRET_KEY", raising=False)
    with ThreadPoolExecutor(8) as threads:
        assert len(set(threads.map(environment.secret_key, [tmp_path] * 32))) == 1


def test_an_emptied_key_file_is_not_used(load, tmp_path):
    (tmp_path / "secret_key").touch()
    with pytest.raises(UserError, match="does not contain a complete key"):
        load()


def test_variables_reach_the_settings(load):
    settings = load(
        DATABASE_URL="postgres://exams:p%40ss@127.0.0.1/bank?sslmode=require",
        ITEMBANK_SECRET_KEY="k" * 50,
        ITEMBANK_REDIS_URL="redis://127.0.0.1/3",
        ITEMBANK_WORKERS="5",
        ITEMBANK_TIME_ZONE="Asia/Tokyo",
        ITEMBANK_MAX_RESUMES="0",
        ITEMBANK_HEARTBEAT_SECONDS="0.5",
        ITEMBANK_THREADS="2",
    )
    database, cluster = settings["DATABASES"]["default"], settings["Q_CLUSTER"]
    assert (database["PASSWORD"], database["OPTIONS"]) == ("p@ss", {"sslmode": "require"})
    assert (cluster["redis"], cluster["workers"], cluster.get("orm")) == ("redis://127.0.0.1/3", 5, None)
    assert (settings["SECRET_KEY"], settings["TIME_ZONE"]) == ("k" * 50, "Asia/Tokyo")
    assert settings["ITEMBANK"] == {"MAX_RESUMES": 0, "HEARTBEAT_SECONDS": 0.5, "THREADS": 2}


def test_every_number_can_be_set_to_its_own_default(load):
    numbers = {name: value for name, value in DEFAULTS.items() if isinstance(value, int | float)}
    assert load(**{f"ITEMBANK_{name}": str(value) for name, value in numbers.items()})["ITEMBANK"] == numbers


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("ITEMBANK_HOME", __file__),
        ("ITEMBANK_SECRET_KEY", "hunter2"),
        ("DATABASE_URL", "exams"),
        ("DATABASE_URL", "pg://exams:hunter2@localhost/bank"),
        ("DATABASE_URL", "postgres://exams:hunter2#1@localhost/bank"),
        ("ITEMBANK_URL", "exams.example.org"),
        ("ITEMBANK_URL", "https://example.org/exams"),
        ("ITEMBANK_URL", "https://example.org:port"),
        ("ITEMBANK_REDIS_URL", ":hunter2@localhost"),
        ("ITEMBANK_TIME_ZONE", "Tokyo"),
        ("ITEMBANK_WORKERS", "0"),
        ("ITEMBANK_MAX_ROWS", "many"),
        ("ITEMBANK_HEARTBEAT_SECONDS", "nan"),
        ("ITEMBANK_LOW_POOL_SHARE", "10"),
    ],
)
def test_a_wrong_variable_is_named_and_no_secret_is_shown(load, variable, value):
    with pytest.raises(UserError, match=variable) as refusal:
        load(**{variable: value})
    assert "hunter2" not in str(refusal.value)


def manage(tmp_path, *arguments, **variables):
    variables = site_environment(tmp_path, **variables)
    return subprocess.run(
        [*MANAGE, *arguments], env=variables, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )


@pytest.mark.process
def test_a_wrong_variable_shows_no_traceback(tmp_path):
    result = manage(tmp_path, "check", ITEMBANK_WORKERS="few")
    assert (result.returncode, result.stderr) == (1, 'ITEMBANK_WORKERS is "few". Give a whole number, 1 or more.\n')


@pytest.mark.process
def test_the_production_settings_pass_every_deployment_check(tmp_path):
    result = manage(tmp_path, "check", "--deploy", ITEMBANK_URL="https://exams.example.org")
    assert (result.stdout, result.stderr) == ("System check identified no issues (0 silenced).\n", "")


@pytest.mark.process
def test_a_command_on_a_new_database_says_to_migrate(tmp_path):
    with postgres_database() as url:
        errors = {manage(tmp_path, "export_bank", "maths", DATABASE_URL=database).stderr for database in ("", url)}
    assert errors == {"CommandError: The database is new or out of date. Run the migrate command first.\n"}


def test_the_admin_has_no_page_of_django_q():
    models = list(apps.get_app_config("django_q").get_models())
    assert "Schedule" in [model.__name__ for model in models]
    assert not any(map(admin.site.is_registered, models))


@pytest.mark.django_db
def test_a_page_carries_the_content_security_policy():
    assert Client().get("/admin/login/")["Content-Security-Policy"].startswith("default-src 'self';")
