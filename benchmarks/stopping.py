"""How soon a run of a million forms answers a stop or a cancel: python -m benchmarks.stopping [--postgres URL]

The request is made as the admin makes it, at moments spread over a run. It is answered once the run's row shows it.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from typing import Any

from benchmarks.draws import import_draw
from benchmarks.harness import MANAGE, Site, print_header, print_row, scratch_site

AFTER_SEARCH = ("verifying", "storing")
POLL_SECONDS = 0.02


def answer(site: Site, case: list[object], request: str, after: float, **variables: str) -> tuple[str, float] | None:
    """The phase in which the request came, and the seconds to answer it. None if it came too late to mean anything."""
    from assembly.models import Run
    from assembly.runs import cancel_run, stop_run
    from itembank.errors import UserError

    name = f"{request} {after} {time.time()}"
    command = [sys.executable, str(MANAGE), "assemble", *map(str, case), "--pool", name, "--forms", "1000000"]
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=site.environment | variables, **quiet) as process:
        try:
            while not (run := Run.objects.filter(pool_name=name, state="running").first()):
                time.sleep(POLL_SECONDS)
            time.sleep(after)
            run.refresh_from_db()
            phase, asked = run.phase, time.perf_counter()
            if request == "stop" and phase in AFTER_SEARCH:
                return None
            (stop_run if request == "stop" else cancel_run)(run=run)
            answers = AFTER_SEARCH if request == "stop" else ("discarding its forms",)
            while run.state == "running" and run.phase not in answers:
                time.sleep(POLL_SECONDS)
                run.refresh_from_db()
            return phase, time.perf_counter() - asked
        except UserError:
            return None
        finally:
            process.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", default="sim-1000")
    parser.add_argument("--postgres", metavar="URL")
    parser.add_argument("--moments", type=float, nargs="+", default=[0, 1, 2, 4, 6, 8, 11, 15, 22], help="seconds")
    options = parser.parse_args()
    waits = defaultdict(list)
    with scratch_site(options.postgres) as site:
        site.set_up_django()
        case = import_draw(site, options.case, 1)
        site.manage("assemble", *case, "--output", site.home / "o.csv", "--forms", 100_000)
        for request in ("stop", "cancel"):
            for moment in options.moments:
                if not (found := answer(site, case, request, moment)):
                    break
                waits[request, found[0]].append(found[1])
            with tempfile.TemporaryDirectory() as empty:
                if found := answer(site, case, request, 3, NUMBA_CACHE_DIR=empty):
                    waits[request, "compiling"].append(found[1])
    print_header("Request", "Phase", "Tries", "Longest wait")
    for (request, phase), seconds in waits.items():
        print_row(request, phase, len(seconds), f"{max(seconds):.1f} s")


if __name__ == "__main__":
    main()
