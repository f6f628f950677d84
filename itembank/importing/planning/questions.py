"""An item's options, key and kind after an import."""

import re
from typing import Any, TypedDict

from itembank.importing.cells import column_letter, quoted, split_list, unescape
from itembank.importing.files.tables import clean
from itembank.importing.planning.changes import is_same
from itembank.importing.reading.records import RowOptions
from itembank.importing.report import RowError
from itembank.models import Item

CHOICE_KINDS = ("single", "multiple", "choice")


class QuestionFields(TypedDict, total=False):
    stem: str
    content_reference: str
    options: list[str]
    key: list[str]
    pinned: list[str]
    kind: str


def resolve_question(values: dict[str, Any], item: Item) -> QuestionFields:
    """The fields of the question that the record's `values` speak of."""
    found = QuestionFields()
    if "stem" in values:
        found["stem"] = values["stem"]
    if "content_reference" in values:
        found["content_reference"] = values["content_reference"]
    if not values.keys() & {"stem", "options", "key", "kind", "pinned"}:
        return found
    options = item.options
    if "options" in values:
        options = found["options"] = _options(values["options"], item.options)
    if "pinned" in values:
        found["pinned"] = _pinned(values["pinned"], options)
    elif item.pinned:
        found["pinned"] = pins_after(item, options)
    kind = values.get("kind") or ("choice" if "options" in values and item.kind not in CHOICE_KINDS else item.kind)
    kind = kind or ("choice" if options else "short" if "key" in values else "")
    key = item.key
    if "key" in values:
        cell = values["key"]
        if kind in CHOICE_KINDS:
            key = _letters(cell, options)
        else:
            key = [unescape(cell)] if kind == "open" else split_list(cell)
        found["key"] = key
    if item.pk and "kind" not in values and is_same(item.options, options) and is_same(item.key, key):
        return found
    if kind == "choice" or kind == "single" and "kind" not in values:
        kind = "multiple" if len(key) > 1 else "single"
    if kind == "single" and len(key) > 1:
        raise RowError(
            "key", "A single-choice item has one correct option. Give only one, or set its kind to multiple."
        )
    if kind in CHOICE_KINDS and options and set(key) - set(map(column_letter, range(len(options)))):
        raise RowError("options", f"The item's key, {', '.join(key)}, is not among these options. Give its new key.")
    return {**found, "kind": kind}


def pins_after(item: Item, options: list[str]) -> list[str]:
    """A pin follows its option's text, and stays in place if that is reworded. With all pinned, new ones are too."""
    if len(item.pinned) >= len(item.options):
        return [*map(column_letter, range(len(options)))]
    pinned = [(place, text) for place, text in enumerate(item.options) if column_letter(place) in item.pinned]
    places = {options.index(text) if text in options else place for place, text in pinned}
    return [column_letter(place) for place in sorted(places) if place < len(options)]


def _pinned(cell: str, options: list[str]) -> list[str]:
    if (word := cell.strip().casefold()) in ("all", "none"):
        return [*map(column_letter, range(len(options)))] * (word == "all")
    try:
        return _letters(cell, options)
    except RowError as error:
        raise RowError("pinned", f"{error} Or write all, or none.") from None


def _options(given: RowOptions, old: list[str]) -> list[str]:
    options = []
    for place, text in enumerate(given.texts):
        if text is None and place >= len(old):
            raise RowError(f"option{place + 1}", f"Option {column_letter(place)} is blank, but a later one is not.")
        options.append(old[place] if text is None else text)
    return options if given.has_last and None not in given.texts else options + old[len(options) :]


def _letters(cell: str, options: list[str]) -> list[str]:
    """A key is letters (B; A, C; AC), positions from 1, or the text of the right option."""
    letters = {column_letter(place): place for place in range(len(options) or 26)}
    by_text = [letter for letter, text in zip(letters, options, strict=False) if clean(text) == unescape(cell)]
    words = [word for word in re.split(r"[\s|,;&()]+|\.$", cell) if word]
    if words and all(word in letters for word in words):
        return sorted(set(words), key=letters.__getitem__)
    if len(words) == 1 and words[0].isalpha() and len(set(words[0])) == len(words[0]) and not by_text:
        words = list(words[0]) if words[0].isupper() or len(words[0]) == 1 else words
    places = {str(place): letter for place, letter in enumerate(letters, 1)}
    by_place = {places.get(word, word.upper()) for word in words}
    if not (by_place and by_place <= set(letters)):
        by_place = set()
    if by_text and by_place and by_place != set(by_text):
        raise RowError("key", f"{quoted(cell)} is both the text of an option and a position. Give a capital letter.")
    if len(by_text) != 1 and not by_place:
        raise RowError("key", f"{quoted(cell)} is not one of the options. Give a letter from A to {[*letters][-1]}.")
    return sorted(by_place or by_text, key=letters.__getitem__)
