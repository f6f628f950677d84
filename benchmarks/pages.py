"""The coordinator's pages beside a large pool: python -m benchmarks.pages [FORMS] [--bank CASE] [--postgres URL]"""

import argparse
import statistics
import time
from typing import Any

from benchmarks.harness import import_case, print_header, print_row, scratch_site

REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", type=int, nargs="?", default=1_000_000)
    parser.add_argument("--bank", default="sim-1000", help="a bank of the third-party cases")
    parser.add_argument("--postgres", metavar="URL", help="a server to make a scratch database on")
    options = parser.parse_args()
    with scratch_site(options.postgres) as site:
        case = import_case(site, options.bank)
        site.manage("import_blueprint", *case, "--name", "benchmark")
        site.manage("assemble", "benchmark", "--bank", options.bank, "--pool", "large", "--forms", options.forms)
        site.set_up_django()
        measure()


def measure() -> None:
    from django.contrib.auth.models import Group, User
    from django.db import connection
    from django.test import Client
    from django.urls import reverse

    from assembly.models import Run
    from itembank.groups import COORDINATORS

    user = User.objects.create(username="coordinator", is_staff=True)
    user.groups.add(Group.objects.get(name=COORDINATORS))
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    run: Any = Run.objects.get()
    pool, blueprint, last = run.pool_id, run.blueprint_id, run.pool.form_count

    def url(name: str, *arguments: int) -> str:
        return reverse(f"admin:{name}", args=arguments)

    pages = {
        "Home": url("index"),
        "Blueprint": url("assembly_blueprint_change", blueprint),
        "New rule": url("assembly_blueprint_add_rule", blueprint),
        "Generate": url("assembly_blueprint_generate", blueprint),
        "Run": url("assembly_run_change", run.pk),
        "List of pools": url("itembank_pool_changelist"),
        "Pool": url("itembank_pool_change", pool),
        "Report": url("itembank_pool_report", pool),
        "Last page of forms": f"{url('itembank_pool_forms', pool)}?from={max(1, last - 49)}",
        "Last form": url("itembank_pool_form", pool, last),
        "Confirm deleting": url("itembank_pool_delete", pool),
    }

    def timed(send: Any, address: str, status: int = 200) -> tuple[float, int]:
        queries = []

        def count(execute: Any, *query: Any) -> Any:
            queries.append(query)
            return execute(*query)

        with connection.execute_wrapper(count):
            started = time.perf_counter()
            response = send(address)
            milliseconds = 1000 * (time.perf_counter() - started)
        if response.status_code != status:
            raise SystemExit(f"{address} answered {response.status_code}.")
        return milliseconds, len(queries)

    print_header(f"Page, beside {last:,} forms", f"Median of {REPEATS}", "Queries")
    for name, address in pages.items():
        times, queries = zip(*(timed(client.get, address) for _ in range(REPEATS)), strict=True)
        print_row(name, f"{statistics.median(times):.0f} ms", max(queries))
    for name in ("publish", "delete"):
        milliseconds, count = timed(client.post, url(f"itembank_pool_{name}", pool), 302)
        print_row(f"The {name} button (once)", f"{milliseconds:.0f} ms", count)
    connection.close()


if __name__ == "__main__":
    main()
