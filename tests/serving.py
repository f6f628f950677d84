"""A real `serve`, with its worker and a database of its own."""

import json
import os
import re
import subprocess
import sys
import textwrap
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

ROOT = Path(__file__).parents[1]
MANAGE = (sys.executable, str(ROOT / "manage.py"))
# Ends a test that would otherwise hang. No sound test comes near it, even one that compiles the engine under load.
PATIENCE_SECONDS = 600
POLL_SECONDS = 0.05
# The time limit of a run that must still be going when the test acts on it.
ENDLESS_SECONDS = 24 * 3600


def site_environment(home, **variables):
    """As a user's shell has it: nothing of the test run's own settings."""
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("ITEMBANK_", "DJANGO_", "DATABASE_"))
    }
    return inherited | {"ITEMBANK_HOME": str(home)} | variables


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("What the test waits for has not happened.")
        time.sleep(POLL_SECONDS)


def family_of(process):
    return psutil.Process(process.pid).children(recursive=True)


def assert_all_end(processes):
    def is_running(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    wait_until(lambda: not any(map(is_running, processes)))


def fetch(url, headers=None, body=None):
    """The response, with its `text`. Follows no redirect."""
    parts = urlsplit(url)
    with closing(HTTPConnection(parts.netloc, timeout=PATIENCE_SECONDS)) as connection:
        connection.request(
            "POST" if body else "GET", parts._replace(scheme="", netloc="").geturl(), body, headers or {}
        )
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        return response


class Console:
    """Runs code on a site's database. One process serves every call, since starting Django costs more than most."""

    def __init__(self, environment):
        self.environment = environment
        self._console = None

    def run(self, code, **names):
        """Runs Python with every model and `names` in scope. Returns its `result`, which travels as JSON."""
        if not self._console:
            self._console = subprocess.Popen(
                [sys.executable, "-m", "tests.console"],
                cwd=ROOT,
                env={"DJANGO_SETTINGS_MODULE": "itembank.site.settings"} | self.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        print(json.dumps([textwrap.dedent(code), names], default=str), file=self._console.stdin, flush=True)
        error, result = json.loads(self._console.stdout.readline())
        assert not error, error
        return result

    def manage(self, *arguments):
        """Runs a management command. Returns its standard output."""
        code = """
            import io
            from django.core.management import call_command
            call_command(*arguments, stdout=(output := io.StringIO()))
            result = output.getvalue()
        """
        return self.run(code, arguments=[str(argument) for argument in arguments])

    def close(self):
        if self._console:
            self._console.communicate(timeout=PATIENCE_SECONDS)
            self._console = None


class Site(Console):
    """A `serve` that is ready for requests at `url`. `output` is what it printed until then."""

    def __init__(self, folder, *, command=(*MANAGE, "serve"), popen=None, **variables):
        super().__init__(site_environment(folder / "home", **variables))
        self._log = folder / "serve.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, "--port", "0"],
                env=self.environment,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                **(popen or {}),
            )
        self.output = ""
        for line in self.process.stdout:
            self.output += line
            if serving := re.match(r"Serving (http://[^/]+)", line):
                self.url = serving[1]
                return
        self.stop()
        pytest.fail(f"The site did not start:\n{self.output}{self.log}")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    @property
    def log(self):
        """Standard error of the web server and the worker."""
        return self._log.read_text()

    def stop(self):
        self.close()
        self.process.terminate()
        self.process.wait(timeout=PATIENCE_SECONDS)
        self.process.stdout.close()
