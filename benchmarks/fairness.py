"""`suggest_bounds`, then `assemble --output` under its bounds, with the gaps between forms measured from the file."""

import argparse
import math
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from benchmarks.draws import Rows, drawn, import_rows
from benchmarks.harness import Site, Timing, cases, chosen, print_header, print_row, scale_of, scratch_site


class Case(NamedTuple):
    bank: str
    length: int
    overlap: int
    # For `suggest_bounds`. Without any, the case is the bank's own blueprint, which bounds information alone.
    options: tuple[object, ...] | None = ()
    # So many of the licensure blueprint's rules, scaled to the length. The first 8 are its domains.
    rules: int = 0


TIGHT, BY_DOMAIN = ("--score-tolerance", 0.09), ("--by", "domain")
CASES = {
    "enem-maths plain": Case("enem-maths", 45, 9, None),
    "enem-maths usual": Case("enem-maths", 45, 9),
    "enem-maths tight": Case("enem-maths", 45, 9, TIGHT),
    "enem-humanities usual": Case("enem-humanities", 45, 9),
    "enem-humanities tight": Case("enem-humanities", 45, 9, TIGHT),
    "licensure domains": Case("licensure", 120, 24, BY_DOMAIN, 8),
    "licensure every rule": Case("licensure", 120, 24, BY_DOMAIN, 15),
}
DOMAIN_COUNTS = (24, 19, 17, 15, 14, 12, 11, 8)
# Not a divisor of the steps at which bounds are set and proved.
THETAS = np.arange(-3, 3.001, 0.06)
FORMS_AT_ONCE = 2000


def blueprint_of(case: Case) -> dict[str, Any]:
    if case.options is None:
        return tomllib.loads((cases() / "blueprints/enem.toml").read_text())
    whole = tomllib.loads((cases() / "blueprints/licensure.toml").read_text())
    rules, share = whole["rules"][: case.rules], case.length / whole["length"]
    for rule in (rule for rule in rules if "min" in rule):
        rule.update(min=math.floor(share * rule["min"]), max=math.ceil(share * rule["max"]))
    for rule, count in zip(rules, DOMAIN_COUNTS, strict=False):
        rule.update(min=count, max=count)
    return {"length": case.length, "max_overlap": case.overlap, "rules": rules}


def gaps(items: Rows, scale: float, path: Path) -> tuple[float, float, float]:
    """The largest gap in expected score between two forms, that within a domain, and the peak exposure."""
    a, b, c = (np.array([[float(item.get(name, name == "a"))] for item in items]) for name in "abc")
    curves = (c + (1 - c) / (1 + np.exp(-scale * a * (THETAS - b)))).astype(np.float32)
    domain_of = np.unique([item.get("domain", "") for item in items], return_inverse=True)[1]
    forms = np.loadtxt(path, delimiter=",", skiprows=1, dtype=np.int32, ndmin=2)[:, 1:]
    least, most = np.inf, -np.inf
    for block in np.array_split(forms, math.ceil(len(forms) / FORMS_AT_ONCE)):
        block = np.take_along_axis(block, np.argsort(domain_of[block], axis=1), axis=1)
        if (domain_of[block] != domain_of[block[0]]).any():
            raise SystemExit("Forms differ in their number of items from a domain.")
        sums = np.zeros((domain_of.max() + 2, len(block), len(THETAS)), dtype=np.float32)
        for column in block.T:
            sums[1 + domain_of[column[0]]] += curves[column]
        sums[0] = sums[1:].sum(axis=0)
        least, most = np.minimum(least, sums.min(axis=1)), np.maximum(most, sums.max(axis=1))
    return (most - least)[0].max(), (most - least)[1:].max(), np.bincount(forms.ravel()).max() / len(forms)


def prepare(site: Site, case: Case, bank: str, blueprint: Path) -> Timing | None:
    blueprint.write_text(tomli_w.dumps(blueprint_of(case)))
    if case.options is None:
        return None
    return site.manage("suggest_bounds", blueprint, "--bank", bank, *case.options, "--output", blueprint)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run the cases whose names contain one of these texts")
    parser.add_argument("--draws", nargs="+", type=int, default=[0], help="0 is the published bank")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1], help="gaps are measured for the first")
    parser.add_argument("--forms", type=int, default=1_000_000)
    options = parser.parse_args()
    print_header("Case", "Draw", "Seed", "Suggesting", "Forms", "Assembling", "MB", "Gap", "In a domain", "Peak")
    with scratch_site() as site:
        blueprint, output, imported = site.home / "blueprint.toml", site.home / "forms.csv", set()
        for draw, name in ((draw, name) for draw in options.draws for name in chosen(list(CASES), options.only)):
            case = CASES[name]
            items = [item | {"id": str(place)} for place, item in enumerate(drawn(f"banks/{case.bank}.csv", draw))]
            if (bank := f"{case.bank}-{draw}") not in imported:
                import_rows(site, items, bank, "--scale", scale_of(case.bank))
                imported.add(bank)
            suggesting = prepare(site, case, bank, blueprint)
            for seed in options.seeds:
                limits = "--forms", options.forms, "--seconds", 120, "--seed", seed
                run = site.manage("assemble", blueprint, "--bank", bank, *limits, "--output", output)
                cells = [
                    f"{suggesting.seconds:.1f} s" if suggesting else "",
                    *re.findall(r"Wrote ([\d,]+)", run.output),
                ]
                cells += [f"{run.seconds:.1f} s", f"{run.megabytes:,.0f}"]
                if seed == options.seeds[0]:
                    gap, in_domain, peak = gaps(items, scale_of(case.bank), output)
                    cells += [f"{gap:.2f}", f"{in_domain:.2f}" * bool(case.rules), f"{peak:.1%}"]
                print_row(name, draw, seed, *cells)


if __name__ == "__main__":
    main()
