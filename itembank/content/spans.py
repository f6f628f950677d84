"""Markdown for language tests: underline, subscript, superscript, ruby, and emphasis beside East Asian brackets.

The spelling is that of Pandoc's spans, which no stored text has by chance, as it might x^2+y^2 or 10~20~30.
"""

import re
import unicodedata

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline, emphasis

TAGS = {"underline": "u", "sub": "sub", "sup": "sup", "bold": "strong", "italic": "em"}
_CLASS = re.compile(r"\]\{\.(underline|sub|sup|bold|italic)\}")
# QTI allows little inside ruby, so both parts are plain text.
_RUBY = re.compile(r"\[([^\[\]\n]+)\]\{\.ruby[ \u3000]++([^{}\n]*[^{}\s])[ \u3000]*+\}")
# A lone star is also a footnote's sign, so it must enclose a whole quotation.
_STARRED = re.compile(r"\*([^*\s][^*\n]{0,500}[^*\s])\*(?!\*)")
_ENDINGS = "。．，、！？：；….,!?:;%$"


def spans_plugin(parser: MarkdownIt) -> None:
    parser.inline.ruler.before("link", "ruby", _ruby)
    parser.inline.ruler.before("link", "span", _span)
    parser.inline.ruler.at("emphasis", _emphasis)


def _span(state: StateInline, silent: bool) -> bool:
    if state.src[state.pos] != "[" or state.pos > _last_class(state):
        return False
    end = state.md.helpers.parseLinkLabel(state, state.pos)
    if end <= state.pos + 1 or not (found := _CLASS.match(state.src, end, state.posMax)):
        return False
    if not silent:
        limit, state.pos, state.posMax = state.posMax, state.pos + 1, end
        state.push("span_open", TAGS[found[1]], 1)
        state.md.inline.tokenize(state)
        state.push("span_close", TAGS[found[1]], -1)
        state.posMax = limit
    state.pos = found.end()
    return True


def _last_class(state: StateInline) -> int:
    """Where the paragraph's last span could end. It is looked for once, and not at every bracket."""
    known = state.env.setdefault("last_classes", {})
    if state not in known:
        known[state] = max((found.start() for found in _CLASS.finditer(state.src)), default=-1)
    return known[state]


def _ruby(state: StateInline, silent: bool) -> bool:
    if not (found := _RUBY.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("span_open", "ruby", 1)
        state.push("text", "", 0).content = found[1]
        # The brackets are for a reader that cannot set ruby.
        for tag, text in (("rp", "("), ("rt", found[2]), ("rp", ")")):
            state.push("span_open", tag, 1)
            state.push("text", "", 0).content = text
            state.push("span_close", tag, -1)
        state.push("span_close", "ruby", -1)
    state.pos = found.end()
    return True


def _emphasis(state: StateInline, silent: bool) -> bool:
    """CommonMark wants a space outside emphasis that starts or ends in punctuation, and these scripts have none."""
    start = state.pos
    if state.src[start] == "*" and not silent and _starred_quotation(state):
        return True
    if not emphasis.tokenize(state, silent):
        return False
    before, after = state.src[start - 1 : start] or " ", state.src[state.pos : state.pos + 1] or " "
    if state.src.startswith("**", start) and (_is_wide(before) or _is_wide(after)):
        for delimiter in state.delimiters[start - state.pos :]:
            delimiter.open |= _opens(after)
            delimiter.close |= _closes(before)
    return True


def _starred_quotation(state: StateInline) -> bool:
    found = _STARRED.match(state.src, state.pos, state.posMax)
    if not (found and _opens(first := found[1][0]) and _closes(last := found[1][-1]) and _is_wide(first + last)):
        return False
    limit, state.pos, state.posMax = state.posMax, *found.span(1)
    state.push("em_open", "em", 1)
    state.md.inline.tokenize(state)
    state.push("em_close", "em", -1)
    state.pos, state.posMax = found.end(), limit
    return True


def _is_wide(signs: str) -> bool:
    return any(unicodedata.east_asian_width(sign) in "WFH" for sign in signs)


def _opens(sign: str) -> bool:
    return unicodedata.category(sign) in ("Ps", "Pi") or sign == "$"


def _closes(sign: str) -> bool:
    return unicodedata.category(sign) in ("Pe", "Pf") or sign in _ENDINGS
