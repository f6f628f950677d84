"""Pages of forms, export and assignment on a large pool, through a real `serve`.

The pool's forms are drawn at random from the demo's bank, which has question text: delivery does not depend on how
forms were chosen. With --postgres it runs on that server, in a database of its own; otherwise on SQLite.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from statistics import median
from typing import Any

import numpy as np
import psutil

from benchmarks.harness import MANAGE, Site, print_header, print_row, scratch_site

LENGTH, BATCH, CLIENTS, ROSTER = 25, 10_000, 16, 10_000


def make_pool(forms: int, seed: int = 0) -> tuple[Any, str]:
    """A published pool, and the secret of a token for it."""
    from django.db import connection, transaction

    from itembank.models import DeliveryToken, Pool, PoolItem
    from itembank.models.calibration import PARAMETER_FIELDS
    from itembank.pools.delivery.publishing import publish_pool
    from itembank.pools.delivery.tokens import issue_token
    from itembank.pools.rows import insert_forms
    from itembank.site.demo.bank import simulate_bank
    from itembank.storage.sql import select, write

    bank = simulate_bank(name="bank", seed=seed)
    items = list(bank.items.filter(status="active").order_by("pk"))
    pool = Pool.objects.create(
        name="pool", bank=bank, status="ready", scale=bank.scale, length=LENGTH, form_count=forms, left_count=forms
    )
    PoolItem.objects.bulk_create(
        PoolItem(
            pool=pool, item=item, form_count=1, **{name: getattr(item, name) for name in ("code", *PARAMETER_FIELDS)}
        )
        for item in items
    )
    keys, rng = np.array([item.pk for item in items]), np.random.default_rng(seed)
    for first in range(1, forms + 1, BATCH):
        rows = rng.integers(len(keys) // LENGTH, size=(min(BATCH, forms + 1 - first), LENGTH))
        with transaction.atomic():
            if connection.vendor == "postgresql" and select("SHOW is_superuser") == [("on",)]:
                # Storing is not what is measured here, and checking foreign keys is most of its time.
                write("SET LOCAL session_replication_role = replica")
            insert_forms(pool.pk, first, keys[rows * LENGTH + np.arange(LENGTH)])
    if connection.vendor == "postgresql":
        # As a run does once it has stored its forms.
        connection.cursor().execute("ANALYZE itembank_form, itembank_membership, itembank_poolitem")
    publish_pool(pool=pool)
    return pool, issue_token(token=DeliveryToken(name="benchmark"), pools=[pool])


@contextmanager
def serving(site: Site) -> Iterator[tuple[str, psutil.Process]]:
    command = [sys.executable, str(MANAGE), "serve", "--port", "0"]
    with subprocess.Popen(command, env=site.environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            address = re.search(r"http://([^/]+)", process.stdout.readline())
            if not address:
                sys.exit("serve did not start.")
            # The worker's processes use the cores while they start, and so does the compiler.
            time.sleep(10)
            while any(child.nice() for child in psutil.Process(process.pid).children()):
                time.sleep(1)
            yield address[1], psutil.Process(process.pid)
        finally:
            process.terminate()


class Client:
    def __init__(self, address: str, pool: Any, secret: str) -> None:
        self.connection = HTTPConnection(address, timeout=600)
        self.root = f"/api/v1/pools/{pool.pk}/"
        self.headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}

    def send(self, path: str, body: object = None) -> Any:
        method, data = ("POST", json.dumps(body)) if body else ("GET", None)
        self.connection.request(method, self.root + path, data, self.headers)
        return self.connection.getresponse()

    def close(self) -> None:
        self.connection.close()


def measure_pages(client: Client, forms: int) -> None:
    queries = [f"start={start}" for start in np.linspace(1, forms, 12, endpoint=False, dtype=int)]
    queries += [f"state={state}" for state in ("left", "used", "withdrawn")]
    client.send("forms/").read()
    for size in (50, 100):
        times = []
        for query in queries:
            started = time.perf_counter()
            response = client.send(f"forms/?page_size={size}&{query}")
            response.read()
            times.append(1000 * (time.perf_counter() - started))
            if response.status != 200:
                sys.exit(f"{query} answered {response.status}.")
        print_row(f"A page of {size} forms", f"median {median(times):.0f} ms, slowest {max(times):.0f} ms")


def measure_export(site: Site, client: Client, server: psutil.Process, forms: int) -> None:
    file = site.home / "wide.csv"
    timing = site.manage("export_pool", "pool", "--format", "wide", "--output", file)
    print_row("`export_pool --format wide`", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")
    started, peak, size, lines = time.perf_counter(), 0, 0, 0
    response = client.send("export/?format=wide")
    while chunk := response.read(2**20):
        peak, size, lines = max(peak, server.memory_info().rss), size + len(chunk), lines + chunk.count(b"\n")
    if (size, lines) != (file.stat().st_size, forms + 1):
        sys.exit("The export is not whole.")
    print_row("`wide` through the API", f"{time.perf_counter() - started:.1f} s, {peak / 2**20:.0f} MB")


def verdict(pool: Any, numbers: list[int], asked: int) -> str:
    """Against the rows: `numbers` are those of all forms that the answers so far have named."""
    from itembank.pools.forms import numbered_forms

    exposure = Counter(item for _numbers, items in numbered_forms(pool, numbers) for item in items.ravel().tolist())
    pool.refresh_from_db()
    exact = exposure == Counter(dict(pool.bank.items.values_list("pk", "exposure_count")))
    exact &= pool.used_count == pool.assignments.count() == len(numbers)
    twice = len(numbers) - len(set(numbers))
    return f"{asked - len(numbers)} errors, {twice} forms given twice, counts {'exact' if exact else 'WRONG'}"


def measure_assignment(address: str, pool: Any, secret: str, count: int) -> list[int]:
    """From a cold start: the time includes rendering each item's text once."""

    def ask(first: int) -> list[tuple[int, bytes, float]]:
        answers = []
        with closing(Client(address, pool, secret)) as client:
            for n in range(first, count, CLIENTS):
                sent, response = time.perf_counter(), client.send("assignments/", {"candidate": f"c{n}"})
                answers.append((response.status, response.read(), time.perf_counter() - sent))
        return answers

    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        answers = [answer for share in clients.map(ask, range(CLIENTS)) for answer in share]
    rate, waits = count / (time.perf_counter() - started), [wait for *_answer, wait in answers]
    numbers = [json.loads(body)["form"]["number"] for status, body, _wait in answers if status == 201]
    print_row(
        f"{count:,} assignments from {CLIENTS} clients",
        f"{rate:.0f} a second, 99% within {np.quantile(waits, 0.99):.2f} s; {verdict(pool, numbers, count)}",
    )
    return numbers


