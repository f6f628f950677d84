"""`score_responses` and `export_pool --format tables`, on a pool of enem with a form for each simulated candidate."""

import argparse

import numpy as np

from benchmarks.harness import Timing, import_case, print_header, print_row, scratch_site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--candidates", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    count, rng = options.candidates, np.random.default_rng(options.seed)
    with scratch_site() as site:
        site.manage("assemble", *import_case(site, "enem"), "--pool", "p", "--forms", count, "--seed", options.seed)
        site.set_up_django()
        from itembank import irt
        from itembank.models import Assignment, Pool
        from itembank.pools.delivery.conversion import PoolScorer

        pool = Pool.objects.get()
        frozen = PoolScorer(pool)
        rows = pool.forms.values_list("pk", "number")
        Assignment.objects.bulk_create(Assignment(pool=pool, form_id=pk, candidate=f"c{n:07}") for pk, n in rows)
        forms, abilities = frozen.forms(range(1, count + 1)), np.linspace(-2, 3, 101)
        chances = irt.expected_score(frozen.items, abilities, scale=pool.scale)
        scores = (rng.random(forms.shape) < chances[rng.integers(len(abilities), size=(count, 1)), forms]).astype(int)
        long, wide, output = (site.home / name for name in ("long.csv", "wide.csv", "out.csv"))
        with long.open("w") as by_item, wide.open("w") as by_candidate:
            by_item.write("candidate,item,score\n")
            by_candidate.write(",".join(["candidate", *(f"item_{n + 1}" for n in range(pool.length))]) + "\n")
            for n, (items, row) in enumerate(zip(forms.tolist(), scores.tolist(), strict=True), 1):
                by_item.writelines(f"c{n:07},{frozen.codes[i]},{s}\n" for i, s in zip(items, row, strict=True))
                by_candidate.write(f"c{n:07},{','.join(map(str, row))}\n")

        def report(case: str, timing: Timing, lines: int) -> None:
            if (written := output.read_text().count("\n") - 1) != lines:
                raise SystemExit(f"{case} wrote {written:,} rows, not {lines:,}.")
            print_row(case, f"{timing.seconds:.1f}", f"{timing.megabytes:,.0f}")

        print_header("Case", "Seconds", "MB")
        for file, layout, given in (
            (long, "score", "--bank enem"),
            (long, "score", "--pool p"),
            (long, "score", "--pool p --method wle"),
            (wide, "candidate", "--pool p"),
        ):
            timing = site.manage("score_responses", file, *given.split(), "--output", output)
            report(f"{count:,} candidates, a row for each {layout}, `{given}`", timing, count)
        timing = site.manage("export_pool", "p", "--format", "tables", "--first", count // 10, "--output", output)
        report(f"Tables of {count // 10:,} forms", timing, count // 10 * (pool.length + 1))


if __name__ == "__main__":
    main()
