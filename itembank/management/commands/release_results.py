from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.exporting.saving import check_writable
from itembank.management import base
from itembank.management.responses import write_changes
from itembank.results.releases import differences, release_results, release_sentences


class Command(base.Command):
    help = "Keeps a pool's results as they stand as a numbered release, and lists what changed since the last one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", metavar="POOL")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Write every changed result to this CSV file.")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["output"]:
            check_writable(Path(options["output"]))
        release, is_new = release_results(pool=(pool := base.pool_named(options["pool"])), actor=self.actor)
        if not is_new:
            self.stdout.write(f"Nothing has changed since release {release.number}, so no release was made.")
        self.stdout.write("\n".join(release_sentences(release)))
        write_changes(self, pool, differences(release), options["output"])
