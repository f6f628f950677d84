"""What a layout is: how a program's file is told, and how its numbers become a, b, c, u and absolute steps."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from itembank.importing.files.tables import Table
from itembank.importing.names import family_of, name_key
from itembank.importing.report import RowError

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Numbers = dict[str, float]


class RowParameters(NamedTuple):
    """The parameters in one row, on the file's D. `steps_of` is the model that the names of its steps suggest."""

    model: str = ""
    a: float | None = None
    b: float | None = None
    c: float | None = None
    u: float | None = None
    steps: tuple[float, ...] = ()
    steps_of: str = ""
    # A choice that the layout made, and that the user should check.
    warning: str = ""

    @property
    def has_numbers(self) -> bool:
        return bool(self.steps) or any(value is not None for value in (self.a, self.b, self.c, self.u))


def series(numbers: Numbers, family: str) -> tuple[float, ...]:
    places = sorted(int(name[len(family) :]) for name in numbers if family_of(name) == f"{family}#")
    for expected, place in enumerate((place for place in places if place), 1):
        if place != expected:
            raise RowError(f"{family}{expected}", f"{family}{expected} is blank, though {family}{place} is given.")
    return tuple(numbers[f"{family}{place}"] for place in places if place)


def logistic_model(a: float | None, c: float | None, u: float | None) -> str:
    """The simplest model that has room for these."""
    return "4PL" if u not in (None, 1) else "3PL" if c else "1PL" if a is None else "2PL"


def header_keys(table: Table) -> list[str]:
    return [name_key(header) for header in table.header]


def rename_models(table: Table, models: dict[str, str]) -> None:
    """For a program that has its own words for them."""
    for column, key in enumerate(header_keys(table)):
        for _number, cells in table.rows if key == "model" else ():
            cells[column : column + 1] = [models.get(cell, cell) for cell in cells[column : column + 1]]


@dataclass(frozen=True)
class Layout:
    name: str
    # Follows the name in the upload page's list.
    label: "StrOrPromise"
    # The families of fields that it reads: "b#" stands for b1, b2 and so on.
    fields: Collection[str]
    # From a row's numbers, by field, and its model, which may be blank. Raises RowError.
    convert: Callable[[Numbers, str], RowParameters]
    # The D that it is always on; None where the user must say.
    scale: float | None = None
    # With this, it is offered when a file's columns are refused and would fit it.
    meaning: str = ""
    # For a file with no plain header: whether a text is one, and its table, given the text and its description.
    is_text: Callable[[str], bool] | None = None
    read_text: Callable[[str, str], Table] | None = None
    # Likewise, from its delimited rows.
    is_rows: Callable[[Table], bool] | None = None
    read_rows: Callable[[Table], Table] | None = None
    # For a table under its header: whether it is this program's, and what makes it fit `fields`.
    is_table: Callable[[Table], bool] | None = None
    prepare: Callable[[Table], None] | None = None

    @property
    def is_program_file(self) -> bool:
        """If so, it is no layout for a linked table."""
        return bool(self.read_text or self.read_rows or self.prepare)
