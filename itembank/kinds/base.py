"""What a kind of item must say of itself."""

from collections.abc import Sized
from string import ascii_uppercase as LETTERS
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank.kinds.foreign import ForeignMarking
from itembank.kinds.formats import CanvasForm, Content, MoodleForm, QtiForm


def letter(place: int) -> str:
    """A to Z, then AA, AB and so on."""
    return (letter(place // 26 - 1) if place >= 26 else "") + LETTERS[place % 26]


def letters_of(options: Sized) -> list[str]:
    return [letter(place) for place in range(len(options))]


class Kind:
    """By itself it stands for an item whose kind is not set."""

    # As `Item.kind` stores it, and the other words for it in a table.
    name = ""
    spellings: tuple[str, ...] = ()

    # The candidate chooses among options, and the key holds their letters.
    is_choice = False
    takes_several = False
    # The candidate types an answer, which is marked against the key.
    is_typed = False
    # A person gives the score, and the key is a scoring guide in Markdown.
    is_marked_by_hand = False
    # Without parameters, it is known to have one point.
    is_right_or_wrong = False
    can_be_guessed = True

    # The editor's field for the key. The label and help are those of a text field that is the kind's own.
    field = "options"
    field_label: Any = ""
    field_help: Any = ""

    # On paper and in previews: what the key is called, and the class and description of the space for an answer.
    key_label: Any = gettext_lazy("Key:")
    answer_space = ""
    answer_space_label: Any = ""

    # What other systems call it: Moodle's and Canvas's types of question.
    moodle_types: tuple[str, ...] = ()
    canvas_types: tuple[str, ...] = ()

    def shown_options(self, options: list[str]) -> list[str]:
        return options if self.field == "options" else []

    def guide(self, key: list[str]) -> list[str]:
        """The part of the key that is Markdown."""
        return key if self.is_marked_by_hand else []

    def key_from(self, texts: list[str]) -> list[str]:
        """As it is stored, from the lines of the editor's field or the values in a table's cell."""
        return list(dict.fromkeys(texts))

    def further_answers(self, typed: list[str], whole: str) -> list[str]:
        """What a scoring policy accepts besides the key, given its text and that text split at commas."""
        return typed

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        """Why the item cannot be marked. Each is shown beside `field`."""
        return [_("Choose the kind of answer that the item takes.")]

    def score(self, key: list[str], answer: str, points: int) -> int:
        """`points` is the item's top score. A choice is given as letters, separated by commas."""
        return 0

    def is_all_or_nothing(self, key: list[str], points: int) -> bool:
        return not self.is_marked_by_hand

    def read_key(self, marking: ForeignMarking) -> list[str]:
        """The key that marks as another system does. Whatever will differ goes into `marking.remarks`."""
        raise NotImplementedError

    def as_qti(self, content: Content) -> QtiForm:
        raise NotImplementedError

    def as_moodle(self, content: Content) -> MoodleForm:
        raise NotImplementedError

    def as_canvas(self, content: Content) -> CanvasForm:
        raise NotImplementedError
