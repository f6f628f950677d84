"""What an import has to say: notes on the whole file, and problems by row and column."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Place(NamedTuple):
    """A row of a file, or of a linked table. `labels` names the column that holds each field."""

    source: str
    row: int | str
    labels: dict[str, str]


class Problem(NamedTuple):
    source: str
    row: int | str
    column: str
    message: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"{self.source}, row {self.row}{column}: {self.message}"


class RowError(Exception):
    """A fault in one row, which leaves the others readable."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, place: Place, field: str, message: str) -> None:
        self.errors.append(Problem(place.source, place.row, place.labels.get(field, field), message))

    def warn(self, place: Place, field: str, message: str) -> None:
        self.warnings.append(Problem(place.source, place.row, place.labels.get(field, field), message))

    def sort(self) -> None:
        for problems in (self.errors, self.warnings):
            problems.sort(key=lambda problem: (problem.source, str(problem.row).zfill(12)))

    def copy(self) -> "Report":
        return Report(list(self.notes), list(self.errors), list(self.warnings))


def first_lines(problems: list[Problem], most: int = 30, prefix: str = "") -> list[str]:
    rest = [f"{prefix}and {len(problems) - most:,} more."] if len(problems) > most else []
    return [f"{prefix}{problem}" for problem in problems[:most]] + rest


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
