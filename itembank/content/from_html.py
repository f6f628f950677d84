"""Another system's HTML as our Markdown. Whatever a candidate would no longer see is reported."""

import html
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import TypeAlias
from urllib.parse import quote

import lxml.html
from lxml import etree

from itembank.content.formulas import NOT_XML, FormulaError
from itembank.content.from_mathml import to_latex
from itembank.content.limits import MAX_TEXT
from itembank.content.markup import convert
from itembank.content.tags import LEAST_CHECKED, OversizedTag, TagCheck

Element: TypeAlias = etree._Element
BLOCKS = {"p", "div", "section", "article", "figure", "figcaption", "center", "address", "dl", "dt", "dd", "caption"}
BLOCKS |= {"ul", "ol", "li", "table", "pre", "blockquote", "hr", "h1", "h2", "h3", "h4", "h5", "h6", "prompt"}
EMPHASIS = {"em": "*", "i": "*", "var": "*", "cite": "*", "strong": "**", "b": "**"}
MEDIA = ("audio", "video", "iframe", "embed", "object", "svg", "canvas", "applet", "input", "select", "textarea")
UNSEEN = ("style", "head", "title", "meta", "link", "rp", "col", "colgroup", "param", "source")
FORMULA = r"\$\$[^$]++\$\$|\\\((?:[^\\]|\\[^()])++\\\)|\\\[(?:[^\\]|\\[^\[\]])++\\\]"
# Two backslashes open no formula, as in LaTeX. A run of underscores is a blank, which Markdown leaves alone.
SPECIAL = re.compile(rf"({FORMULA})|\\\\|[\\*`\[\]$]|<(?=[^\s<>]*+>)|&(?=#?\w++;)|(?<!_)__?(?!_)")
LINE_START = re.compile(r"^(\d{0,9}(?<=\d)(?=[.)](?:\s|$))|(?=[#>|~=+-])(?![+-][^\s-])|(?=_[_ ]*$))", re.MULTILINE)
HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden")
ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
MOST_DEPTH = 100
# Short rows are filled with empty cells, up to this many times the cells that a table has.
MOST_FILLING = 20


def name_of(element: Element) -> str:
    """In small letters, with no namespace; QTI 3's qti-simple-choice is QTI 2's simpleChoice."""
    return (
        re.split("[}:]", element.tag)[-1].lower().removeprefix("qti-").replace("-", "")
        if isinstance(element.tag, str)
        else ""
    )


def escaped(text: str, *, in_span: bool = False) -> str:
    """Plain text as Markdown. LaTeX between its usual delimiters stays a formula."""
    # "\[" would open a formula.
    brackets = {"[": "&#91;", "]": "&#93;" if in_span else "]"}
    return SPECIAL.sub(lambda found: found[1] or brackets.get(found[0]) or "\\" + "\\".join(found[0]), text)


