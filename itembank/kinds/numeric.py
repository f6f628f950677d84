"""A number, which is right if it lies within a tolerance of an accepted one. The arithmetic is exact, in decimals.

Each entry of the key is stored as `3.14`, `3.14 ± 0.01` or `200 ± 5%`.
"""

import re
from decimal import Decimal, localcontext
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank.errors import UserError
from itembank.formatting import normalized
from itembank.kinds.base import Kind
from itembank.kinds.foreign import ForeignMarking, joined
from itembank.kinds.formats import (
    CanvasForm,
    Content,
    MoodleForm,
    QtiForm,
    canvas_box,
    canvas_test,
    moodle_answer,
    qti_response,
    qti_text_entry,
)

NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d{1,3})?", re.IGNORECASE)
# Thousands are set apart by spaces, or by the mark that is not the decimal one. A lone mark is always decimal.
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])")
TOLERANCE, RANGE = re.compile(r"±|\+/?-"), re.compile(r" to |\.\.")
SIGNS = str.maketrans("−–‐‑٫’", "----.'")
LONGEST_NUMBER = 60
# Enough for the sum of any two numbers that NUMBER allows.
DIGITS = 2200


class Interval(NamedTuple):
    centre: Decimal
    tolerance: Decimal
    low: Decimal
    high: Decimal


class Numeric(Kind):
    name, spellings = "numeric", ("numerical", "numericanswer", "numericentry")
    is_typed, is_right_or_wrong, can_be_guessed = True, True, False
    field, field_label = "numbers", gettext_lazy("Accepted numbers")
    field_help = gettext_lazy(
        "One on each line, such as 42, 3.14 +- 0.01, 200 +- 5% or 1 to 2. Candidates may write a decimal point or a "
        "decimal comma, and no unit."
    )
    answer_space, answer_space_label = "short", gettext_lazy("Space for a number")
    moodle_types, canvas_types = ("numerical",), ("numerical_question",)

    def key_from(self, texts: list[str]) -> list[str]:
        """What cannot be read stays as it was typed, for `faults` to name."""
        return super().key_from([_entry(text) or text for text in texts])

    def further_answers(self, typed: list[str], whole: str) -> list[str]:
        """A comma is a decimal mark here, so semicolons separate them."""
        answers = self.key_from([text.strip() for text in whole.split(";") if text.strip()])
        if answers and (faults := self.faults([], answers)):
            raise UserError(f"{faults[0]} {_('Separate several numbers by semicolons.')}")
        return answers

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        unread = _("“%(text)s” is not a number with a tolerance. Write it as 42, 3.14 +- 0.01, 200 +- 5%% or 1 to 2.")
        unclear = _("In “%(text)s”, the comma could mark thousands or decimals. Leave it out, or write a point.")
        return [
            (unclear if THOUSANDS_OR_DECIMALS.search(text) else unread) % {"text": Truncator(text).chars(40)}
            for text in key
            if not interval_of(text)
        ] or [_("Give at least one accepted number.")] * (not key)

    def score(self, key: list[str], answer: str, points: int) -> int:
        value = number_in(answer)
        return points * (value is not None and any(one.low <= value <= one.high for one in _intervals(key)))

    def read_key(self, marking: ForeignMarking) -> list[str]:
        """The score is constant between the numbers that the rules name, so each of them and each gap is tried."""
        stated = [value for text in marking.stated if (value := number_in(text)) is not None]
        edges = sorted({*stated, *marking.named}) or [Decimal(0)]
        with localcontext(prec=DIGITS):
            if max(marking.score(edges[0] - 1), marking.score(edges[-1] + 1)) > 0:
                marking.remarks.refuse("It accepts numbers without a lower or an upper limit, which is not supported.")
                return []
            pieces = sorted([*zip(edges, edges, strict=True), *pairwise(edges)])
            scores, excluded = {}, list[Decimal]()
            for score, group in groupby(pieces, lambda piece: marking.score(sum(piece) / 2)):
                run = list(group)
                low, high = run[0][0], run[-1][1]
                scores[_written((low + high) / 2, (high - low) / 2)] = score
                excluded += [end for end in (low, high) if score > max(marking.score(end), 0)]
        if excluded:
            # Rounding to some figures leaves out one limit, which nobody would give as an answer.
            is_rounding = all(re.search(r"\.\d*5$", _text(end)) for end in excluded)
            remark = marking.remarks.warn if is_rounding else marking.remarks.doubt
            remark(f"An answer exactly at a limit ({joined(map(_text, excluded))}) was wrong, and is now right.")
        key = marking.best(scores)
        return marking.settled(key, agrees=all(self.score(key, text, 1) for text in marking.stated))

    def as_qti(self, content: Content) -> QtiForm:
        q, intervals = content.element, _intervals(content.key)

        def limit(name: str, value: Decimal) -> object:
            return q(name, qti_response(q), q("baseValue", _text(value), baseType="float"))

        # With a tolerance, a player would add in binary, and could refuse an answer at a limit.
        is_right = q("or", *(q("and", limit("gte", one.low), limit("lte", one.high)) for one in intervals))
        correct = [_text(one.centre) for one in intervals[:1]]
        return QtiForm(qti_text_entry(q, 15), "float", correct=correct, is_right=is_right, is_inline=True)

    def as_moodle(self, content: Content) -> MoodleForm:
        e = content.element
        answers = [
            moodle_answer(e, _text(one.centre), 100, e("tolerance", _text(one.tolerance)))
            for one in _intervals(content.key)
        ]
        no_units = [e("unitgradingtype", "0"), e("showunits", "3")]
        return MoodleForm("numerical", [*(answers or [moodle_answer(e, "*", 0)]), *no_units])

    def as_canvas(self, content: Content) -> CanvasForm:
        e, conditions = content.element, []
        for one in _intervals(content.key):
            within = e("and", canvas_test(e, "vargte", _text(one.low)), canvas_test(e, "varlte", _text(one.high)))
            # Without a margin, Canvas works it out in binary.
            margin = {"margin": _text(one.tolerance), "margintype": "absolute"} if one.tolerance else {}
            conditions.append([e("or", canvas_test(e, "varequal", _text(one.centre), **margin), within)])
        return CanvasForm(self.canvas_types[0], canvas_box(e, fibtype="Decimal"), conditions)


