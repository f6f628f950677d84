from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.exporting import FORMATS, export_pool
from itembank.management import base


class Command(base.Command):
    help = "Writes a pool's forms, without the withdrawn ones."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")
        parser.add_argument("--format", required=True, choices=FORMATS)
        parser.add_argument("--first", type=int, metavar="N", help="Only the first N forms.")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")
        parser.add_argument("--no-keys", action="store_true", help="Leave the answer keys out of a QTI package.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool = base.pool_named(options["pool"])
        chunks = export_pool(pool, options["format"], options["first"], keys=not options["no_keys"])
        takes_bytes = options["output"] or (hasattr(self.stdout, "buffer") and not self.stdout.isatty())
        if FORMATS[options["format"]].has_content and not takes_bytes:
            raise UserError("A QTI package is a zip file: name one with --output.")
        self.write_chunks(chunks, options["output"])
        available = pool.form_count - pool.withdrawn_count
        written = min(available, options["first"] or available)
        withdrawn = f" Withdrawn forms are left out: {pool.withdrawn_count:,}." if pool.withdrawn_count else ""
        self.note(f"Exported {written:,} of {pool.form_count:,} forms.{withdrawn}")
