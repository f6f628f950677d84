"""How quickly the writers' pages open on a large bank: `python -m benchmarks.item_list [ITEMS] [--postgres URL]`."""

import argparse
import csv
import random
import statistics
import time
from pathlib import Path

from benchmarks.harness import print_header, print_row, scratch_site

REPEATS = 5


def write_bank(path: Path, items: int) -> None:
    rng = random.Random(0)
    vocabulary = [f"word{number}" for number in range(5000)]
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "a", "b", "stem", "option1", "option2", "option3", "key", "topic", "grade", "seconds"])
        for number in range(items):
            parameters = [round(rng.lognormvariate(0, 0.3), 3), round(rng.gauss(0, 1), 3)]
            question = [" ".join(rng.choices(vocabulary, k=30)), *rng.sample(vocabulary, 3), rng.choice("ABC")]
            attributes = [f"topic {rng.randrange(20)}", rng.randint(3, 12), rng.randint(20, 300)]
            rows.writerow([f"I{number:06}", *parameters, *question, *attributes])


def measure(items: int) -> None:
    from django.contrib.auth.models import User
    from django.test import Client

    from itembank.models import Item

    client, item = Client(headers={"host": "localhost"}), Item.objects.latest("pk")
    client.force_login(User.objects.create_superuser("benchmark"))
    pages = {
        "list": "item/",
        "list, last page": f"item/?p={max(items // 50, 1)}",
        "list, by difficulty": "item/?o=5",
        "list, filtered by attribute": f"item/?bank={item.bank_id}&attribute=topic&value=topic+7",
        "list, searched": "item/?q=word4242",
        "item": f"item/{item.pk}/change/",
        "bank": f"bank/{item.bank_id}/change/",
    }
    print_header("Case", f"Measured (median of {REPEATS})")
    for name, address in pages.items():
        seconds = []
        for _ in range(REPEATS):
            started = time.perf_counter()
            if (status := client.get(f"/admin/itembank/{address}").status_code) != 200:
                raise SystemExit(f"{address} answered {status}")
            seconds.append(time.perf_counter() - started)
        print_row(f"{items:,} items: {name}", f"{statistics.median(seconds):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("items", type=int, nargs="?", default=50_000)
    parser.add_argument("--postgres", metavar="URL")
    arguments = parser.parse_args()
    with scratch_site(arguments.postgres) as site:
        write_bank(path := site.home / "bank.csv", arguments.items)
        site.manage("import_bank", path, "--bank", "large", "--scale", 1.7)
        site.set_up_django()
        measure(arguments.items)


if __name__ == "__main__":
    main()
