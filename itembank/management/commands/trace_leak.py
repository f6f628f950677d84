from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.analysis.tracing import (
    holders_of,
    leaked_items,
    text_of,
    trace_file,
    trace_leak,
    trace_sentences,
    voided_note,
)
from itembank.exporting.saving import check_writable
from itembank.importing.reading.reader import naming_file
from itembank.management import base


class Command(base.Command):
    help = "Lists, as CSV, the assigned or reserved forms that hold more of a leak's items than chance explains."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="The id of one leaked item on each line.")
        parser.add_argument("--pool", required=True, metavar="POOL")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool, file = base.pool_named(options["pool"]), base.file_at(options["file"])
        if output := options["output"] and Path(options["output"]):
            check_writable(output)
        with naming_file(file):
            items = leaked_items(pool, text_of(file))
        trace = trace_leak(pool=pool, items=items, actor=self.actor)
        self.write_chunks(trace_file(holders := holders_of(trace)), output)
        self.note("\n".join([*voided_note(holders), *trace_sentences(trace)]))
