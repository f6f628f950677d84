"""Pools as files, streamed in constant memory."""

from itembank.exporting.formats import FORMATS, export_pool, export_response
from itembank.exporting.lines import wide_lines

__all__ = ["FORMATS", "export_pool", "export_response", "wide_lines"]
