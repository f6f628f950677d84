"""What every command shares."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import Error, OperationalError, ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor

from itembank.audit import Actor, Door
from itembank.errors import UserError
from itembank.exporting.saving import save_chunks
from itembank.importing.files.limits import read_bytes
from itembank.importing.files.opening import File
from itembank.models import Bank, Pool


class Command(BaseCommand):
    """Results go to standard output, notes to standard error, and a user's mistake shows no traceback."""

    def execute(self, *args: Any, **options: Any) -> Any:
        if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
            # A name that the terminal's encoding lacks must not fail a command whose work is done.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().execute(*args, **options)
        except UserError as error:
            raise CommandError(str(error)) from error
        except (OperationalError, ProgrammingError) as error:
            with suppress(Error):
                if needs_migrating():
                    raise CommandError("The database is new or out of date. Run the migrate command first.") from error
            if isinstance(error, ProgrammingError):
                raise
            raise CommandError(f"The database failed: {error}") from error

    @property
    def actor(self) -> Actor:
        return Actor.of_process(Door.COMMAND)

    def note(self, text: str) -> None:
        self.stderr.write(text, style_func=str)

    def check_output(self, format: str, content_type: str, output: Path | None) -> None:
        takes_bytes = output or (hasattr(self.stdout, "buffer") and not self.stdout.isatty())
        if not takes_bytes and not re.search("^text/|json|xml", content_type):
            raise UserError(f"The format {format} is a binary file, such as a zip file: name one with --output.")

    def write_chunks(self, chunks: Iterable[bytes], output: Path | None = None) -> None:
        """To the file, or else to standard output: the same bytes, whatever the locale."""
        if output:
            save_chunks(chunks, output)
            return
        # call_command may give a text stream with no bytes beneath it.
        binary = getattr(self.stdout, "buffer", None)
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


def needs_migrating() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def bank_named(name: str) -> Bank:
    if bank := Bank.objects.filter(name=name).first():
        return bank
    known = ", ".join(Bank.objects.values_list("name", flat=True)[:20]) or "none yet; import_bank creates one"
    raise UserError(f'There is no bank "{name}". Banks: {known}.')


def pool_named(name: str) -> Pool:
    if pool := Pool.objects.filter(name=name).first():
        return pool
    known = ", ".join(Pool.objects.values_list("name", flat=True)[:20]) or "none yet; assemble creates one"
    raise UserError(f'There is no pool "{name}". Pools: {known}.')


def file_at(path: str | Path, limit: str = "MAX_FILE_BYTES") -> File:
    # A name in another encoding than the system's could be neither printed nor stored.
    return File(Path(path).name.encode(errors="replace").decode(), read_bytes(path, limit))


def field_and_column(text: str) -> tuple[str, str]:
    field, _, column = text.partition("=")
    if not field.strip() or not column.strip():
        raise UserError(f'--map takes FIELD=COLUMN, as in id=name, not "{text}".')
    return field.strip(), column.strip()
