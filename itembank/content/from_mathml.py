"""Presentation MathML as LaTeX. What cannot be written so is refused, since a changed formula is another question."""

import re

from lxml import etree

from itembank.content.formulas import FormulaError

GROUPS = ("math", "mrow", "mstyle", "mpadded", "mtd")
PATTERNS = {
    "mfrac": r"\frac{%s}{%s}",
    "msup": "{%s}^{%s}",
    "msub": "{%s}_{%s}",
    "msubsup": "{%s}_{%s}^{%s}",
    "munderover": "{%s}_{%s}^{%s}",
}
OVER = {
    "¯": "overline",
    "‾": "overline",
    "―": "overline",
    "_": "overline",
    "→": "vec",
    "^": "hat",
    "~": "tilde",
    "˙": "dot",
}
VARIANTS = {"bold": "mathbf", "double-struck": "mathbb", "script": "mathcal", "fraktur": "mathfrak"}
SIGNS = {sign: "\\" + sign for sign in "%&$#_{}"} | {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "}
# Invisible times, function application and the like.
INVISIBLE = dict.fromkeys(map(chr, range(0x2061, 0x2065)), "")
TEX = ("application/x-tex", "tex", "latex")
# These change only size, spacing or alignment, or `to_latex` keeps them.
HARMLESS = re.compile(
    r"xmlns.*|id|xref|class|display|alttext|altimg.*|overflow|encoding|displaystyle|scriptlevel|mathsize|fontsize"
    r"|stretchy|fence|separators?|symmetric|accent(under)?|largeop|movablelimits|form|(min|max)size|[lr]space|width"
    r"|height|depth|\w*align|\w*spacing|\w*width|equal(rows|columns)|bevelled|linethickness|open|close|notation"
    r"|data-.*|aria-.*|role|lang|intent|arg"
)


def lost_attributes(math: etree._Element) -> list[str]:
    if any(one.get("encoding", "").lower() in TEX for one in math.iter(etree.Element)):
        return []

    def is_lost(element: etree._Element, name: str, value: str) -> bool:
        if name == "mathvariant":
            return value not in ("normal", "italic") and not (
                value in VARIANTS and _name(element) in ("mi", "mn", "mo")
            )
        return not HARMLESS.fullmatch(re.split("[}:]", name)[-1]) and value not in ("none", "black", "#000000")

    found = (
        f"{name}={value}"
        for one in math.iter(etree.Element)
        for name, value in one.items()
        if is_lost(one, name, value)
    )
    return list(dict.fromkeys(found))


def to_latex(element: etree._Element) -> str:
    tag, children = _name(element), [child for child in element if isinstance(child.tag, str)]
    if tag == "semantics" and children:
        written = [child.text for child in children if child.get("encoding", "").lower() in TEX and child.text]
        return written[0].strip() if written else to_latex(children[0])
    if tag in ("mi", "mn", "mo", "mtext", "ms") and not children:
        return _token(tag, "".join(element.itertext()), element.get("mathvariant", ""))
    parts = [to_latex(child) for child in children]
    if tag in GROUPS:
        return " ".join(filter(None, [_token("mtext", (element.text or "").strip(), ""), *parts]))
    if tag == "mfrac" and len(parts) == 2 and re.fullmatch(r"0[a-z]*", element.get("linethickness", "")):
        return rf"{{{parts[0]} \atop {parts[1]}}}"
    if tag in PATTERNS and len(parts) == PATTERNS[tag].count("%s"):
        return PATTERNS[tag] % tuple(parts)
    if tag in ("mover", "munder") and len(parts) == 2:
        if tag == "mover" and (accent := OVER.get("".join(children[1].itertext()).strip())):
            return rf"\{accent}{{{parts[0]}}}"
        return rf"\{tag[1:]}set{{{parts[1]}}}{{{parts[0]}}}"
    if tag == "mroot" and len(parts) == 2:
        return rf"\sqrt[{parts[1]}]{{{parts[0]}}}"
    if tag == "mfenced":
        return _fenced(element, parts)
    if command := {"msqrt": "sqrt", "mphantom": "phantom"}.get(tag) or (element.get("notation") == "box" and "boxed"):
        return rf"\{command}{{{' '.join(parts)}}}"
    if tag == "mtable":
        return r"\begin{matrix} " + r" \\ ".join(parts) + r" \end{matrix}"
    if tag in ("mtr", "mspace"):
        return " & ".join(parts) if tag == "mtr" else r"\,"
    raise FormulaError(f"it has the MathML element {tag}")


def latex_text(text: str) -> str:
    """For words that have no backslash."""
    return r"\text{" + re.sub(r"[%&$#_{}]", r"\\\g<0>", text) + "}"


def _name(element: etree._Element) -> str:
    # An HTML parser leaves a prefix in the name.
    return re.split("[}:]", element.tag)[-1]


def _token(tag: str, text: str, variant: str) -> str:
    text = re.sub(r"\s+", " ", text.translate(str.maketrans(INVISIBLE)))
    if tag in ("mtext", "ms") and text:
        if "\\" in text:
            raise FormulaError("its text has a backslash")
        return latex_text(text)
    text = text.strip()
    written = text.translate(str.maketrans(SIGNS))
    if command := VARIANTS.get(variant) or (tag == "mi" and (len(text) > 1 or variant == "normal") and "mathrm"):
        return rf"\{command}{{{written}}}"
    return written


def _fenced(element: etree._Element, parts: list[str]) -> str:
    separators = "".join(element.get("separators", ",").split())
    pieces = [_token("mo", element.get("open", "("), "")]
    for place, part in enumerate(parts):
        pieces += [_token("mo", separators[min(place, len(separators)) - 1 : place], ""), part]
    return " ".join(filter(None, [*pieces, _token("mo", element.get("close", ")"), "")]))
