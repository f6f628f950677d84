"""A few best forms: `assemble --seconds 5` beside the plain integer program, given 30 seconds in HiGHS."""

import argparse
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from benchmarks.draws import Rows, drawn, import_rows
from benchmarks.harness import Site, chosen, print_header, print_row, scratch_site


class Case(NamedTuple):
    file: str
    forms: int
    # Of `import_bank`.
    options: str


CASES = {
    "max1": Case("banks/enem-maths.csv", 1, "--scale 1"),
    "max5": Case("banks/enem-maths.csv", 5, "--scale 1"),
    "target10": Case("banks/enem-maths.csv", 10, "--scale 1"),
    "diao": Case("few/diao.csv", 2, "--scale 1.7"),
    "booklets": Case("few/booklets.csv", 14, "--activate --map enemies=exclusions"),
    "pilot": Case("few/pilot.csv", 10, "--activate --map enemies=exclusions"),
    "blocks": Case("few/blocks.csv", 8, "--activate"),
}


def count(low: int | None, high: int | None, **which: str) -> dict[str, Any]:
    return {"kind": "count", "min": low, "max": high, **which}


def total(attribute: str, low: int, high: int) -> dict[str, Any]:
    return {"kind": "sum", "attribute": attribute, "where": f"{attribute} is not blank", "min": low, "max": high}


