"""A table's cells are Markdown, but many writers type plain text. This finds where the two readings part."""

import html
import re

from itembank.content.markup import convert

# What nobody types by chance: formulas, code, images, links, spans, lists, tables, and emphasis of whole words.
MEANT = re.compile(
    r"```.*?```|`[^`\n]++`|\$\$[^$]++\$\$|(?<!\\)\\\((?:[^\\]|\\[^()])++\\\)|(?<!\\)\\\[(?:[^\\]|\\[^\[\]])++\\\]"
    r"|(?<![A-Za-z0-9\\])\$(?!\s)[^$]++(?<![\s/\\,;(=])\$(?![A-Za-z0-9])|\\[$|]|&#?\w++;|!\[[^\[\]]*+\]\([^()]*+\)"
    r"|\]\((?:https?|mailto):[^()]*+\)|^ *+\* |\*\*(?=[^\s*])[^*\n]++(?<!\s)\*\*(?![0-9(])"
    r"|(?<![\w*)])\*(?=[\w\"“‘「])[^*\n]++(?<=[\w.?!\"”’」])\*(?![\w*(])",
    re.DOTALL | re.MULTILINE,
)
SIGNS = "*_$\\#"
MAY_VANISH = re.compile(r"[*_$\\#]")
INDENTED, LIST = re.compile(r"\n(?:\t| {2})[ \t]*+\S"), re.compile(r"^ *+(?:[-*+]|\d++[.)]) ", re.MULTILINE)


def lost_signs(text: str, *, option: bool) -> str:
    """Those that Markdown would not show, although they are probably no markup."""
    if text[:1] == "&" and re.fullmatch(r"&#?\w+;", text):
        return "&"
    if not MAY_VANISH.search(text) or not MAY_VANISH.search(rest := MEANT.sub("x", text)):
        return ""
    shown = html.unescape(re.sub("<[^<>]*+>", "", convert(rest, str, option=option).xhtml))
    return "".join(sign for sign in SIGNS if shown.count(sign) < rest.count(sign))


def loses_indentation(text: str) -> bool:
    return bool(INDENTED.search(text) and INDENTED.search(MEANT.sub("x", text)) and not LIST.search(text))
