from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.analysis.statistics import statistics_file, statistics_in, update_statistics
from itembank.analysis.words import reasons_for, summary_sentences
from itembank.management import base

MOST_EXPLAINED = 50


class Command(base.Command):
    help = "Writes each item's statistics as CSV, and flags probable wrong keys, drifted items and weak items."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", metavar="POOL")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        analysis = update_statistics(pool := base.pool_named(options["pool"]))
        self.write_chunks(statistics_file(pool), options["output"] and Path(options["output"]))
        if not analysis:
            self.note("There are no responses. import_responses stores them.")
            return
        flagged = statistics_in(pool).exclude(flags="")
        self.note(" ".join([*summary_sentences(analysis), f"Flagged items: {flagged.count():,}."]))
        for row in flagged[:MOST_EXPLAINED]:
            self.note(f"{row.code}: {' '.join(reason.text for reason in reasons_for(row))}")
