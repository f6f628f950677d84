"""Numbers and limits as pages and messages show them, and one spelling for accents."""

import math
import re
import unicodedata
from numbers import Real
from typing import Literal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

# Far more accents than any letter has. The last two are accents only once they are normalised.
MARKS = re.compile(r"((?:[^\w\s\x00-\x7f]|[\uff9e\uff9f]){100})")


def normalized(form: Literal["NFC", "NFD", "NFKC"], text: str) -> str:
    """Python sorts a letter's accents in quadratic time, so a long run of them is taken in pieces."""
    if len(text) < 100:
        return unicodedata.normalize(form, text)
    return "".join(unicodedata.normalize(form, piece) for piece in MARKS.split(text))


def number(value: float | None, places: int = 3) -> str:
    if not isinstance(value, Real) or not math.isfinite(value):
        return "–"
    rounded = round(value, places)
    return number_format(int(rounded) if rounded == int(rounded) else rounded, force_grouping=True)


def percent(share: float | None) -> str:
    if not isinstance(share, Real) or math.isnan(share):
        return "–"
    if 0 < share < 0.0001:
        return _("under %s") % percent(0.0001)
    return _("%(number)s%%") % {"number": number(100 * share, 2 if share < 0.1 else 1)}


def lengths(shortest: int | None, longest: int) -> str:
    if shortest in (None, longest):
        return number(longest)
    return _("%(shortest)s to %(longest)s") % {"shortest": number(shortest), "longest": number(longest)}
