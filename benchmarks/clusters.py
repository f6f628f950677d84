"""One worker against two, each held to one core: python -m benchmarks.clusters --postgres URL

Each worker stands for a machine. PostgreSQL runs on the same cores, so storing has less to gain here than it would
with a database server of its own.
"""

import argparse
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from benchmarks.draws import import_draw
from benchmarks.harness import MANAGE, Site, print_header, print_row, scratch_site

POLL_SECONDS = 0.1


@contextmanager
def cluster(site: Site, core: int) -> Iterator[None]:
    command, environment = [sys.executable, str(MANAGE), "qcluster"], site.environment | {"ITEMBANK_WORKERS": "1"}
    hold = partial(os.sched_setaffinity, 0, [core])
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL, preexec_fn=hold, process_group=0) as top:
        try:
            yield
        finally:
            # A cluster may hang if it is asked to stop.
            os.killpg(top.pid, signal.SIGKILL)


def seconds_by_phase(work: Any) -> Counter[str]:
    """Waits for a run or a job to end."""
    spent, last = Counter[str](), time.perf_counter()
    while work.state in ("queued", "running"):
        time.sleep(POLL_SECONDS)
        work.refresh_from_db(fields=["state", "phase", "error"])
        if work.state == "running":
            spent[work.phase] += time.perf_counter() - last
        last = time.perf_counter()
    if work.state != "done":
        sys.exit(work.error)
    return spent


def measure(site: Site, case: list[object], workers: int, forms: int) -> tuple[float, float, float]:
    """The seconds of drawing, of storing, and of verifying every pair from the rows."""
    from assembly.jobs import queue_job
    from assembly.models import Job, Run
    from assembly.models.work import Worker

    Worker.objects.all().delete()
    with ExitStack() as stack:
        for core in sorted(os.sched_getaffinity(0))[:workers]:
            stack.enter_context(cluster(site, core))
        while Worker.objects.count() < workers:
            time.sleep(POLL_SECONDS)
        site.manage("assemble", *case, "--pool", "p", "--forms", forms, "--seed", 1, "--queue")
        storing = seconds_by_phase(run := Run.objects.latest("pk"))["storing"]
        run.refresh_from_db()
        verifying = seconds_by_phase(queue_job(kind=Job.Kind.VERIFY_POOL, pool=run.pool)).total()
    site.manage("delete_pool", "p")
    return run.seconds_searched, storing, verifying


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", metavar="URL", required=True)
    parser.add_argument("--case", default="sim-1000")
    parser.add_argument("--forms", type=int, default=1_000_000)
    parser.add_argument("--draws", type=int, nargs="+", default=[0], help="0 is the published bank")
    options = parser.parse_args()
    with scratch_site(options.postgres) as site:
        site.set_up_django()
        print_header("Draw", "Workers", "Drawing", "Storing", "Verifying from rows")
        for draw in options.draws:
            case = import_draw(site, options.case, draw)
            for workers in (1, 2):
                print_row(draw, workers, *(f"{each:.1f} s" for each in measure(site, case, workers, options.forms)))


if __name__ == "__main__":
    main()
