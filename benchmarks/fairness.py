"""`suggest_bounds`, then `assemble --output` under its bounds, with the gaps between forms measured from the file."""

import argparse
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.draws import drawn
from benchmarks.harness import chosen, print_header, print_row, scratch_site

# Bank, D, length, overlap limit and forms.
CASES = [("enem-maths", 1, 45, 9, 1_000_000), ("like-978", 1.7, 25, 5, 100_000), ("sim-1000", 1.7, 25, 5, 100_000)]
# Not a divisor of the steps at which bounds are set and proved.
STEP = 0.03
FORMS_AT_ONCE = 1000


def parameters_of(bank: str, draw: int) -> np.ndarray:
    """Columns a, b and c."""
    return np.array([[float(row.get(name, 0)) for name in "abc"] for row in drawn(f"banks/{bank}.csv", draw)])


def blocks_of(path: Path) -> Iterator[np.ndarray]:
    forms = np.loadtxt(path, delimiter=",", skiprows=1, dtype=np.int32, ndmin=2)[:, 1:]
    return (forms[first : first + FORMS_AT_ONCE] for first in range(0, len(forms), FORMS_AT_ONCE))


def gaps(parameters: np.ndarray, scale: float, thetas: np.ndarray, path: Path) -> tuple[int, float, float]:
    """The forms, their largest gap in expected score, and their largest ratio of information."""
    a, b, c = parameters.T[:, :, None]
    logistic = 1 / (1 + np.exp(-scale * a * (thetas - b)))
    right = c + (1 - c) * logistic
    curves = np.hstack([right, (scale * a) ** 2 * (1 - right) * logistic**2 / right]).astype(np.float32)
    count, least, most = 0, np.inf, -np.inf
    for forms in blocks_of(path):
        sums = sum(curves[items] for items in forms.T)
        count, least, most = count + len(forms), np.minimum(least, sums.min(0)), np.maximum(most, sums.max(0))
    return count, (most - least)[: len(thetas)].max(), (most / least)[len(thetas) :].max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run the banks whose names contain one of these texts")
    parser.add_argument("--draws", nargs="+", type=int, default=[0], help="0 is the published bank")
    options = parser.parse_args()
    names = chosen([case[0] for case in CASES], options.only)
    print_header("Bank", "Suggesting", "Bounds", "Abilities", "Forms", "Assembling", "Score gap", "Information gap")
    with scratch_site() as site:
        items, blueprint, output = (site.home / name for name in ("items.csv", "blueprint.toml", "forms.csv"))
        for bank, scale, length, overlap, forms in (case for case in CASES if case[0] in names):
            for draw in options.draws:
                name, parameters = f"{bank}, draw {draw}" if draw else bank, parameters_of(bank, draw)
                rows = np.column_stack([np.arange(len(parameters)), parameters])
                np.savetxt(items, rows, fmt="%d,%.17g,%.17g,%.17g", header="id,a,b,c", comments="")
                site.manage("import_bank", items, "--bank", name, "--scale", scale)
                blueprint.write_text(f"length = {length}\nmax_overlap = {overlap}\n")
                suggesting = site.manage("suggest_bounds", blueprint, "--bank", name, "--output", blueprint)
                limits = "--forms", forms, "--seconds", 120, "--seed", 1
                assembling = site.manage("assemble", blueprint, "--bank", name, *limits, "--output", output)
                spec = tomllib.loads(blueprint.read_text())
                points = [bound["theta"] for bound in spec["information"] + spec["expected_score"]]
                low, high = min(points), max(points)
                found, gap, ratio = gaps(parameters, scale, np.arange(low, high, STEP), output)
                bounds = f"{suggesting.seconds:.1f} s", len(points), f"{low:g} to {high:g}"
                print_row(name, *bounds, f"{found:,}", f"{assembling.seconds:.1f} s", f"{gap:.2f}", f"{ratio - 1:.0%}")


if __name__ == "__main__":
    main()
