"""What the text of one cell means: blanks, numbers, lists and column letters."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from itembank.formatting import normalized

# "None" is missing where a number belongs, but is an ordinary value of an attribute.
BLANKS = frozenset(["", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "\\n", ".", "-", "--", "–", "—"])
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
MINUS_SIGNS = str.maketrans("−–‐‑", "----")


def is_blank(cell: str) -> bool:
    # Na is sodium.
    return len(cell) < 5 and cell.lower() in BLANKS and cell != "Na"


def read_number(cell: str) -> float | None:
    """None for a blank. A comma is a decimal mark: no parameter runs into thousands."""
    if not NUMBER.fullmatch(cell):
        if is_blank(cell) or cell.lower() in ("none", "na"):
            return None
        plain = normalized("NFKC", cell).translate(MINUS_SIGNS)
        if plain.endswith("%") and NUMBER.fullmatch(percent := plain[:-1].strip()):
            plain = f"{percent}e-2"
        if not NUMBER.fullmatch(plain):
            raise ValueError(f"{quoted(cell)} is not a number.")
        cell = plain
    if not math.isfinite(number := float(cell.replace(",", "."))):
        raise ValueError(f"{quoted(cell)} is too large a number.")
    return number


def is_number(cell: str) -> bool:
    try:
        return read_number(cell) is not None
    except ValueError:
        return False


def has_decimals(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[-+−]?[0-9]*[.,]0*[1-9][0-9]*(?:[eE][-+]?[0-9]+)?", cell) for cell in cells)


def split_list(cell: str, separators: str = "|") -> list[str]:
    """The values in a cell. A backslash keeps a separator, or a whole value that would read as blank."""
    if "\\" not in cell and not any(separator in cell for separator in separators):
        return [cell] if cell else []
    values: list[list[str]] = [[]]
    for backslashes, separator, other in _list_tokens(separators).findall(cell):
        # As on a Windows command line, backslashes are special only before a separator, which spares formulas.
        values[-1].append(backslashes[: len(backslashes) // 2] + other)
        if len(backslashes) % 2:
            values[-1].append(separator)
        elif separator:
            values.append([])
    stripped = ("".join(pieces).strip() for pieces in values)
    return list(dict.fromkeys(unescape(value) for value in stripped if value))


def join_list(values: Iterable[str], separators: str = "|") -> str:
    """The reverse of `split_list`."""
    special = re.compile(rf"(?<!\\)(\\*+)([{re.escape(separators)}])")
    texts = [escape(special.sub(r"\1\1\\\2", value)) for value in values]
    # The space keeps a closing backslash away from the separator.
    return "|".join(f"{text} " if text.endswith("\\") else text for text in texts)


def escape(text: str) -> str:
    """Puts a backslash before text, such as NA, that would read as blank."""
    return f"\\{text}" if _is_like_blank(text) else text


def unescape(cell: str) -> str:
    return cell[1:] if cell.startswith("\\") and _is_like_blank(cell[1:]) else cell


def _is_like_blank(text: str) -> bool:
    bare = text.lstrip("\\")
    return bool(bare) and (is_blank(bare) or bare != text and is_blank(f"\\{bare}"))


@lru_cache
def _list_tokens(separators: str) -> re.Pattern[str]:
    marks = re.escape(separators)
    return re.compile(rf"(\\*)([{marks}])|(\\+|[^\\{marks}]+)")


def quoted(cell: str) -> str:
    return f'"{cell[:60]}…"' if len(cell) > 60 else f'"{cell}"'


def listed(names: Iterable[object], most: int = 12) -> str:
    texts = [str(name)[:60] for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@lru_cache(maxsize=1024)
def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1
