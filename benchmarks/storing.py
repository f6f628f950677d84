"""Assembling to rows, and verifying from them: python -m benchmarks.storing [--forms N] [--postgres URL]"""

import argparse
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

import psycopg

from benchmarks.harness import Site, Timing, import_case, print_header, print_row, scratch_site


@contextmanager
def other_writer(site: Site) -> Iterator[list[float]]:
    """Writes five times a second, as delivery would. The list gathers the seconds that each write took."""
    waits, ended, url = [0.0], threading.Event(), site.environment["DATABASE_URL"]

    def write() -> None:
        connection = psycopg.connect(url) if url else sqlite3.connect(site.home / "itembank.sqlite3", timeout=600)
        with closing(connection):
            while not ended.wait(0.2):
                started = time.perf_counter()
                connection.execute("UPDATE itembank_item SET exposure_count = exposure_count WHERE id <= 25")
                connection.commit()
                waits.append(time.perf_counter() - started)

    thread = threading.Thread(target=write)
    thread.start()
    try:
        yield waits
    finally:
        ended.set()
        thread.join()


def measure(bank: str, forms: int, postgres: str | None) -> float:
    """Returns the seconds that `assemble` took."""
    database = "PostgreSQL" if postgres else "SQLite"

    def report(command: str, timing: Timing, more: str = "") -> None:
        measured = f"{timing.seconds:.1f} s, {timing.megabytes:,.0f} MB{more}"
        print_row(f"`{command}`, {forms:,} forms of {bank}, {database}", measured)

    with scratch_site(postgres) as site:
        case = import_case(site, bank)
        with other_writer(site) as waits:
            assembly = site.manage("assemble", *case, "--pool", "p", "--forms", forms)
        if f"with {forms:,} verified" not in assembly.output:
            raise SystemExit(assembly.output)
        report("assemble", assembly, f"; another writer waited {max(waits):.1f} s at most")
        report("verify_pool", site.manage("verify_pool", "p"))
        report("delete_pool", site.manage("delete_pool", "p"))
    return assembly.seconds


def compile_kernels() -> None:
    with scratch_site() as site:
        site.manage("assemble", *import_case(site, "sim-1000"), "--output", site.home / "o.csv", "--forms", 100_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forms", type=int, default=1_000_000, help="The large pool; the small ones are a tenth.")
    parser.add_argument("--postgres", metavar="URL", help="A server to measure in place of SQLite.")
    arguments = parser.parse_args()
    compile_kernels()
    print_header("Case", "Measured")
    if not arguments.postgres:
        measure("enem", arguments.forms // 10, None)
    small, large = (
        measure("sim-1000", forms, arguments.postgres) for forms in (arguments.forms // 10, arguments.forms)
    )
    print_row("`assemble`, ten times the forms", f"{large / small:.1f} times as long")


if __name__ == "__main__":
    main()
