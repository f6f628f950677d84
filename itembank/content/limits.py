"""The limits on what an item or stimulus holds. Every route applies them to new input, and none to what is stored."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

MAX_OPTIONS = 52
# Of an attribute.
MAX_NAME = 100
# In characters: of a stem, of a stimulus, of a key, and of an item's options together.
MAX_TEXT = 200_000


def excesses(values: Mapping[str, Any], known_attributes: Collection[str] = ()) -> Iterator[tuple[str, str]]:
    """(field, message) for each of an item's or a stimulus's new `values` that is past its limit."""
    if len(values.get("options", ())) > MAX_OPTIONS:
        yield "options", _("An item may have %(limit)d options at most. Remove some.") % {"limit": MAX_OPTIONS}
    for field in ("stem", "text", "options", "key"):
        value = values.get(field, "")
        if (length := len(value) if isinstance(value, str) else sum(map(len, value))) > MAX_TEXT:
            message = _("It has %(length)s characters, and the limit is %(limit)s. Shorten it.")
            yield field, message % {"length": f"{length:,}", "limit": f"{MAX_TEXT:,}"}
    for name in values.get("attributes", ()):
        if len(name) > MAX_NAME and name not in known_attributes:
            message = _("An attribute's name may have %(limit)d characters at most. Shorten “%(name)s…”.")
            yield "", message % {"limit": MAX_NAME, "name": name[:40]}
