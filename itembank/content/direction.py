"""Text that runs from right to left, and the signed numbers in it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markdown_it.common.utils import escapeHtml

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]")
# Arabic-Indic digits take their sign on the right, where it falls by itself. Persian ones are written as ours.
_SIGNED = re.compile(r"[-+−–±](?:(?:[.]?[0-9۰-۹]+(?:[.,٫٬/][0-9۰-۹]+)*[%٪°]?)|(?=[A-Za-z]))")
# The search for a closing sign stops at the next opening one, so that no part of a text is read again and again.
_NOT_PROSE = re.compile(
    r"\$[^$]*+\$|\\\((?:\\\\|(?!\\[()]).)*+\\\)|\\\[(?:\\\\|(?!\\[\[\]]).)*+\\\]|\\\\|\]\((?:(?!\]\()[^)])*+\)|\]\{\.\w+"
)
LEFT_TO_RIGHT_MARK = "\u200e"


def has_right_to_left(*texts: str) -> bool:
    return any(not text.isascii() and _RIGHT_TO_LEFT.search(text) for text in texts)


def direction_of(text: str) -> str:
    """That of most of its letters, formulas and markup aside."""
    if not has_right_to_left(text):
        return "ltr"
    kinds = [unicodedata.bidirectional(letter) for letter in _NOT_PROSE.sub("", text)]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"


@dataclass
class Line:
    """Writes the pieces of a paragraph as HTML in which -4 does not show as 4-.

    It binds a sign to its number and no more, so that a sum keeps the order that it would have without signs.
    """

    last: str = " "
    # After a Latin letter, numbers run from left to right already.
    follows_latin: bool = False

    def html(self, text: str, *, is_index: bool = False) -> str:
        """An index, as in 10 to the power -4, stays with the number before it."""
        pieces, done = [], 0
        for found in _SIGNED.finditer(text):
            pieces.append(self._plain(text[done : found.start()]))
            done, is_attached = found.start(), self.last.isalnum() or self.last in ")]"
            if self.follows_latin or (is_attached and not (is_index and done == 0)):
                continue
            if is_attached or re.match("[A-Za-z]", text[found.end() : found.end() + 1]):
                pieces.append(LEFT_TO_RIGHT_MARK)
            else:
                pieces.append(f'<span dir="ltr">{self._plain(found[0])}</span>')
                done = found.end()
        return "".join([*pieces, self._plain(text[done:])])

    def _plain(self, text: str) -> str:
        strong = (kind for letter in reversed(text) if (kind := unicodedata.bidirectional(letter)) in ("L", "R", "AL"))
        self.follows_latin = next(strong, "L" if self.follows_latin else "") == "L"
        self.last = text[-1:] or self.last
        return escapeHtml(text)


class ItemDirection(NamedTuple):
    # Whether any of the item, or its stimulus, has letters that run from right to left.
    has_rtl: bool
    # That of the question, or of the rest if the question has no letters.
    direction: str


def item_direction(stem: str, options: Sequence[str], stimulus_text: str) -> ItemDirection:
    if not has_right_to_left(stem, *options, stimulus_text):
        return ItemDirection(False, "ltr")
    has_letters = any(map(str.isalpha, _NOT_PROSE.sub("", stem)))
    return ItemDirection(True, direction_of(stem if has_letters else " ".join([*options, stimulus_text])))
