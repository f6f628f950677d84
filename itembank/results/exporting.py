"""Results, and changes to them, as CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell
from itembank.models import Assignment, Pool, PoolResults, Result
from itembank.models.results import CURRENT
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.sections import sections_of
from itembank.responses.marking import PoolMarker
from itembank.responses.scoring import figure_cells
from itembank.responses.section_scores import DECISIONS, SectionScores
from itembank.responses.sheets import Cells, Numbers
from itembank.results.rescoring import Change, basis_of, bring_up_to_date
from itembank.results.rows import read_records
from itembank.results.subscores import attribute_values, items_by_value, subtotals
from itembank.storage.sql import batches

COLUMNS = ("candidate", "attempt", "form", "raw", "theta", "se", "scaled", "passed", "flag")
FIELDS = ("assignment__candidate", "assignment__attempt", "form_number", *COLUMNS[3:])
LINES_AT_ONCE = 10_000


def _check_release(pool: Pool, number: int) -> None:
    if not (0 < number < 2**31 and pool.result_releases.filter(number=number).exists()):
        message = _("The pool has no release %(number)d of its results. Releases: %(count)d.")
        raise UserError(message % {"number": number, "count": pool.result_releases.count()})


def export_results(pool: Pool, actor: Actor | None, by: str = "", release: int = CURRENT) -> list[bytes]:
    """All rows follow one policy and one set of keys, even if those change meanwhile."""
    if release:
        _check_release(pool, release)
        if by:
            raise UserError(_("A release keeps no subscores. Export those from the results as they stand."))
    while True:
        pool.refresh_from_db(fields=["scoring", "revision"])
        bring_up_to_date(pool)
        basis = PoolResults.objects.filter(pk=pool.pk).values_list("basis", flat=True).first()
        chunks = list(_lines(pool, by, release))
        pool.refresh_from_db(fields=["scoring"])
        if release or not basis or basis == basis_of(pool):
            break
    which = f"Release {release} of the results" if release else "The results"
    audit.record(actor, Action.EXPORT, pool, f"{which}{f', with subscores by {by}' * bool(by)}.")
    return chunks


def _lines(pool: Pool, by: str, release: int) -> Iterator[bytes]:
    marker = PoolMarker(PoolScorer(pool))
    by_value = items_by_value(marker.scorer, by, attribute_values(pool)) if by else {}
    sections, taken = SectionScores(pool), {section.name for section in sections_of(pool)}
    names = [f"{by}={value}" if value in taken else value for value in by_value]
    more = [csv_cell(f"{figure}:{name}") for name in names for figure in ("raw", "max")]
    yield (",".join([",".join(COLUMNS) + sections.header, *more]) + "\n").encode()
    rows, last = Result.objects.filter(pool=pool, release_number=release).order_by("assignment"), 0
    while some := list(rows.filter(assignment__gt=last).values_list("assignment", *FIELDS, "sections")[:LINES_AT_ONCE]):
        last, tails = some[-1][0], _subscore_cells(marker, [row[0] for row in some], by_value) if by else {}
        yield "".join(
            f"{csv_cell(name)},{attempt},{form},{figure_cells(raw, *figures)},{DECISIONS[passed]},{flag}"
            f"{sections.cells(text)}"
            f"{tails.get(pk, ',' * len(more)) if raw is not None else ',' * len(more)}\n"
            for pk, name, attempt, form, raw, *figures, passed, flag, text in some
        ).encode()


def _subscore_cells(marker: PoolMarker, assignments: list[int], by_value: dict[str, Numbers]) -> dict[int, str]:
    scorer, records = marker.scorer, read_records(marker.scorer, assignments, Cells())
    counted = scorer.counted(marker.scores(records.sheets))
    columns = [
        column for items in by_value.values() for column in subtotals(scorer, counted, items, len(records.sheets))
    ]
    line = ",%.0f" * len(columns)
    tails = [(line % tuple(row)).replace("nan", "") for row in np.transpose(columns).tolist()]
    return dict(zip(records.assignments.tolist(), tails, strict=True))


def named(changes: Sequence[Change]) -> list[tuple[str, int, Change]]:
    """Each with its candidate and attempt, and with the changed decisions first."""
    rows = Assignment.objects.values_list("pk", "candidate", "attempt")
    who = {row[0]: row[1:] for batch in batches(one.assignment for one in changes) for row in rows.filter(pk__in=batch)}
    return [
        (*who[one.assignment], one)
        for one in sorted(changes, key=lambda one: not one.is_decision)
        if one.assignment in who
    ]


def change_rows(pool: Pool, changes: Sequence[Change]) -> list[tuple[str, int, dict[str, Any]]]:
    """For `itembank/results/changes.html`, as data that JSON can hold."""
    sections = SectionScores(pool)

    def row(change: Change) -> dict[str, Any]:
        _pk, form, before, after = change
        differences = [one._asdict() for one in sections.differences(before.sections, after.sections)]
        return {"form": form, "before": before._asdict(), "after": after._asdict(), "sections": differences}

    return [(candidate, attempt, row(change)) for candidate, attempt, change in named(changes)]


def change_lines(pool: Pool, changes: Sequence[Change]) -> Iterator[bytes]:
    figures, sections = ("raw", "theta", "scaled", "raw_cut", "passed"), SectionScores(pool)
    header = [*COLUMNS[:3], *(f"{name}_{when}" for when in ("before", "after") for name in figures)]
    header += (csv_cell(name.replace(":", f"_{when}:", 1)) for when in ("before", "after") for name in sections.columns)
    yield (",".join(header) + "\n").encode()
    for candidate, attempt, change in named(changes):
        sides = (
            f"{figure_cells(one.raw, one.theta, one.scaled)},{figure_cells(one.raw_cut)},{DECISIONS[one.passed]}"
            for one in (change.before, change.after)
        )
        by_section = sections.cells(change.before.sections) + sections.cells(change.after.sections)
        yield f"{csv_cell(candidate)},{attempt},{change.form},{','.join(sides)}{by_section}\n".encode()