def measure_rosters(client: Client, pool: Any, numbers: list[int]) -> None:
    for attempt, who in enumerate(("new candidates", "resits"), 1):
        records, asked = [{"candidate": f"r{n}", "attempt": attempt} for n in range(ROSTER)], len(numbers) + ROSTER
        started = time.perf_counter()
        answer = json.load(client.send("assignments/batch/", {"records": records}))
        seconds = time.perf_counter() - started
        numbers += [record["form"] for record in answer.get("records", ())]
        print_row(f"A roster of {ROSTER:,} {who}", f"{seconds:.1f} s; {verdict(pool, numbers, asked)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forms", type=int, default=1_000_000)
    parser.add_argument("--assignments", type=int, default=5_000)
    parser.add_argument("--postgres", metavar="URL")
    parser.add_argument("--seed", type=int, default=0, help="of the bank and its forms")
    parser.add_argument("--only-assigning", action="store_true")
    options = parser.parse_args()
    with scratch_site(options.postgres) as site:
        site.set_up_django()
        pool, secret = make_pool(options.forms, options.seed)
        print_header(f"{options.forms:,} forms on {'PostgreSQL' if options.postgres else 'SQLite'}", "Measured")
        with serving(site) as (address, server):
            numbers = measure_assignment(address, pool, secret, min(options.assignments, options.forms))
            with closing(Client(address, pool, secret)) as client:
                measure_rosters(client, pool, numbers)
                if not options.only_assigning:
                    measure_pages(client, options.forms)
                    measure_export(site, client, server, options.forms)


if __name__ == "__main__":
    main()
