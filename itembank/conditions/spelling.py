"""How names, values and numbers are written, in conditions and in messages about them."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence

from itembank.errors import UserError

# How many choices on each side of a wrong word, in sorted order, are compared with it.
NEIGHBOURS_COMPARED = 1000
NAME = r"[^\W\d][\w.]*"
NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
KEYWORDS = frozenset({"and", "or", "not", "in", "is", "is.na", "true", "false"})


class ConditionError(UserError):
    """A condition that cannot be read, or that names something that no record has."""


def as_number(text: str) -> float | None:
    """Stricter than `float`, which also reads "nan", "inf" and "1_0"."""
    return float(text) if re.fullmatch(NUMBER, text) and math.isfinite(float(text)) else None


def quote_name(name: str) -> str:
    """An attribute's name as a condition must spell it."""
    return name if re.fullmatch(NAME, name) and name.lower() not in KEYWORDS else _enclose(name, "`")


def quote_value(value: str) -> str:
    return _enclose(value, '"')


def one_of(attribute: str, values: Sequence[str], *, negated: bool = False) -> str:
    """The condition that the attribute has one of the values, or has some other."""
    if not values:
        raise ConditionError(f"Choose at least one value of {shown(attribute)}.")
    name, quoted = quote_name(attribute), ", ".join(map(quote_value, values))
    if len(values) == 1:
        return f"{name} {'!=' if negated else '=='} {quoted}"
    return f"{name} {'not in' if negated else 'in'} ({quoted})"


def _enclose(text: str, mark: str) -> str:
    return mark + text.replace("\\", "\\\\").replace(mark, "\\" + mark) + mark


def unquote(token: str) -> str:
    return re.sub(r"""\\([\\"'`])""", r"\1", token[1:-1])


def printable(text: str, width: int = 60) -> str:
    """A user's text, short and safe to print or store."""
    short = text if len(text) <= width else text[: width - 1] + "…"
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "\ufffd" for letter in short)


def shown(text: str) -> str:
    return f'"{printable(text)}"'


def listed(words: Sequence[str], most: int = 5) -> str:
    """As in "a, b and c", or "a, b and 7 more"."""
    texts = [printable(word, 100) for word in words[:most]]
    if len(words) > most:
        texts.append(f"{len(words) - most:,} more")
    return f"{', '.join(texts[:-1])} and {texts[-1]}" if len(texts) > 1 else "".join(texts)


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists some when none is near."""
    known = list(choices)
    if not known:
        return ""
    number = as_number(wrong)
    numbers = {choice: value for choice in known if (value := as_number(choice)) is not None}
    if number is not None and numbers:
        return f"The nearest is {shown(min(numbers, key=lambda choice: abs(numbers[choice] - number)))}."
    folded = {choice.casefold(): choice for choice in known}
    typed = wrong.casefold()[:100]
    # Comparing is slow, so a long list is first cut to the choices that sort next to the wrong word.
    ordered = sorted([*folded, typed])
    place = ordered.index(typed)
    nearby = [
        choice
        for choice in ordered[max(0, place - NEIGHBOURS_COMPARED) : place + NEIGHBOURS_COMPARED]
        if choice in folded
    ]
    if nearest := difflib.get_close_matches(typed, nearby, n=1, cutoff=0.5):
        return f"Did you mean {shown(folded[nearest[0]])}?"
    return f"Choose from {listed([shown(choice) for choice in known], 12)}."
