"""Forms as sequences of questions. Neither format can share a question among tests, so each form has its own copy."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.pools.sections import Section, sections_of
from itembank.qti.selection import Exported, Selection

# The written questions that are kept for later forms. Images can make them large.
MOST_KEPT_BYTES = 64 * 2**20


class Question(NamedTuple):
    position: int
    data: bytes
    # The section that begins with it.
    opens: Section | None


class Paper(NamedTuple):
    identifier: str
    title: str
    points: int
    entries: Iterator[Question]


def marks_of(exported: Exported) -> int:
    return 0 if exported.frozen.field_test else exported.points


def require_keys(keys: bool) -> None:
    if not keys:
        raise UserError(_("This format cannot hold questions without their keys. Use qti21 or qti30."))


def papers(selection: Selection, write: Callable[[Exported], bytes]) -> Iterator[Paper]:
    """Each version of each form. `write` is called once for an item that many forms hold."""
    assert selection.pool
    sections = {section.first: section for section in sections_of(selection.pool)}
    in_version, kept, room = cache(selection.in_version), dict[tuple[int, int], bytes](), MOST_KEPT_BYTES

    def entries(version: int, form: list[int]) -> Iterator[Question]:
        nonlocal room
        for position, pk in enumerate(form, 1):
            data = kept.get((version, pk)) or write(in_version(version)[pk])
            if (version, pk) not in kept and len(data) <= room:
                kept[version, pk], room = data, room - len(data)
            yield Question(position, data, sections.get(position))

    has_versions = selection.pool.versions > 1
    for number, version, form in selection.forms():
        title = f"Form {number}" + f", version {version}" * has_versions
        points = sum(marks_of(in_version(version)[pk]) for pk in form)
        yield Paper(f"form-{number}" + f"-v{version}" * has_versions, title, points, entries(version, form))
