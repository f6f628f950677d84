"""Whether an item can be put before a candidate and scored."""

import re
from collections.abc import Container

from django.utils.translation import gettext as _

from itembank.content.markup import convert
from itembank.kinds import kind_named
from itembank.models import Image, Item, Stimulus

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
    kind = kind_named(item.kind)
    faults = [("stem", fault) for fault in text_faults(item.stem, images)]
    faults += [(kind.field if kind.name else "kind", fault) for fault in kind.faults(item.options, item.key)]
    for text in item.options if kind.is_choice else kind.guide(item.key):
        faults += [(kind.field, fault) for fault in text_faults(text, images, option=kind.is_choice)]
    return faults
