"""Another system's HTML as our Markdown. Whatever is not known to be harmless, and is not kept, is reported."""

import html
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from string import ascii_lowercase
from typing import TypeAlias
from urllib.parse import quote

import lxml.html
from lxml import etree

from itembank.content import html_looks as looks
from itembank.content.formulas import NOT_XML, FormulaError
from itembank.content.from_mathml import lost_attributes, to_latex
from itembank.content.from_text import FORMULA, escaped, paragraph, with_spaces
from itembank.content.html_looks import BLOCKS, CODE
from itembank.content.limits import MAX_TEXT
from itembank.content.markup import convert
from itembank.content.tags import LEAST_CHECKED, OversizedTag, TagCheck
from itembank.remarks import Remarks

Element: TypeAlias = etree._Element
EMPHASIS = {looks.BOLD: "**", looks.ITALIC: "*"}
SPANS = (looks.SUP, looks.SUB, looks.UNDERLINE)
MEDIA = ("audio", "video", "iframe", "embed", "object", "svg", "canvas", "applet", "input", "select", "textarea")
UNSEEN = ("head", "title", "meta", "link", "rp", "col", "colgroup", "param", "source")
# What a text of one line cannot begin with, because an option would show it.
BLOCK_SIGNS = re.compile(r"(?:#{1,6} |> |\* )+")
LIKE_CODE = re.compile(r"^(?:if|for|while|def|else|class|repeat|IF|FOR|WHILE)\b|[{;]$|\w\(\)", re.MULTILINE)
BLANK = "_____"
WHITE_SPACE = re.compile(r"[ \t\r\n]+")
# After a backslash, none begins.
WHOLE_FORMULA = re.compile(rf"(?<!\\)(?:{FORMULA})")
UNCLOSED = re.compile(r"(?<!\\)\\[(\[]|\$\$")
LOST_EMPHASIS = "Bold and italic type could not be kept."
SEVERAL_LANGUAGES = "It has text in several languages, of which Moodle shows one. All are kept: remove the others."
ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
MOST_DEPTH = 100
# Short rows are filled with empty cells, up to this many times the cells that a table has.
MOST_FILLING = 20


def name_of(element: Element) -> str:
    """In small letters, with no namespace; QTI 3's qti-simple-choice is QTI 2's simpleChoice."""
    return _name(element.tag) if isinstance(element.tag, str) else ""


@lru_cache(1024)
def _name(tag: str) -> str:
    return re.split("[}:]", tag)[-1].lower().removeprefix("qti-").replace("-", "")


