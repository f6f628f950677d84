"""Two versions of a text, with what differs marked."""

import re
from difflib import Match, SequenceMatcher
from os.path import commonprefix

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

# Matching longer texts word by word would be slow.
MOST_WORDS = 5000
# How often each word may be read, on average. Real edits need under 10.
MOST_READINGS = 30


class _Matcher(SequenceMatcher[str]):
    """Gives up on what is left once it has read too much: repetitive texts would take cubic time."""

    def __init__(self, old: list[str], new: list[str]) -> None:
        super().__init__(None, old, new)
        self._readings_left = MOST_READINGS * len(old) if len(old) + len(new) < MOST_WORDS else 0

    def find_longest_match(self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None) -> Match:
        self._readings_left -= (ahi or 0) - alo
        return super().find_longest_match(alo, ahi, blo, bhi) if self._readings_left >= 0 else Match(alo, blo, 0)


def marked(before: str, after: str) -> tuple[SafeString, SafeString]:
    old, new = (re.findall(r"\w+|\W", text) for text in (before, after))
    # Most edits leave both ends of a long text alone.
    head = commonprefix([old, new])
    tail = commonprefix([old[len(head) :][::-1], new[len(head) :][::-1]])[::-1]
    old, new = (words[len(head) : len(words) - len(tail)] for words in (old, new))
    steps = _Matcher(old, new).get_opcodes()

    def side(tag: str, pieces: list[tuple[str, str]]) -> SafeString:
        pieces = [("equal", "".join(head)), *pieces, ("equal", "".join(tail))]
        shown = (text if kind == "equal" else format_html("<{0}>{1}</{0}>", tag, text) for kind, text in pieces if text)
        return format_html_join("", "{}", ((text,) for text in shown))

    return (
        side("del", [(kind, "".join(old[start:end])) for kind, start, end, _start, _end in steps]),
        side("ins", [(kind, "".join(new[start:end])) for kind, _start, _end, start, end in steps]),
    )
