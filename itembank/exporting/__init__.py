"""Pools as files, streamed in constant memory."""

from itembank.exporting.formats import FORMATS, QUESTION_FORMATS, download, export_form, export_pool, reserve_for_export
from itembank.exporting.lines import wide_lines

__all__ = ["FORMATS", "QUESTION_FORMATS", "download", "export_form", "export_pool", "reserve_for_export", "wide_lines"]
