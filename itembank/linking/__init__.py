"""Banks that follow a table of the host project, as `ITEMBANK["SOURCES"]` describes."""

from itembank.importing.planning.linked import is_linked, mapped_fields, mapped_stimulus_fields
from itembank.linking.syncing import sync_bank

__all__ = ["is_linked", "mapped_fields", "mapped_stimulus_fields", "sync_bank"]
