"""What five field-test items in each form add to the time for a million: python -m benchmarks.field_test

Runs with and without them take turns, under one seed, and the quickest of each kind is kept.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

from benchmarks.draws import import_draw
from benchmarks.harness import Site, print_header, print_row, scratch_site

NEW_ITEMS, COUNT = 100, 5


def add_new_items(site: Site, bank: object, draw: int) -> None:
    """Every second one has an enemy among the bank's items."""
    with (site.home / "draw.csv").open(newline="") as file:
        codes = np.random.default_rng(draw).permutation([row["id"] for row in csv.DictReader(file)])
    rows = (f"NEW{number},active,2027,{codes[number] * (number % 2)}" for number in range(NEW_ITEMS))
    (site.home / "new.csv").write_text("\n".join(["id,status,batch,enemies", *rows]))
    site.manage("import_bank", site.home / "new.csv", "--bank", bank)


def seconds(case: str, draw: int, is_stored: bool, postgres: str | None, field_test: bool, forms: int) -> float:
    with scratch_site(postgres) as site:
        source, _option, bank = import_draw(site, case, draw)
        add_new_items(site, bank, draw)
        blueprint = site.home / "blueprint.toml"
        blueprint.write_text(f"field_test = {{ count = {COUNT} }}\n" * field_test + Path(str(source)).read_text())
        target = ("--pool", "p") if is_stored else ("--output", site.home / "forms.csv")
        timing = site.manage("assemble", blueprint, "--bank", bank, *target, "--forms", forms, "--seed", 1)
    if f"{forms:,} verified" not in timing.output:
        raise SystemExit(timing.output)
    return timing.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["enem-skills", "sim-1000"])
    parser.add_argument("--draws", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--stored", action="store_true", help="as rows, and not to a file")
    parser.add_argument("--postgres", metavar="URL")
    options = parser.parse_args()
    print_header("Case", "Draw", "Seconds without", "With", "Added")
    for case in options.cases:
        seconds(case, 0, False, None, True, 100_000)
        for draw in options.draws:
            runs = [
                [seconds(case, draw, options.stored, options.postgres, on, 1_000_000) for on in (False, True)]
                for _ in range(options.repeats)
            ]
            without, with_them = np.min(runs, axis=0)
            print_row(case, draw, f"{without:.1f}", f"{with_them:.1f}", f"{with_them / without - 1:.0%}")


if __name__ == "__main__":
    main()
