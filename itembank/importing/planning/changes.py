"""What an import would change in a bank, and how a value is told to have changed."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from itembank.importing.files.tables import clean
from itembank.importing.reading.records import Attributes
from itembank.importing.report import Report, counted
from itembank.models import Bank, Item, Stimulus


class Change(NamedTuple):
    """`old` is None for a new row. `values` holds only what differs; an item's stimulus is given by its id."""

    code: str
    old: Any
    values: dict[str, Any]
    # For its history, where that of the whole plan would not do.
    reason: str = ""


@dataclass
class Plan:
    bank: Bank
    scale: float | None
    report: Report
    items: list[Change] = field(default_factory=list)
    stimuli: list[Change] = field(default_factory=list)
    # Changes to items and stimuli that must wait for a reviewer.
    proposed: list[Change] = field(default_factory=list)
    # Whether its maker may not activate items.
    needs_review: bool = False
    enemies: set[tuple[str, str]] = field(default_factory=set)
    former_enemies: set[tuple[str, str]] = field(default_factory=set)
    # As `Reading.images`.
    images: dict[str, tuple[bytes, str]] = field(default_factory=dict)
    # By id: why the meaning or the key that an item gets may be wrong.
    doubts: dict[str, list[str]] = field(default_factory=dict)
    unchanged: int = 0
    # Why even the valid rows may be misread.
    doubt: str = ""
    # Only in a refresh: the primary keys of the items whose linked rows are gone.
    absent: set[int] | None = None

    @property
    def created(self) -> list[Change]:
        return [change for change in self.items if change.old is None]

    @property
    def updated(self) -> list[Change]:
        return [change for change in self.items if change.old is not None]

    @property
    def invalid_rows(self) -> int:
        return len({(problem.source, problem.row) for problem in self.report.errors})

    def __str__(self) -> str:
        return f'Bank "{self.bank.name}": {self.summary()}.'

    def summary(self) -> str:
        created = len(self.created)
        counts = [f"{counted(created, 'item')} created", f"{len(self.items) - created:,} updated"]
        counts.append(f"{self.unchanged:,} unchanged")
        extras = [
            (len(self.stimuli), "stimulus", "stimuli", "created or updated"),
            (len(self.proposed), "change", "changes", "sent to review"),
            (len(self.images), "image", "images", "added"),
            (len(self.enemies), "pair of enemies", "pairs of enemies", "added"),
            (len(self.former_enemies), "pair of enemies", "pairs of enemies", "removed"),
            (self.invalid_rows, "invalid row", "invalid rows", "skipped"),
        ]
        return ", ".join(counts + [f"{counted(count, one, many)} {verb}" for count, one, many, verb in extras if count])


def attribute_spellings(owners: Collection[Item] | Collection[Stimulus]) -> dict[str, str]:
    names = {name for owner in owners for name in owner.attributes}
    return {name.casefold(): name for name in sorted(names)} | {name: name for name in names}


def merged_attributes(old: Attributes, new: Attributes, spellings: dict[str, str]) -> Attributes:
    """A header in another letter case updates the attribute that the bank has."""
    return old | {spellings.get(name) or spellings.get(name.casefold(), name): values for name, values in new.items()}


def is_same(old: Any, new: Any) -> bool:
    """Whether they differ only as saving a file makes them: in outer spaces, line ends or the last digits."""
    if old == new or not old or not new:
        return old == new or isinstance(old, str) and clean(old) == new
    if isinstance(old, str) and isinstance(new, str):
        return clean(old) == new
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-13)
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(map(is_same, old, new))
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(is_same(old[name], new[name]) for name in old)
    return False