@dataclass
class Converter(Remarks):
    """For the texts of one item."""

    # From an image's address to the name that it has, or would have, in the bank.
    image_name: Callable[[str], str]
    # Gives the Markdown of an element that is not HTML's, or None to have it converted.
    special: Callable[[Element], str | None] = lambda element: None
    _uses_stars: bool = True
    _emphases: int = 0
    _follows_list: bool = False
    # The marks of the elements around the one that is being converted.
    _marks: frozenset[str] = field(default_factory=frozenset)

    def of_html(self, text: str) -> str:
        page = f"<html><body>{WHOLE_FORMULA.sub(_joined, NOT_XML.sub('', text))}</body></html>"
        try:
            if len(page) >= LEAST_CHECKED:
                etree.fromstring(page, etree.HTMLParser(no_network=True, target=TagCheck()))
        except OversizedTag as error:
            self.refuse(str(error))
            return ""
        parser = lxml.html.HTMLParser(no_network=True, remove_comments=True)
        root = lxml.html.document_fromstring(page, parser)
        if any(error.level_name == "FATAL" for error in parser.error_log):
            self.refuse("Its HTML is too large or too deeply nested.")
        return self.of_element(root)

    def of_element(self, element: Element) -> str:
        """Of what it holds."""
        if _is_too_deep(element):
            self.refuse("Its text is too deeply nested.")
            return ""
        outer, self._emphases = self._emphases, 0
        text = self._blocks(element)
        count, self._emphases = self._emphases, outer + self._emphases
        if len(text) > MAX_TEXT:
            # It will be refused, and checking it would be slow.
            return text
        # Markdown takes a star for emphasis only between certain neighbours, and otherwise shows it.
        if count and len(re.findall("<em>|<strong>", convert(text, str).xhtml)) != count:
            self._uses_stars = False
            text, self._uses_stars, self._emphases = self._blocks(element), True, outer
        if looks.INDENTATION in self.losses and LIKE_CODE.search(text):
            self.doubt(looks.INDENTATION)
        signs = BLOCK_SIGNS.match(text) if "\n" not in text else None
        return text[signs.end() :] if signs else text

    def _look(self, element: Element) -> frozenset[str]:
        """Its marks. What will be lost is reported."""
        look = _look_of(element)
        for doubt in look.doubts:
            self.doubt(doubt)
        for loss in look.losses:
            self.warn(loss)
        if looks.STRUCK in look.marks:
            self.refuse("It has text that is struck through, which would be shown as plain text.")
        if looks.LANGUAGE in look.marks:
            self.doubt(SEVERAL_LANGUAGES)
        return look.marks

    def _blocks(self, element: Element) -> str:
        marks = self._look(element) - self._marks
        is_paragraph = not any(map(_is_block, element))
        if not is_paragraph and marks & EMPHASIS.keys():
            self.doubt(LOST_EMPHASIS)
        if looks.UNDERLINE in marks or not is_paragraph and marks & set(SPANS):
            self.doubt("The underlining or raising of a whole paragraph could not be kept.")
        marks -= {looks.UNDERLINE} if is_paragraph else {*EMPHASIS, *SPANS}
        self._marks |= marks
        blocks, line = [], self._text(element.text)
        for child in element:
            if _is_block(child):
                blocks += [paragraph(line), self._block(child)]
                line = ""
            else:
                line += self._inline(child)
            line += self._text(child.tail)
        self._marks -= marks
        return "\n\n".join(filter(None, [*blocks, paragraph(self._with_marks(line, marks))]))

    def _text(self, text: str | None) -> str:
        if not text:
            return ""
        if "{mlang" in text:
            self.doubt(SEVERAL_LANGUAGES)
        if UNCLOSED.search(text) and UNCLOSED.search(WHOLE_FORMULA.sub("", text)):
            self.doubt("A formula is not closed, or has markup within it, so it is shown as its source.")
        text = with_spaces(text) if looks.KEEPS_SPACES in self._marks else WHITE_SPACE.sub(" ", text)
        return escaped(text, in_span=not self._marks.isdisjoint(self._spans))

    @property
    def _spans(self) -> tuple[str, ...]:
        return SPANS if self._uses_stars else (*SPANS, *EMPHASIS)

    def _with_marks(self, text: str, marks: frozenset[str]) -> str:
        for mark in (mark for mark in self._spans if mark in marks):
            text = _marked(text, "[", f"]{{.{mark}}}")
        for sign in (sign for mark, sign in EMPHASIS.items() if mark in marks and self._uses_stars):
            self._emphases += bool(text.strip())
            text = _marked(text, sign, sign)
        return text

    def _instead(self, element: Element) -> str | None:
        """For an element that is not converted by its contents."""
        name = name_of(element)
        if not name:
            return self._text(html.unescape(element.text)) if element.tag is etree.Entity else ""
        if (special := self.special(element)) is not None:
            return special
        if name == "script" and element.get("type", "").startswith("math/tex"):
            return rf"\({(element.text or '').strip()}\)"
        if "hidden-readable" in element.get("class", ""):
            # Canvas repeats each formula so, for screen readers.
            return ""
        if name in ("script", "style", "template") or looks.HIDDEN in _look_of(element).marks:
            self.doubt("A script, a style sheet or hidden text was left out.")
            return ""
        if name == "img" and (latex := _equation_in(element)):
            return rf"\({latex}\)"
        if name == "img" or name == "object" and element.get("type", "").startswith("image/"):
            self._look(element)
            address = self.image_name(element.get("src") or element.get("data") or "")
            description = re.sub(r"[\[\]\\\s*_`$<&]+", " ", element.get("alt") or "".join(element.itertext())).strip()
            return f"![{description}]({quote(address, safe='')})"
        if name in MEDIA:
            self.refuse(f"It has <{name}>, which is not supported.")
        if name == "math":
            return self._formula(element)
        return "" if name in (*UNSEEN, *MEDIA) else None

    def _formula(self, element: Element) -> str:
        try:
            latex = to_latex(element)
        except FormulaError as error:
            self.refuse(f"A formula cannot be read: {error}.")
            return ""
        for name in lost_attributes(element):
            self.doubt(f'A formula has the attribute "{name[:60]}", which is left out.')
        return latex and (rf"\[{latex}\]" if element.get("display") == "block" else rf"\({latex}\)")

    def _inline(self, element: Element) -> str:
        if (instead := self._instead(element)) is not None:
            return instead
        name, marks = name_of(element), self._look(element)
        if name == "br":
            return "\n"
        if (
            marks
            and not (len(element) or element.text or element.tail)
            and _named(islice(element.itersiblings(), 1), "p")
        ):
            # The parser ends it where a paragraph begins, and a browser does not.
            self.doubt(LOST_EMPHASIS)
        if name == "ruby" or "itembank-ruby" in element.get("class", ""):
            return self._ruby(element)
        # A power may have a power, but bold type is never bold twice.
        outer, marks = self._marks, marks - (self._marks - {looks.SUP, looks.SUB})
        self._marks |= marks
        if name in CODE and not _has_markup(element):
            inner = _code_span(self._code(element, keeps_spaces=False))
        else:
            inner = self._text(element.text) + "".join(self._inline(one) + self._text(one.tail) for one in element)
        self._marks = outer
        if looks.UNDERLINE in marks and not inner.strip() and len("".join(element.itertext())) > 1:
            return BLANK
        if name == "a" and (address := element.get("href", "")) and not address.startswith("#"):
            if address.lower().startswith(("http://", "https://", "mailto:")):
                inner = f"[{inner}]({quote(address, safe=':/?#@&=+%')})"
            else:
                self.doubt("A link to a file was left out.")
        if name in ("q", "rt"):
            inner = f"“{inner}”" if name == "q" else f"({inner})"
        return self._with_marks(inner, marks) + "\n" * (looks.LANGUAGE in marks)

    def _code(self, element: Element, *, keeps_spaces: bool) -> str:
        """Its text, with its lines."""

        def own(text: str | None) -> str:
            return (text or "") if keeps_spaces else WHITE_SPACE.sub(" ", text or "")

        pieces = [own(element.text)]
        for child in element:
            name, look = name_of(child), _look_of(child)
            if look.marks & {looks.HIDDEN, looks.STRUCK, *SPANS} or name in ("img", "math", *MEDIA):
                self.doubt(f"Its code has <{name}>, which is left out, or shown as plain text.")
            elif look.doubts or look.marks:
                self.warn("The colours and type styles within its code are left out.")
            inner = self._code(child, keeps_spaces=keeps_spaces) if name else ""
            starts_line = name in BLOCKS and not "".join(pieces[-2:]).endswith("\n")
            pieces += ["\n" * starts_line + inner + "\n" * (name == "br" or name in BLOCKS), own(child.tail)]
        return "".join(pieces)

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
        if name == "pre" or name in CODE and not _has_markup(element):
            marks = self._look(element) | self._marks
            code = self._code(element, keeps_spaces=name == "pre" or looks.KEEPS_SPACES in marks)
            code = re.sub(r"\r\n?", "\n", code).replace("\xa0", " ").strip("\n")
            fence = _fence(code, 3)
            return f"{fence}\n{code}\n{fence}"
        if name == "table":
            return self._table(element)
        if name in ("ul", "ol") and all(name_of(child) in ("li", "") for child in element) and not _loose_text(element):
            return self._list(element)
        if name == "ol":
            self.doubt("The numbering of a list could not be kept.")
        text = "---" if name == "hr" else self._blocks(element)
        if name == "blockquote":
            return re.sub("(?m)^", "> ", text)
        if re.fullmatch("h[1-6]", name) and text:
            return f"{'#' * int(name[1])} {' '.join(text.split())}"
        return text

    def _container(self, element: Element) -> None:
        """For a list, a table or a row, whose marks cannot be passed on to its parts."""
        if marks := self._look(element) - {looks.KEEPS_SPACES}:
            self.doubt(f"A whole <{name_of(element)}> is {' and '.join(sorted(marks))}, which could not be kept.")

    def _cell(self, cell: Element) -> str:
        text = self._blocks(cell) if self._instead(cell) is None else ""
        if "\n" in text:
            self.doubt("A cell of its table had several lines, which are now one.")
        return re.sub(" *\n+ *", " ", text).replace("|", r"\|")

    def _list(self, element: Element) -> str:
        self._container(element)
        texts = [self._blocks(child) for child in element if name_of(child) and self._instead(child) is None]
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
        if kind.lower() in ("a", "i") and name_of(element) == "ol":
            self.doubt("The numbering of a list could not be kept.")
        # Two lists in a row would become one, unless their signs differ.
        before = element.getprevious()
        self._follows_list = before is not None and name_of(before) == "ol" and not self._follows_list
        sign = ")" if self._follows_list else "."
        bullets = [f"{first + place}{sign} " if name_of(element) == "ol" else "* " for place in range(len(texts))]
        return "\n".join(
            one + text.replace("\n", "\n" + " " * len(one)) for one, text in zip(bullets, texts, strict=True)
        )

    def _table(self, element: Element) -> str:
        cells = [[cell for cell in row if name_of(cell) in ("td", "th")] for row in _named(element.iter(), "tr")]
        is_merged = any(cell.get(span, "1") != "1" for row in cells for cell in row for span in ("colspan", "rowspan"))
        if is_merged or len(_named(element.iter(), "table")) > 1:
            self.refuse("It has a table with merged cells, or a table inside another table.")
            return ""
        for part in (one for one in element.iter() if name_of(one) in ("table", "thead", "tbody", "tfoot", "tr")):
            self._container(part)
            if _loose_text(part) or any(name_of(one) not in (*looks.TABLE_PARTS, *UNSEEN, "") for one in part):
                self.doubt("Its table has text outside the cells, which is left out.")
        rows = [[self._cell(cell) for cell in row] for row in cells if row]
        width = max(map(len, rows), default=0)
        if width * len(rows) > MOST_FILLING * sum(map(len, rows)):
            self.refuse("It has a table in which most rows lack most of their cells.")
            return ""
        rows[1:1] = [["---"] * width] if rows else []
        captions = [self._blocks(caption) for caption in _named(element, "caption")]
        return "\n\n".join([*captions, "\n".join(f"| {' | '.join(row + [''] * (width - len(row)))} |" for row in rows)])


