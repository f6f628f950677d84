"""The export formats, as a stream of bytes or as a download."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from asgiref.sync import sync_to_async
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.exchange.canvas import write_canvas
from itembank.exchange.moodle import write_moodle
from itembank.exporting import lines
from itembank.models import Pool, Reservation
from itembank.pools.delivery.reserving import issued_forms, release_reservation, reserve_forms, reserved_numbers
from itembank.pools.delivery.scoring import NotCalibrated
from itembank.pools.forms import deliverable_forms, form_blocks, numbered_forms
from itembank.qti.dialect import DIALECTS
from itembank.qti.packaging import write_package
from itembank.qti.selection import Selection, of_pool


class Format(NamedTuple):
    label: Any
    content_type: str
    suffix: str
    # Takes the pool and blocks of its forms, and with content also `revision` and `keys`.
    # None for those of `QUESTIONS`.
    write: Callable[..., Iterator[bytes]] | None = None
    has_content: bool = False
    # Without content, whether it takes `revision` all the same, since it gives the order of options.
    has_options: bool = False


CSV, ZIP = "text/csv; charset=utf-8", "application/zip"
FORMATS = {
    "wide": Format(
        gettext_lazy("Spreadsheet (CSV): a row for each form, with its item ids in order"), CSV, "-wide.csv", lines.wide
    ),
    "csv": Format(
        gettext_lazy("Long table (CSV): a row for each item of each form"), CSV, ".csv", lines.csv, has_options=True
    ),
    "jsonl": Format(
        gettext_lazy("JSON Lines: forms, with the parameters to score them"),
        "application/x-ndjson",
        ".jsonl",
        lines.jsonl,
        has_options=True,
    ),
    "tables": Format(
        gettext_lazy("Conversion tables (CSV): the ability and equated score for each raw score on each form"),
        CSV,
        "-tables.csv",
        lines.tables,
    ),
    "qti21": Format(
        gettext_lazy("QTI 2.1 package: questions, keys and images, for a delivery system"),
        ZIP,
        "-qti21.zip",
        has_content=True,
    ),
    "qti30": Format(
        gettext_lazy("QTI 3.0 package: questions, keys and images, for a delivery system"),
        ZIP,
        "-qti30.zip",
        has_content=True,
    ),
    "moodle": Format(
        gettext_lazy("Moodle XML: questions, keys and images"),
        "application/xml",
        "-moodle.xml",
        has_content=True,
    ),
    "qti12": Format(
        gettext_lazy("QTI 1.2 package for Canvas: questions, keys and images"), ZIP, "-qti12.zip", has_content=True
    ),
}
# The formats that hold whole questions. Each takes a selection, and whether to tell the keys.
QUESTIONS: dict[str, Callable[[Selection, bool], Iterator[bytes]]] = {
    **{name: partial(write_package, dialect) for name, dialect in DIALECTS.items()},
    "moodle": write_moodle,
    "qti12": write_canvas,
}
QUESTION_FORMATS = {name: FORMATS[name] for name in QUESTIONS}


def export_pool(
    pool: Pool,
    format: str,
    first: int | None = None,
    keys: bool = True,
    *,
    reservation: Reservation | None = None,
    as_issued: bool = False,
    actor: Actor | None = None,
) -> Iterator[bytes]:
    """The pool's forms, the `first` so many or a reservation's, without the withdrawn ones.

    `as_issued` is for scoring: all the forms that went out with the reservation, even if withdrawn or released since.
    A refusal comes before the first byte, and so does the entry in the log.
    """
    chunks = _export(pool, format, first, keys, reservation, as_issued)
    which = reservation or (f"The first {first:,} forms" if first else "All forms")
    with_keys = ", with keys" * (keys and FORMATS[format].has_content)
    audit.record(actor, Action.EXPORT, pool, f"{which} as {format}{with_keys}.")
    return chunks


def export_form(
    pool: Pool, number: int, format: str, revision: int, *, keys: bool, actor: Actor, version: int = 0
) -> StreamingHttpResponse:
    """One form as a download of questions, whether or not it is withdrawn. By default it has every version."""
    if format not in QUESTIONS:
        raise unknown_format(format, QUESTIONS)
    selection = of_pool(pool, numbers=[number], revision=revision, include_withdrawn=True, only_version=version)
    chunks = QUESTIONS[format](selection, keys)
    audit.record(actor, Action.EXPORT, pool, f"Form {number} as {format}{', with keys' * keys}.")
    return download(chunks, f"{pool.name} form {number}", format, QUESTION_FORMATS)


def reserve_for_export(*, pool: Pool, format: str, first: int | None, actor: Actor | None = None) -> Reservation:
    """Leaves nothing reserved if the forms cannot be exported in that format."""
    _check(pool, format, first)
    if FORMATS[format].write is None and not pool.revision:
        # Reserving freezes the content, so a fault is best found while it can still be fixed at once.
        QUESTIONS[format](of_pool(pool, first and min(first, pool.form_count)), True)
    reservation = reserve_forms(pool=pool, count=first, actor=actor)
    try:
        _export(pool, format, None, True, reservation)
    except UserError:
        release_reservation(reservation=reservation, reason="Its export was refused.", actor=actor, was_issued=False)
        raise
    return reservation


def _export(
    pool: Pool, format: str, first: int | None, keys: bool, reservation: Reservation | None, as_issued: bool = False
) -> Iterator[bytes]:
    _check(pool, format, first, as_issued)
    revision, numbers = pool.revision, None
    if reservation:
        issued = issued_forms(reservation).values_list("number", flat=True)
        revision, numbers = reservation.revision, (list(issued) if as_issued else reserved_numbers(reservation))[:first]
        if not numbers:
            raise UserError(_("%s has been released, or all its forms are withdrawn.") % reservation)
    if (write := FORMATS[format].write) is None:
        first = None if numbers else first and min(first, pool.form_count)
        return QUESTIONS[format](of_pool(pool, first, numbers, revision=revision, include_withdrawn=as_issued), keys)
    read = numbered_forms if as_issued else deliverable_forms
    blocks = read(pool, numbers) if numbers else form_blocks(pool, first)
    if FORMATS[format].has_options:
        return write(pool, blocks, revision)
    return write(pool, blocks, revision=revision, keys=keys) if FORMATS[format].has_content else write(pool, blocks)


def unknown_format(format: str, known: Iterable[str]) -> UserError:
    return UserError(_('"%(format)s" is not a format; use %(all)s.') % {"format": format, "all": ", ".join(known)})


def _check(pool: Pool, format: str, first: int | None, as_issued: bool = False) -> None:
    if format not in FORMATS:
        raise unknown_format(format, FORMATS)
    if first is not None and first < 1:
        raise UserError(_("The number of forms to export must be at least 1."))
    if pool.status not in Pool.FINISHED:
        raise UserError(
            _('The pool "%(pool)s" cannot be exported: its status is "%(status)s".')
            % {"pool": pool.name, "status": pool.get_status_display()}
        )
    if format == "tables" and not pool.is_calibrated:
        raise NotCalibrated(pool.name)
    if pool.withdrawn_count >= pool.form_count and not as_issued:
        raise UserError(_('Every form of the pool "%s" is withdrawn. Extend the pool to get new forms.') % pool.name)


def download(
    chunks: Iterator[bytes], name: str, format: str, formats: dict[str, Format] = FORMATS
) -> StreamingHttpResponse:
    file_name = (slugify(name, allow_unicode=True) or "pool") + formats[format].suffix
    response = ChunkedResponse(chunks, content_type=formats[format].content_type)
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    response["Cache-Control"] = "private, no-store"
    return response


class ChunkedResponse(StreamingHttpResponse):
    """Streams under ASGI too, where Django would first gather a plain iterator into a list."""

    async def __aiter__(self) -> AsyncIterator[bytes]:
        chunks = iter(self)
        while (chunk := await sync_to_async(lambda: next(chunks, None))()) is not None:
            yield chunk
