from argparse import ArgumentParser
from typing import Any

from assembly.fairness.words import fairness_text
from assembly.pools import verify_pool
from assembly.runs.options import checked_options
from itembank.errors import UserError
from itembank.management import base
from itembank.pools.standing import Standing


class Command(base.Command):
    help = "Checks every stored form and every pair of forms. Exits with a non-zero code if it finds a violation."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")
        parser.add_argument("--threads", type=int, metavar="N", help="Default: every core.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool = base.pool_named(options["pool"])
        result = verify_pool(pool=pool, threads=checked_options(threads=options["threads"]).threads)
        for note in result.notes:
            self.note(note)
        self.stdout.write(result.message)
        for breach in result.found.breaches:
            self.stdout.write(f"  {breach.message}")
        if unlisted := result.found.breach_count - len(result.found.breaches):
            self.stdout.write(f"  And {unlisted:,} more.")
        if not result.ok:
            raise UserError(
                f'The pool "{pool.name}" failed verification. Restore it from a backup, or build a new one.'
            )
        self.stdout.write(fairness_text(pool.summary["fairness"], Standing(pool).warnings))
