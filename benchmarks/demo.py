"""`demo` from nothing, with the engine compiled afresh and then with its kernels cached."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from benchmarks.harness import Site, print_header, print_row


def time_demo(kernels: str) -> float:
    # Not `scratch_site`: migrating is part of what is timed.
    with tempfile.TemporaryDirectory(prefix="itembank-benchmark-") as home:
        variables = {"ITEMBANK_HOME": home, "DATABASE_URL": "", "NUMBA_CACHE_DIR": kernels}
        return Site(Path(home), {**os.environ, **variables}).manage("demo").seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repeats", type=int, nargs="?", default=1, help="the median is shown (default: 1)")
    cold, warm = [], []
    for _ in range(parser.parse_args().repeats):
        with tempfile.TemporaryDirectory(prefix="itembank-kernels-") as kernels:
            cold.append(time_demo(kernels))
            warm.append(time_demo(kernels))
    print_header("Case", "Measured")
    print_row("`demo`, compiling included", f"{statistics.median(cold):.1f} s")
    print_row("`demo`, kernels cached", f"{statistics.median(warm):.1f} s")


if __name__ == "__main__":
    main()
