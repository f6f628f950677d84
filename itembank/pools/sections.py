"""A pool's sections, which stand at the same positions in all its forms, and the ability scales that they are on."""

from collections.abc import Iterable
from typing import NamedTuple

from itembank.models import Pool


class Section(NamedTuple):
    name: str
    # Positions from 1, with the pretest items counted.
    first: int
    last: int
    # Its scored items.
    length: int
    minutes: float | None
    # Markdown.
    instructions: str
    own_scale: bool


class SectionScale(NamedTuple):
    """A section that has a scale of its own, or all the other sections together."""

    name: str
    # Their places among the pool's sections.
    sections: list[int]
    length: int


def sections_of(pool: Pool) -> list[Section]:
    found, last = [], 0
    for one in pool.sections:
        first, last = last + 1, last + one["length"] + one.get("field_test", 0)
        rest = one.get("minutes"), one.get("instructions", ""), one.get("own_scale", False)
        found.append(Section(one["name"], first, last, one["length"], *rest))
    return found


def scale_name(section_names: Iterable[str]) -> str:
    return " + ".join(section_names)


def scale_groups(has_own_scale: list[bool]) -> list[list[int]]:
    """The places of each scale's sections. Empty where one ability is measured by the whole form."""
    shared = [place for place, is_own in enumerate(has_own_scale) if not is_own]
    groups = [[place] if is_own else shared for place, is_own in enumerate(has_own_scale) if place not in shared[1:]]
    return groups if any(has_own_scale) else []


def section_scales(sections: list[Section]) -> list[SectionScale]:
    return [
        SectionScale(scale_name(sections[at].name for at in group), group, sum(sections[at].length for at in group))
        for group in scale_groups([section.own_scale for section in sections])
    ]
