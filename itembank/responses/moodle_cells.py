"""What a cell of Moodle's reports means: a grade out of the question's marks, or a response in Moodle's own words."""

import html
import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from django.utils.translation import gettext as _

from itembank.conditions.spelling import printable, shown
from itembank.content.markup import convert
from itembank.importing.cells import is_number, read_number
from itembank.importing.files.tables import clean
from itembank.kinds import letter
from itembank.pools.delivery.scoring import LARGEST_SCORE
from itembank.responses.faults import Unreadable
from itembank.responses.marking import Key
from itembank.responses.options import DASH
from itembank.responses.sheets import BLANK, OMITTED, Cell

# Moodle's words for an answer that nobody has marked yet.
UNMARKED = ("requires grading", "not yet graded")
CAPITALS = re.compile(r"<(strong|th|h[1-6])\b[^<>]*>(.*?)</\1>", re.DOTALL)
# From the strictest. Other versions of Moodle may write spaces and emphasis otherwise.
SPELLINGS: tuple[Callable[[str], str], ...] = (
    lambda text: " ".join(text.split()),
    lambda text: "".join(text.split()),
    lambda text: re.sub(r"[\s_*\[\]]", "", text).casefold(),
)
MOST_STEPS = 2000


def rounding_of(marks: str) -> float:
    """How far Moodle may have moved a figure that it wrote so."""
    return 0.5 * 10.0 ** -len(re.split("[.,]", marks + ".")[1]) + 1e-9


def is_partial(key: Key, text: str) -> bool:
    """Whether Moodle gave a part of the marks where we give all or nothing."""
    grade, _slash, marks = text.rpartition("/")
    is_whole = key.kind.takes_several and key.kind.is_all_or_nothing(key.keys[0], key.points)
    return is_whole and is_number(grade) and 0 < (read_number(grade) or 0) < (read_number(marks) or 0)


def from_grade(key: Key, text: str, marks_for_a_point: float) -> Cell:
    """Moodle scales the questions' marks, so that they add up to the quiz's maximum grade."""
    grade, _slash, written = text.rpartition("/")
    if not (marks := read_number(written)) or grade.lower() in UNMARKED:
        # It shows no grade for a question without marks, whatever the answer was.
        return BLANK
    if grade == DASH:
        return OMITTED
    if is_partial(key, text):
        return 0
    has_top = key.top < LARGEST_SCORE or not key.kind.is_marked_by_hand
    if not (step := marks / key.points if has_top else marks_for_a_point):
        message = _(
            "Item %s has no parameters, and no other column shows what a point is worth in Moodle. Leave the other "
            "questions in the file, or set the quiz's maximum grade so that each question has 1 mark."
        )
        raise Unreadable(message % printable(key.code))
    if is_number(grade) and 0 <= (value := read_number(grade) or 0) <= marks:
        score = round(value / step)
        slack = rounding_of(written) * (2 if has_top else 1 + score)
        if math.isclose(value, score * step) or abs(value - score * step) < slack < step / 2:
            return score
    message = _("Item %(item)s takes whole scores, and Moodle's grade %(text)s stands for none that it can have.")
    raise Unreadable(message % {"item": printable(key.code), "text": shown(text)})


def from_response(key: Key, text: str) -> Cell:
    """A choice is the text of each option. It is never a letter or a position, even where it looks like one."""
    facts = {"item": printable(key.code), "text": shown(text)}
    if key.kind.is_marked_by_hand:
        return OMITTED if text == DASH else BLANK
    if not key.keys[0] or (key.kind.is_choice and not key.options):
        raise Unreadable(_("Item %(item)s has no key or no options here. Import Moodle's grades instead.") % facts)
    found = _chosen(key, text) if key.kind.is_choice else [text] * (text != DASH or key.mark(text) > 0)
    found += [OMITTED] * (text == DASH)
    if len(found) > 1:
        raise Unreadable(
            _("For item %(item)s, %(text)s could be several answers. Import Moodle's grades instead.") % facts
        )
    if not found:
        message = _("Item %(item)s has no option %(text)s. Are the quiz's questions those of this form, in its order?")
        raise Unreadable(message % facts)
    return found[0]


def is_question(key: Key, text: str) -> bool:
    """Whether the report's text, which also has any stimulus and options, holds the item's question."""
    own, reported = (
        re.findall(r"[^\W_]+|[-+−×÷=<>≤≥/^]", one.casefold()) for one in (_plain(key.stem, option=False), text)
    )
    return text == DASH or set(own) <= set(reported)


def _chosen(key: Key, text: str) -> list[str]:
    """Up to two ways to read it, each as letters."""
    for spelled in SPELLINGS:
        options = [spelled(_plain(option)) for option in key.options]
        if key.kind.takes_several:
            ways = {tuple(sorted(way)) for way in islice(_splits(spelled(text), options, spelled("a; a")[1:-1]), 50)}
        else:
            ways = {(place,) for place, option in enumerate(options) if option == spelled(text)}
        if ways:
            return [",".join(map(letter, way)) for way in sorted(ways)[:2]]
    return []


def _splits(text: str, options: list[str], separator: str) -> Iterator[tuple[int, ...]]:
    """An option may hold the separator too."""
    waiting: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    for _step in range(MOST_STEPS):
        if not waiting:
            return
        start, used = waiting.pop()
        for place, option in enumerate(options):
            if place not in used and text.startswith(option, start):
                if (end := start + len(option)) == len(text):
                    yield (*used, place)
                elif text.startswith(separator, end):
                    waiting.append((end + len(separator), (*used, place)))


@lru_cache(4096)
def _plain(markdown: str, option: bool = True) -> str:
    """As Moodle turns HTML into text."""
    page = convert(markdown, str, option=option, tex=True).xhtml
    page = re.sub(r'<img [^<>]*?alt="([^"]*)"[^<>]*>', lambda found: f"[{found[1]}]" * bool(found[1]), page)
    for tags, sign in ((r"</?em>", "_"), (r"<li>", "* "), (r"<hr />", "-" * 25)):
        page = re.sub(tags, sign, page)
    page = CAPITALS.sub(lambda found: html.escape(html.unescape(re.sub("<[^<>]*>", "", found[2])).upper()), page)
    return clean(html.unescape(re.sub("<[^<>]*>", "", page)))
