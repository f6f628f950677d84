"""The install that docs/plugin.md describes for a bank alone, with the hooks of docs/extending.md."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.host.test_guide import HOST, ROOT
from tests.test_extending import example


@pytest.mark.process
def test_the_bank_alone_has_groups_and_pools_and_takes_a_hosts_hooks(tmp_path):
    project = shutil.copytree(HOST, tmp_path / "host")
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(tmp_path / "host.sqlite3")}
    variables = {
        "DJANGO_SETTINGS_MODULE": "school.settings",
        "HOST_DATABASES": json.dumps({"default": database}),
        "PYTHONPATH": str(ROOT),
    }

    def append(name, code):
        with (project / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{code}\n")

    def run(*arguments):
        result = subprocess.run(
            [sys.executable, *arguments], cwd=project, env=os.environ | variables, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr[-6000:]

    append("school/settings.py", 'INSTALLED_APPS += ["itembank"]\nITEMBANK = {"ADMIN_SITE": "school.admin.site"}')
    append("school/urls.py", 'urlpatterns += [path("", include("itembank.urls"))]')
    append("exams/admin.py", example("An export format") + example("A panel or an action on a pool's page"))
    run("manage.py", "makemigrations", "exams")
    run("without_assembly.py")
    append("school/settings.py", 'INSTALLED_APPS += ["assembly", "django_q"]\nQ_CLUSTER = {"orm": "default"}')
    run("without_assembly.py", "again")