def blueprint_of(name: str, rows: Rows) -> dict[str, Any]:
    def targets(*pairs: tuple[float, float]) -> dict[str, Any]:
        return {"kind": "minimax", "information": [{"theta": theta, "target": target} for theta, target in pairs]}

    if name == "diao":
        rules = [count(least, None, where=f"Category == {n}") for n, least in enumerate((9, 9, 7, 9, 9, 11), 1)]
        return {"length": 55, "rules": rules, "objective": targets((-1.5, 5.4), (0, 10), (1.5, 5.4))}
    if "skill" in rows[0]:
        objective = {"kind": "maximin", "theta": [0, 1, 2]}
        objective = targets((0, 3.2), (1, 13.5), (2, 25), (3, 14.2)) if name == "target10" else objective
        return {"length": 45, "rules": [count(1, 2, each="skill")], "objective": objective}
    if name == "booklets":
        rules = [
            count(1, 2, where="MC is not blank"),
            count(0, 1, where="open is not blank"),
            count(3, 4, where="MC is blank and open is blank"),
            count(0, 1, where="CMC is not blank"),
            count(5, 6, where="CMC is blank"),
            total("short_answer", 3, 4),
            *(total(f"diff_{n}", *ends) for n, ends in enumerate([(0, 2), (1, 2), (2, 3), (0, 1), (0, 1)], 1)),
        ]
    elif name == "pilot":
        held = Counter((key, row[key]) for row in rows for key in ("diffCategory", "format", "domain"))
        rules = [count(n // 10, -(-n // 10), where=f'{key} == "{value}"') for (key, value), n in held.items()]
    else:
        testlets = {"kind": "all-or-none", "each": "stimulus"}
        rules = [testlets, count(3, None, where="anchor == 1"), count(5, 8, each="level")]
    minutes = {"booklets": 10, "pilot": 443.92075, "blocks": 2032.625}[name]
    objective = {"kind": "minimax", "totals": [{"attribute": "time", "target": minutes}]}
    return {"length": {"min": 1, "max": len(rows)}, "uses": 1, "rules": rules, "objective": objective}


def stored_case(site: Site, name: str, draw: int) -> Any:
    """The case as a stored blueprint. Draw 0 is the published bank."""
    from assembly.blueprints.spec import BlueprintSpec
    from assembly.blueprints.stored import save_blueprint
    from itembank.models import Bank

    case, label = CASES[name], f"{name}-{draw}"
    import_rows(site, rows := drawn(case.file, draw), label, *case.options.split())
    spec = BlueprintSpec.from_dict({"max_overlap": 0, "forms": case.forms, **blueprint_of(name, rows)})
    return save_blueprint(name=label, bank=Bank.objects.get(name=label), spec=spec)


def plain_program(plan: Any, seconds: float) -> str:
    """One binary for each item and form, on one thread."""
    from assembly.engine.programs.pool_integer import solve_pool
    from assembly.objectives.rows import objective_rows

    problem = plan.problem
    forms = solve_pool(problem, plan.spec.forms, plan.stored, problem.usable, np.inf, seconds, lambda: False).forms
    if forms is None:
        return "no solution"
    return f"{objective_rows(plan.spec, plan.snapshot).value(forms, problem.items):.5g}"


def substitutes_seconds(site: Site) -> list[float]:
    """For the first five items of a form, among four forms of 45 from 5,000 simulated items."""
    from assembly.blueprints.spec import BlueprintSpec
    from assembly.blueprints.stored import save_blueprint
    from assembly.pools.substitutes import substitutes_for
    from itembank.models import Bank, Pool

    rng = np.random.default_rng()
    lines = [
        f"i{n},{rng.lognormal(0, 0.3):.3f},{rng.normal():.3f},{n % 30},{rng.integers(30, 120)}" for n in range(5000)
    ]
    (path := site.home / "large.csv").write_text("\n".join(["id,a,b,skill,time", *lines]))
    site.manage("import_bank", path, "--bank", "large", "--scale", 1.7)
    rules = [count(1, 2, each="skill"), total("time", 2000, 4000)]
    objective = {"kind": "maximin", "theta": [0.5], "fair": True}
    spec = BlueprintSpec.from_dict({"length": 45, "max_overlap": 0, "rules": rules, "objective": objective})
    save_blueprint(name="large", bank=Bank.objects.get(name="large"), spec=spec)
    site.manage("assemble", "large", "--pool", "large", "--forms", 4, "--seconds", 3)
    seconds = []
    for position in range(1, 6):
        began = time.perf_counter()
        substitutes_for(Pool.objects.get(name="large"), 1, position)
        seconds.append(time.perf_counter() - began)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="run the cases whose names contain one of these texts")
    parser.add_argument("--draws", type=int, nargs="+", default=[0], help="0 is the published bank")
    parser.add_argument("--solver-seconds", type=float, default=30)
    options = parser.parse_args()
    with scratch_site() as site:
        site.set_up_django()
        from assembly.blueprints.stored import spec_of
        from assembly.runs.plans import plan_from_bank
        from itembank.models import Pool

        rows, plans = [], []
        for blueprint in (stored_case(site, name, n) for n in options.draws for name in chosen([*CASES], options.only)):
            timing = site.manage("assemble", blueprint.name, "--pool", blueprint.name, "--seconds", 5, may_fail=True)
            if pool := Pool.objects.filter(name=blueprint.name, status="ready").first():
                site.manage("verify_pool", pool.name)
                found = [f"{pool.summary['objective'][key]:.5g}" for key in ("value", "bound")]
                rows.append([blueprint.name, *found, pool.summary["runs"][0]["stop_reason"], f"{timing.seconds:.1f}"])
            else:
                rows.append([blueprint.name, timing.output.splitlines()[-1], "", "", f"{timing.seconds:.1f}"])
            plans.append(plan_from_bank(spec_of(blueprint), blueprint.bank, None))
        print_header("Case and draw", "Value", "Best possible", "Stopped", "Seconds in all", "HiGHS")
        with ThreadPoolExecutor(2) as executor:
            for row, value in zip(
                rows, executor.map(lambda plan: plain_program(plan, options.solver_seconds), plans), strict=True
            ):
                print_row(*row, value)
        if chosen(["substitutes"], options.only):
            print("Substitutes, in seconds:", ", ".join(f"{seconds:.2f}" for seconds in substitutes_seconds(site)))


if __name__ == "__main__":
    main()
