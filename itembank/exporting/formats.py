"""The export formats, as a stream of bytes or as a download."""

from collections.abc import AsyncIterator, Callable, Iterator
from typing import NamedTuple

from asgiref.sync import sync_to_async
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from itembank import qti
from itembank.errors import UserError
from itembank.exporting import lines
from itembank.models import Pool


class Format(NamedTuple):
    content_type: str
    suffix: str
    # None for QTI, the only kind that holds item content.
    write_lines: Callable[[Pool, int | None], Iterator[bytes]] | None = None

    @property
    def has_content(self) -> bool:
        return self.write_lines is None


FORMATS = {
    "csv": Format("text/csv; charset=utf-8", ".csv", lines.csv),
    "wide": Format("text/csv; charset=utf-8", "-wide.csv", lines.wide),
    "jsonl": Format("application/x-ndjson", ".jsonl", lines.jsonl),
    "tables": Format("text/csv; charset=utf-8", "-tables.csv", lines.tables),
    "qti21": Format("application/zip", "-qti21.zip"),
    "qti30": Format("application/zip", "-qti30.zip"),
}


def export_pool(pool: Pool, format: str, first: int | None = None, keys: bool = True) -> Iterator[bytes]:
    """The pool's forms, or the `first` so many, without the withdrawn ones. A refusal comes before the first byte."""
    if format not in FORMATS:
        raise UserError(_('"%(format)s" is not a format; use %(all)s.') % {"format": format, "all": ", ".join(FORMATS)})
    if first is not None and first < 1:
        raise UserError(_("The number of forms to export must be at least 1."))
    if pool.status not in Pool.FINISHED:
        raise UserError(
            _('The pool "%(pool)s" cannot be exported: its status is "%(status)s".')
            % {"pool": pool.name, "status": pool.get_status_display()}
        )
    if pool.withdrawn_count >= pool.form_count:
        raise UserError(_('Every form of the pool "%s" is withdrawn. Extend the pool to get new forms.') % pool.name)
    if write_lines := FORMATS[format].write_lines:
        return write_lines(pool, first)
    return qti.package(pool, format, first=first and min(first, pool.form_count), keys=keys)


def export_response(pool: Pool, format: str, first: int | None = None, keys: bool = True) -> StreamingHttpResponse:
    """`export_pool` as a download."""
    return download(export_pool(pool, format, first, keys), pool.name, format)


def download(chunks: Iterator[bytes], name: str, format: str) -> StreamingHttpResponse:
    file_name = (slugify(name, allow_unicode=True) or "pool") + FORMATS[format].suffix
    response = ChunkedResponse(chunks, content_type=FORMATS[format].content_type)
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    response["Cache-Control"] = "private, no-store"
    return response


class ChunkedResponse(StreamingHttpResponse):
    """Streams under ASGI too, where Django would first gather a plain iterator into a list."""

    async def __aiter__(self) -> AsyncIterator[bytes]:
        chunks = iter(self)
        while (chunk := await sync_to_async(lambda: next(chunks, None))()) is not None:
            yield chunk
