"""Importing, rescoring and showing the answers of simulated candidates, each on a form of enem of their own."""

import argparse
import statistics
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import import_case, print_header, print_row, scratch_site

LETTERS = "ABCDE"
# Left for the assignments that are made meanwhile.
SPARE_FORMS = 20_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--candidates", type=int, default=100_000)
    parser.add_argument("--postgres", metavar="URL", help="A server on which to make a scratch database.")
    parser.add_argument("--long", action="store_true", help="A row for each answer, and not for each candidate.")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    count, rng = options.candidates, np.random.default_rng(options.seed)
    with scratch_site(options.postgres) as site:
        case = import_case(site, "enem")
        site.set_up_django()
        from itembank.models import Pool

        give_keys(rng)
        site.manage("assemble", *case, "--pool", "p", "--forms", count + SPARE_FORMS, "--seed", options.seed)
        site.manage("set_scoring", "p", "--pass-mark", 1.5, "--reason", "A benchmark")
        site.manage("publish_pool", "p")
        pool, file = Pool.objects.get(), site.home / "answers.csv"
        write_answers(pool, count, file, options.long, rng)
        item = pool.items.order_by("-form_count").values_list("code", flat=True)[0]

        print_header("Step", "Seconds", "MB", "Longest assignment meanwhile, s")
        changed = ("--reason", "A benchmark")
        for step, arguments in (
            (f"Import {count:,} candidates, with their forms", ("import_responses", file, "--pool=p", "--answers")),
            ("Import the same file again", ("import_responses", file, "--pool=p", "--answers")),
            ("Release", ("release_results", "p")),
            ("Drop an item", ("set_scoring", "p", "--drop", item, *changed)),
            ("Rescore all, on a new scale", ("set_scoring", "p", "--transform", 100, 500, "--round", 1, *changed)),
            ("Rescore all, by WLE ability", ("set_scoring", "p", "--decide=ability", "--method=wle", *changed)),
            ("Release again", ("release_results", "p")),
            ("Export", ("export_results", "p", "--output", site.home / "results.csv")),
        ):
            with assigning(pool, bool(options.postgres)) as waits:
                timing = site.manage(*arguments)
            print_row(step, f"{timing.seconds:.1f}", f"{timing.megabytes:,.0f}", f"{max(waits):.2f}" if waits else "")
        if (exported := (site.home / "results.csv").read_text().count("\n") - 1) != count:
            raise SystemExit(f"{exported:,} results were exported, not {count:,}.")
        time_pages(pool)


def give_keys(rng: np.random.Generator) -> None:
    from itembank.models import Item

    for letter in LETTERS:
        keyed = [
            pk
            for pk in Item.objects.filter(key=[]).values_list("pk", flat=True)
            if letter == "E" or rng.random() < 0.25
        ]
        Item.objects.filter(pk__in=keyed).update(kind="single", stem="Withheld", options=list("vwxyz"), key=[letter])


def write_answers(pool: Any, count: int, file: Path, is_long: bool, rng: np.random.Generator) -> None:
    from itembank.pools.delivery.conversion import PoolScorer
    from itembank.scoring.reliability import simulated_scores

    scorer, abilities = PoolScorer(pool), np.linspace(-2, 3, 101)
    keys = np.array(
        [LETTERS.index(key[0]) for key in pool.items.order_by("item_id").values_list("item__key", flat=True)]
    )
    with file.open("w") as out:
        out.write(
            f"candidate,form,{'item,answer' if is_long else ','.join(f'item_{n + 1}' for n in range(pool.length))}\n"
        )
        for first in range(SPARE_FORMS + 1, SPARE_FORMS + count + 1, 50_000):
            numbers = range(first, min(first + 50_000, SPARE_FORMS + count + 1))
            forms, points = scorer.forms(numbers), rng.integers(len(abilities), size=(len(numbers), 1))
            scores = simulated_scores(scorer.items, forms, points, abilities, pool.scale, rng)
            answers = np.array(list(LETTERS))[(keys[forms] + (1 - scores) * rng.integers(1, 5, forms.shape)) % 5]
            for n, items, row in zip(numbers, forms.tolist(), answers.tolist(), strict=True):
                if is_long:
                    out.writelines(f"c{n:07},{n},{scorer.codes[i]},{a}\n" for i, a in zip(items, row, strict=True))
                else:
                    out.write(f"c{n:07},{n},{','.join(row)}\n")


@contextmanager
def assigning(pool: Any, is_wanted: bool) -> Iterator[list[float]]:
    """Assigns ten forms a second, and gives the seconds that each took."""
    from django.db import connection

    from itembank.pools.delivery.assigning import assign_form

    waits, is_over = list[float](), threading.Event()

    def assign() -> None:
        while is_wanted and not is_over.wait(0.1):
            began = time.perf_counter()
            assign_form(pool=pool, candidate=f"online-{time.time_ns()}")
            waits.append(time.perf_counter() - began)
        connection.close()

    (thread := threading.Thread(target=assign)).start()
    try:
        yield waits
    finally:
        is_over.set()
        thread.join()


def time_pages(pool: Any) -> None:
    from django.contrib.auth.models import User
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create(username="coordinator", is_staff=True, is_superuser=True))
    given, start = pool.assignments.filter(offline=True).latest("pk"), f"/admin/itembank/pool/{pool.pk}/"
    print()
    print_header("Page", "Seconds, median of 5", "Longest")
    for page, address in (
        ("Pool", "change/"),
        ("Results", "results/"),
        ("Search", f"results/?q={given.candidate}"),
        ("Results that are not final", "results/?waiting"),
        ("Subscores by skill", "results/subscores/?by=skill"),
        ("Release, with its differences", "results/releases/2/"),
        ("Scoring policy", "scoring/"),
        ("A candidate's report", f"results/{given.pk}/"),
    ):
        seconds = []
        for _ in range(5):
            began = time.perf_counter()
            if (status := client.get(start + address).status_code) != 200:
                raise SystemExit(f"{address} answered {status}.")
            seconds.append(time.perf_counter() - began)
        print_row(page, f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}")


if __name__ == "__main__":
    main()