@dataclass
class Converter:
    """For the texts of one item."""

    # From an image's address to the name that it has, or would have, in the bank.
    image_name: Callable[[str], str]
    # Gives the Markdown of an element that is not HTML's, or None to have it converted.
    special: Callable[[Element], str | None] = lambda element: None
    # What is shown otherwise than it was; and what makes the text useless.
    losses: dict[str, None] = field(default_factory=dict)
    faults: dict[str, None] = field(default_factory=dict)
    _emphasise: bool = True
    _emphases: int = 0
    _spans: int = 0

    def of_html(self, text: str) -> str:
        page = f"<html><body>{NOT_XML.sub('', text)}</body></html>"
        try:
            if len(page) >= LEAST_CHECKED:
                etree.fromstring(page, etree.HTMLParser(no_network=True, target=TagCheck()))
        except OversizedTag as error:
            self.faults[str(error)] = None
            return ""
        parser = lxml.html.HTMLParser(no_network=True, remove_comments=True)
        root = lxml.html.document_fromstring(page, parser)
        if any(error.level_name == "FATAL" for error in parser.error_log):
            self.faults["Its HTML is too large or too deeply nested."] = None
        return self.of_element(root)

    def of_element(self, element: Element) -> str:
        """Of what it holds."""
        if _is_too_deep(element):
            self.faults["Its text is too deeply nested."] = None
            return ""
        self._emphases = 0
        text = self._blocks(element)
        if len(text) > MAX_TEXT:
            # It will be refused, and checking it would be slow.
            return text
        # Markdown takes a star for emphasis only between certain neighbours, and otherwise shows it.
        if self._emphases and len(re.findall("<em>|<strong>", convert(text, str).xhtml)) != self._emphases:
            self.losses["Bold and italic type could not be kept."], self._emphasise = None, False
            text, self._emphasise = self._blocks(element), True
        return text

    def _blocks(self, element: Element) -> str:
        blocks, line = [], self._text(element.text)
        for child in element:
            if _is_block(child):
                blocks += [_paragraph(line), self._block(child)]
                line = ""
            else:
                line += self._inline(child)
            line += self._text(child.tail)
        return "\n\n".join(filter(None, [*blocks, _paragraph(line)]))

    def _text(self, text: str | None) -> str:
        return escaped(re.sub(r"[ \t\r\n]+", " ", text or ""), in_span=self._spans > 0)

    def _instead(self, element: Element) -> str | None:
        """For an element that is not converted by its contents."""
        name = name_of(element)
        if not name:
            return self._text(html.unescape(element.text)) if element.tag is etree.Entity else ""
        if (special := self.special(element)) is not None:
            return special
        if name == "script" and element.get("type", "").startswith("math/tex"):
            return rf"\({(element.text or '').strip()}\)"
        if name == "script" or element.get("hidden") is not None or HIDDEN.search(element.get("style", "")):
            self.losses["A script or hidden text was left out."] = None
            return ""
        if name == "img" or name == "object" and element.get("type", "").startswith("image/"):
            address = self.image_name(element.get("src") or element.get("data") or "")
            description = re.sub(r"[\[\]\\\s*_`$<&]+", " ", element.get("alt") or "".join(element.itertext())).strip()
            return f"![{description}]({quote(address, safe='')})"
        if name in MEDIA:
            self.faults[f"It has <{name}>, which is not supported."] = None
        if name == "math":
            return self._formula(element)
        return "" if name in (*UNSEEN, *MEDIA) else None

    def _formula(self, element: Element) -> str:
        try:
            latex = to_latex(element)
        except FormulaError as error:
            self.faults[f"A formula cannot be read: {error}."] = None
            return ""
        return latex and (rf"\[{latex}\]" if element.get("display") == "block" else rf"\({latex}\)")

    def _inline(self, element: Element) -> str:
        if (instead := self._instead(element)) is not None:
            return instead
        name, plain = name_of(element), " ".join("".join(element.itertext()).split())
        if name == "br":
            return "\n"
        if name == "ruby" or "itembank-ruby" in element.get("class", ""):
            return self._ruby(element)
        if name in ("code", "tt", "kbd", "samp") and plain:
            return f"`{plain}`" if "`" not in plain else self._text(plain)
        is_span = name in ("sup", "sub") or _is_underlined(element)
        self._spans += is_span
        inner = self._text(element.text) + "".join(self._inline(child) + self._text(child.tail) for child in element)
        self._spans -= is_span
        if name in ("sup", "sub"):
            inner = _marked(inner, "[", f"]{{.{name}}}")
        if _is_underlined(element):
            inner = _marked(inner, "[", "]{.underline}")
        if name in ("s", "strike", "del") or "line-through" in element.get("style", ""):
            self.faults["It has text that is struck through, which would be shown as plain text."] = None
        if name == "a" and (address := element.get("href", "")) and not address.startswith("#"):
            if address.lower().startswith(("http://", "https://", "mailto:")):
                return f"[{inner}]({quote(address, safe=':/?#@&=+%')})"
            self.losses["A link to a file was left out."] = None
        if name in ("q", "rt"):
            return f"“{inner}”" if name == "q" else f"({inner})"
        return self._emphasised(inner, EMPHASIS[name]) if name in EMPHASIS and self._emphasise else inner

    def _emphasised(self, text: str, mark: str) -> str:
        self._emphases += bool(text.strip())
        return _marked(text, mark, mark)

    def _ruby(self, element: Element) -> str:
        """Each reading goes with the text before it."""
        pairs, base = [], [element.text or ""]
        for child in element:
            name, text = child.get("class", "").partition("itembank-")[2] or name_of(child), "".join(child.itertext())
            if name == "rt":
                pairs.append(("".join(base), text))
                base.clear()
            base += [text * (name not in ("rt", "rp", "")), child.tail or ""]
        pieces = []
        for base_text, reading in ((" ".join(text.split()) for text in pair) for pair in pairs):
            is_plain = base_text and reading and not re.search(r"[\[\]{}|]", base_text + reading)
            pieces.append(f"[{base_text}]{{.ruby {reading}}}" if is_plain else self._text(f"{base_text}({reading})"))
        return "".join(pieces) + self._text("".join(base).strip())

    def _block(self, element: Element) -> str:
        if (instead := self._instead(element)) is not None:
            return instead
        name = name_of(element)
        if name == "pre":
            code = "".join(element.itertext()).strip("\n")
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
            return f"{fence}\n{code}\n{fence}"
        if name == "table":
            return self._table(element)
        if name in ("ul", "ol") and all(name_of(child) in ("li", "") for child in element):
            return self._list(element)
        text = "---" if name == "hr" else self._blocks(element)
        if name == "blockquote":
            return re.sub("(?m)^", "> ", text)
        if re.fullmatch("h[1-6]", name) and text:
            return f"{'#' * int(name[1])} {' '.join(text.split())}"
        if name in EMPHASIS and text:
            self.losses["Bold and italic type could not be kept."] = None
        if _is_underlined(element) and text:
            self.losses["The underlining of a whole paragraph could not be kept."] = None
        return text

    def _list(self, element: Element) -> str:
        texts = [self._blocks(child) for child in element if name_of(child)]
        first = int(start) if re.fullmatch("[0-9]{1,6}", start := element.get("start", "")) else 1
        style = element.get("style", "")
        kind = element.get("type") or ("a" if re.search("-alpha|-latin", style) else "i" if "-roman" in style else "")
        # Options may refer to the entries by these.
        marks = {"a": list(ascii_lowercase), "i": ROMAN.split()}.get(kind.lower(), [])[first - 1 :]
        if len(marks) >= len(texts) and name_of(element) == "ol":
            is_upper = kind.isupper() or "upper-" in style
            return "\n".join(
                f"{mark.upper() if is_upper else mark}. {text}" for mark, text in zip(marks, texts, strict=False)
            )
        bullets = [f"{first + place}. " if name_of(element) == "ol" else "* " for place in range(len(texts))]
        return "\n".join(
            one + text.replace("\n", "\n" + " " * len(one)) for one, text in zip(bullets, texts, strict=True)
        )

    def _table(self, element: Element) -> str:
        cells = [[cell for cell in row if name_of(cell) in ("td", "th")] for row in _named(element.iter(), "tr")]
        is_merged = any(cell.get(span, "1") != "1" for row in cells for cell in row for span in ("colspan", "rowspan"))
        if is_merged or len(_named(element.iter(), "table")) > 1:
            self.faults["It has a table with merged cells, or a table inside another table."] = None
            return ""
        rows = [[" ".join(self._blocks(cell).split()).replace("|", r"\|") for cell in row] for row in cells if row]
        width = max(map(len, rows), default=0)
        if width * len(rows) > MOST_FILLING * sum(map(len, rows)):
            self.faults["It has a table in which most rows lack most of their cells."] = None
            return ""
        rows[1:1] = [["---"] * width] if rows else []
        captions = [self._blocks(caption) for caption in _named(element, "caption")]
        return "\n\n".join([*captions, "\n".join(f"| {' | '.join(row + [''] * (width - len(row)))} |" for row in rows)])


def _marked(text: str, opening: str, closing: str) -> str:
    """The marks go inside any outer spaces."""
    return text.replace(words, f"{opening}{words}{closing}", 1) if (words := text.strip()) else text


def _is_underlined(element: Element) -> bool:
    return name_of(element) == "u" or "underline" in element.get("style", "") + element.get("class", "")


def _named(elements: Iterable[Element], name: str) -> list[Element]:
    return [element for element in elements if name_of(element) == name]


def _is_block(element: Element) -> bool:
    return name_of(element) != "math" and any(name_of(inner) in BLOCKS for inner in element.iter())


def _is_too_deep(element: Element) -> bool:
    level, depth = [element], 0
    while level and depth < MOST_DEPTH:
        level, depth = [child for parent in level for child in parent], depth + 1
    return bool(level)


def _paragraph(line: str) -> str:
    lines = (re.sub(" +", " ", one).strip(" \xa0") for one in line.split("\n"))
    return LINE_START.sub(r"\1\\", re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip())
