import os
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.exporting import FORMATS, export_pool
from itembank.exporting.saving import save_chunks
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
        if options["output"]:
            save_chunks(chunks, options["output"])
        else:
            self.print_chunks(chunks, is_text=not FORMATS[options["format"]].has_content)
        available = pool.form_count - pool.withdrawn_count
        written = min(available, options["first"] or available)
        withdrawn = f" Withdrawn forms are left out: {pool.withdrawn_count:,}." if pool.withdrawn_count else ""
        self.note(f"Exported {written:,} of {pool.form_count:,} forms.{withdrawn}")

    def print_chunks(self, chunks: Iterator[bytes], is_text: bool) -> None:
        # call_command may give a text stream with no bytes beneath it.
        binary = getattr(self.stdout, "buffer", None)
        if not is_text and (binary is None or self.stdout.isatty()):
            raise UserError("A QTI package is a zip file: name one with --output.")
        try:
            for chunk in chunks:
                if binary:
                    binary.write(chunk)
                else:
                    self.stdout.write(chunk.decode(), ending="")
            self.stdout.flush()
        except OSError as error:
            # Python flushes once more on leaving, and would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                # The reader, such as `head`, has had enough.
                sys.exit(0)
            raise UserError(f"Cannot write to standard output: {error.strerror}.") from error
