"""Underline, ruby and direction, in what each version of QTI has for them: an element, or else a class and a style."""

from itembank.qti.dialect import Dialect, Element

STYLESHEET_PATH = "styles/itembank.css"
STYLESHEET = b""".qti-underline { text-decoration: underline; }
.itembank-ruby { display: ruby; }
.itembank-rt { display: ruby-text; font-size: 50%; }
.itembank-rp { display: none; }
.itembank-rtl { direction: rtl; }
"""
# The first is of QTI 3's shared vocabulary, and the second is TAO's. Their players need no stylesheet.
UNDERLINE = "qti-underline txt-underline"
ISOLATE, END_ISOLATE = "\u2066", "\u2069"


def fit_styles(qti: Dialect, block: Element) -> None:
    html = f"{{{qti.namespace}}}"
    for element in list(block.iter(*(html + name for name in ("u", "ruby", "rt", "rp", "span")))):
        name = element.tag.removeprefix(html)
        if name == "span":
            if not qti.is_v3 and element.attrib.pop("dir", None):
                element.text = f"{ISOLATE}{element.text}{END_ISOLATE}"
        elif name == "u" or not qti.is_v3:
            element.tag = html + "span"
            element.set("class", UNDERLINE if name == "u" else f"itembank-{name}")
        elif name == "rp":
            # The schema allows the opening bracket alone.
            element.getparent().remove(element)


def set_direction(qti: Dialect, element: Element, direction: str) -> None:
    if direction == "rtl":
        element.set(*(("dir", "rtl") if qti.is_v3 else ("class", "itembank-rtl")))


def stylesheets(qti: Dialect, body: Element) -> list[Element]:
    """The link to the stylesheet, if the body needs it."""
    is_needed = body.xpath("descendant-or-self::*[@class = $u or starts-with(@class, 'itembank-')]", u=UNDERLINE)
    return [qti.element("stylesheet", href=f"../{STYLESHEET_PATH}", type="text/css")] if is_needed else []
