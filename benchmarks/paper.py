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

# With fewer forms than this, a method's rate would say more of its luck and its start than of its speed.
FEWEST_FOR_A_RATE = 20


class Outcome(NamedTuple):
    # (seconds, forms) pairs.
    curve: list[tuple[float, int]]
    forms: int
    # Of search. A method that reaches the most forms that a run adds stops before its time is up.
    seconds: float

    @property
    def rate(self) -> float | None:
        return self.forms / self.seconds if self.forms >= FEWEST_FOR_A_RATE else None


# By method; None for one that refuses the problem.
Outcomes = dict[str, Outcome | None]


class Condition(NamedTuple):
    bank: str
    blueprint: str
    overlap: int

    @property
    def name(self) -> str:
        return f"{self.bank}{'' if self in LARGE else f', {self.blueprint}'}, overlap {self.overlap}"


SMALL = [
    Condition(f"sim-{items}", f"small-{bounds}", overlap)
    for items in (80, 100, 120)
    for bounds in (1, 2)
    for overlap in (0, 1, 2)
]
LARGE = [
    Condition(bank, "sim" if bank.startswith("sim") else bank, overlap)
    for bank in ("sim-500", "sim-1000", "sim-2000", "like-978")
    for overlap in (0, 5, 10)
]
SIZES = {"large": LARGE, "small": SMALL}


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


def run(problem: Problem, method: str, seconds: float, seed: int, threads: int) -> Outcome | None:
    """None if the method refuses the problem."""
    try:
        result = assemble(problem, method, Stop(seconds=seconds), seed, threads=threads)
    except EngineError:
        return None
    if not result.verification.ok:
        sys.exit(f"{method} gave a pool that fails verification: {result.verification.breaches[0].message}")
    return Outcome(result.curve, len(result.forms), result.seconds)


def print_rates(results: dict[Condition, Outcomes], methods: list[str]) -> None:
    """Forms a second of search, and `auto`'s rate over each other's. A cell is empty where there is no rate."""
    others = [method for method in methods if method != "auto"] if "auto" in methods else []
    print_header("Forms a second", *methods, *(f"auto ÷ {method}" for method in others))
    for condition, outcomes in results.items():
        rates = {method: outcome.rate for method, outcome in outcomes.items() if outcome and outcome.rate}
        ratios = [rates["auto"] / rates[method] if {"auto", method} <= rates.keys() else None for method in others]
        print_row(condition.name, *map(three_figures, [*map(rates.get, methods), *ratios]))


def three_figures(number: float | None) -> str:
    return "" if number is None else f"{float(f'{number:.3g}'):,.10g}"


def draw(results: dict[Condition, Outcomes], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.3 * -(-len(results) // 3)), layout="constrained")
    for place, (condition, outcomes) in enumerate(results.items()):
        axes = figure.add_subplot(-(-len(results) // 3), 3, place + 1, title=condition.name)
        for colour, method in enumerate(METHODS):
            if outcome := outcomes.get(method):
                axes.step(*zip(*outcome.curve, strict=True), where="post", label=method, color=f"C{colour}")
        axes.set_yscale("log" if condition.overlap else "linear")
    figure.supxlabel("Seconds")
    figure.supylabel("Forms")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(METHODS))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, help="the time for each method on each condition")
    parser.add_argument("only", nargs="*", help="run the conditions whose names contain one of these texts")
    parser.add_argument("--size", choices=SIZES, help="only the large conditions (Table 6) or the small (Table 3)")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS), help="default: all")
    parser.add_argument("--jobs", type=int, default=2, help="methods run at a time")
    parser.add_argument("--threads", type=int, default=1, help="threads for each")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--figure", type=Path, default=Path("forms-against-time.png"))
    options = parser.parse_args()
    offered, methods = SIZES.get(options.size, LARGE + SMALL), list(dict.fromkeys(options.methods))
    if not (names := chosen([condition.name for condition in offered], options.only)):
        parser.error("No condition has such a name.")
    conditions = problems([condition for condition in offered if condition.name in names])

    results: dict[Condition, Outcomes] = {}
    print_header("Forms", *methods)
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as workers:
        settings = options.seconds, options.seed, options.threads
        pending = {
            condition: {method: workers.submit(run, problem, method, *settings) for method in methods}
            for condition, problem in conditions.items()
        }
        for condition, runs in pending.items():
            results[condition] = outcomes = {method: future.result() for method, future in runs.items()}
            print_row(condition.name, *(f"{each.forms:,}" if each else "refuses" for each in outcomes.values()))
    large = {condition: results[condition] for condition in results if condition in LARGE}
    # A bank holds few disjoint forms, so at overlap 0 it is the pool's size that counts, and not the rate.
    if rated := {condition: large[condition] for condition in large if condition.overlap}:
        print()
        print_rates(rated, methods)
    draw(large or results, options.figure)


if __name__ == "__main__":
    main()
