"""Other banks, drawn like those of the cases, so that no figure rests on one file."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.harness import Site, cases

# Bank, and its scale constant, by the name of a blueprint or of a simulated bank.
BANKS = {"enem-skills": ("enem-maths", 1), "licensure": ("licensure", 1), "passages": ("passages", 1)}


def import_draw(site: Site, case: str, draw: int) -> list[object]:
    """Returns the arguments that name the blueprint and the bank. Draw 0 is the bank itself."""
    file, scale = BANKS.get(case, (case, 1.7))
    with (cases() / "banks" / f"{file}.csv").open(newline="") as source:
        rows = list(csv.DictReader(source))
    if draw:
        _redraw(rows, np.random.default_rng(draw), is_simulated=case.startswith("sim"))
    with (path := Path(site.home, "draw.csv")).open("w", newline="") as target:
        writer = csv.DictWriter(target, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    site.manage("import_bank", path, "--bank", name := f"{case}-{draw}", "--scale", scale)
    return [cases() / "blueprints" / f"{'sim' if case.startswith('sim') else case}.toml", "--bank", name]


def _redraw(rows: list[dict[str, str]], rng: np.random.Generator, *, is_simulated: bool) -> None:
    """A simulated bank is drawn as in the paper. Otherwise each item, or passage, is drawn about a random one."""
    units = defaultdict(list)
    for row in rows:
        units[row.get("stid") or row["id"]].append(row)
    models = [[dict(row) for row in unit] for unit in units.values()]
    for unit in units.values():
        for row, model in zip(unit, models[rng.integers(len(models))], strict=False):
            row.update({name: model[name] for name in ("c", "seconds") if name in row})
            row["b"] = str(rng.normal() if is_simulated else rng.normal(float(model["b"]), 0.05))
            if "a" in row:
                row["a"] = str(2 ** rng.normal() if is_simulated else float(model["a"]) * rng.lognormal(0, 0.05))
