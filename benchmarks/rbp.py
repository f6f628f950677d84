"""`assemble --method rbp` on sim-1000: from an empty pool, and extending one of 10,000 forms."""

import argparse
import re

from benchmarks.draws import import_draw
from benchmarks.harness import Timing, print_header, print_row, scratch_site

LARGE_POOL = 10_000


def forms_of(timing: Timing) -> int:
    return int(re.findall(r"rbp ([\d,]+) in", timing.output)[0].replace(",", ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, nargs="+", default=[0], help="0 is the published bank")
    parser.add_argument("--seconds", type=float, default=60, help="the extension gets a quarter of this")
    parser.add_argument("--gap", type=float, default=1, help="0.01 solves each whole program")
    options = parser.parse_args()
    method = "--method", "rbp", "--parameter", f"gap={options.gap}", "--seconds"
    print_header("Draw", f"Forms in {options.seconds:g} s", f"Forms a second beyond {LARGE_POOL:,}")
    with scratch_site() as site:
        for draw in options.draws:
            case = import_draw(site, "sim-1000", draw)
            new = site.manage("assemble", *case, *method, options.seconds, "--output", site.home / "forms.csv")
            site.manage("assemble", *case, "--forms", LARGE_POOL, "--pool", f"p{draw}")
            more = site.manage("assemble", "--extend", f"p{draw}", *method, options.seconds / 4)
            print_row(draw, f"{forms_of(new):,}", f"{4 * forms_of(more) / options.seconds:.1f}")


if __name__ == "__main__":
    main()
