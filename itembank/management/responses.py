"""What the commands for responses and results share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank import audit
from itembank.conditions.spelling import shown
from itembank.errors import UserError
from itembank.importing.files.opening import File
from itembank.management.base import Command, field_and_column, file_at
from itembank.models import Pool
from itembank.responses.options import SKIP, WRONG, Reading
from itembank.responses.section_scores import SectionScores
from itembank.responses.table import SIZE_LIMIT
from itembank.results.exporting import change_lines, named
from itembank.results.rescoring import Change

MOST_LISTED = 30
DECISIONS = {None: "no decision", True: "pass", False: "fail"}


def add_reading_arguments(parser: ArgumentParser) -> None:
    add, several = parser.add_argument, dict[str, Any](nargs="+", action="extend")
    add("file", type=Path, help="candidate,item,score; or a row for each candidate and a column for each item.")
    add("--answers", action="store_true", help="The cells are answers: letters, positions from 1, or text.")
    add("--map", metavar="FIELD=COLUMN", help="Such as candidate=email. candidate=row numbers the rows.", **several)
    add("--ignore", metavar="COLUMN", help="Leave these columns out.", **several)
    add("--blank", choices=(WRONG, SKIP), help="Whether a blank is an omission, or was not presented.")
    add("--omitted", metavar="CODE", help="Further codes for an omission.", **several)
    add("--not-presented", metavar="CODE", help="Codes for an item that was not presented.", **several)
    add("--form", type=int, metavar="N", help="The form that all the candidates had.")
    add("--revision", type=int, metavar="N", help="The revision that is printed on their forms.")
    add("--form-version", type=int, metavar="N", help="The version that all the candidates had.")
    add("--encoding", default="", help="The encoding of a text file, if it cannot be detected.")
    add("--sheet", default="", help="The sheet to read, if the workbook has several.")


def reading_of(options: dict[str, Any]) -> Reading:
    for name in ("form", "revision", "form_version"):
        if options[name] is not None and not 0 < options[name] < 2**31:
            raise UserError(f"--{name.replace('_', '-')} takes the number of a {name.removeprefix('form_')}, from 1.")
    return Reading(
        answers=options["answers"],
        mapping=[field_and_column(text) for text in texts_of(options["map"])],
        ignore=texts_of(options["ignore"]),
        blank=options["blank"] or "",
        omitted=texts_of(options["omitted"]),
        not_presented=texts_of(options["not_presented"]),
        form=options["form"] or 0,
        revision=options["revision"] or 0,
        version=options["form_version"] or 0,
        encoding=options["encoding"],
        sheet=options["sheet"],
    )


def file_of(options: dict[str, Any]) -> File:
    return file_at(options["file"], SIZE_LIMIT)


def texts_of(given: Any) -> list[str]:
    """call_command passes a single value as it is."""
    return [str(each) for each in ([given] if isinstance(given, str | int) else given or ())]


def write_changes(command: Command, pool: Pool, changes: list[Change], output: Path | None) -> None:
    """Lists the first changed decisions, and writes all the changes to the file."""
    decisions = [change for change in changes if change.is_decision]
    sections = SectionScores(pool)
    for candidate, attempt, (_pk, _form, before, after) in named(decisions[:MOST_LISTED]):
        words = f"{DECISIONS[before.passed]} → {DECISIONS[after.passed]} (raw score {before.raw} → {after.raw})"
        for one in sections.differences(before.sections, after.sections):
            if one.passed_before != one.passed_after:
                words += f"; {shown(one.name)}: {DECISIONS[one.passed_before]} → {DECISIONS[one.passed_after]}"
        command.stdout.write(f"Candidate {shown(candidate)}, attempt {attempt}: {words}")
    if output:
        audit.record(command.actor, audit.Action.EXPORT, pool, f"Changed results: {len(changes):,}.")
        command.write_chunks(change_lines(pool, changes), Path(output))
    elif len(changes) > len(decisions[:MOST_LISTED]):
        command.note("--output FILE lists every changed result.")
