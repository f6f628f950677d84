"""An item's options, key and kind after an import."""

from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any, TypedDict

from itembank.content.from_text import as_typed
from itembank.importing.cells import column_letter, join_list, quoted, split_list, unescape
from itembank.importing.names import name_key
from itembank.importing.planning.changes import is_same
from itembank.importing.planning.keys import ANY, key_letters_in
from itembank.importing.reading.records import Record, RowOptions
from itembank.importing.report import RowError
from itembank.kinds import KINDS, NUMERIC, kind_named, letters_of
from itembank.kinds.numeric import interval_of, number_in
from itembank.models import Item

# "choice" leaves it to the key.
CHOICE_KINDS = ("choice", *(name for name, kind in KINDS.items() if kind.is_choice))
LONGEST_COMPARED = 200


class QuestionFields(TypedDict, total=False):
    stem: str
    content_reference: str
    options: list[str]
    key: list[str]
    pinned: list[str]
    kind: str


def resolve_question(values: dict[str, Any], item: Item, keys: str = ANY, is_plain: bool = False) -> QuestionFields:
    """The fields of the question that the record's `values` speak of. `keys` says how they name options."""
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
    kind = kind or ("choice" if options else _typed_kind(values["key"]) if "key" in values else "")
    key = item.key
    if "key" in values:
        cell = values["key"]
        if kind in CHOICE_KINDS:
            key = key_letters_in(cell, options, keys)
        elif kind_named(kind).is_marked_by_hand:
            key = [as_typed(cell) if is_plain else unescape(cell)]
        else:
            key = kind_named(kind).key_from(split_list(cell))
        found["key"] = key
    elif (moved := _key_after(item, options)) != key:
        key = found["key"] = moved
    if (
        item.pk
        and values.get("kind", item.kind) == item.kind
        and is_same(item.options, options)
        and is_same(item.key, key)
    ):
        return found
    if kind == "choice" or kind == "single" and "kind" not in values:
        kind = "multiple" if len(key) > 1 else "single"
    # The editor saves such a draft, and so an export has it.
    if kind == "single" and len(key) > 1 and values.get("status", "active") == "active":
        raise RowError(
            "key", "A single-choice item has one correct option. Give only one, or set its kind to multiple."
        )
    if kind in CHOICE_KINDS and options and set(key) - set(map(column_letter, range(len(options)))):
        raise RowError("options", f"The item's key, {', '.join(key)}, is not among these options. Give its new key.")
    return {**found, "kind": kind}


def key_cells(values: dict[str, Any], item: Item | None) -> list[tuple[str, list[str]]]:
    """The key's cell with the options that it is to name, if the record has one."""
    old = item.options if item else []
    given = values["options"].texts if "options" in values else old
    options = [text or "".join(old[place : place + 1]) for place, text in enumerate(given)]
    return (
        [(values["key"], options)]
        if "key" in values and options and values.get("kind", "choice") in CHOICE_KINDS
        else []
    )


def _typed_kind(cell: str) -> str:
    """Nobody would type a tolerance as an answer."""
    has_tolerance = any(sign in cell for sign in ("±", "+-", "+/-"))
    return NUMERIC.name if has_tolerance and all(map(interval_of, split_list(cell))) else "short"


def _key_after(item: Item, options: list[str]) -> list[str]:
    """The key follows the text of its option. If that is reworded too, and may have moved, the file must say."""
    old, new = (dict(zip(letters_of(texts), texts, strict=True)) for texts in (item.options, options))
    changed = [one for one in {*old, *new} if not is_same(old.get(one), new.get(one))]

    def likeness(before: str, after: str) -> float:
        first, second = (text[:LONGEST_COMPARED].casefold() for text in (old.get(before, ""), new.get(after, "")))
        return SequenceMatcher(None, first, second).ratio()

    moved = {}
    for one in (one for one in item.key if one in changed and one in old):
        if old[one] in options:
            moved[one] = letters_of(options)[options.index(old[one])]
        elif any(
            max(likeness(one, other), likeness(other, one)) > likeness(one, one) for other in changed if one in new
        ):
            raise RowError(
                "options", f"The right option, {quoted(old[one])}, is changed and may have moved. Give the key."
            )
    return sorted({moved.get(one, one) for one in item.key}, key=lambda one: (len(one), one)) if moved else item.key


def with_tolerance(record: Record, item: Item) -> Record:
    """Moves a column of tolerances into the key. Beside any other kind of item, it stays an attribute."""
    names = [name for name in record.attributes if name_key(name) == "tolerance"]
    if not names or "options" in record.values or record.values.get("kind", item.kind) not in ("", NUMERIC.name):
        return record
    given = split_list(record.values["key"]) if "key" in record.values else [text.split(" ±")[0] for text in item.key]
    if not given or any(number_in(text) is None for text in given):
        return record
    key = join_list(f"{text} ± {record.attributes[names[0]][0].lstrip('±')}" for text in given)
    attributes = {name: values for name, values in record.attributes.items() if name != names[0]}
    return replace(record, values=record.values | {"key": key, "kind": NUMERIC.name}, attributes=attributes)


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
        return key_letters_in(cell, options)
    except RowError as error:
        raise RowError("pinned", f"{error} Or write all, or none.") from None


def _options(given: RowOptions, old: list[str]) -> list[str]:
    options = []
    for place, text in enumerate(given.texts):
        if text is None and place >= len(old):
            raise RowError(f"option{place + 1}", f"Option {column_letter(place)} is blank, but a later one is not.")
        options.append(old[place] if text is None else text)
    return options if given.has_last and None not in given.texts else options + old[len(options) :]
