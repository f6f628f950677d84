"""Moodle XML: a category for each form, or a bank's questions in their categories."""

import base64
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial

from django.utils.translation import gettext as _
from lxml import etree

from itembank.content.markup import image_names
from itembank.errors import UserError
from itembank.exchange.forms import marks_of, papers, require_keys
from itembank.exchange.html import ItemHtml, heading_html
from itembank.kinds.formats import Content, Element
from itembank.pools.sections import Section
from itembank.qti.archive import in_chunks
from itembank.qti.dialect import build
from itembank.qti.selection import Exported, Selection
from itembank.qti.source import SOURCE, put_source

OWN_FILE = "@@PLUGINFILE@@"
LONGEST_NAME = 200
# Stands for the position, at the very start of a question's name.
PLACE = "\t"
e = partial(build, "")


def write_moodle(selection: Selection, keys: bool = True) -> Iterator[bytes]:
    require_keys(keys)
    # A refusal must come before a download has begun.
    for one in selection.items:
        try:
            one.kind.as_moodle(
                Content(one.item.options, one.item.key, one.points, e, lambda element, *_, **__: element)
            )
        except UserError as error:
            raise UserError(_("Item %(code)s: %(fault)s") % {"code": one.frozen.code, "fault": error}) from None
    return in_chunks(_Writer(selection).document())


class _Writer:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self._encoded = lru_cache(16)(lambda name: base64.b64encode(selection.images[name].read().data).decode())

    def document(self) -> Iterator[bytes]:
        yield b'<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n'
        yield from self._forms() if self.selection.pool else self._bank()
        yield b"</quiz>\n"

    def _forms(self) -> Iterator[bytes]:
        """A name begins with its position, so that sorting by name gives the order of presentation."""
        assert self.selection.pool
        digits = max(2, len(str(self.selection.pool.length)))
        for paper in papers(self.selection, lambda one: self._question(one, f"{PLACE} {one.frozen.code}")):
            yield self._category(paper.title)
            for position, data, section in paper.entries:
                number = f"{position:0{digits}d}"
                if section:
                    yield _description(f"{number}a {section.name}", section)
                yield data.replace(PLACE.encode(), (number + "b" * bool(section)).encode(), 1)

    def _bank(self) -> Iterator[bytes]:
        by_category = defaultdict(list)
        for one in self.selection.items:
            by_category[one.frozen.attributes.get("category", [""])[0]].append(one)
        for path, items in by_category.items():
            yield self._category(path)
            yield from (self._question(one, one.frozen.attributes.get("title", [one.frozen.code])[0]) for one in items)

    def _category(self, path: str) -> bytes:
        # A slash within a name is doubled.
        name = " ".join(self.selection.name.split()).strip("/").replace("/", "//")
        whole = "/".join(filter(None, ["$course$/top", name, path]))
        return _written(e("question", e("category", e("text", whole)), type="category"))

    def _question(self, exported: Exported, name: str) -> bytes:
        item = exported.item
        html = ItemHtml(self.selection, item, lambda file: f"{OWN_FILE}/{file}")

        def with_html(element: Element, text: str, *markdown: str) -> Element:
            element.set("format", "html")
            element.append(e("text", text))
            for image in sorted(image_names(*markdown) & html.shown.keys()):
                element.append(e("file", self._encoded(image), name=html.shown[image], path="/", encoding="base64"))
            return element

        def with_text(element: Element, markdown: str, *, option: bool = False) -> Element:
            return with_html(element, html.text(markdown, option=option), markdown)

        form = exported.kind.as_moodle(Content(item.options, item.key, exported.points, e, with_text))
        tags = [] if self.selection.pool else exported.frozen.attributes.get("tags", [])
        question = e(
            "question",
            e("name", e("text", name[:LONGEST_NAME])),
            with_html(e("questiontext"), html.question(), item.stem, item.stimulus.text if item.stimulus else ""),
            e("defaultgrade", str(marks_of(exported))),
            e("penalty", "0"),
            e("idnumber", exported.frozen.code),
            *form.children,
            *([e("tags", *(e("tag", e("text", tag)) for tag in tags))] if tags else []),
            holder := e(SOURCE),
            type=form.type,
        )
        put_source(question, holder, html.source(exported))
        return _written(question)


def _description(name: str, section: Section) -> bytes:
    """Moodle gives it no number, so the questions keep theirs."""
    text = heading_html(section)
    parts = (e("name", e("text", name[:LONGEST_NAME])), e("questiontext", e("text", text), format="html"))
    question = e("question", *parts, e("defaultgrade", "0"), holder := e(SOURCE), type="description")
    put_source(question, holder, {"is_heading": True})
    return _written(question)


def _written(element: Element) -> bytes:
    # Moodle's parser drops a space that stands between two escaped signs.
    for one in element.iter("text", "idnumber"):
        if one.text and any(sign in one.text for sign in "<>&") and "]]>" not in one.text:
            one.text = etree.CDATA(one.text)
    return etree.tostring(element, encoding="UTF-8", pretty_print=True)
