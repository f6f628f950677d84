"""Every method on the conditions of the paper's Tables 3 and 6, and forms against time as in its Figures 8 to 10."""

import argparse
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from assembly.engine import METHODS, EngineError, Problem, Stop, assemble
from benchmarks.harness import cases, chosen, import_case, print_header, print_row, scratch_site

Curve = list[tuple[float, int]]


class Condition(NamedTuple):
    bank: str
    blueprint: str
    overlap: int

    @property
    def name(self) -> str:
        return f"{self.bank}{'' if self in LARGE else f', {self.blueprint}'}, overlap {self.overlap}"


SMALL = [
    Condition(f"sim-{items}", f"small-{bands}", overlap)
    for items in (80, 100, 120)
    for bands in (1, 2)
    for overlap in (0, 1, 2)
]
LARGE = [
    Condition(bank, "sim" if bank.startswith("sim") else bank, overlap)
    for bank in ("sim-500", "sim-1000", "sim-2000", "like-978")
    for overlap in (0, 5, 10)
]


def problems(conditions: list[Condition]) -> dict[Condition, Problem]:
    with scratch_site() as site:
        for bank in {condition.bank for condition in conditions}:
            import_case(site, bank)
        site.set_up_django()
        from assembly.blueprints.compiler import build_problem
        from assembly.blueprints.files import read_toml
        from assembly.snapshot import Snapshot
        from itembank.models import Bank

        def problem(condition: Condition) -> Problem:
            spec = read_toml((cases() / "blueprints" / f"{condition.blueprint}.toml").read_bytes())
            snapshot = Snapshot.of_bank(Bank.objects.get(name=condition.bank))
            return replace(build_problem(spec, snapshot), max_overlap=condition.overlap)

        return {condition: problem(condition) for condition in conditions}


def run(problem: Problem, method: str, seconds: float, seed: int, threads: int) -> Curve | None:
    """None if the method refuses the problem."""
    try:
        result = assemble(problem, method, Stop(seconds=seconds), seed, threads=threads)
    except EngineError:
        return None
    if not result.verification.ok:
        sys.exit(f"{method} gave a pool that fails verification: {result.verification.breaches[0].message}")
    return result.curve


def draw(curves: dict[Condition, dict[str, Curve | None]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.3 * -(-len(curves) // 3)), layout="constrained")
    for place, (condition, by_method) in enumerate(curves.items()):
        axes = figure.add_subplot(-(-len(curves) // 3), 3, place + 1, title=condition.name)
        for colour, (method, curve) in enumerate(by_method.items()):
            if curve:
                axes.step(*zip(*curve, strict=True), where="post", label=method, color=f"C{colour}")
        axes.set_yscale("log" if condition.overlap else "linear")
    figure.supxlabel("Seconds")
    figure.supylabel("Forms")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(METHODS))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, help="the time for each method on each condition")
    parser.add_argument("only", nargs="*", help="run the conditions whose names contain one of these texts")
    parser.add_argument("--jobs", type=int, default=2, help="methods run at a time")
    parser.add_argument("--threads", type=int, default=1, help="threads for each")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--figure", type=Path, default=Path("forms-against-time.png"))
    options = parser.parse_args()
    names = chosen([condition.name for condition in LARGE + SMALL], options.only)
    conditions = problems([condition for condition in LARGE + SMALL if condition.name in names])

    curves = {}
    print_header("Condition", *METHODS, "auto ÷ rbp", "auto ÷ hybrid-rbp")
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as workers:
        settings = options.seconds, options.seed, options.threads
        pending = {
            condition: {method: workers.submit(run, problem, method, *settings) for method in METHODS}
            for condition, problem in conditions.items()
        }
        for condition, runs in pending.items():
            curves[condition] = {method: future.result() for method, future in runs.items()}
            forms = {method: curve[-1][1] for method, curve in curves[condition].items() if curve}
            cells = [f"{forms[method]:,}" if method in forms else "refuses" for method in METHODS]
            ratios = [forms["auto"] / forms[method] if forms.get(method) else None for method in ("rbp", "hybrid-rbp")]
            print_row(condition.name, *cells, *(f"{ratio:,.{2 * (ratio < 100)}f}" if ratio else "" for ratio in ratios))
    draw({condition: curves[condition] for condition in curves if condition in LARGE} or curves, options.figure)


if __name__ == "__main__":
    main()
