"""Item and stimulus documents."""

from dataclasses import dataclass
from urllib.parse import quote

from lxml import etree

from itembank.content.direction import direction_of, item_direction
from itembank.content.markup import convert
from itembank.kinds.formats import Content
from itembank.models import PoolItem, Stimulus
from itembank.qti.dialect import Dialect, Element, identifier
from itembank.qti.scoring import scoring
from itembank.qti.selection import Exported
from itembank.qti.source import item_source, stimulus_source, with_source
from itembank.qti.styles import STYLESHEET_PATH, fit_styles, set_direction, stylesheets

# The limit of QTI's schema on an image's alt.
MAX_DESCRIPTION = 256


@dataclass(frozen=True)
class Document:
    kind: str
    identifier: str
    path: str
    data: bytes
    # Paths of images and styles, and identifiers of other documents.
    files: list[str]
    needs: list[str]


def item_identifier(frozen: PoolItem, version: int = 1) -> str:
    return identifier("item" if version == 1 else f"v{version}", frozen.code)


def item_path(frozen: PoolItem, version: int = 1) -> str:
    # By key, because codes may differ in letter case alone and file systems may not.
    return f"items/{frozen.item_id}{f'-v{version}' * (version > 1)}.xml"


def item_document(
    qti: Dialect,
    frozen: PoolItem,
    image_paths: dict[str, str],
    *,
    keys: bool,
    version: int = 1,
    exported: Exported | None = None,
) -> Document:
    """`exported` is the item as this document shows it, if that is not as `frozen` has it."""
    exported = exported or Exported(frozen, frozen.item)
    q, item, name, kind = qti.element, exported.item, item_identifier(frozen, version), exported.kind
    rtl, direction = item_direction(item.stem, item.options, item.stimulus.text if item.stimulus else "")
    body = _Body(qti, image_paths, rtl=rtl)
    references, blocks, needs = [], [], []
    if item.stimulus and qti.is_v3:
        shared, path = _stimulus_address(item.stimulus)
        references.append(q("assessmentStimulusRef", identifier=shared, href=f"../{path}"))
        blocks.append(qti.html("div", **{"class": "qti-shared-stimulus", "data-stimulus-idref": shared}))
        needs.append(shared)
    elif item.stimulus:
        # 2.1 has no shared stimuli, so each item carries its own copy.
        blocks.append(body.stimulus(item.stimulus))
    form = kind.as_qti(Content(item.options, item.key, exported.points, q, body.with_text))
    blocks += [body.text(item.stem), qti.html("p", form.interaction) if form.is_inline else form.interaction]
    for block in blocks[-2:]:
        set_direction(qti, block, direction)
    if keys and kind.guide(item.key):
        blocks.append(body.guide(item.key))
    rules = scoring(qti, kind, form, exported.points, keys=keys)
    content = q("itemBody", *blocks)
    root = qti.root(
        "assessmentItem",
        *rules.declarations,
        *references,
        *body.stylesheets(content),
        content,
        *rules.processing,
        identifier=name,
        title=frozen.code,
        adaptive=False,
        timeDependent=False,
    )
    source = item_source(exported, body.paths_by_name, keys=keys, with_stimulus=not qti.is_v3)
    source |= {"is_version": True} if version > 1 else {}
    return Document("item", name, item_path(frozen, version), with_source(root, source), body.files, needs)


def stimulus_document(qti: Dialect, stimulus: Stimulus, image_paths: dict[str, str]) -> Document:
    body = _Body(qti, image_paths)
    name, path = _stimulus_address(stimulus)
    content = qti.element("stimulusBody", body.stimulus(stimulus))
    root = qti.root("assessmentStimulus", *body.stylesheets(content), content, identifier=name, title=stimulus.code)
    source = {"stimulus": stimulus_source(stimulus), "images": body.paths_by_name}
    return Document("stimulus", name, path, with_source(root, source), body.files, [])


def instructions(qti: Dialect, markdown: str) -> Element:
    """For the candidates, at the start of a section."""
    set_direction(qti, block := _Body(qti, {}).text(markdown), direction_of(markdown))
    if qti.is_v3:
        return qti.element("rubricBlock", qti.element("contentBody", block), view="candidate", use="instructions")
    return qti.element("rubricBlock", block, view="candidate")


def _stimulus_address(stimulus: Stimulus) -> tuple[str, str]:
    return identifier("stimulus", stimulus.code), f"stimuli/{stimulus.pk}.xml"


class _Body:
    """Builds the parts of one document's body, and notes the images in them."""

    def __init__(self, qti: Dialect, image_paths: dict[str, str], *, rtl: bool = False) -> None:
        self.qti, self.rtl, self.has_styles = qti, rtl, False
        self.image_paths = image_paths
        self.paths_by_name: dict[str, str] = {}

    @property
    def files(self) -> list[str]:
        return sorted(self.paths_by_name.values()) + [STYLESHEET_PATH] * self.has_styles

    def stylesheets(self, content: Element) -> list[Element]:
        self.has_styles = bool(links := stylesheets(self.qti, content))
        return links

    def text(self, markdown: str, *, option: bool = False) -> Element:
        paths = self.image_paths
        markup = convert(markdown, lambda name: paths.get(name) and f"../{paths[name]}", option=option, rtl=self.rtl)
        self.paths_by_name |= {name: paths[name] for name in markup.images if name in paths}
        block = etree.fromstring(f'<div xmlns="{self.qti.namespace}">{markup.xhtml}</div>')
        self._fit_schema(block)
        fit_styles(self.qti, block)
        return block

    def stimulus(self, stimulus: Stimulus) -> Element:
        block = self.text(stimulus.text)
        set_direction(self.qti, block, direction_of(stimulus.text))
        if stimulus.title:
            block.insert(0, self.qti.html("h3", stimulus.title))
        return block

    def with_text(self, element: Element, markdown: str, *, option: bool = False) -> Element:
        element.append(self.text(markdown, option=option))
        return element

    def guide(self, texts: list[str]) -> Element:
        q, blocks = self.qti.element, map(self.text, texts)
        if self.qti.is_v3:
            return q("rubricBlock", q("contentBody", *blocks), view="scorer", use="scoring")
        return q("rubricBlock", *blocks, view="scorer")

    def _fit_schema(self, block: Element) -> None:
        """QTI allows less than HTML does."""
        html = f"{{{self.qti.namespace}}}"
        for image in block.iter(html + "img"):
            image.set("alt", image.get("alt", "")[:MAX_DESCRIPTION])
        for link in block.iter(html + "a"):
            address, mark, fragment = link.get("href", "").partition("#")
            link.set("href", address + mark + quote(fragment, safe="%/?:@!$&'()*+,;="))
        for table in block.iter(html + "table"):
            if table.find(html + "tbody") is None:
                table[0].tag = html + "tbody"
        for numbered in block.findall(f".//{html}ol[@start]"):
            # A list cannot say where it starts, so its numbers become text.
            numbered.tag = html + "div"
            for number, entry in enumerate(numbered, start=int(numbered.attrib.pop("start"))):
                entry.tag = html + "div"
                loose = len(entry) and entry[0].tag == html + "p" and not (entry.text or "").strip()
                first = entry[0] if loose else entry
                first.text = f"{number}. {first.text or ''}"
