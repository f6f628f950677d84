"""What sections and versions add to the time for a million forms: python -m benchmarks.sections

Each skill of a draw, or else each item, is put in one of three parts. A file holds version 1 alone, so versions are
timed with `--stored`.
"""

import argparse
import csv
import tomllib
from itertools import product
from pathlib import Path

from benchmarks.draws import import_draw
from benchmarks.harness import print_header, print_row, scratch_site

PARTS = "ABC"


def blueprint_text(text: str, way: str) -> str:
    length, tables = tomllib.loads(text)["length"], []
    for place, part in enumerate(PARTS):
        count, head = len(range(place, length, len(PARTS))), f"name = '{part}'\nwhere = 'part == \"{part}\"'"
        rule = f"[[rules]]\n{head}\nkind = 'count'\nmin = {count}\nmax = {count}"
        tables.append(rule if way == "rules" else f"[[sections]]\n{head}\nlength = {count}")
    tables += ["[[rules]]\nname = 'order'\nkind = 'order'\nattribute = 'part'"] * (way == "rules")
    return "\n".join(["versions = 4\nshuffle_options = true" * (way == "versions"), text, *tables])


def seconds(case: str, draw: int, way: str, is_stored: bool, forms: int) -> float:
    with scratch_site() as site:
        source, _option, bank = import_draw(site, case, draw)
        with (site.home / "draw.csv").open(newline="") as file:
            keys = {row["id"]: int(row.get("skill", place)) for place, row in enumerate(csv.DictReader(file))}
        rows = [f"{code},{PARTS[key % len(PARTS)]}" for code, key in keys.items()]
        (parts := site.home / "parts.csv").write_text("\n".join(["id,part", *rows]))
        site.manage("import_bank", parts, "--bank", bank)
        (blueprint := site.home / "blueprint.toml").write_text(blueprint_text(Path(str(source)).read_text(), way))
        target = ("--pool", "p") if is_stored else ("--output", site.home / "forms.csv")
        timing = site.manage(
            "assemble", blueprint, "--bank", bank, *target, "--forms", forms, "--seed", 1, "--seconds", 120
        )
    if f"{forms:,} verified" not in timing.output:
        raise SystemExit(timing.output)
    return timing.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["sim-1000"])
    parser.add_argument("--draws", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--forms", type=int, default=1_000_000)
    parser.add_argument("--stored", action="store_true", help="as rows, without and with four versions")
    options = parser.parse_args()
    ways = ("sections", "versions") if options.stored else ("rules", "sections")
    # Compiles the engine, if that is needed.
    seconds(options.cases[0], options.draws[0], "sections", False, options.forms)
    print_header("Case", "Draw", *(f"Seconds with {way}" for way in ways), "Ratio")
    for case, draw in product(options.cases, options.draws):
        before, after = (seconds(case, draw, way, options.stored, options.forms) for way in ways)
        print_row(case, draw, f"{before:.1f}", f"{after:.1f}", f"{after / before:.2f}")


if __name__ == "__main__":
    main()
