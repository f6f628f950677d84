"""What the benchmarks share: a scratch site, timed commands, the third-party cases and a results table."""

import os
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

MANAGE = Path(__file__).resolve().parents[1] / "manage.py"
# A process starts with its parent's peak memory, so each command gets a small parent of its own.
MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(f"\\n{time.perf_counter() - started} {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}")
sys.exit(status)
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Site:
    home: Path
    environment: dict[str, str]

    def manage(self, *arguments: object, may_fail: bool = False) -> Timing:
        """Times the whole command, and reads its peak resident memory from the operating system."""
        command = [sys.executable, str(MANAGE), *map(str, arguments)]
        run = subprocess.run(
            [sys.executable, "-S", "-c", MEASURE, *command], env=self.environment, capture_output=True, text=True
        )
        output, _, figures = (run.stderr + run.stdout).rstrip().rpartition("\n")
        if run.returncode and not may_fail:
            sys.exit(f"{' '.join(command)} failed:\n{output}")
        seconds, memory = map(float, figures.split())
        return Timing(seconds, memory / (2**20 if sys.platform == "darwin" else 2**10), output)

    def set_up_django(self) -> None:
        """Point this process at the site too."""
        import django

        os.environ.update(self.environment)
        django.setup()


@contextmanager
def scratch_site(postgres: str | None = None) -> Iterator[Site]:
    """A migrated site on SQLite, or in a new database on the server that the URL `postgres` names."""
    with tempfile.TemporaryDirectory(prefix="itembank-benchmark-") as home, _database(postgres) as url:
        settings = {"ITEMBANK_HOME": home, "DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "itembank.site.settings"}
        site = Site(Path(home), {**os.environ, **settings})
        site.manage("migrate")
        yield site


@contextmanager
def _database(server: str | None) -> Iterator[str]:
    if server is None:
        yield ""
        return
    import psycopg

    name, parts = f"itembank_benchmark_{uuid.uuid4().hex[:8]}", urlsplit(server)
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def cases() -> Path:
    """The folder that holds `banks/` and `blueprints/`."""
    if not os.environ.get("ITEMBANK_TEST_DATA"):
        sys.exit("Set ITEMBANK_TEST_DATA to the folder that holds cases/banks and cases/blueprints.")
    return Path(os.environ["ITEMBANK_TEST_DATA"], "cases").resolve()


def scale_of(file: str) -> float:
    """The scale constant D of a bank of `cases()`."""
    return 1.7 if file.startswith(("sim", "like")) else 1


def import_case(site: Site, bank: str) -> list[object]:
    """Import a bank of `cases()` under its own name. Returns the arguments that name its blueprint and the bank."""
    banks, blueprints = cases() / "banks", cases() / "blueprints"
    if pools := list(banks.glob(f"itempool_{bank}_*.csv")):
        suffix = pools[0].name.removeprefix("itempool")
        stimuli = ["--stimuli", path] if (path := banks / f"stimattrib{suffix}").exists() else []
        extras = ["--attributes", banks / f"itemattrib{suffix}", *stimuli]
        site.manage("import_bank", pools[0], "--bank", bank, "--scale", 1, *extras)
        return [blueprints / f"{bank}.toml", "--bank", bank, "--constraints", banks / f"constraints{suffix}"]
    file = "enem-maths" if bank.startswith("enem") else bank
    site.manage("import_bank", banks / f"{file}.csv", "--bank", bank, "--scale", scale_of(file))
    return [blueprints / f"{'sim' if bank.startswith('sim') else bank}.toml", "--bank", bank]


def print_header(*columns: str) -> None:
    print_row(*columns)
    print("|" + "---|" * len(columns))


def print_row(*cells: object) -> None:
    """Of a Markdown table. Rows are printed as they are measured."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def chosen(names: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """The names that contain one of the wanted texts; all of them if none is given."""
    return [name for name in names if not wanted or any(text in name for text in wanted)]
