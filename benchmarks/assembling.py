"""The whole `assemble --output` command, verification included, on each case."""

import argparse
import csv
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import chosen, import_case, print_header, print_row, scratch_site


class Case(NamedTuple):
    bank: str
    options: str

    @property
    def name(self) -> str:
        return f"{self.bank} `{self.options}`"


CASES = [
    Case("enem", "--forms 1000000"),
    Case("sim-2000", "--forms 1000000 --max-overlap 5"),
    *(Case(bank, "--forms 1000000 --max-overlap 10") for bank in ("sim-1000", "sim-2000", "like-978")),
    Case("sim-500", "--forms 200000 --max-overlap 10"),
    Case("science", "--forms 50000"),
    Case("reading", "--forms 5000"),
    Case("enem-skills", "--forms 100000"),
    Case("enem", "--forms 100000 --max-exposure 0.035"),
    Case("like-978", "--forms 100000 --max-exposure 0.045"),
    Case("sim-1000", "--forms 50000 --max-exposure 0.06"),
    *(Case(bank, "--forms 100000") for bank in ("like-978", "sim-1000")),
    Case("sim-500", "--seconds 120"),
    *(Case(bank, "--seconds 60 --max-overlap 0") for bank in ("sim-500", "sim-1000", "sim-2000", "like-978")),
]


def forms_and_peak(path: Path) -> tuple[int, float]:
    uses: Counter[str] = Counter()
    forms = 0
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            uses.update(row[1:])
            forms += 1
    return forms, max(uses.values()) / forms


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run the cases whose names contain one of these texts")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    names = chosen([case.name for case in CASES], options.only)
    cases = [case for case in CASES if case.name in names]
    with scratch_site() as site:
        blueprints = {bank: import_case(site, bank) for bank in dict.fromkeys(case.bank for case in cases)}
        output = site.home / "forms.csv"
        print_header("Case", "Forms", "Seconds", "Peak exposure", "MB")
        for case in cases:
            limit = [] if "--seconds" in case.options else ["--seconds", 120]
            arguments = [*blueprints[case.bank], *case.options.split(), *limit, "--seed", options.seed]
            timing = site.manage("assemble", *arguments, "--output", output)
            forms, peak = forms_and_peak(output)
            output.unlink()
            print_row(case.name, f"{forms:,}", f"{timing.seconds:.1f}", f"{peak:.1%}", f"{timing.megabytes:,.0f}")


if __name__ == "__main__":
    main()
