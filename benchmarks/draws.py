"""Other banks, drawn like those of the cases, so that no figure rests on one file."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.harness import Site, cases, scale_of

Rows = list[dict[str, str]]


def import_draw(site: Site, case: str, draw: int) -> list[object]:
    """Returns the arguments that name the blueprint and the bank."""
    file = "enem-maths" if case in ("enem", "enem-skills") else case
    import_rows(site, drawn(f"banks/{file}.csv", draw), name := f"{case}-{draw}", "--scale", scale_of(file))
    return [cases() / "blueprints" / f"{'sim' if case.startswith('sim') else case}.toml", "--bank", name]


def import_rows(site: Site, rows: Rows, bank: str, *options: object) -> None:
    with (path := Path(site.home, "draw.csv")).open("w", newline="") as target:
        writer = csv.DictWriter(target, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    site.manage("import_bank", path, "--bank", bank, *options)


def drawn(file: str, draw: int) -> Rows:
    """The items of a bank like that of this file of the cases. Draw 0 is the bank itself."""
    with (cases() / file).open(newline="") as source:
        rows = list(csv.DictReader(source))
    rng = np.random.default_rng(draw)
    if draw and "b" in rows[0]:
        _redraw_parameters(rows, rng, is_simulated=Path(file).name.startswith("sim"))
    elif draw:
        # Items without parameters exchange their times.
        return [
            row | {"time": rows[other]["time"]} for row, other in zip(rows, rng.permutation(len(rows)), strict=True)
        ]
    return rows


def _redraw_parameters(rows: Rows, rng: np.random.Generator, *, is_simulated: bool) -> None:
    """A simulated bank is drawn as in the paper. Otherwise each item, or passage, is drawn about a random one."""
    units = defaultdict(list)
    for number, row in enumerate(rows):
        units[row.get("stid") or number].append(row)
    models = [[dict(row) for row in unit] for unit in units.values()]
    for unit in units.values():
        for row, model in zip(unit, models[rng.integers(len(models))], strict=False):
            row.update({name: model[name] for name in ("c", "seconds") if name in row})
            row["b"] = str(rng.normal() if is_simulated else rng.normal(float(model["b"]), 0.05))
            if "a" in row:
                row["a"] = str(2 ** rng.normal() if is_simulated else float(model["a"]) * rng.lognormal(0, 0.05))
