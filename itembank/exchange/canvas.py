"""A QTI 1.2 package in Canvas's dialect: a quiz for each form, or one quiz with a bank's questions."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from lxml import etree

from itembank.exchange.forms import Paper, Question, marks_of, papers, require_keys
from itembank.exchange.html import ItemHtml, heading_html
from itembank.kinds.formats import SCORE, Content, Element
from itembank.pools.sections import Section
from itembank.qti.archive import Archive, Entry, in_chunks
from itembank.qti.dialect import XSD, build, identifier, serialise
from itembank.qti.manifest import Manifest
from itembank.qti.selection import Exported, Selection
from itembank.qti.source import SOURCE, put_source

NAMESPACE = XSD + "ims_qtiasiv1p2"
MANIFEST = (XSD + "imsccv1p1/imscp_v1p1", "IMS Content", "1.1.3")
SETTINGS_NAMESPACE = "http://canvas.instructure.com/xsd/cccv1p0"
SETTINGS_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
FILE_BASE = "%24IMS-CC-FILEBASE%24/"
ITEM_START = b'<item ident="'
e = partial(build, NAMESPACE)


def write_canvas(selection: Selection, keys: bool = True) -> Iterator[bytes]:
    require_keys(keys)
    return in_chunks(_Writer(selection).package())


class _Writer:
    def __init__(self, selection: Selection) -> None:
        self.selection, self.shown = selection, dict[str, str]()
        # Canvas replaces what it has imported under the same identifier, so each names its pool or bank.
        self.prefix = identifier("pool" if selection.pool else "bank", selection.name)

    def package(self) -> Iterator[bytes]:
        archive, manifest = Archive(), Manifest(MANIFEST, f"{self.prefix}-manifest")
        for paper in self._papers():
            name, title = f"{self.prefix}-{paper.identifier}", " ".join(f"{self.selection.name} {paper.title}".split())
            quiz, settings = f"{name}/{name}.xml", f"{name}/assessment_meta.xml"
            manifest.add("imsqti_xmlv1p2", name, quiz, (), [f"{name}-settings"])
            manifest.add(SETTINGS_TYPE, f"{name}-settings", settings, (), ())
            entry = Entry(quiz)
            for piece in _quiz(name, title, paper.entries):
                entry.write(piece)
            yield from archive.add(entry)
            yield from archive.add(Entry(settings, _settings(name, title, paper.points)))
        for name, file in sorted(self.shown.items()):
            manifest.add("webcontent", f"{self.prefix}-image-{file}", f"images/{file}", (), ())
            yield from archive.add(Entry(f"images/{file}", bytes(self.selection.images[name].read().data)))
        yield from archive.add(manifest.close())
        yield from archive.close()

    def _papers(self) -> Iterable[Paper]:
        if self.selection.pool:
            return papers(self.selection, self._question)
        items = self.selection.items
        questions = (Question(place, self._question(one), None) for place, one in enumerate(items, 1))
        return [Paper("all", "", sum(map(marks_of, items)), questions)]

    def _question(self, exported: Exported) -> bytes:
        item, code = exported.item, exported.frozen.code
        html = ItemHtml(self.selection, item, lambda file: f"{FILE_BASE}images/{file}")

        def with_text(material: Element, markdown: str, *, option: bool = False) -> Element:
            material.append(_html(html.text(markdown, option=option)))
            return material

        form = exported.kind.as_canvas(Content(item.options, item.key, exported.points, e, with_text))
        outcomes = e("outcomes", e("decvar", maxvalue=100, minvalue=0, varname=SCORE, vartype="Decimal"))
        conditions = [
            _condition(tests, e("setvar", "100", action="Set", varname=SCORE)) for tests in form.conditions
        ] or [_condition([e("other")])]
        presentation = e("presentation", e("material", _html(html.question())), form.response)
        source = html.source(exported)
        self.shown |= html.shown
        fields = {"question_type": form.type, "points_possible": str(marks_of(exported)), **form.metadata}
        processing = e("resprocessing", outcomes, *conditions)
        return _item(identifier("item", code), code, fields, source, presentation, processing)


def _html(text: str) -> Element:
    return e("mattext", text, texttype="text/html")


def _condition(tests: list[Element], *actions: Element) -> Element:
    return e("respcondition", e("conditionvar", *tests), *actions, **{"continue": "No"})


def _item(name: str, title: str, fields: dict[str, str], source: dict[str, Any], *parts: Element) -> bytes:
    """Without its namespace, which the quiz declares."""
    entries = [
        e("qtimetadatafield", e("fieldlabel", label), e("fieldentry", value))
        for label, value in (fields | {SOURCE: ""}).items()
    ]
    item = e("item", e("itemmetadata", e("qtimetadata", *entries)), *parts, ident=name, title=title)
    put_source(item, entries[-1][1], source)
    return etree.tostring(item, encoding="UTF-8", pretty_print=True).replace(f' xmlns="{NAMESPACE}"'.encode(), b"", 1)


def _heading(position: int, section: Section) -> bytes:
    text = heading_html(section)
    fields = {"question_type": "text_only_question", "points_possible": "0"}
    presentation = e("presentation", e("material", _html(text)))
    return _item(f"section-{position}", section.name, fields, {"is_heading": True}, presentation)


def _quiz(name: str, title: str, questions: Iterable[Question]) -> Iterator[bytes]:
    section = e("section", etree.Comment("items"), ident="root_section")
    root = e("questestinterop", e("assessment", section, ident=name, title=title))
    head, tail = serialise(root).split(b"<!--items-->")
    yield head + b"\n"
    for position, data, opens in questions:
        for piece in [_heading(position, opens), data] if opens else [data]:
            yield piece.replace(ITEM_START, ITEM_START + f"{name}-".encode(), 1)
    yield tail


def _settings(name: str, title: str, points: int) -> bytes:
    """Canvas would otherwise show each candidate the keys."""
    values = {
        "title": title,
        "quiz_type": "assignment",
        "points_possible": str(points),
        "allowed_attempts": "1",
        "shuffle_answers": "false",
        "show_correct_answers": "false",
        "hide_results": "always",
        "available": "false",
    }
    children = (build(SETTINGS_NAMESPACE, label, value) for label, value in values.items())
    return serialise(build(SETTINGS_NAMESPACE, "quiz", *children, identifier=name))
