"""What a kind is given by each exchange format, what it gives back, and the pieces that several kinds share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element
# Makes an element of the format from a name, children or text, and attributes.
Build: TypeAlias = Callable[..., Element]
RESPONSE, SCORE = "RESPONSE", "SCORE"
CANVAS_RESPONSE = "response1"


class Content(NamedTuple):
    options: list[str]
    # Empty if the file is not to tell it.
    key: list[str]
    points: int
    element: Build
    # Puts Markdown into an element, as the format holds text, and returns that element.
    with_text: Callable[..., Element]


class QtiForm(NamedTuple):
    interaction: Element
    base_type: str
    cardinality: str = "single"
    correct: Sequence[str] = ()
    mapping: Element | None = None
    # The name of a standard template, or else the condition for the top score.
    template: str = ""
    is_right: Element | None = None
    is_inline: bool = False


class MoodleForm(NamedTuple):
    type: str
    children: list[Element]


class CanvasForm(NamedTuple):
    type: str
    response: Element
    # For each way to earn the points, its tests.
    conditions: list[list[Element]]
    metadata: dict[str, str] = {}


def qti_response(q: Build) -> Element:
    return q("variable", identifier=RESPONSE)


def qti_mapping(content: Content, values: dict[str, int], otherwise: int, *, case_sensitive: bool = True) -> Element:
    q = content.element
    entries = (
        q("mapEntry", mapKey=one, mappedValue=value, caseSensitive=case_sensitive) for one, value in values.items()
    )
    return q("mapping", *entries, defaultValue=otherwise, lowerBound=0, upperBound=content.points)


def qti_text_entry(q: Build, length: int) -> Element:
    return q("textEntryInteraction", responseIdentifier=RESPONSE, expectedLength=length)


def moodle_answer(e: Build, text: str, percent: int, *more: Element) -> Element:
    return e("answer", e("text", text), *more, fraction=percent, format="moodle_auto_format")


def canvas_box(e: Build, **attributes: str) -> Element:
    box = e("render_fib", e("response_label", ident="answer1", rshuffle="No"), **attributes)
    return e("response_str", box, ident=CANVAS_RESPONSE, rcardinality="Single")


def canvas_test(e: Build, name: str, value: str, **attributes: str) -> Element:
    return e(name, value, respident=CANVAS_RESPONSE, **attributes)
