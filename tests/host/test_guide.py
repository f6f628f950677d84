"""docs/plugin.md, followed to the letter in a copy of this project."""

import json
import os
import re
import shutil
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path

import dj_database_url
import psycopg
import pymysql
import pytest

HOST = Path(__file__).parent
ROOT = HOST.parents[1]
FILES = {"settings.py": "school/settings.py", "urls.py": "school/urls.py", "models.py": "exams/models.py"}
READ_ONLY = {
    "POSTGRES": {"options": "-c default_transaction_read_only=on"},
    "MARIADB": {"init_command": "SET SESSION TRANSACTION READ ONLY"},
}


@pytest.fixture
def new_database(request):
    def make(server):
        if not (url := os.environ.get(f"ITEMBANK_TEST_{server}")):
            pytest.skip(f"ITEMBANK_TEST_{server} does not name a server")
        config, name = dj_database_url.parse(url), f"itembank_host_{uuid.uuid4().hex}"

        def execute(statement):
            if server == "POSTGRES":
                connection = psycopg.connect(url, autocommit=True)
            else:
                login = {key.lower(): config[key] for key in ("HOST", "PORT", "USER", "PASSWORD") if config[key]}
                connection = pymysql.connect(**login)
            with closing(connection):
                connection.cursor().execute(statement)

        is_postgres = server == "POSTGRES"
        encoding = "ENCODING 'UTF8' TEMPLATE template0" if is_postgres else "COLLATE utf8mb4_general_ci"
        execute(f"CREATE DATABASE {name} {encoding}")
        request.addfinalizer(lambda: execute(f"DROP DATABASE {name}" + " WITH (FORCE)" * is_postgres))
        return {**config, "NAME": name}

    return make


@pytest.mark.process
@pytest.mark.parametrize("server", ["POSTGRES", "MARIADB"])
def test_the_guide_works(server, new_database, tmp_path):
    table = new_database(server)
    databases = {
        "default": new_database(server),
        "owner": table,
        "legacy": table | {"OPTIONS": table.get("OPTIONS", {}) | READ_ONLY[server]},
    }
    project, guide = shutil.copytree(HOST, tmp_path / "host"), (ROOT / "docs/plugin.md").read_text("utf-8")
    for name, code in re.findall(r"```python\n# (\S+)\n(.*?)```", guide, re.DOTALL):
        with (project / FILES[name]).open("a", encoding="utf-8") as file:
            file.write(f"\n\n{code}")
    commands = re.findall(r"^python manage\.py ([\w ]+?)(?: +#.*)?$", guide, re.MULTILINE)
    variables = {
        "DJANGO_SETTINGS_MODULE": "school.settings",
        "HOST_DATABASES": json.dumps(databases),
        "PYTHONPATH": str(ROOT),
    }
    result = subprocess.run(
        [sys.executable, "walk.py", *commands], cwd=project, env=os.environ | variables, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr[-6000:]
    assert 'Bank "maths": 30 items created' in result.stdout
