"""Whether an item can be put before a candidate and scored."""

import re
from collections.abc import Container
from string import ascii_uppercase as LETTERS

from django.utils.translation import gettext as _

from itembank.content.markup import convert
from itembank.models import Image, Item, Stimulus

CHOICE_KINDS = (Item.Kind.SINGLE, Item.Kind.MULTIPLE)
# What editors and other systems put where nobody has described an image. A number may follow.
PLACEHOLDERS = (
    "description",
    "image",
    "image description",
    "img",
    "picture",
    "figure",
    "fig",
    "alt",
    "alt text",
    "todo",
)
FILE_NAME = re.compile(r"\.(png|jpe?g|gif|webp)\s*$", re.IGNORECASE)


def letter(place: int) -> str:
    """A to Z, then AA, AB and so on."""
    return (letter(place // 26 - 1) if place >= 26 else "") + LETTERS[place % 26]


def key_letters(kind: str, key: list[str]) -> list[str]:
    """Never a written answer, which a rule's values would show to those who may not see keys."""
    has_options = kind in CHOICE_KINDS or (not kind and all(len(letter) == 1 for letter in key))
    return key if has_options else []


def kind_of(item: Item) -> str:
    """An item whose text is held elsewhere may have a key and no kind."""
    if item.kind or not item.key:
        return item.kind
    if not all(text in LETTERS for text in key_letters("", item.key) or ["?"]):
        return Item.Kind.SHORT
    return Item.Kind.MULTIPLE if len(item.key) > 1 else Item.Kind.SINGLE


def stored_images(bank_id: int) -> set[str]:
    return set(Image.objects.filter(bank=bank_id).values_list("name", flat=True))


def text_faults(text: str, images: Container[str], *, option: bool = False) -> list[str]:
    if not any(sign in text for sign in ("$", "\\", "![", *("|>" if "\n" in text else ""))):
        return []
    return convert(text, lambda name: name if name in images else None, option=option).faults


def description_faults(*texts: str) -> list[str]:
    """Review stops at these. They bar no export, since an item that is already in use may have them."""
    described = (pair for text in texts if "![" in text for pair in convert(text, str).descriptions)
    message = _("Describe the image “%(name)s” for those who cannot see it, between the square brackets.")
    return [
        message % {"name": name[:100]}
        for name in dict.fromkeys(name for name, text in described if _is_placeholder(text))
    ]


def _is_placeholder(description: str) -> bool:
    words = " ".join(re.findall(r"[^\W\d_]+", description.casefold()))
    is_blank = not any(map(str.isalnum, description))
    return is_blank or words in {*PLACEHOLDERS, _("description").casefold()} or bool(FILE_NAME.search(description))


def stimulus_faults(stimulus: Stimulus, images: Container[str]) -> list[str]:
    return text_faults(stimulus.text, images) if stimulus.text.strip() else [_("It has no text.")]


def item_faults(item: Item, images: Container[str]) -> list[tuple[str, str]]:
    """(field, message) for each thing that is wrong with an item that has a stem."""
    faults = [("stem", fault) for fault in text_faults(item.stem, images)]
    if not item.kind:
        faults.append(("kind", _("Choose the kind of answer that the item takes.")))
    elif item.kind in CHOICE_KINDS:
        faults += [("options", fault) for fault in _choice_faults(item)]
        faults += [("options", fault) for text in item.options for fault in text_faults(text, images, option=True)]
    elif item.kind == Item.Kind.SHORT and not item.key:
        faults.append(("answers", _("Give at least one accepted answer.")))
    elif item.kind == Item.Kind.OPEN:
        faults += [("guide", fault) for text in item.key for fault in text_faults(text, images)]
    return faults


def _choice_faults(item: Item) -> list[str]:
    if len(item.options) < 2:
        return [_("Give at least two options.")]
    if not item.key:
        return [_("Mark the correct option.")]
    if unknown := set(item.key) - {letter(place) for place in range(len(item.options))}:
        return [_("The key names %(letters)s, which is not an option.") % {"letters": ", ".join(sorted(unknown))}]
    if item.kind == Item.Kind.SINGLE and len(item.key) > 1:
        return [_("A single-choice item has one correct option. Mark only one, or make it a multiple-response item.")]
    return []
