from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.importing.bank_csv import export_bank
from itembank.management import base


class Command(base.Command):
    help = "Writes a bank as a CSV file that import_bank reads."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="The bank's name.")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        bank = base.bank_named(options["name"])
        self.write_chunks(export_bank(bank, self.actor), options["output"])
        if bank.images.exists() or bank.stimuli.filter(items=None).exists():
            self.note("The file holds no images, and no stimuli that have no items.")
