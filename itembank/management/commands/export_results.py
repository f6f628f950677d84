from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.management import base
from itembank.results.exporting import export_results


class Command(base.Command):
    help = "Writes a pool's results as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("pool", metavar="POOL")
        add("--by", default="", metavar="ATTRIBUTE", help="Add a subscore for each value of this attribute.")
        add("--release", type=int, default=0, metavar="N", help="As they were in this release. Default: as they stand.")
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        chunks = export_results(base.pool_named(options["pool"]), self.actor, options["by"], options["release"])
        self.write_chunks(chunks, options["output"] and Path(options["output"]))
        if len(chunks) == 1:
            self.note("There are no results. import_responses stores responses and scores them.")
