from argparse import ArgumentParser
from typing import Any

from itembank.importing.layouts import LAYOUTS
from itembank.importing.reading.reader import KEY_STYLES, ON_CONFLICT, Options
from itembank.importing.reading.rows import TEXT_STYLES
from itembank.importing.report import first_lines
from itembank.importing.services import check_plan, import_plan, plan_import
from itembank.management import base


class Command(base.Command):
    help = (
        "Creates or updates a bank's items, by id, from a table, a QTI package or Moodle XML. If any row is invalid, "
        "nothing is imported."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE")
        add("--bank", required=True, metavar="NAME", help="It is created if it does not exist.")
        add("--scale", type=float, metavar="D", help="The scale constant of the file's parameters: 1, 1.7 or 1.702.")
        add("--layout", type=str.lower, choices=LAYOUTS, help="Default: detected from the columns, where possible.")
        add(
            "--map",
            nargs="+",
            action="extend",
            metavar="FIELD=COLUMN",
            help="COLUMN is a header, a spreadsheet letter or a position such as #3. FIELD may be attribute or ignore.",
        )
        add("--where", metavar="CONDITION", help="Only the rows that match, such as 'area == \"MT\"'.")
        add("--model", help="The model of items with steps, where the file names none: PCM, GPCM or GRM.")
        add("--sheet", help="The workbook's sheet, if it has several.")
        add("--encoding", help="Such as cp1250. Default: detected.")
        add("--attributes", metavar="FILE", help="More attributes of the items, by id.")
        add("--stimuli", metavar="FILE", help="The stimuli: id, title, text and attributes.")
        add("--enemies", metavar="FILE", help="A set of enemies in each row.")
        add("--keys", choices=KEY_STYLES, help="How a table's keys name options, where that is ambiguous.")
        add("--text", choices=TEXT_STYLES, help="Whether a table's cells are Markdown, or are to be shown as typed.")
        add(
            "--on-conflict",
            choices=ON_CONFLICT,
            help="Where a question may not be the bank's item of that id: update the item, or add the question.",
        )
        add("--activate", action="store_true", help="Make the file's drafts active, even those with no parameters.")
        add("--skip-invalid", action="store_true", help="Import the valid rows, and list the others.")
        add("--dry-run", action="store_true", help="Say what would happen, and change nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        file = base.file_at(options["file"])
        chosen: dict[str, Any] = {
            name: options[name] or ""
            for name in ("layout", "where", "model", "sheet", "encoding", "keys", "text", "on_conflict")
        }
        chosen |= {name: base.file_at(options[name]) for name in ("attributes", "stimuli", "enemies") if options[name]}
        chosen["activate"] = options["activate"]
        choices = Options(
            scale=options["scale"], mapping=[base.field_and_column(text) for text in options["map"] or ()], **chosen
        )
        plan = plan_import(file, options["bank"], choices)
        most = 30 if options["verbosity"] < 2 else 10**9
        try:
            if options["dry_run"]:
                check_plan(plan, skip_invalid=options["skip_invalid"])
            elif impact := import_plan(
                plan=plan, source=file.name, skip_invalid=options["skip_invalid"], actor=self.actor
            ):
                plan.report.notes.append(str(impact))
        finally:
            for line in plan.report.notes + first_lines(plan.report.warnings, most, "Warning: "):
                self.note(line)
        if len(plan.report.warnings) > most:
            self.note("-v 2 lists every warning.")
        for line in first_lines(plan.report.errors, most, "Skipped: "):
            self.note(line)
        self.stdout.write(f"Dry run, nothing saved. {plan}" if options["dry_run"] else str(plan))
