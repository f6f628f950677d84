from argparse import ArgumentParser
from typing import Any

from itembank.conditions.spelling import printable, shown
from itembank.errors import UserError
from itembank.management import base
from itembank.management.responses import add_reading_arguments, file_of, reading_of
from itembank.responses.reading import read_for_pool
from itembank.results.importing import (
    ResponseConflict,
    Tally,
    cell_words,
    import_responses,
    marker_for_import,
    preview_import,
)
from itembank.results.statistics import statistics_of

MOST_LISTED = 30


class Command(base.Command):
    help = "Stores candidates' answers or item scores, and marks and scores them. Importing again changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_reading_arguments(parser)
        add = parser.add_argument
        add("--pool", required=True, metavar="POOL")
        add("--replace", action="store_true", help="Confirm that different responses replace the stored ones.")
        add("--reason", default="", metavar="TEXT", help="Why they are replaced, for the log.")
        add("--dry-run", action="store_true", help="Say what would happen, and change nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["replace"] != bool(options["reason"].strip()):
            raise UserError("Give --replace and --reason TEXT together.")
        pool, reading, file = base.pool_named(options["pool"]), reading_of(options), file_of(options)
        marker = marker_for_import(pool, dry_run=options["dry_run"])
        batch = read_for_pool(file, marker, reading)
        if options["dry_run"]:
            tally = preview_import(marker, batch)
        else:
            try:
                tally = import_responses(
                    marker=marker, batch=batch, source=file.name, actor=self.actor, reason=options["reason"]
                )
            except ResponseConflict as conflict:
                remedy = "If the file is right, give --replace --reason TEXT."
                raise UserError("\n".join([str(conflict), *_conflict_lines(conflict.tally), remedy])) from None
            statistics_of(pool)
        for note in [*tally.all_notes(reading.blank), *_conflict_lines(tally)]:
            self.note(note)
        self.stdout.write(f"{'Dry run, nothing saved. ' * options['dry_run']}{tally.counts}")


def _conflict_lines(tally: Tally) -> list[str]:
    return [
        f"Candidate {shown(one.candidate)}, attempt {one.attempt}, item {printable(one.item)}: "
        f"{cell_words(one.stored)} on record, {cell_words(one.sent)} in the file."
        for one in tally.conflicts[:MOST_LISTED]
    ] + ["There are more differences."] * (len(tally.conflicts) > MOST_LISTED)