def _marked(text: str, opening: str, closing: str) -> str:
    """The marks go inside any outer spaces."""
    return text.replace(words, f"{opening}{words}{closing}", 1) if (words := text.strip()) else text


def _joined(formula: re.Match[str]) -> str:
    """Editors put line breaks and bare spans into a formula, and MathJax reads past them."""
    text = re.sub(r"<br\s*+/?>", " ", formula[0], flags=re.IGNORECASE)
    return re.sub(r"<span>([^<>]*+)</span>", r"\1", text) if "</code>" not in text and "</p" not in text else formula[0]


def _look_of(element: Element) -> looks.Look:
    return looks.look_of(name_of(element) or "span", tuple(element.items()))


def _equation_in(image: Element) -> str:
    """Canvas shows a formula as an image that holds its LaTeX."""
    is_equation = "equation_image" in image.get("class", "")
    return (image.get("data-equation-content") or (image.get("title", "") if is_equation else "")).strip()


def _has_markup(code: Element) -> bool:
    return any(name_of(inner) in ("sup", "sub", "u", "img", "math") for inner in code.iterdescendants())


def _fence(code: str, shortest: int) -> str:
    """Longer than any run of backticks in the code."""
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", code))])


def _code_span(code: str) -> str:
    if not code.strip():
        return code
    fence = _fence(code, 1)
    return _marked(code, *((fence, fence) if "`" not in code else (f"{fence} ", f" {fence}")))


def _loose_text(element: Element) -> bool:
    return any((text or "").strip() for text in (element.text, *(child.tail for child in element)))


def _named(elements: Iterable[Element], name: str) -> list[Element]:
    return [element for element in elements if name_of(element) == name]


def _is_block(element: Element) -> bool:
    """Code of several lines is one too."""
    return name_of(element) != "math" and any(
        (name := name_of(inner)) in BLOCKS or name in CODE and _named(inner.iter(), "br") for inner in element.iter()
    )


def _is_too_deep(element: Element) -> bool:
    level, depth = [element], 0
    while level and depth < MOST_DEPTH:
        level, depth = [child for parent in level for child in parent], depth + 1
    return bool(level)
