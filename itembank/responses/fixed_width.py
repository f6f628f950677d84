"""Fixed-width response files, as for BILOG and Winsteps: a line for each candidate, a character for each item."""

import csv
import io
import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from itembank.conditions.spelling import shown
from itembank.errors import UserError

SPAN = re.compile(r"([1-9][0-9]{0,3})(?:-([1-9][0-9]{0,3}))?")
# A line without a blank, and the responses of any line.
LINE, RESPONSES = re.compile(r" *[^\s,;|]+ +([A-Za-z0-9*.-]{3,})"), re.compile(r"[A-Za-z0-9*. -]*")
LINES_TESTED = 20
FIELDS = ("candidate", "attempt", "form", "version", "responses")


def is_mapped(mapping: Sequence[tuple[str, str]]) -> bool:
    return any(field == "responses" for field, _span in mapping)


def as_csv(text: str, mapping: Sequence[tuple[str, str]], codes: Sequence[str] | None) -> str:
    """The mapping gives characters, as in candidate=1-5. The responses are to the `codes`, or else by position."""
    spans = {}
    for field, span in mapping:
        if field not in FIELDS:
            message = _("A fixed-width file has no field %(field)s. Its fields are: %(known)s.")
            raise UserError(message % {"field": shown(field), "known": ", ".join(FIELDS)})
        if not (found := SPAN.fullmatch(span)):
            if (field, span) == ("candidate", "row"):
                continue
            raise UserError(_("For a fixed-width file, give characters, as in --map candidate=1-5 responses=9-48."))
        spans[field] = slice(int(found[1]) - 1, int(found[2] or found[1]))
    responses = spans.pop("responses")
    count = max(0, responses.stop - responses.start)
    if codes is not None and len(codes) != count:
        message = _(
            "The file has %(count)d responses in a line, but the bank has %(items)d items. Score it with --pool."
        )
        raise UserError(message % {"count": count, "items": len(codes)})
    writer = csv.writer(written := io.StringIO(), lineterminator="\n")
    writer.writerow([*spans, *(codes or (f"item_{position}" for position in range(1, count + 1)))])
    for line in text.splitlines():
        writer.writerow([*(line[span] for span in spans.values()), *line[responses].ljust(count)] * bool(line.strip()))
    return written.getvalue()


def refuse_if_fixed_width(text: str) -> None:
    """For a file in which no column was recognised."""
    lines = [line.rstrip() for line in text[:20_000].splitlines()[:LINES_TESTED] if line.strip()]
    if not (found := next(filter(None, map(LINE.fullmatch, lines)), None)):
        return
    start = found.start(1)
    if all(line[start - 1 : start] in " " and RESPONSES.fullmatch(line[start:]) for line in lines):
        options = f"--map candidate=1-{start} responses={start + 1}-{max(map(len, lines))}"
        options += " --answers" * any(map(str.isalpha, found[1]))
        raise UserError(_("The file seems to have fixed-width lines and no header. Give %s.") % options)
