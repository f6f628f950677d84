"""XML from strangers: nothing is fetched, no entity is expanded, and its size is bounded."""

import math
from decimal import Decimal
from functools import partial

from lxml import etree

from itembank.content.from_html import Element, name_of
from itembank.content.tags import LEAST_CHECKED, TagCheck
from itembank.errors import UserError
from itembank.importing.questions.question import UnknownRule
from itembank.kinds.numeric import THOUSANDS_OR_DECIMALS, number_in

# A parsed tag takes about 200 bytes.
MOST_TAGS = 1_500_000


def parse(data: bytes) -> Element:
    if data.count(b"<") > MOST_TAGS:
        raise UserError(f"The document has more than {MOST_TAGS:,} tags. Export the questions in parts.")
    parser = partial(
        etree.XMLParser, resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    data = data.lstrip(b" \t\r\n")
    try:
        if len(data) >= LEAST_CHECKED:
            etree.fromstring(data, parser(target=TagCheck()))
        root = etree.fromstring(data, parser())
    except etree.XMLSyntaxError as error:
        raise UserError(f"The document is not well-formed XML: {error.msg.strip()}. Export it again.") from None
    if (declared := root.getroottree().docinfo.internalDTD) is not None and declared.entities():
        raise UserError("The document declares XML entities, which are never expanded. Export it without them.")
    return root


def find(element: Element, *names: str) -> list[Element]:
    """Descendants, by `name_of`."""
    return [inner for inner in element.iterdescendants() if name_of(inner) in names]


def children(element: Element, *names: str) -> list[Element]:
    """By `name_of`. With no names, all that are elements."""
    return [child for child in element if name_of(child) in names or (not names and name_of(child))]


def attribute(element: Element, name: str) -> str:
    """By its name in small letters, with no hyphens."""
    return next((value for key, value in element.attrib.items() if key.lower().replace("-", "") == name), "")


def text_of(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(element.itertext()).split())


def number(text: str | None) -> float:
    """0 for what is none."""
    try:
        return value if math.isfinite(value := float(text or "")) else 0
    except ValueError:
        return 0


def decimal(text: str) -> Decimal:
    """As a marking rule writes it."""
    if (value := number_in(text)) is None or THOUSANDS_OR_DECIMALS.search(text):
        raise UnknownRule(f'"{text[:40]}" as a number')
    return value
