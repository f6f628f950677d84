"""Times check_blueprint, as a whole command, on each case and on impossible variants of it."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.harness import Site, chosen, import_case, print_header, print_row, scratch_site

if TYPE_CHECKING:
    from assembly.blueprints.spec import BlueprintSpec

CASES = ["enem", "enem-skills", "sim-500", "sim-1000", "sim-2000", "like-978", "science", "reading"]


def variants(spec: "BlueprintSpec", codes: list[str]) -> Iterator[tuple[str, "BlueprintSpec"]]:
    from assembly.blueprints.spec import RuleSpec
    from itembank.conditions import one_of

    def scaled(factor: float, places: range) -> "BlueprintSpec":
        bounds = list(spec.information)
        for place in places:
            most = bounds[place].max or 1
            bounds[place] = replace(bounds[place], min=round(most * factor, 2), max=round(most * factor * 1.1, 2))
        return replace(spec, information=tuple(bounds))

    def plus(*rules: RuleSpec) -> "BlueprintSpec":
        return replace(spec, rules=(*spec.rules, *rules))

    half = spec.length // 2 + 1
    yield "as given", spec
    yield "one pair of bounds out of reach", scaled(9, range(1, 2))
    yield "one pair of bounds against its neighbours", scaled(3.5, range(1, 2))
    yield "all bounds out of reach", scaled(8, range(len(spec.information)))
    hard, easy = (RuleSpec(where, "count", where=where, min=half) for where in ("difficulty > 1", "difficulty <= 1"))
    yield "counts above the length", plus(hard, easy)
    yield "cap below the least possible", replace(spec, max_exposure=0.01)
    yield "too many anchors", plus(RuleSpec("anchors", "include", where=one_of("id", codes[: spec.max_overlap + 1])))


def measure(site: Site, case: str, most_variants: int) -> None:
    from assembly.blueprints.files import load_blueprint, write_toml
    from assembly.blueprints.testdesign import add_constraints
    from itembank.models import Item

    blueprint, _, _, *constraints = import_case(site, case)
    spec, _ = load_blueprint(str(blueprint))
    if constraints:
        spec = add_constraints(spec, Path(str(constraints[1])).read_bytes(), note=lambda _: None)
    codes = list(Item.objects.filter(bank__name=case).order_by("pk").values_list("code", flat=True))
    for name, variant in list(variants(spec, codes))[:most_variants]:
        (file := site.home / "variant.toml").write_text(write_toml(variant), encoding="utf-8")
        timing = site.manage("check_blueprint", file, "--bank", case, "--json", may_fail=True)
        result, _ = json.JSONDecoder().raw_decode(timing.output, timing.output.index("{"))
        minimal = sum(conflict["minimal"] for conflict in result["conflicts"])
        found = f"{minimal} of {len(result['conflicts'])} conflicts minimal; changes: {len(result['changes'])}"
        found = f"ceiling {result['room']['ceiling']:.2f}" if result["room"] else found
        print_row(f"{case}, {name}", f"{timing.seconds:.1f} s", f"{result['verdict']}; {found}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"Default: all of {', '.join(CASES)}.")
    parser.add_argument("--variants", type=int, default=7, metavar="N", help="Only the first N of each case.")
    options = parser.parse_args()
    with scratch_site() as site:
        site.set_up_django()
        print_header("Case", "Measured", "Result")
        for case in chosen(CASES, options.cases):
            measure(site, case, options.variants)


if __name__ == "__main__":
    main()
