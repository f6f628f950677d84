"""Assignments while a large import runs and an item is blocked, through a real `serve` and its worker.

The import goes through the admin's pages into the pool's own bank, and also changes every item of the pool, so that it
holds all their locks. The item is blocked while the import is being saved. One candidate in ten is resitting.
"""

import argparse
import csv
import json
import re
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from itertools import count
from statistics import median
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks.delivery import Client, make_pool, serving
from benchmarks.harness import Site, print_header, print_row, scratch_site
from benchmarks.importing import write_csv

CLIENTS, PAUSE_SECONDS, RESIT_EVERY = 4, 0.05, 10


class Answer(NamedTuple):
    ended: float
    seconds: float
    status: int
    number: int
    item_ids: list[int]


class Coordinator:
    """A browser's requests, less the browser."""

    def __init__(self, address: str) -> None:
        from django.contrib.auth.models import User
        from django.test import Client as Session

        (session := Session()).force_login(
            User.objects.get_or_create(username="coordinator", is_superuser=True, is_staff=True)[0]
        )
        csrf = "a" * 32
        self.address = address
        self.headers = {
            "Cookie": f"sessionid={session.cookies['sessionid'].value}; csrftoken={csrf}",
            "X-CSRFToken": csrf,
        }

    def send(
        self, path: str, body: bytes | None = None, kind: str = "application/x-www-form-urlencoded"
    ) -> tuple[str, str]:
        """Follows redirects. Returns the last path, and its page."""
        with closing(HTTPConnection(self.address, timeout=600)) as connection:
            connection.request("GET" if body is None else "POST", path, body, self.headers | {"Content-Type": kind})
            response = connection.getresponse()
            page = response.read().decode()
        if response.status == 302:
            return self.send(response.headers["Location"])
        if response.status != 200:
            sys.exit(f"{path} answered {response.status}.")
        return path, page

    def follow(self, path: str, page: str, until: str = "") -> tuple[str, str]:
        """Waits on a worker's page until it leads on, or says `until`."""
        while "/assembly/job/" in path and not (until and until in page):
            if "<progress" not in page:
                sys.exit("The worker's task failed.")
            time.sleep(0.5)
            path, page = self.send(path)
        return path, page


def sit(client: Client, name: str, stop: threading.Event) -> list[Answer]:
    answers = []
    for place in count(1):
        resit = place % RESIT_EVERY == 0
        started = time.perf_counter()
        response = client.send("assignments/", {"candidate": f"{name}-{place - resit}", "attempt": 1 + resit})
        form, ended = json.loads(response.read()).get("form", {"number": 0, "items": []}), time.perf_counter()
        answers.append(
            Answer(ended, ended - started, response.status, form["number"], [one["id"] for one in form["items"]])
        )
        if stop.wait(PAUSE_SECONDS):
            break
    return answers


def import_and_block(site: Site, address: str, pool: Any, items: int, seed: int) -> tuple[int, dict[str, float]]:
    """Returns the blocked item's primary key, and when each thing happened."""
    from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

    path = write_csv(site.home / "items.csv", items, seed)
    own, before = list(pool.items.order_by("item_id")), pool.bank.items.count()
    with path.open("a", newline="") as file:
        csv.writer(file).writerows([item.code, "", "", "", "", 1] + [""] * 6 for item in own)
    coordinator, choices = Coordinator(address), {"bank": pool.bank.name, "scale": pool.scale}
    times = {"upload": time.perf_counter()}
    with path.open("rb") as file:
        upload = encode_multipart(BOUNDARY, choices | {"file": file})
    preview, page = coordinator.follow(*coordinator.send("/admin/itembank/bank/import/", upload, MULTIPART_CONTENT))
    seen = {"fingerprint": re.findall(r'name="fingerprint" value="(\w+)"', page)[0], "import": 1}
    task = coordinator.follow(*coordinator.send(preview, urlencode(choices | seen).encode()), until="Saving the items")
    # Of those in the next forms to go out, so that a block which came late would show.
    pool.refresh_from_db()
    soon = pool.forms.filter(times_used=0).order_by("number")[20].memberships.first().item
    times["block"] = time.perf_counter()
    coordinator.send(f"/admin/itembank/pool/{pool.pk}/withdrawals/", urlencode({"item": soon.code}).encode())
    times["blocked"] = time.perf_counter()
    coordinator.follow(*task)
    if pool.bank.items.count() != before + items or pool.items.filter(item__version=1).exists():
        sys.exit("The import is not whole.")
    times["imported"] = time.perf_counter()
    while type(pool).objects.filter(pk=pool.pk, unswept_from__isnull=False).exists():
        time.sleep(0.2)
    times["swept"] = time.perf_counter()
    return soon.pk, times


def measure(site: Site, forms: int, items: int, seed: int) -> None:
    pool, secret = make_pool(forms, seed)
    with serving(site) as (address, _server), ThreadPoolExecutor(CLIENTS) as threads:
        stop = threading.Event()
        sittings = [threads.submit(sit, Client(address, pool, secret), f"c{n}", stop) for n in range(CLIENTS)]
        try:
            time.sleep(3)
            blocked, times = import_and_block(site, address, pool, items, seed)
        finally:
            stop.set()
        answers = [answer for sitting in sittings for answer in sitting.result()]
    later = [answer for answer in answers if answer.ended - answer.seconds > times["blocked"]]
    exposure = Counter(item_id for answer in answers for item_id in answer.item_ids)
    exact = exposure == Counter(dict(pool.bank.items.values_list("pk", "exposure_count")))
    twice = len(answers) - len({answer.number for answer in answers})
    waits = [answer.seconds for answer in answers]
    pool.refresh_from_db()
    print_row(
        seed,
        f"{len(answers):,}",
        f"{median(waits):.2f} s, {max(waits):.2f} s",
        f"{sum(blocked in answer.item_ids for answer in later)} of {len(later):,}",
        f"{sum(answer.status != 201 for answer in answers)}, {twice}",
        "exact" if exact else "WRONG",
        f"{times['imported'] - times['upload']:.0f} s",
        f"{times['blocked'] - times['block']:.2f} s",
        f"{pool.withdrawn_count:,} in {times['swept'] - times['block']:.0f} s",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forms", type=int, default=1_000_000)
    parser.add_argument("--items", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=0, help="Of the bank, the pool's forms and the imported items.")
    parser.add_argument("--postgres", metavar="URL")
    options = parser.parse_args()
    with scratch_site(options.postgres) as site:
        site.set_up_django()
        print_header(
            *("Seed", "Assignments", "Median and longest wait", "Later ones with the item", "Errors, forms twice"),
            *("Exposure", "Preview and import", "Block", "Forms withdrawn"),
        )
        measure(site, options.forms, options.items, options.seed)


if __name__ == "__main__":
    main()