def number_in(text: str) -> Decimal | None:
    """With a decimal point or a decimal comma. None for any other text."""
    text = normalized("NFKC", text).strip().translate(SIGNS) if _is_flat(text) else ""
    if len(text) > LONGEST_NUMBER:
        return None
    if not NUMBER.fullmatch(text) and (grouped := GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", ".")) if NUMBER.fullmatch(text) else None


def _is_flat(text: str) -> bool:
    """Normalising would turn 10³ into 103."""
    return not any(sign.isdigit() and not sign.isdecimal() for sign in text)


@lru_cache(4096)
def interval_of(text: str) -> Interval | None:
    if THOUSANDS_OR_DECIMALS.search(text):
        return None
    with localcontext(prec=DIGITS):
        if len(ends := RANGE.split(text)) == 2:
            low, high = map(number_in, ends)
            if low is None or high is None or low > high:
                return None
            return Interval((low + high) / 2, (high - low) / 2, low, high)
        first, *rest = TOLERANCE.split(text.strip(), maxsplit=1)
        centre, tolerance = number_in(first), number_in(rest[0].removesuffix("%")) if rest else Decimal(0)
        if centre is None or tolerance is None or tolerance < 0:
            return None
        if text.strip().endswith("%"):
            tolerance = abs(centre) * tolerance / 100
        return Interval(centre, tolerance, centre - tolerance, centre + tolerance)


def _intervals(key: list[str]) -> list[Interval]:
    return [interval for text in key if (interval := interval_of(text))]


def _entry(text: str) -> str:
    """Empty if it cannot be read."""
    if not (interval := interval_of(text)):
        return ""
    if text.strip().endswith("%") and interval.tolerance:
        return f"{_text(interval.centre)} ± {_text(number_in(TOLERANCE.split(text)[1].strip()[:-1]) or Decimal(0))}%"
    return _written(interval.centre, interval.tolerance)


def _written(centre: Decimal, tolerance: Decimal) -> str:
    return _text(centre) + f" ± {_text(tolerance)}" * bool(tolerance)


def _text(value: Decimal) -> str:
    with localcontext(prec=DIGITS):
        value = value.normalize() if value else Decimal(0)
    return f"{value:f}" if -10 < value.adjusted() < 16 else f"{value:e}"
