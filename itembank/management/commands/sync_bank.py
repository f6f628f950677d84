from argparse import ArgumentParser
from typing import Any

from itembank.importing.report import first_lines
from itembank.linking import sync_bank
from itembank.management import base
from itembank.models import Bank


class Command(base.Command):
    help = 'Creates or refreshes a bank from the table that ITEMBANK["SOURCES"] links it to.'

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="The bank's name.")
        parser.add_argument("--dry-run", action="store_true", help="Say what would happen, and change nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        plan = sync_bank(bank=Bank(name=options["name"]), dry_run=options["dry_run"])
        for line in plan.report.notes + first_lines(plan.report.warnings, prefix="Warning: "):
            self.note(line)
        self.stdout.write(f"Dry run, nothing saved. {plan}" if options["dry_run"] else str(plan))
