"""A question of our own, read from the Markdown that its file carries beside the HTML."""

import math
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from itembank.content.from_html import Converter
from itembank.importing.names import ERROR_FIELD
from itembank.importing.questions.qti_usage import field_of_statistic
from itembank.importing.questions.question import LONGEST_ID, Question
from itembank.kinds import KINDS, kind_named
from itembank.models import Item

# Of an image or link, in Markdown.
ADDRESS = re.compile(r"\]\((?:<[^<>]*+>|(?:[^()]|\([^()]*+\))*+)\)")
LONGEST_TITLE, LONGEST_REFERENCE, LARGEST_COUNT = 200, 500, 10**15
IN_BANK = ("status", "content_reference", "exposure_count", "errors", "enemies")


def is_heading(source: Any) -> bool:
    """Of a section of a form, which is no question."""
    return isinstance(source, dict) and source.get("is_heading") is True


def from_source(source: Any, image_name: Callable[[str, str], str]) -> Question | None:
    """None unless all is as `itembank.qti.source` leaves it. `image_name` takes an address, and the name to try."""
    if not is_sound(source):
        return None
    names = {name: image_name(address, name) for name, address in source["images"].items()}
    addresses = {
        f"]({written})": f"]({quote(new, safe='')})"
        for old, new in names.items()
        for written in ((old, quote(old, safe=""), f"<{old}>") if old != new else ())
    }

    def renamed(text: str) -> str:
        return ADDRESS.sub(lambda found: addresses.get(found[0], found[0]), text) if addresses else text

    question = Question(Converter(str), source.get("code", ""), kind=source.get("kind", ""))
    question.stem, question.pinned = renamed(source.get("stem", "")), source.get("pinned", [])
    question.options, question.key = [renamed(text) for text in source.get("options", [])], source.get("key", [])
    question.key = [renamed(text) for text in kind_named(question.kind).guide(question.key)] or question.key
    question.attributes = source.get("attributes", {})
    question.stimulus_attributes = source.get("stimulus_attributes", {})
    question.statistics = {field_of_statistic(name): value for name, value in source.get("statistics", {}).items()}
    question.in_bank = {name: source[name] for name in IN_BANK if source.get(name)}
    if stimulus := source.get("stimulus"):
        question.stimulus = (stimulus[0], stimulus[1], renamed(stimulus[2]))
    return question


def is_sound(source: Any) -> bool:
    def are_texts(values: Any, longest: float = math.inf) -> bool:
        return isinstance(values, list) and all(
            isinstance(one, str) and len(one) <= longest and not re.search("[\0\ud800-\udfff]", one) for one in values
        )

    if not isinstance(source, dict):
        return False
    tables = [source.get(name, {}) for name in ("statistics", "errors", "attributes", "stimulus_attributes")]
    if not all(isinstance(table, dict) and are_texts(list(table)) for table in (source.get("images"), *tables)):
        return False
    images, (statistics, errors, *attributes) = source["images"], tables
    stimulus, count = source.get("stimulus", ["", "", ""]), source.get("exposure_count", 0)
    return (
        are_texts([*(source.get(name, "") for name in ("code", "stem")), *images.values(), *statistics.values()])
        and source.get("kind", "") in ("", *KINDS)
        and source.get("status", "") in ("", *Item.Status.values)
        and all(0 < len(name) <= LONGEST_ID for name in images)
        and all(are_texts(source.get(name, [])) for name in ("options", "key", "pinned", "enemies"))
        and all(values and are_texts(values) for own in attributes for values in own.values())
        and all(ERROR_FIELD.fullmatch(f"{name}_se") for name in errors)
        and all(isinstance(error, int | float) and 0 <= error < LARGEST_COUNT for error in errors.values())
        and are_texts([source.get("content_reference", "")], LONGEST_REFERENCE)
        and isinstance(count, int)
        and 0 <= count <= LARGEST_COUNT
        and are_texts(stimulus)
        and len(stimulus) == 3
        and len(stimulus[0]) <= LONGEST_ID
        and len(stimulus[1]) <= LONGEST_TITLE
    )
