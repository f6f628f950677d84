"""XML from strangers: nothing is fetched, no entity is expanded, and its size is bounded."""

import math
from functools import partial

from lxml import etree

from itembank.content.from_html import Element, name_of
from itembank.content.tags import LEAST_CHECKED, TagCheck
from itembank.errors import UserError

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
