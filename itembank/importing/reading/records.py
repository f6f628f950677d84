"""Records: what a file says about each item, and nothing of what it leaves blank."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from itembank import irt
from itembank.importing.cells import listed, quoted
from itembank.importing.layouts.base import RowParameters
from itembank.importing.report import Place, Report

# As the models' columns.
LONGEST = {"id": 100, "stimulus": 100, "stimulus_title": 200, "content_reference": 500, "source_key": 255}
READABLE_ID = 30

Attributes = dict[str, list[str]]


class RowOptions(NamedTuple):
    # None stands for an option that the row does not mention.
    texts: Sequence[str | None]
    # Whether the row shows where the options end, so that any more that the item has are dropped.
    has_last: bool = True


@dataclass(slots=True)
class Record:
    place: Place
    # The id of the item or, in a file of stimuli, of the stimulus.
    code: str = ""
    given: RowParameters = RowParameters()
    # Standard errors on the file's D, by the names of `irt.Parameters.values`.
    errors: irt.Errors = field(default_factory=dict)
    # By field: its text, or what READERS makes of that.
    values: dict[str, Any] = field(default_factory=dict)
    attributes: Attributes = field(default_factory=dict)
    stimulus_attributes: Attributes = field(default_factory=dict)
    enemies: list[str] = field(default_factory=list)
    is_valid: bool = True
    # Why its meaning or its key may not be what its writer meant. A new item then stays a draft.
    doubts: list[str] = field(default_factory=list)
    # As those of a `Question`.
    spare_code: str = ""
    is_named: bool = False

    @property
    def label(self) -> str:
        """For messages. Canvas's ids say nothing to a person, so the start of the question follows a long one."""
        opening = " ".join(self.values.get("stem", "")[:200].split())[:40]
        return f'"{self.code[: LONGEST["id"]]}"' + f" ({opening}…)" * bool(opening and len(self.code) > READABLE_ID)


class _Gathered(list[str]):
    """Values from several cells, each once. Any number of rows may add to them, so they are not copied each time."""

    def __init__(self) -> None:
        self._held: set[str] = set()

    def add(self, values: list[str]) -> "_Gathered":
        self.extend(value for value in dict.fromkeys(values) if value not in self._held)
        self._held.update(values)
        return self


def add_values(attributes: Attributes, name: str, values: list[str]) -> None:
    if values and (held := attributes.setdefault(name, values)) is not values:
        attributes[name] = (held if isinstance(held, _Gathered) else _Gathered().add(held)).add(values)


def merge_repeats(records: Iterable[Record], report: Report) -> dict[str, Record]:
    """One record for each id. An item's rows may differ in their attributes, and in nothing else."""
    merged: dict[str, Record] = {}
    repeated, differing = set(), dict[str, None]()
    for record in records:
        first = merged.setdefault(record.code, record)
        if first is not record and record.code:
            repeated.add(record.code)
            differing |= {
                name: None for name, new in record.attributes.items() if first.attributes.get(name, new) != new
            }
            combine(first, record, report)
    merged.pop("", None)
    if repeated:
        report.notes.append(
            f"These ids are in more than one row, and each was read as one item: {listed(sorted(repeated), 5)}."
        )
    if differing:
        report.notes.append(
            f"Attributes that differed between an item's rows keep every value: {listed(differing, 40)}."
        )
    return merged


def combine(first: Record, record: Record, report: Report) -> None:
    clashes = [name for name, value in record.values.items() if first.values.get(name, value) != value]
    if first.given.has_numbers and record.given.has_numbers and first.given != record.given:
        clashes.append("parameters")
    if clashes and first.is_valid and record.is_valid:
        where = f"row {first.place.row}" + (f" of {first.place.source}" * (first.place.source != record.place.source))
        report.error(record.place, "id", f"{quoted(record.code)} is a duplicate of {where}, with other {clashes[0]}.")
    first.is_valid = first.is_valid and record.is_valid and not clashes
    if record.given.has_numbers and not first.given.has_numbers:
        first.given = record.given
    first.errors = record.errors | first.errors
    first.values |= record.values
    first.enemies += record.enemies
    first.doubts = list(dict.fromkeys(first.doubts + record.doubts))
    for name, values in record.attributes.items():
        add_values(first.attributes, name, values)
    for name, values in record.stimulus_attributes.items():
        add_values(first.stimulus_attributes, name, values)
