"""Two versions of a text, with what differs marked."""

import re
from difflib import SequenceMatcher

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

# Matching longer texts word by word would be slow.
MOST_WORDS = 5000


def marked(before: str, after: str) -> tuple[SafeString, SafeString]:
    old, new = (re.findall(r"\w+|\W", text) for text in (before, after))
    whole = [("replace", 0, len(old), 0, len(new))]
    steps = SequenceMatcher(None, old, new).get_opcodes() if len(old) + len(new) < MOST_WORDS else whole

    def side(tag: str, pieces: list[tuple[str, str]]) -> SafeString:
        shown = (text if kind == "equal" else format_html("<{0}>{1}</{0}>", tag, text) for kind, text in pieces if text)
        return format_html_join("", "{}", ((text,) for text in shown))

    return (
        side("del", [(kind, "".join(old[start:end])) for kind, start, end, _start, _end in steps]),
        side("ins", [(kind, "".join(new[start:end])) for kind, _start, _end, start, end in steps]),
    )
