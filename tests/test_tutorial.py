"""Runs the commands of docs/tutorial.md as they stand there."""

import csv
import re
import shlex
import subprocess
from collections import Counter

import pytest

from tests.serving import MANAGE, PATIENCE_SECONDS, ROOT, site_environment

# Commands, and what the page says that they print.
STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)\n```)?", re.DOTALL)


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.process
def test_the_tutorial_works(tmp_path):
    steps = STEP.findall((ROOT / "docs/tutorial.md").read_text("utf-8"))
    steps.append(("uv run manage.py export_pool quiz --format wide --output after.csv", ""))
    steps.append(("uv run manage.py export_results quiz --release 1 --output results.csv", ""))
    for commands, shown in steps:
        # A reader on a slow machine would be told to allow more time.
        script = commands.replace("check_blueprint", f"check_blueprint --seconds {PATIENCE_SECONDS}")
        done = subprocess.run(
            ["bash", "-ec", script.replace("uv run manage.py", shlex.join(MANAGE))],
            cwd=tmp_path,
            env=site_environment(tmp_path / "home"),
            capture_output=True,
            text=True,
        )
        assert done.returncode == shown.startswith("Proved impossible"), done.stderr
        assert shown in done.stdout

    assert [(row["raw"], row["passed"]) for row in rows_of(tmp_path / "results.csv")] == [("9", "yes"), ("4", "no")]
    topics = {item["id"]: item["topic"] for item in rows_of(tmp_path / "items.csv")}
    [leaked] = rows_of(tmp_path / "leaked.csv")
    before, after = ([[*form.values()][1:] for form in rows_of(tmp_path / name)] for name in ("forms.csv", "after.csv"))
    assert after[:-50] == [form for form in before if leaked["id"] not in form] != before
    for form in after:
        assert leaked["id"] not in form and list(Counter(map(topics.get, form)).values()) == [3] * 4
