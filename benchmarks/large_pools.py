"""`assemble --output` of large pools under real blueprints, and their peak exposure against the least possible."""

import argparse
import re
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.draws import import_draw
from benchmarks.harness import chosen, print_header, print_row, scratch_site

CASES = [
    "enem-skills --forms 1000000",
    "licensure --forms 300000",
    "licensure --forms 1000000",
    "passages --forms 150000",
    "passages --forms 1000000 --seconds 100",
    "sim-1000 --forms 100000",
    "sim-1000 --forms 1000000",
    "like-978 --forms 100000",
    "like-978 --forms 1000000",
    "sim-1000-second --forms 50000 --max-exposure 0.0661",
]
# Forms are in random order, so in a pool of long ones the first so many bytes stand for the rest.
COUNTED_BYTES = 300 * 2**20


def peak_exposure(path: Path) -> float:
    uses: Counter[bytes] = Counter()
    with path.open("rb") as file:
        lines = file.readlines(COUNTED_BYTES)[1:]
    for line in lines:
        uses.update(line.rstrip().split(b",")[1:])
    return max(uses.values()) / len(lines)


def least_possible(blueprint: Any, bank: Any) -> float:
    """By linear programming, without the items that break a bound by themselves."""
    from assembly.blueprints.files import load_blueprint
    from assembly.engine import least_peak, without_impossible_items
    from assembly.runs.plans import plan_from_bank
    from itembank.models import Bank

    plan = plan_from_bank(load_blueprint(blueprint)[0], Bank.objects.get(name=bank), None)
    return least_peak(without_impossible_items(plan.problem)) or 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="whole names of cases, or texts that their names contain")
    parser.add_argument("--draws", type=int, nargs="+", default=[0], help="0 is the published bank")
    options = parser.parse_args()
    with scratch_site() as site:
        site.set_up_django()
        output, imported = site.home / "forms.csv", {}
        print_header("Case", "Draw", "Forms", "Seconds", "MB", "Peak exposure", "÷ least")
        for case in [case for case in options.only if case in CASES] or chosen(CASES, options.only):
            bank, *limits = case.split()
            for draw in options.draws:
                named = imported[bank, draw] = imported.get((bank, draw)) or import_draw(site, bank, draw)
                timing = site.manage("assemble", *named, "--seconds", 300, *limits, "--output", output)
                forms = re.findall(r"Wrote ([\d,]+) verified", timing.output)[0]
                peak, figures = peak_exposure(output), (f"{timing.seconds:.1f}", f"{timing.megabytes:,.0f}")
                print_row(
                    case, draw, forms, *figures, f"{peak:.1%}", f"{peak / least_possible(named[0], named[2]):.2f}"
                )
                output.unlink()


if __name__ == "__main__":
    main()
