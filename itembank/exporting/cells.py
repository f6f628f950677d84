"""CSV cells that a spreadsheet keeps as text, and that import reads back unchanged."""

import re

# Leading apostrophes are part of the pattern, so that text which already looks guarded survives the round trip too.
FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def guard(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula. Plain numbers stay as they are."""
    return "'" + text if _is_formula(text) else text


def csv_cell(text: str) -> str:
    """Guarded, and quoted where it must be."""
    if text.isalnum():
        return text
    text = guard(text)
    # Semicolons and tabs too: a spreadsheet that splits on them would start a new, unguarded cell there.
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _is_formula(text[1:]) else text


def _is_formula(text: str) -> bool:
    return bool(FORMULA.match(text)) and not NUMBER.fullmatch(text)
