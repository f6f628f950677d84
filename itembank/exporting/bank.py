"""A bank's questions with their images, for another system."""

from collections.abc import Iterator

from itembank import audit
from itembank.audit import Action, Actor
from itembank.exporting.formats import QUESTIONS
from itembank.models import Bank
from itembank.qti.selection import of_bank


def export_questions(bank: Bank, format: str, actor: Actor | None = None) -> tuple[Iterator[bytes], list[str]]:
    """The file, and warnings of what it lacks."""
    selection = of_bank(bank)
    chunks = QUESTIONS[format](selection, True)
    audit.record(actor, Action.EXPORT, bank, f"The whole bank as {format}, with keys.")
    return chunks, selection.warnings
