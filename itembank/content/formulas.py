"""LaTeX formulas as MathML that holds nothing but known elements and attributes."""

import html
import re
from itertools import accumulate
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _
from latex2mathml.converter import convert_to_element
from lxml import etree

from itembank.errors import UserError

NAMESPACE = "http://www.w3.org/1998/Math/MathML"
# Above any formula in a test, and low enough that converting one is quick and stays within the stack.
MAX_CHARACTERS = 5000
MAX_DEPTH = 60

NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# A few macros that call each other expand without bound.
_MACRO = re.compile(r"\\(def|newcommand|newenvironment|DeclareMathOperator)(?![a-zA-Z])")
_COMMAND = re.compile(r"\\[a-zA-Z]+")
_SIGN = re.compile(r"\\.|[{}%]", re.DOTALL)
_ESCAPED = re.compile(r"\\([%&$#_{}])")
_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{1,6};")

_FLAG = "true|false"
_LENGTH = r"-?(\d*\.)?\d+(em|ex|px|in|cm|mm|pt|pc)"
_LINES = r"(none|solid|dashed)( (none|solid|dashed))*"
_COLOUR = r"#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|black|white|gray|red|green|blue|yellow|purple|teal|navy|maroon|olive"
_NONE: dict[str, str] = {}
_TOKEN = {
    "mathvariant": "normal|bold|italic|bold-italic|double-struck|script|fraktur|sans-serif|monospace",
    "mathcolor": _COLOUR,
}
# Each element, with the values that both MathML 2 (QTI 2.1) and MathML 3 (QTI 3.0) allow its attributes.
ELEMENTS: dict[str, dict[str, str]] = {
    "math": {"display": "block|inline"},
    "mi": _TOKEN,
    "mn": _TOKEN,
    "mtext": _TOKEN,
    "mo": _TOKEN
    | dict.fromkeys(("stretchy", "fence", "accent", "largeop", "movablelimits", "separator"), _FLAG)
    | dict.fromkeys(("minsize", "maxsize", "lspace", "rspace"), _LENGTH)
    | {"form": "prefix|infix|postfix"},
    "mspace": dict.fromkeys(("width", "height", "depth"), _LENGTH) | {"linebreak": "newline"},
    "mstyle": _TOKEN | {"displaystyle": _FLAG, "scriptlevel": r"\d", "mathsize": _LENGTH},
    "mfrac": {"linethickness": f"0|{_LENGTH}"},
    "menclose": {"notation": "box|(updiagonal|downdiagonal|horizontal)strike( downdiagonalstrike)?"},
    "mover": {"accent": _FLAG},
    "munder": {"accentunder": _FLAG},
    "mtable": {"displaystyle": _FLAG, "rowlines": _LINES, "columnlines": _LINES},
    "mtd": {"columnalign": "left|center|right"},
    "mpadded": {"width": "0em"},
    **dict.fromkeys(("mrow", "msqrt", "mroot", "mphantom", "mtr"), _NONE),
    **dict.fromkeys(("msub", "msup", "msubsup", "munderover"), _NONE),
}
_TOKENS = {"mi", "mn", "mo", "mtext"}
_ARGUMENT_COUNTS = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "mover", "munder"), 2) | {
    "msubsup": 3,
    "munderover": 3,
}


class FormulaError(UserError):
    pass


def to_mathml(latex: str, *, block: bool) -> str:
    if len(latex) > MAX_CHARACTERS:
        raise FormulaError(_("it is longer than %(limit)d characters") % {"limit": MAX_CHARACTERS})
    if _MACRO.search(latex):
        raise FormulaError(_("it defines a macro"))
    # The converter passes over a stray brace, and would drop all that follows "50%" as a comment.
    depths = list(accumulate({"{": 1, "}": -1}.get(sign, 0) for sign in _SIGN.findall(latex)))
    if depths and (min(depths) < 0 or depths[-1]):
        raise FormulaError(_("a brace or an argument is missing or out of place"))
    latex = with_percent_signs(latex)
    try:
        converted = convert_to_element(latex, display="block" if block else "inline")
    except Exception as error:  # The converter has no common error, and lets IndexError and the like through.
        raise FormulaError(_("a brace or an argument is missing or out of place")) from error
    return etree.tostring(_checked_copy(converted, depth=0), encoding="unicode")


def with_percent_signs(latex: str) -> str:
    return _SIGN.sub(lambda sign: r"\%" if sign[0] == "%" else sign[0], latex)


def _checked_copy(source: Element, depth: int) -> etree._Element:
    """The converter's own serialiser leaves `\\text{<script>}` unescaped, so its tree is copied instead."""
    if depth > MAX_DEPTH:
        raise FormulaError(_("it is nested too deeply"))
    children = [_checked_copy(child, depth + 1) for child in source]
    if source.tag not in ELEMENTS or len(children) != _ARGUMENT_COUNTS.get(source.tag, len(children)):
        raise FormulaError(_("a brace or an argument is missing or out of place"))
    text = NOT_XML.sub("", _REFERENCE.sub(lambda match: html.unescape(match[0]), source.text or ""))
    if source.tag != "mtext" and (unknown := _COMMAND.match(text)):
        raise FormulaError(_("%(command)s is not a known command") % {"command": unknown[0]})
    tag = source.tag
    if tag == "mtext":
        text = _ESCAPED.sub(r"\1", text)
    if text and (children or tag not in _TOKENS):
        children.insert(0, _element("mtext"))
        children[0].text, text = text, ""
    if children and tag in (*_TOKENS, "mspace"):
        tag = "mrow"
    copy = _element(tag)
    copy.text = text or None
    copy.extend(children)
    # The stroke of \not takes no room, and MathML 2 wants a unit for that.
    attributes = {"width": "0em"} if tag == "mpadded" and source.get("width") == "0" else source.attrib
    for name, value in attributes.items():
        if name in ELEMENTS[tag] and re.fullmatch(ELEMENTS[tag][name], str(value), re.ASCII):
            copy.set(name, str(value))
    return copy


def _element(tag: str) -> etree._Element:
    return etree.Element(f"{{{NAMESPACE}}}{tag}", nsmap={None: NAMESPACE})
