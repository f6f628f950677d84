"""An item's texts as HTML that needs no stylesheet, with formulas in LaTeX, which both systems typeset."""

import re
from collections.abc import Callable
from html import escape
from typing import Any

from itembank.content.direction import direction_of, item_direction
from itembank.content.markup import convert
from itembank.models import Item
from itembank.pools.sections import Section
from itembank.qti.selection import Exported, Selection
from itembank.qti.source import item_source
from itembank.qti.usage import statistics

# The text between tags, and the tag before it.
TEXT = re.compile(r"(^|<[^<>]*+>)([^<]++)")
OPENS_FORMULA = re.compile(r"\\(?=[(\[])|\$(?=\$)")
# Moodle would show the (y) of f(y) as a thumb, and 8-) as a face.
MAY_BE_SMILEY = re.compile(r"[():|]|-[.o\[\]P]")
TABLE = '<table border="1" cellpadding="4" style="border-collapse: collapse">'


def html_of(markdown: str, image_url: Callable[[str], str | None], **options: bool) -> str:
    def protected(found: re.Match[str]) -> str:
        tag, text = found.groups()
        if tag == '<span class="tex">':
            return f'<span class="nolink">{text}'
        # A formula's opening sign counts only if nothing divides it.
        kept = OPENS_FORMULA.sub(r"\g<0><wbr>", text)
        return tag + (f'<span class="nolink">{kept}</span>' if MAY_BE_SMILEY.search(text) else kept)

    html = TEXT.sub(protected, convert(markdown, image_url, tex=True, **options).xhtml).strip()
    return re.sub(r' class="align-(\w+)"', r' style="text-align: \1"', html.replace("<table>", TABLE))


def heading_html(section: Section) -> str:
    return f"<h3>{escape(section.name)}</h3>{html_of(section.instructions, lambda name: None)}"


class ItemHtml:
    """`address` gives that of an image from its file's name. `shown` has the files of the texts so far."""

    def __init__(self, selection: Selection, item: Item, address: Callable[[str], str]) -> None:
        self._selection, self._item, self._address = selection, item, address
        stimulus_text = item.stimulus.text if item.stimulus else ""
        self._rtl, self._direction = item_direction(item.stem, item.options, stimulus_text)
        self.shown: dict[str, str] = {}

    def _url(self, name: str) -> str | None:
        if file := self._selection.file_names.get(name):
            self.shown[name] = file
        return file and self._address(file)

    def text(self, markdown: str, *, option: bool = False) -> str:
        return _directed(html_of(markdown, self._url, option=option, rtl=self._rtl), self._direction)

    def question(self) -> str:
        """Each item has its own copy of its stimulus, so that the two are always on one page."""
        if not (stimulus := self._item.stimulus):
            return self.text(self._item.stem)
        title = f"<h3>{escape(stimulus.title)}</h3>" * bool(stimulus.title)
        passage = _directed(title + html_of(stimulus.text, self._url), direction_of(stimulus.text))
        return f"{passage}\n<hr>\n{self.text(self._item.stem)}"

    def source(self, exported: Exported) -> dict[str, Any]:
        for text in exported.kind.guide(exported.item.key):
            self.text(text)
        source = item_source(exported, self.shown, keys=True, with_stimulus=True)
        found = statistics(exported.frozen, self._selection.scale)
        return source | {"statistics": {name: str(value) for name, value in found}}


def _directed(html: str, direction: str) -> str:
    return f'<div dir="rtl">{html}</div>' if direction == "rtl" and html else html
