"""Checks of the values under a blueprint's keys, whose errors name the key."""

import math
import numbers
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from datetime import date
from typing import Any

from itembank.conditions.spelling import printable, shown, suggestion
from itembank.errors import UserError

LARGEST_NUMBER = 10**9
LARGEST_ABILITY = 1000
# Python refuses to print a far longer integer, and nobody would read one.
LARGEST_NUMBER_SHOWN = 10**30


class SpecError(UserError):
    """A blueprint that makes no sense, or none on this bank. `field` names the key at fault, if one is."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def naming(place: str, field: str = "") -> Iterator[None]:
    """Starts the message of any error inside with the rule or bound that it is about."""
    try:
        yield
    except UserError as error:
        raise SpecError(f"{place}: {error}", getattr(error, "field", field)) from None


def checked_limits(low: Any, high: Any, *, least: int, whole: bool) -> tuple[float | None, float | None]:
    """A min and a max, with None for a side that is open."""
    if low is None and high is None:
        raise SpecError("Give a min, a max or both.", "min")
    check = checked_whole if whole else checked_number
    low, high = (
        None if value is None or (value == no_limit and low != high) else check(key, value, least)
        for key, value, no_limit in (("min", low, -math.inf), ("max", high, math.inf))
    )
    if low is None and high is None:
        raise SpecError("Give a finite min, a finite max or both.", "min")
    if low is not None and high is not None and low > high:
        raise SpecError(f"min ({low:g}) is above max ({high:g}).", "min")
    return low, high


def checked_number(key: str, value: Any, least: int, most: int = LARGEST_NUMBER) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        hint = " Write it without quotes." if isinstance(value, str) else ""
        raise SpecError(f"{key} must be a number, not {as_given(value)}.{hint}", key)
    number: Any = value
    if not least <= number <= most:
        raise SpecError(f"{key} must be from {least:,} to {most:,}, not {as_given(value)}.", key)
    return float(value)


def checked_whole(key: str, value: Any, least: int, most: int = LARGEST_NUMBER) -> int:
    number = checked_number(key, value, least, most)
    if not number.is_integer():
        raise SpecError(f"{key} must be a whole number, not {number:g}.", key)
    return int(number)


def checked_date(key: str, value: Any) -> str:
    """As ISO text, which is empty for no date."""
    if value in (None, ""):
        return ""
    with suppress(TypeError, ValueError):
        if 1900 < (day := value if type(value) is date else date.fromisoformat(value)).year < 9999:
            return day.isoformat()
    raise SpecError(f"{key} must be a date, such as 2027-01-31.", key)


def checked_text(key: str, value: Any, width: int | None = None) -> str:
    if not isinstance(value, str):
        raise SpecError(f"{key} must be text in quotes, not {as_given(value)}.", key)
    if width is not None and len(value.strip()) > width:
        raise SpecError(f"{key} is longer than {width} characters.", key)
    # No database can store these.
    if re.search("[\0\ud800-\udfff]", value):
        raise SpecError(f"{key} holds a character that is not text.", key)
    return value.strip()


def as_given(value: Any) -> str:
    """A refused value, for a message."""
    if isinstance(value, Mapping | list | tuple):
        return "a table" if isinstance(value, Mapping) else "a list"
    if isinstance(value, int) and abs(value) > LARGEST_NUMBER_SHOWN:
        return "a number this large"
    return shown(value) if isinstance(value, str) else printable(str(value))


def without_defaults(spec: Any) -> Any:
    """A dataclass as a blueprint file writes it."""
    return {field.name: value for field in fields(spec) if (value := getattr(spec, field.name)) != field.default}


def checked_ability(key: str, value: Any) -> float:
    # Adding 0.0 turns -0.0 into 0.0.
    return checked_number(key, value, -LARGEST_ABILITY, LARGEST_ABILITY) + 0.0


def checked_switch(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise SpecError(f"{key} must be true or false, not {as_given(value)}.", key)
    return value


def checked_list(key: str, value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        hint = f" Start each entry with [[{key}]], in double brackets." if isinstance(value, Mapping) else ""
        raise SpecError(f"{key} must be a list, not {as_given(value)}.{hint}", key)
    return value


def checked_table(
    data: Any, noun: str, keys: Sequence[str], required: Collection[str] = (), hints: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """Its values, without those that are None. `hints` are for keys that belong elsewhere."""
    if not isinstance(data, Mapping):
        raise SpecError(f"{noun} must be a table with keys such as {keys[0]} and {keys[1]}, not {as_given(data)}.")
    for key in data:
        if key not in keys:
            hint = (hints or {}).get(key) or suggestion(str(key), keys)
            raise SpecError(f"{noun} has no key {shown(str(key))}. {hint}")
    for key in required:
        if data.get(key) is None:
            raise SpecError(f"{noun} needs a value for {key}.", key)
    return {key: value for key, value in data.items() if value is not None}
