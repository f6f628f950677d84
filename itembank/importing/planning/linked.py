"""The fields that a linked table sets, and that a file or a page must therefore leave alone."""

from itembank.conf import setting
from itembank.importing import names
from itembank.models import Bank
from itembank.models.calibration import PARAMETER_FIELDS

# A link names a stimulus's fields as the columns of an item.
STIMULUS_FIELDS = {"stimulus": "code", "stimulus_title": "title", "stimulus_text": "text"}


def is_linked(bank: Bank) -> bool:
    return bank.name in setting("SOURCES")


def mapped_fields(bank: Bank) -> frozenset[str]:
    """The names of the item's fields that the table sets, and `attributes.NAME` for each such attribute."""
    if not is_linked(bank):
        return frozenset()
    entry = setting("SOURCES")[bank.name]
    mapped = {"code", *(f"attributes.{name}" for name in entry.get("attributes", ()))}
    for name in entry.get("fields", ()):
        if names.is_parameter(name) or name in ("model", "steps"):
            # Parameters make sense only together.
            mapped.update(PARAMETER_FIELDS)
        elif name != "id":
            mapped.add("options" if name.startswith("option") else name)
    return frozenset(mapped)


def mapped_stimulus_fields(bank: Bank) -> frozenset[str]:
    """The names of a stimulus's fields that the table sets."""
    mapped = mapped_fields(bank)
    return frozenset(own for name, own in STIMULUS_FIELDS.items() if name in mapped)
