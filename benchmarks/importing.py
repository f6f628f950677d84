"""Importing a large bank, and refusing files past the limits: `python -m benchmarks.importing [ITEMS]`."""

import argparse
import csv
import random
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from benchmarks.harness import Site, print_header, print_row, scratch_site
from itembank.conf import DEFAULTS

HEADER = ["id", "a", "b", "c", "topic", "time", "question", "option A", "option B", "option C", "option D", "key"]


def rows(items: int, seed: int) -> Iterator[list[object]]:
    draw = random.Random(seed)
    for n in range(items):
        parameters = [round(value, 4) for value in (draw.uniform(0.4, 2), draw.gauss(), draw.uniform(0, 0.3))]
        question = [f"What is the sum of {n} and 17?", *(n + more for more in (17, 7, 27, 71)), "A"]
        yield [f"I{n:06}", *parameters, f"topic {n % 12}", 30 + n % 90, *question]


def write_csv(path: Path, items: int, seed: int) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *rows(items, seed)])
    return path


def write_xlsx(path: Path, items: int) -> Path:
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in [HEADER, *rows(items, 0)]:
        sheet.append(row)
    workbook.save(path)
    return path


def write_padded_workbook(path: Path) -> None:
    with ZipFile(path, "w", ZIP_DEFLATED) as archive, archive.open("xl/workbook.xml", "w") as part:
        for _ in range(DEFAULTS["MAX_UNPACKED_BYTES"] // 2**20 + 1):
            part.write(b" " * 2**20)


OVERSIZED: dict[str, Callable[[Path], object]] = {
    "file size": lambda path: path.write_bytes(b"1,2\n" * (DEFAULTS["MAX_FILE_BYTES"] // 4 + 1)),
    "unpacked size": write_padded_workbook,
    "rows": lambda path: path.write_bytes(b"1,2\n" * (DEFAULTS["MAX_FILE_BYTES"] // 4)),
    "columns": lambda path: path.write_bytes((b"1," * 20_000 + b"\n") * 1000),
}


def measure(site: Site, items: int) -> None:
    first = write_csv(site.home / "first.csv", items, 0)
    for case, path, bank in [
        ("new items, CSV", first, "csv"),
        ("items again, unchanged", first, "csv"),
        ("items recalibrated", write_csv(site.home / "second.csv", items, 1), "csv"),
        ("new items, xlsx", write_xlsx(site.home / "first.xlsx", items), "xlsx"),
    ]:
        timing = site.manage("import_bank", path, "--bank", bank, "--scale", 1.7)
        print_row(f"{items:,} {case}", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")
    for limit, write in OVERSIZED.items():
        write(path := site.home / "oversized")
        timing = site.manage("import_bank", path, "--bank", "refused", "--scale", 1.7, may_fail=True)
        if "limit" not in timing.output:
            sys.exit(f"The limit on {limit} did not hold:\n{timing.output}")
        print_row(f"Refusal past the limit on {limit}", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("items", nargs="?", type=int, default=50_000)
    parser.add_argument("--postgres", metavar="URL", help="A server on which to make a scratch database.")
    arguments = parser.parse_args()
    print_header("Case", "Measured")
    with scratch_site(arguments.postgres) as site:
        measure(site, arguments.items)
