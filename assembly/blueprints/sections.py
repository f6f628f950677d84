"""A form's sections as plain data that checks itself, and the items that belong to each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Required, TypedDict

import numpy as np

from assembly.engine.problem import Ints
from assembly.rules.fields import (
    SpecError,
    checked_ability,
    checked_number,
    checked_switch,
    checked_table,
    checked_text,
    checked_whole,
    naming,
    without_defaults,
)
from assembly.rules.spec import ATTRIBUTE_WIDTH
from assembly.snapshot import Snapshot
from itembank.conditions import parse
from itembank.conditions.spelling import listed, shown, suggestion
from itembank.conditions.table import Mask
from itembank.content.checking import text_faults

MOST_SECTIONS, LONGEST_INSTRUCTIONS, MOST_MINUTES = 50, 10_000, 10_000


class SectionData(TypedDict, total=False):
    name: Required[str]
    length: Required[int]
    where: str
    minutes: float
    instructions: str
    own_scale: bool
    pass_mark: float
    field_test: int


@dataclass(frozen=True)
class SectionSpec:
    name: str
    length: int
    where: str = ""
    minutes: float | None = None
    # Markdown.
    instructions: str = ""
    # Its items were calibrated apart from the others. A cut score implies this.
    own_scale: bool = False
    pass_mark: float | None = None
    # Its share of a form's pretest items. A run fills this in.
    field_test: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_text("name", self.name, ATTRIBUTE_WIDTH))
        if not (self.name and self.name.isprintable()):
            raise SpecError("A section needs a name, on one line.", "name")
        with naming(self.label, "where"):
            for key, value in self._checked().items():
                object.__setattr__(self, key, value)

    def _checked(self) -> dict[str, object]:
        text = checked_text("instructions", self.instructions, LONGEST_INSTRUCTIONS).replace("\r\n", "\n")
        checked = {"length": checked_whole("length", self.length, 1), "instructions": text}
        if where := checked_text("where", self.where):
            parse(where)
        checked |= {"where": where, "own_scale": checked_switch("own_scale", self.own_scale)}
        if self.minutes is not None:
            minutes = checked_number("minutes", self.minutes, 1, MOST_MINUTES)
            checked["minutes"] = int(minutes) if minutes.is_integer() else minutes
        if self.pass_mark is not None:
            checked |= {"pass_mark": checked_ability("pass_mark", self.pass_mark), "own_scale": True}
        if self.field_test is not None:
            checked["field_test"] = checked_whole("field_test", self.field_test, 0)
        return checked

    def check_instructions(self) -> None:
        """For new input."""
        for fault in text_faults(self.instructions, ()):
            raise SpecError(f"{self.label}: Its instructions cannot be shown. {fault}", "instructions")

    @property
    def label(self) -> str:
        return f"Section {shown(self.name)}"

    @classmethod
    def from_dict(cls, data: Any, place: int, hints: dict[str, str]) -> "SectionSpec":
        with naming(f"Section {place}"):
            given = checked_table(data, "It", [field.name for field in fields(cls)], ["name", "length"], hints)
        return cls(**given)

    def as_dict(self) -> SectionData:
        return without_defaults(self)


def check_sections(sections: Sequence[SectionSpec], length: int, shortest: int, field_test_count: int) -> None:
    if len(sections) > MOST_SECTIONS:
        raise SpecError(f"A form may have up to {MOST_SECTIONS} sections.", "sections")
    for name, count in Counter(section.name for section in sections).items():
        if count > 1:
            raise SpecError(f"Two sections are called {shown(name)}. Rename one.", "sections")
    for section in sections if len(sections) > 1 else ():
        if not section.where:
            raise SpecError(f"{section.label} needs a condition (where) that says which items belong to it.", "where")
    if shortest != length:
        raise SpecError("Forms with sections all have the same length. Give one length, not a range.", "min_length")
    if (total := sum(section.length for section in sections)) != length:
        raise SpecError(f"The lengths of the sections add up to {total:,}, but a form has {length:,} items.", "length")
    stated = [section.field_test for section in sections if section.field_test is not None]
    if stated and sum(stated) != field_test_count:
        message = f"The sections' pretest items add up to {sum(stated):,}, but a form has {field_test_count:,}."
        raise SpecError(message, "field_test_count")


def section_named(sections: Sequence[SectionSpec], name: str) -> SectionSpec:
    for section in sections:
        if section.name == name:
            return section
    hint = suggestion(name, [section.name for section in sections])
    raise SpecError(f"The blueprint has no section {shown(name)}. {hint}".strip(), "section")


def members_of(section: SectionSpec, snapshot: Snapshot) -> Mask:
    if not (section.where and len(snapshot)):
        return np.ones(len(snapshot), dtype=bool)
    with naming(section.label, "where"):
        return parse(section.where).matches(snapshot.item_table, with_others=True)[: len(snapshot)]


def section_numbers(sections: Sequence[SectionSpec], snapshot: Snapshot) -> Ints:
    """For each item, the place of its section, or -1 if it is in none. Without sections, all are in number 0."""
    numbers = np.full(len(snapshot), -1 if sections else 0, dtype=np.int32)
    for number, section in reversed(list(enumerate(sections))):
        numbers[members_of(section, snapshot)] = number
    return numbers


def refuse_ambiguity(sections: Sequence[SectionSpec], snapshot: Snapshot, usable: Mask, sets: Sequence[Ints]) -> None:
    """Each usable item must have one section, and so must each stimulus and each all-or-none set."""
    numbers = np.where(usable, section_numbers(sections, snapshot), -1)
    for number, section in enumerate(sections):
        if len(twice := np.flatnonzero(members_of(section, snapshot) & (numbers >= 0) & (numbers != number))):
            both = f"{shown(sections[numbers[twice[0]]].name)} and {shown(section.name)}"
            codes = listed([snapshot.codes[item] for item in twice[numbers[twice] == numbers[twice[0]]]])
            raise SpecError(f"These items match both the sections {both}: {codes}. Change a condition.", "where")
    held = np.flatnonzero((numbers >= 0) & (snapshot.stimulus_of >= 0))
    stimuli = np.unique(np.column_stack([snapshot.stimulus_of[held], numbers[held]]), axis=0)[:, 0]
    split = [np.flatnonzero(snapshot.stimulus_of == one) for one in stimuli[1:][np.diff(stimuli) == 0][:1]]
    groups: list[Any] = [*split, *sets]
    for items in groups:
        if len(found := sorted(set(numbers[items].tolist()) - {-1})) > 1:
            codes, names = listed([snapshot.codes[item] for item in items]), [shown(sections[at].name) for at in found]
            raise SpecError(
                f"The items {codes} share a stimulus or a set, so they must be in one section. They are in "
                f"{listed(names)}. Change the items' attributes or the conditions, or exclude some of the items.",
                "where",
            )
