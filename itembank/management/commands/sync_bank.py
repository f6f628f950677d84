from argparse import ArgumentParser
from typing import Any

from itembank.importing.report import first_lines
from itembank.linking.syncing import refresh
from itembank.management import base
from itembank.models import Bank


class Command(base.Command):
    help = 'Creates or refreshes a bank from the table that ITEMBANK["SOURCES"] links it to.'

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="The bank's name.")
        parser.add_argument("--dry-run", action="store_true", help="Say what would happen, and change nothing.")
        parser.add_argument(
            "--cautious", action="store_true", help="Refuse to retire more than a small share of the items in use."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        plan = refresh(
            Bank(name=options["name"]), actor=self.actor, dry_run=options["dry_run"], cautious=options["cautious"]
        )
        for line in plan.report.notes + first_lines(plan.report.warnings, prefix="Warning: "):
            self.note(line)
        self.stdout.write(f"Dry run, nothing saved. {plan}" if options["dry_run"] else str(plan))
