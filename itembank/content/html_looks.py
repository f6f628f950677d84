"""How an HTML element looks, from its name, attributes, classes and style. Only what is listed here is harmless."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from PIL import ImageColor

BOLD, ITALIC, UNDERLINE, SUP, SUB, STRUCK = "bold", "italic", "underline", "sup", "sub", "struck"
HIDDEN, KEEPS_SPACES, LANGUAGE = "hidden", "keeps spaces", "language"
COLOUR = "It has colour or highlighting, which is left out."
INDENTATION = "It has an indented paragraph, and the indentation is left out."

BLOCKS = {"p", "div", "section", "article", "figure", "figcaption", "center", "address", "dl", "dt", "dd", "caption"}
BLOCKS |= {"ul", "ol", "li", "table", "pre", "blockquote", "hr", "h1", "h2", "h3", "h4", "h5", "h6", "prompt"}
BLOCKS |= {"header", "footer", "main", "aside"}
CODE = ("code", "tt", "kbd", "samp")
TABLE_PARTS = {"table", "thead", "tbody", "tfoot", "tr", "td", "th", "caption"}
MARKS = {"b": BOLD, "strong": BOLD, "u": UNDERLINE, "ins": UNDERLINE, "sup": SUP, "sub": SUB}
MARKS |= dict.fromkeys(("em", "i", "var", "cite", "dfn"), ITALIC) | dict.fromkeys(("s", "strike", "del"), STRUCK)
ELEMENTS = {*BLOCKS, *CODE, *TABLE_PARTS, *MARKS, "span", "font", "a", "br", "wbr", "img", "object", "picture", "q"}
ELEMENTS |= {"small", "big", "abbr", "acronym", "bdi", "nobr", "time", "label", "ruby", "rb", "rt", "nolink", "math"}
# What holds a text in each format.
ELEMENTS |= {"html", "body", "text", "itembody", "stimulusbody", "contentbody", "rubricblock"}
ELEMENTS |= {"simplechoice", "inlinechoice"}

ATTRIBUTES = re.compile(
    r"id|name|lang|dir|v?align|width|height|[hv]space|border|cell(?:padding|spacing)|(?:col|row)span|scope|headers"
    r"|summary|nowrap|role|aria-.*|data-.*|alt|src|srcset|sizes|data|href|target|rel|type|start|loading|decoding"
    r"|tabindex|xmlns.*|space|base|size|clear|cite|datetime|spellcheck|contenteditable|draggable|translate|label"
    r"|identifier|fixed|view|use|schemalocation|showhide"
)
CLASSES = re.compile(
    r"mso.*|wordsection\d*|apple-.*|(?:text-|align-|qti-align-|qti-valign-|txt-)(?:left|right|cent.*|ctr|lft|rgt|justify"
    r"|start|end|top|middle|bottom)|img-.*|atto_image_.*|table(?:-.*)?|(?:qti-layout-|grid-)?(?:row|col|offset)[\w-]*"
    r"|(?:qti-)?[mp][trbyx]?-\d|qti-(?:margin|padding|float|width|height|fullwidth|shared-stimulus|bordered|well).*"
    r"|[wh]-\d+|float-.*|clearfix|nolink|filter_mathjaxloader_equation|math_equation_latex|equation_image|math|inline"
    r"|itembank-.*|user_content|enhanced|(?:no-|text-)overflow|text_to_html|instructure_.*|codehilite|sourcecode"
    r"|language-.*|(?:normal)?textrun|eop|scxw\d+|bcx\d+|paragraph|empty|editor-indent"
)
CLASS_MARKS = {
    re.compile(r"(?:qti-|txt-|text-decoration-)?underline"): UNDERLINE,
    re.compile(r"(?:font-weight-|fw-|txt-)bold"): BOLD,
    re.compile(r"(?:font-|fst-|qti-|txt-)italic"): ITALIC,
    re.compile(r"(?:qti-)?(?:visually-)?hidden|d-none|sr-only|accesshide|screenreader-only|invisible"): HIDDEN,
    re.compile(r"multilang"): LANGUAGE,
}
STRIKING = re.compile(
    "hid|collaps|spoil|solution|answer|colou?r|highlight|mark|bg-|text-|red|green|blue|yellow|bold|ital|strik|sup|sub"
)
# These change only size, spacing or position on the page.
PROPERTIES = re.compile(
    r"(?:min-|max-)?(?:width|height)|(?:margin|padding)(?:-.*)?|text-(?:align|indent|autospace|justify|rendering|wrap"
    r"|wrap-mode|size-adjust)|line-(?:height|break)|(?:letter|word)-spacing|word-(?:break|wrap)|overflow.*|float|clear"
    r"|direction|unicode-bidi|box-.*|cursor|orphans|widows|page-break-.*|tab-(?:stops|size)|table-layout|caption-side"
    r"|border-(?:collapse|spacing|radius)|caret-color|user-select|hyphens|outline.*|object-fit|aspect-ratio"
    r"|font-(?:kerning|optical-sizing|feature-settings|variation-settings)|font-variant-(?:ligatures|numeric|east-asian)"
    r"|background-(?:size|position|repeat|attachment|origin|clip)|text-decoration-(?:color|style|thickness|skip.*)"
    r"|mso-(?!highlight|hide|text-raise|list).*|-(?:webkit|moz|ms)-(?!transform|text-(?:fill|security)).*|--.*"
)
NEUTRAL = re.compile(r"normal|none|initial|inherit|unset|auto|baseline|transparent|visible|static|0[a-z%]*|")
# In these fonts, a letter stands for another sign.
SIGN_FONTS = re.compile(r"""(?:^|,)[\s'"]*(?:symbol|wingdings|webdings|zapf|mt extra|math[a-z]?\d)""")
# About one em.
LEAST_INDENT = {"px": 15, "pt": 11, "em": 1, "rem": 1, "cm": 0.4, "mm": 4, "in": 0.15, "%": 3}
# Editors give pasted text a colour such as #212529.
DARKEST_GREY, MOST_TINT, LIGHTEST_GREY = 110, 40, 240


class Look(NamedTuple):
    marks: frozenset[str]
    # What is not kept, and not known to be harmless.
    doubts: tuple[str, ...]
    # What is not kept, and seldom matters.
    losses: tuple[str, ...]


@lru_cache(4096)
def look_of(name: str, attributes: tuple[tuple[str, str], ...]) -> Look:
    marks, doubts = {MARKS[name]} if name in MARKS else set(), []
    if name == "mark":
        doubts.append(COLOUR)
    elif name == "lang":
        marks.add(LANGUAGE)
    elif name not in ELEMENTS:
        doubts.append(f"It has the element <{name[:40]}>, which is not known, so only its text is kept.")
    styles, losses = [], list[str]()
    for attribute, value in ((re.split("[}:]", key)[-1].lower(), value.lower()) for key, value in attributes):
        if attribute == "style":
            styles += [rule.partition(":")[::2] for rule in value.replace("!important", "").split(";") if ":" in rule]
        elif same := {"color": "color", "bgcolor": "background-color", "face": "font-family"}.get(attribute):
            styles.append((same, value))
        elif attribute == "class":
            for one in value.split():
                found = {mark for pattern, mark in CLASS_MARKS.items() if pattern.fullmatch(one)}
                marks |= found
                if not (found or CLASSES.fullmatch(one)):
                    # On a whole block it is mostly layout. On a word it singles that word out.
                    is_layout = name in (*BLOCKS, *TABLE_PARTS, "img", "itembody") and not STRIKING.search(one)
                    loss = f'It has the class "{one[:40]}", whose style is not known, and is left out.'
                    (losses if is_layout else doubts).append(loss)
        elif attribute == "hidden":
            marks.add(HIDDEN)
        elif not (ATTRIBUTES.fullmatch(attribute) or attribute == "title" and (name in ("img", "a") or not value)):
            doubts.append(f'It has the attribute "{attribute[:40]}" on <{name[:40]}>, which is left out.')
    for style, value in styles:
        for loss in _apply(name, style.strip(), value.strip(), marks):
            (losses if loss == INDENTATION else doubts).append(loss)
    return Look(frozenset(marks), tuple(doubts), tuple(losses))


def _apply(name: str, style: str, value: str, marks: set[str]) -> list[str]:
    """Adds or removes marks, and returns any doubt."""
    unknown = [f'It has the style "{style[:40]}: {value[:40]}", which is left out.']
    if style in ("font-weight", "font-style"):
        mark = BOLD if style == "font-weight" else ITALIC
        if re.fullmatch(r"bold(?:er)?|[6-9]\d\d|italic|oblique", value):
            marks.add(mark)
        elif value not in ("inherit", "unset"):
            marks.discard(mark)
    elif style == "vertical-align":
        marks |= {"super": {SUP}, "sub": {SUB}}.get(value, set())
        is_known = value in ("super", "sub") or name in (*TABLE_PARTS, "img", "math") or NEUTRAL.fullmatch(value)
        return [] if is_known else unknown
    elif style in ("text-decoration", "text-decoration-line"):
        marks |= {mark for word, mark in (("underline", UNDERLINE), ("line-through", STRUCK)) if word in value}
        return unknown * bool(re.search("overline|double|wavy|dotted|dashed", value))
    elif style in ("white-space", "white-space-collapse"):
        marks |= {KEEPS_SPACES} if value.startswith(("pre", "break-spaces")) else set()
    elif (style, value) in (("display", "none"), ("visibility", "hidden"), ("opacity", "0"), ("font-size", "0")):
        marks.add(HIDDEN)
    elif style == "display":
        return [] if value.startswith(("inline", "contents")) or name in (*BLOCKS, *TABLE_PARTS, "img") else unknown
    elif style == "font-family":
        return unknown * bool(SIGN_FONTS.search(value))
    elif style in ("color", "background", "background-color"):
        return [] if _is_plain_colour(value, is_text=style == "color") else [COLOUR]
    elif style in ("margin-left", "padding-left") and name in ("p", "div"):
        length = re.fullmatch(r"(\d*\.?\d+)([a-z%]+)", value)
        return [INDENTATION] * bool(length and float(length[1]) >= LEAST_INDENT.get(length[2], 1))
    elif style.startswith("border") and not PROPERTIES.fullmatch(style):
        return [] if name in (*TABLE_PARTS, "img", "hr", "pre") or re.match(r"none|0[a-z]*\b", value) else unknown
    elif style in ("list-style", "list-style-type"):
        return [] if re.search("disc|circle|square|decimal$|-alpha|-latin|-roman", value) or name == "ul" else unknown
    elif not (style == "font-size" or PROPERTIES.fullmatch(style) or NEUTRAL.fullmatch(value)):
        return unknown
    return []


def _is_plain_colour(value: str, *, is_text: bool) -> bool:
    """Whether it is the dark grey of ordinary text, or the white of a page."""
    if NEUTRAL.fullmatch(value) or re.fullmatch(r"windowtext|currentcolor|var\(--[\w-]*body-(?:color|bg)\)", value):
        return True
    if re.fullmatch(r"rgba\(.*,\s*0\)", value):
        return not is_text
    with suppress(ValueError):
        levels = ImageColor.getrgb(value)[:3]
        is_grey = max(levels) - min(levels) <= (MOST_TINT if is_text else MOST_TINT / 4)
        return is_grey and (max(levels) <= DARKEST_GREY if is_text else min(levels) >= LIGHTEST_GREY)
    return False
