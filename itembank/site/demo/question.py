"""One question, before it is an item, and how numbers are written in it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from itembank.models import Item


class Question(NamedTuple):
    stem: str
    # The right options, the accepted answers or the scoring guide.
    right: Sequence[str]
    wrong: Sequence[str] = ()
    kind: str = Item.Kind.SINGLE

    @property
    def has_distinct_options(self) -> bool:
        """False where a typical mistake happens to give the right answer, or the same as another mistake."""
        options = [*self.right, *self.wrong]
        return len(set(options)) == len(options)


def choice(stem: str, right: Fraction | int, *wrong: Fraction | int, unit: str = "") -> Question:
    """The wrong options are what typical mistakes lead to. Equal values are written alike."""
    return Question(stem, [f"${latex(right)}{unit}$"], [f"${latex(value)}{unit}$" for value in wrong])


def short(stem: str, right: int) -> Question:
    return Question(stem, [str(right)], kind=Item.Kind.SHORT)


def numeric(stem: str, right: int) -> Question:
    return Question(stem, [str(right)], kind=Item.Kind.NUMERIC)


def latex(value: Fraction | int) -> str:
    if value.denominator == 1:
        return str(value)
    return rf"{'-' if value < 0 else ''}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def listed(values: Sequence[int]) -> str:
    return f"{', '.join(map(str, values[:-1]))} and {values[-1]}"
