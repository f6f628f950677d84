from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.exporting import QUESTION_FORMATS
from itembank.exporting.bank import export_questions
from itembank.importing.bank_csv import export_bank
from itembank.management import base


class Command(base.Command):
    help = "Writes a bank as a file that import_bank reads: CSV, or its questions and images as QTI or Moodle XML."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="The bank's name.")
        parser.add_argument("--format", choices=["csv", *QUESTION_FORMATS], default="csv", help="Default: csv.")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        bank, format = base.bank_named(options["name"]), options["format"]
        if format == "csv":
            chunks = export_bank(bank, self.actor)
            warnings = ["The file holds no images. Any other --format has them."] * bank.images.exists()
        else:
            self.check_output(format, QUESTION_FORMATS[format].content_type, options["output"])
            chunks, warnings = export_questions(bank, format, self.actor)
        self.write_chunks(chunks, options["output"])
        for line in (
            warnings + ["The file holds no stimuli that have no items."] * bank.stimuli.filter(items=None).exists()
        ):
            self.note(line)
