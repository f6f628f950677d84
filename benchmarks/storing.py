"""Assembling to rows, and verifying from them: python -m benchmarks.storing [--forms N] [--postgres URL]"""

import argparse
import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

import psycopg

from benchmarks.draws import import_draw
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


def measure(bank: str, forms: int, postgres: str | None, draw: int = 0, *, verifies: bool = True) -> Timing:
    """Returns that of `assemble`."""
    database = "PostgreSQL" if postgres else "SQLite"

    def report(command: str, timing: Timing, more: str = "") -> None:
        measured = f"{timing.seconds:.1f} s, {timing.megabytes:,.0f} MB{more}"
        print_row(f"`{command}`, {forms:,} forms of {bank}{f', draw {draw}' * bool(draw)}, {database}", measured)

    with scratch_site(postgres) as site:
        case = import_draw(site, bank, draw) if draw else import_case(site, bank)
        with other_writer(site) as waits:
            assembly = site.manage("assemble", *case, "--pool", "p", "--forms", forms)
        if f"with {forms:,} verified" not in assembly.output:
            raise SystemExit(assembly.output)
        waited = f"; another writer waited {max(waits):.1f} s at most"
        size = "" if postgres else f"; {(site.home / 'itembank.sqlite3').stat().st_size / 2**20:,.0f} MB on disk"
        report("assemble", assembly, f"{waited}{size}; {re.findall(r'peak .*?[)]', assembly.output)[0]}")
        if verifies:
            report("verify_pool", site.manage("verify_pool", "p"))
        if verifies and not postgres:
            # No way back is offered to users, but it gives this very pool in the table of the last release.
            site.manage("migrate", "itembank", "0005")
            report("migrate", site.manage("migrate"))
        report("delete_pool", site.manage("delete_pool", "p"))
    return assembly


def measure_upgrade(forms: int, postgres: str) -> None:
    with scratch_site(postgres) as site:
        case = import_case(site, "sim-1000")
        # With an index of the host's, rows go into the one table that the last release had.
        with psycopg.connect(site.environment["DATABASE_URL"]) as connection:
            connection.execute("CREATE INDEX ON itembank_membership (position) WHERE false")
        site.manage("assemble", *case, "--pool", "p", "--forms", forms)
        site.manage("migrate", "itembank", "0005")
        print_row(f"`migrate`, {forms:,} forms of sim-1000, PostgreSQL", f"{site.manage('migrate').seconds:.1f} s")


def compile_kernels() -> None:
    with scratch_site() as site:
        site.manage("assemble", *import_case(site, "sim-1000"), "--output", site.home / "o.csv", "--forms", 100_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forms", type=int, default=1_000_000, help="The large pool; the small ones are a tenth.")
    parser.add_argument("--postgres", metavar="URL", help="A server to measure in place of SQLite.")
    parser.add_argument("--draws", type=int, nargs="+", help="Only store and delete the large pool, on other banks.")
    parser.add_argument("--upgrade", action="store_true", help="With --postgres: only migrate the large pool.")
    arguments = parser.parse_args()
    if arguments.upgrade and not arguments.postgres:
        parser.error("--upgrade needs --postgres.")
    compile_kernels()
    print_header("Case", "Measured")
    if arguments.upgrade:
        return measure_upgrade(arguments.forms, arguments.postgres)
    for draw in arguments.draws or ():
        measure("sim-1000", arguments.forms, arguments.postgres, draw, verifies=False)
    if not arguments.draws:
        small, large = (measure("sim-1000", n, arguments.postgres) for n in (arguments.forms // 10, arguments.forms))
        seconds, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        print_row("`assemble`, ten times the forms", f"{seconds:.1f} times as long, {memory:.1f} times the memory")


if __name__ == "__main__":
    main()
