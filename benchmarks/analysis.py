"""Item statistics and the tracing of leaks, on simulated sittings of enem in which the faults are known."""

import argparse
import csv
import io
from collections import Counter
from typing import Any

import numpy as np

from benchmarks.harness import Site, import_case, print_header, print_row, scratch_site
from benchmarks.results import LETTERS, give_keys

FAULTY_ITEMS, KNOWN_TO, FEWEST_RESPONSES = 20, 0.4, 250
# An item is hard if at most this share of the candidates would get it right.
HARD = 0.5
LEAKERS, RECALLED = 8, 0.6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--candidates", type=int, default=10_000)
    parser.add_argument("--means", type=float, nargs="+", default=[0, 1, 2], help="Of the abilities, whose SD is 1.")
    parser.add_argument("--draws", type=int, default=3)
    parser.add_argument("--tracing", type=int, metavar="FORMS", help="Only trace, among so many assigned forms.")
    parser.add_argument("--postgres", metavar="URL", help="A server on which to make a scratch database.")
    options = parser.parse_args()
    with scratch_site(options.postgres) as site:
        case = import_case(site, "enem")
        site.set_up_django()
        give_keys(np.random.default_rng(0))
        traced = ("Leakers traced", "Others named", "Seconds to trace")
        if options.tracing:
            pool = assigned_pool(site, case, "p", options.tracing, 1)
            print_header("Draw", *traced)
            for draw in range(options.draws):
                print_row(draw, *trace(site, pool, np.random.default_rng(draw)))
            return
        print_header(
            "Mean ability", "Draw", "Miskeyed flagged", "Known flagged", "False flags", "Seconds", "MB", *traced
        )
        for mean in options.means:
            for draw in range(options.draws):
                rng = np.random.default_rng([draw, round(100 * abs(mean))])
                pool = assigned_pool(site, case, f"{mean}-{draw}", options.candidates, int(rng.integers(2**31)))
                print_row(f"{mean:g}", draw, *flag(site, pool, mean, rng), *trace(site, pool, rng))


def assigned_pool(site: Site, case: list[object], name: str, forms: int, seed: int) -> Any:
    """Candidate cN has form N."""
    from itembank.models import Pool
    from itembank.pools.delivery.usage import Use, report_usage

    site.manage("assemble", *case, "--pool", name, "--forms", forms, "--seed", seed, "--seconds", 600)
    site.manage("publish_pool", name)
    pool = Pool.objects.get(name=name)
    for first in range(1, forms + 1, 50_000):
        report_usage(pool=pool, uses=[Use(f"c{n}", n) for n in range(first, min(first + 50_000, forms + 1))])
    return pool


def flag(site: Site, pool: Any, mean: float, rng: np.random.Generator) -> list[str]:
    from itembank import irt
    from itembank.pools.delivery.conversion import PoolScorer
    from itembank.scoring.reliability import simulated_scores

    scorer, abilities = PoolScorer(pool), mean + np.linspace(-4, 4, 321)
    forms = scorer.forms(range(1, pool.form_count + 1))
    points = np.round(160 + 40 * rng.normal(size=(len(forms), 1)).clip(-4, 4)).astype(int)
    scores = simulated_scores(scorer.items, forms, points, abilities, pool.scale, rng)
    often = np.bincount(forms.ravel(), minlength=len(scorer.items)) >= FEWEST_RESPONSES
    right = irt.expected_score(scorer.items, abilities[points[:2000, 0]], scale=pool.scale).mean(axis=0)
    known = rng.choice(np.flatnonzero(often & (right <= HARD)), FAULTY_ITEMS, replace=False)
    miskeyed = rng.choice(np.setdiff1d(np.flatnonzero(often), known), FAULTY_ITEMS, replace=False)
    scores |= np.isin(forms, known) & (rng.random(forms.shape) < KNOWN_TO)
    keys = np.array(
        [LETTERS.index(key[0]) for key in pool.items.order_by("item_id").values_list("item__key", flat=True)]
    )
    keys[miskeyed] += rng.integers(1, 5, FAULTY_ITEMS)
    answers = np.array(list(LETTERS))[(keys[forms] + (1 - scores) * rng.integers(1, 5, forms.shape)) % 5]
    header = f"candidate,{','.join(f'item_{n + 1}' for n in range(pool.length))}\n"
    (file := site.home / "answers.csv").write_text(
        header + "".join(f"c{n},{','.join(row)}\n" for n, row in enumerate(answers.tolist(), 1))
    )
    site.manage("import_responses", file, "--pool", pool.name, "--answers")
    timing = site.manage("item_statistics", pool.name, "--output", file)
    flags = {row["item"]: row["flags"].split() for row in csv.DictReader(io.StringIO(file.read_text()))}
    found = [[flags[scorer.codes[item]] for item in items] for items in (miskeyed, known)]
    faulty = {scorer.codes[item] for item in (*miskeyed, *known)}
    false = Counter(" ".join(own) for code, own in flags.items() if own and code not in faulty)
    return [
        f"{sum(map(bool, found[0]))} of {FAULTY_ITEMS} ({sum('key' in own for own in found[0])} as key)",
        f"{sum('easier' in own for own in found[1])} of {FAULTY_ITEMS}",
        ", ".join(f"{count} {name}" for name, count in false.items()) or "0",
        f"{timing.seconds:.1f}",
        f"{timing.megabytes:,.0f}",
    ]


def trace(site: Site, pool: Any, rng: np.random.Generator) -> list[str]:
    from itembank.pools.delivery.conversion import PoolScorer

    scorer, leakers = PoolScorer(pool), 1 + rng.choice(pool.form_count, LEAKERS, replace=False)
    recalled = rng.permuted(scorer.forms(leakers.tolist()), axis=1)[:, : round(RECALLED * pool.length)]
    (file := site.home / "leak.txt").write_text("".join(f"{scorer.codes[item]}\n" for item in np.unique(recalled)))
    timing = site.manage("trace_leak", file, "--pool", pool.name, "--output", site.home / "trace.csv")
    named = {row["candidate"] for row in csv.DictReader(io.StringIO((site.home / "trace.csv").read_text()))}
    guilty = {f"c{n}" for n in leakers}
    return [f"{len(named & guilty)} of {LEAKERS}", str(len(named - guilty)), f"{timing.seconds:.1f}"]


if __name__ == "__main__":
    main()
