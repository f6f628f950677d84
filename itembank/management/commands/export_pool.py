from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.exchange.forms import require_keys
from itembank.exporting import FORMATS, export_pool, reserve_for_export
from itembank.management import base
from itembank.models import Pool, Reservation
from itembank.pools.delivery.reserving import release_reservation, reserved_numbers
from itembank.qti.dialect import DIALECTS


class Command(base.Command):
    help = "Writes a pool's forms, without the withdrawn ones."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")
        parser.add_argument("--format", required=True, choices=FORMATS)
        parser.add_argument("--first", type=int, metavar="N", help="Only the first N forms.")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")
        parser.add_argument(
            "--no-keys", action="store_true", help="Leave the answer keys out of a QTI 2.1 or 3.0 package."
        )
        which = parser.add_mutually_exclusive_group()
        which.add_argument(
            "--reserve",
            action="store_true",
            help="Export only unused forms, and reserve them, so that assignments and later reservations skip them.",
        )
        which.add_argument("--reservation", type=int, metavar="ID", help="Export that reservation's forms again.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool, format, first = base.pool_named(options["pool"]), options["format"], options["first"]
        self.check_output(format, FORMATS[format].content_type, options["output"])
        reservation = _reservation(pool, options["reservation"])
        if options["no_keys"] and FORMATS[format].write is None:
            # Before anything is reserved.
            require_keys(format in DIALECTS)
        if options["reserve"]:
            reservation = reserve_for_export(pool=pool, format=format, first=first, actor=self.actor)
        try:
            chunks = export_pool(pool, format, first, not options["no_keys"], reservation=reservation, actor=self.actor)
            self.write_chunks(chunks, options["output"])
        except BaseException:
            # A file is written whole or not at all. What went to standard output may have been read.
            if reservation and options["reserve"] and options["output"]:
                reason = "Its file was not written."
                release_reservation(reservation=reservation, reason=reason, actor=self.actor, was_issued=False)
            raise
        available = len(reserved_numbers(reservation)) if reservation else pool.form_count - pool.withdrawn_count
        withdrawn = f" Withdrawn forms are left out: {pool.withdrawn_count:,}." if pool.withdrawn_count else ""
        self.note(f"Exported {min(available, first or available):,} of {pool.form_count:,} forms.{withdrawn}")
        if reservation and options["reserve"]:
            fewer = f"Only {available:,} were left. " if first and available < first else ""
            self.note(f"{fewer}They are reserved; --reservation {reservation.pk} exports them again.")


def _reservation(pool: Pool, key: int | None) -> Reservation | None:
    if key is None:
        return None
    known = {one.pk: one for one in pool.reservations.filter(released_at=None).order_by("pk")}
    if key not in known:
        listed = ", ".join(map(str, known)) or "none; --reserve makes one"
        raise UserError(f'The pool "{pool.name}" has no reservation {key}. Its reservations: {listed}.')
    return known[key]
