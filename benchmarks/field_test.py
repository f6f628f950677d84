"""What five field-test items in each form add to the time for a million: python -m benchmarks.field_test

Runs with and without them take turns, under one seed, and the quickest of each kind is kept. Two runs of the same work
can differ by more than is added, so `--steps` times the added steps by themselves.
"""

import argparse
import csv
import timeit
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.draws import import_draw
from benchmarks.harness import Site, print_header, print_row, scratch_site

NEW_ITEMS, COUNT, FORMS = 100, 5, 1_000_000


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


def steps(site: Site, case: str, draw: int) -> tuple[float, float]:
    """The seconds of a command without a field test; and those with dealing, checking and the longer lines added."""
    from assembly.blueprints.files import read_toml
    from assembly.runs import field_testing, plans, searching
    from assembly.runs.options import Options
    from assembly.workers.processes import default_threads
    from itembank.exporting import wide_lines
    from itembank.exporting.saving import save_chunks
    from itembank.models import Bank

    source, _option, bank = import_draw(site, case, draw)
    add_new_items(site, bank, draw)
    file = site.home / "forms.csv"
    without = site.manage("assemble", source, "--bank", bank, "--output", file, "--forms", FORMS, "--seed", 1).seconds
    spec = replace(read_toml(Path(str(source)).read_bytes()), field_test_count=COUNT)
    plan = plans.plan_from_bank(spec, Bank.objects.get(name=bank), FORMS)
    forms = searching.search(plan, Options(forms=FORMS, seed=1), FORMS, lambda: False, lambda progress: None).forms

    def write(field_test: bool) -> None:
        written = field_testing.in_full(plan, forms, 1, default_threads()) if field_test else forms
        save_chunks(wide_lines(plan.snapshot.in_full.codes, written), file)

    runs = [[timeit.timeit(partial(write, on), number=1) for on in (False, True)] for _ in range(5)]
    plain, full = np.median(runs, axis=0)
    return without, without + full - plain


def print_figures(case: str, draw: int, without: float, with_them: float) -> None:
    print_row(case, draw, f"{without:.1f}", f"{with_them:.1f}", f"{with_them / without - 1:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["enem-skills", "sim-1000"])
    parser.add_argument("--draws", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--stored", action="store_true", help="as rows, and not to a file")
    parser.add_argument("--postgres", metavar="URL")
    parser.add_argument("--steps", action="store_true", help="only the added steps, to a file")
    options = parser.parse_args()
    print_header("Case", "Draw", "Seconds without", "With", "Added")
    if options.steps:
        with scratch_site() as site:
            site.set_up_django()
            for case, draw in product(options.cases, options.draws):
                print_figures(case, draw, *steps(site, case, draw))
        return
    for case in options.cases:
        seconds(case, 0, False, None, True, 100_000)
        for draw in options.draws:
            runs = [
                [seconds(case, draw, options.stored, options.postgres, on, FORMS) for on in (False, True)]
                for _ in range(options.repeats)
            ]
            print_figures(case, draw, *np.min(runs, axis=0))


if __name__ == "__main__":
    main()
