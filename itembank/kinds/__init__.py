"""The kinds of item. Each has one class, with its editor, checks, marking, printing and form in each format."""

from typing import Protocol

from itembank.kinds.base import LETTERS, Kind, letter, letters_of
from itembank.kinds.choice import MultipleResponse, SingleChoice
from itembank.kinds.numeric import Numeric
from itembank.kinds.open_response import OpenResponse
from itembank.kinds.short_answer import ShortAnswer

__all__ = [
    "KINDS",
    "LETTERS",
    "MULTIPLE",
    "SHORT",
    "SINGLE",
    "Kind",
    "key_letters",
    "kind_named",
    "kind_of",
    "letter",
    "letters_of",
    "NUMERIC",
    "OPEN",
]

SINGLE, MULTIPLE, SHORT, NUMERIC, OPEN = SingleChoice(), MultipleResponse(), ShortAnswer(), Numeric(), OpenResponse()
KINDS: dict[str, Kind] = {kind.name: kind for kind in (SINGLE, MULTIPLE, SHORT, NUMERIC, OPEN)}
UNSET = Kind()


class Keyed(Protocol):
    kind: str
    key: list[str]


def kind_named(name: str) -> Kind:
    return KINDS.get(name, UNSET)


def kind_of(item: Keyed) -> Kind:
    """The kind to mark it by. An item whose text is held elsewhere may have a key and no kind."""
    if item.kind or not item.key:
        return kind_named(item.kind)
    if not all(text in LETTERS for text in key_letters("", item.key) or ["?"]):
        return SHORT
    return MULTIPLE if len(item.key) > 1 else SINGLE


def key_letters(kind: str, key: list[str]) -> list[str]:
    """Never a written answer, which a rule's values would show to those who may not see keys."""
    has_letters = kind_named(kind).is_choice or (not kind and all(len(text) == 1 for text in key))
    return key if has_letters else []
