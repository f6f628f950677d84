"""What a file says of one question, whatever its format."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from itembank.content.from_html import Converter, Element, name_of
from itembank.kinds import Kind, letters_of
from itembank.kinds.foreign import ForeignMarking

LONGEST_ID = 100
NUMBERED_LABEL = re.compile(r"(?<![\w.,])(?:[1-9]|[ivx]{1,4})(?![\w]|[.,]\d)", re.IGNORECASE)


class UnknownRule(Exception):
    """Its message names what the marking uses."""


@dataclass
class Question:
    # It also gathers the remarks on the question.
    converter: Converter
    code: str = ""
    # The id to use if the first belongs to another question; and whether the first is only a name, which any
    # question may have.
    spare_code: str = ""
    is_named: bool = False
    kind: str = ""
    stem: str = ""
    options: list[str] = field(default_factory=list)
    # As `Item.key`.
    key: list[str] = field(default_factory=list)
    pinned: list[str] = field(default_factory=list)
    attributes: dict[str, list[str]] = field(default_factory=dict)
    # Its id, title and text.
    stimulus: tuple[str, str, str] | None = None
    stimulus_attributes: dict[str, list[str]] = field(default_factory=dict)
    # Usage data as the cells of a table would have it: model, scale, a, b, c, u, b1 and so on.
    statistics: dict[str, str] = field(default_factory=dict)
    # As `Exported.in_bank`.
    in_bank: dict[str, Any] = field(default_factory=dict)
    # Features that items do not have, and that change no question: feedback, shuffling.
    dropped: set[str] = field(default_factory=set)

    @property
    def content(self) -> tuple[Any, ...]:
        """Equal for copies of one question, whatever the order of their options."""
        by_letter = dict(zip(letters_of(self.options), self.options, strict=True))
        key = sorted(by_letter.get(text, text) for text in self.key)
        return self.kind, self.stem, tuple(sorted(self.options)), tuple(key), self.stimulus

    def refuse(self, reason: str) -> None:
        self.converter.refuse(reason)

    def warn(self, loss: str) -> None:
        self.converter.warn(loss)

    def doubt(self, loss: str) -> None:
        self.converter.doubt(loss)

    def set_key(self, kind: Kind, marking: ForeignMarking) -> None:
        self.kind = kind.name
        try:
            self.key = kind.read_key(marking)
        except (UnknownRule, ArithmeticError, TypeError, RecursionError) as error:
            cause = str(error)[:100] if isinstance(error, UnknownRule) else "values that do not fit together"
            self.doubt(f"Its response processing uses {cause}, which is not understood. Check its key.")
            self.key = kind.key_from(marking.stated)

    def check_children(self, element: Element, known: Collection[str]) -> None:
        for child in element:
            if (name := name_of(child)) and name not in known and (len(child) or child.attrib or _has_text(child)):
                self.doubt(f"It has the element <{name[:40]}>, which is not known, and is left out.")

    def check_attributes(self, element: Element, known: Collection[str]) -> None:
        """`known` are in small letters, with no hyphens."""
        for key, value in element.items():
            name = re.split("[}:]", key)[-1].lower()
            if value and name.replace("-", "") not in known and not name.startswith(("data-", "aria-")):
                self.doubt(f'It has the attribute "{name[:40]}" on <{name_of(element)}>, which is left out.')

    def note_text_before(self, text: str) -> None:
        opening = " ".join(text[:60].split())
        self.doubt(f'It follows the text "{opening}", which is left out. If it needs that text, add a stimulus.')

    def note_numbered_options(self) -> None:
        """An option such as "1 and 2" loses its meaning."""
        remark = self.doubt if any(map(NUMBERED_LABEL.search, [self.stem, *self.options])) else self.warn
        remark("Its options were numbered, and now have letters. Check any text that refers to them.")


def _has_text(element: Element) -> bool:
    return (element.text or "").strip() not in ("", "0")
