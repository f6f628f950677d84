"""How to read a response file, where the file itself does not say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.importing.cells import listed

# What a blank is: an omission, or an item that was not presented.
WRONG, SKIP = "wrong", "skip"
# Moodle writes this for a question that was not answered.
DASH = "-"
# Moodle's reports.
GRADES, RESPONSES = "grades", "responses"


@dataclass(frozen=True)
class Reading:
    # The cells are what the candidate chose or wrote, and not scores.
    answers: bool = False
    # Pairs of a field and a column.
    mapping: Sequence[tuple[str, str]] = ()
    ignore: Sequence[str] = ()
    blank: str = ""
    omitted: Sequence[str] = ()
    not_presented: Sequence[str] = ()
    # The form that all the candidates had.
    form: int = 0
    # Of the content that they saw.
    revision: int = 0
    # The version that they all had, and whether the pool has several, so that a column may give it.
    version: int = 0
    has_versions: bool = False
    encoding: str = ""
    sheet: str = ""
    # Which of Moodle's reports the file has turned out to be; and what a point is worth in its grades, if known.
    report: str = ""
    marks_for_a_point: float = 0
    # The text of each question that the report shows, by the row and the question's number.
    questions: Mapping[int, Mapping[int, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if both := _folded(self.omitted) & _folded(self.not_presented):
            raise UserError(_("A code cannot mean both omitted and not presented: %s.") % listed(sorted(both)))

    @cached_property
    def codes(self) -> dict[str, str]:
        """What each code means, in small letters."""
        return dict.fromkeys(_folded(self.omitted), WRONG) | dict.fromkeys(_folded(self.not_presented), SKIP)

    def code_of(self, text: str) -> str:
        """WRONG, SKIP, or empty for a text that is no code. A spreadsheet may have saved 9 as 9.0."""
        folded = text.casefold()
        whole, point, decimals = folded.partition(".")
        is_whole = point and whole.lstrip("-").isdigit() and not decimals.strip("0")
        return self.codes.get(folded) or (self.codes.get(whole, "") if is_whole else "")


def _folded(codes: Sequence[str]) -> set[str]:
    return {code.strip().casefold() for code in codes} - {""}
