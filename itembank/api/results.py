"""Responses in, and results out."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound, PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from itembank import audit
from itembank.access import IMPORT_RESPONSES, VIEW_RESPONSES
from itembank.api.access import Tokens
from itembank.api.assignments import MOST_RECORDS, Records, SittingSerializer
from itembank.api.base import Operation, View
from itembank.api.fields import LARGEST_COUNT, Input, Text, Whole, query_number
from itembank.api.paging import PageQuery, page_of
from itembank.api.scores import ItemScores
from itembank.importing.files.tables import clean
from itembank.models import Result
from itembank.models.results import CURRENT
from itembank.pools.delivery.scoring import NOT_PRESENTED
from itembank.responses.cells import LONGEST_ANSWER, read_cells
from itembank.responses.marking import PoolMarker
from itembank.responses.matching import new_sittings, with_forms_given
from itembank.responses.options import SKIP, WRONG, Reading
from itembank.responses.reading import Batch, explain_blanks
from itembank.responses.section_scores import SectionScores
from itembank.responses.sheets import BLANK_CELL, Cells, Sheets
from itembank.results.erasing import attempts_of
from itembank.results.exporting import COLUMNS, FIELDS
from itembank.results.importing import ResponseConflict, import_responses, marker_for_import
from itembank.results.policies import LONGEST_REASON
from itembank.results.rescoring import bring_up_to_date


class Answers(serializers.ListField):
    child = serializers.JSONField(allow_null=True)

    def run_child_validation(self, data: Any) -> list[str | None]:
        """Each as a cell of a file would hold it."""
        texts: list[str | None] = []
        for place, answer in enumerate(data):
            parts = answer if type(answer) is list else [answer]
            if answer is not None and not all(map(_is_answer, parts)):
                message = _("Give a text of up to %d characters, a number, a list of those, or null.") % LONGEST_ANSWER
                raise serializers.ValidationError({str(place): [message]})
            texts.append(None if answer is None else ",".join(map(str, parts)))
        return texts


def _is_answer(part: Any) -> bool:
    if type(part) is str:
        return len(part) <= LONGEST_ANSWER and (part.isascii() or part == part.encode(errors="replace").decode())
    return type(part) in (int, float) and abs(part) <= LARGEST_COUNT


class AttemptSerializer(SittingSerializer):
    form = Whole(required=False, help_text="For a form on paper: its number. This also records who had it.")
    revision = Whole(required=False, help_text="For a form on paper that was not reserved: the revision on it.")
    version = Whole(required=False, help_text="For a form on paper, if the pool has versions: the one on the sheet.")
    answers = Answers(
        required=False,
        help_text="In order of presentation: a letter, a position from 1, a list of those, a short answer, or the "
        'score of an open response. "" is an omission, and null is a blank.',
    )
    scores = ItemScores(required=False, help_text="In place of `answers`. 0 is an omission, and null is a blank.")

    def validate(self, record: dict[str, Any]) -> dict[str, Any]:
        if ("answers" in record) == ("scores" in record):
            raise serializers.ValidationError(_("Give either answers or scores."))
        return record


class StoringSerializer(Input):
    example = {"records": [{"candidate": "example-1", "answers": ["A", "C", ""]}]}
    records = Records(AttemptSerializer())
    blank = serializers.ChoiceField(
        (WRONG, SKIP),
        required=False,
        help_text="Whether null is an omission, or was not presented. Without this, the result is not final until a "
        "later request fills the blank.",
    )
    replace_reason = Text(
        LONGEST_REASON,
        required=False,
        help_text="Confirms that different responses replace the stored ones. Not for tokens.",
    )


class StoredSerializer(serializers.Serializer):
    new = serializers.IntegerField(help_text="Attempts that had no responses on record.")
    completed = serializers.IntegerField(help_text="Attempts whose blanks were filled.")
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    not_final = serializers.IntegerField(help_text="New or changed attempts that still have blanks.")


class Responses(View):
    @Operation(
        "store_responses",
        {200: StoredSerializer},
        (IMPORT_RESPONSES,),
        tokens=Tokens.ALL,
        body=StoringSerializer,
        errors={409: "`response_conflict`, `usage_conflict` or `pool_not_published`."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Store candidates' answers or item scores, and mark and score them.

        All records are stored, or none. A request is safe to send again. A response that differs from the stored one
        is refused, unless a user confirms it.
        """
        row, reason = self.pool(pool), self.body.get("replace_reason", "")
        if reason and self.caller.token:
            raise PermissionDenied(
                _("A person must confirm different responses, so a token cannot. Ask a coordinator.")
            )
        marker = marker_for_import(row)
        batch = _batch(marker, self.body["records"], self.body.get("blank", ""))
        if self.caller.sees_only_assigned and not batch.sittings.assignments.all():
            raise PermissionDenied(_("This token is limited to assigning, so it cannot report a form on paper."))
        try:
            tally = import_responses(marker=marker, batch=batch, source="", actor=self.caller.actor, reason=reason)
        except ResponseConflict as conflict:
            conflict.args = (f"{conflict} {_('A coordinator can confirm the new ones by importing them.')}",)
            raise
        counts = {
            "new": tally.new,
            "completed": tally.completed,
            "replaced": tally.conflicting,
            "unchanged": tally.unchanged,
        }
        return Response(counts | {"not_final": sum(not result.is_final for result in tally.results)})


def _batch(marker: PoolMarker, records: list[dict[str, Any]], blank: str) -> Batch:
    named = [record["candidate"] for record in records]
    numbers = (
        np.array([one.get(name, 0) for one in records], dtype=int)
        for name in ("attempt", "form", "revision", "version")
    )
    sittings, wrong = with_forms_given(new_sittings(named, *numbers), marker.scorer.pool, '"revision"')
    _refuse({place: {"candidate": [words]} for place, words in wrong.items()})
    held = marker.scorer.forms(sittings.forms.tolist())
    lengths, fields = (held >= 0).sum(axis=1), ["answers" if "answers" in record else "scores" for record in records]
    _refuse(
        {
            place: {name: [_("Give %d entries, one for each item of the form.") % length]}
            for place, (record, name, length) in enumerate(zip(records, fields, lengths.tolist(), strict=True))
            if len(record[name]) != length
        }
    )
    given, values = Cells(), Cells()
    sent = np.array(
        [given[cell] for record, name in zip(records, fields, strict=True) for cell in record[name]], dtype=int
    )
    # From the order of presentation to the stored one, in which each entry has its position as it was printed.
    positions = np.argsort(marker.columns(sittings.forms, held, sittings.versions), axis=1)
    sent, positions = sent[((np.cumsum(lengths) - lengths)[:, None] + positions)[held >= 0]], positions[held >= 0]
    sheets = Sheets(
        values, lengths, sittings.revisions, held[held >= 0], np.full(len(sent), BLANK_CELL, dtype=np.int32)
    )
    texts, is_answer = [clean(str(cell)) for cell in given.known], (np.array(fields) == "answers")[sheets.owners]
    problems: dict[int, dict[str, Any]] = defaultdict(lambda: defaultdict(dict))
    for answers in (True, False):
        entries = np.flatnonzero((is_answer == answers) & (sent != given[None]) & (sent != given[NOT_PRESENTED]))
        parts = (sheets.revisions[sheets.owners[entries]], sheets.items[entries], sent[entries])
        versions = sittings.versions[sheets.owners[entries]]
        read = read_cells(marker, parts, texts, values, Reading(answers=answers), is_file=False, versions=versions)
        sheets.cells[entries] = read.cells
        for place in np.flatnonzero(read.at_fault >= 0)[:MOST_RECORDS].tolist():
            record = int(sheets.owners[entry := entries[place]])
            problems[record][fields[record]][int(positions[entry])] = [read.faults[read.at_fault[place]]]
    _refuse(problems)
    return Batch(sittings, explain_blanks(marker, sheets, blank), [])


def _refuse(problems: dict[int, Any]) -> None:
    if problems:
        raise serializers.ValidationError({"records": problems})  # type: ignore[dict-item]


class StoredResultSerializer(serializers.Serializer):
    candidate = serializers.CharField()
    attempt = serializers.IntegerField()
    form = serializers.IntegerField(help_text="The form's number.")
    raw = serializers.IntegerField(allow_null=True, help_text="Null for an absent candidate.")
    theta = serializers.FloatField(allow_null=True)
    se = serializers.FloatField(allow_null=True)
    scaled = serializers.FloatField(allow_null=True)
    passed = serializers.BooleanField(
        allow_null=True, help_text="Null without a cut score, and until the result is final."
    )
    flag = serializers.CharField(allow_blank=True, help_text="Flags, separated by spaces.")


class ResultQuery(PageQuery):
    candidate = Text(200, required=False)
    release = query_number(LARGEST_COUNT, help_text="As they were in this release. By default, as they stand.")


class Results(View):
    @Operation(
        "list_results", {200: page_of(StoredResultSerializer)}, (VIEW_RESPONSES,), tokens=Tokens.ALL, query=ResultQuery
    )
    def get(self, request: Request, pool: int) -> Response:
        """List the results of the stored responses.

        A token must have been granted this. Reading is recorded in the audit log, once an hour for each caller.
        In a pool with sections, each result also has the export's columns for those, such as `raw:Reading`.
        """
        row, release = self.pool(pool), self.query.pop("release", CURRENT)
        if self.caller.token and not self.caller.token.reads_results:
            raise PermissionDenied(_("This token may not read results. A coordinator can grant that."))
        if release and not row.result_releases.filter(number=release).exists():
            raise NotFound(_("The pool has no such release of its results."))
        bring_up_to_date(row)
        rows = Result.objects.filter(pool=row, release_number=release)
        if "candidate" in self.query:
            rows = rows.filter(
                assignment__in=list(attempts_of(row, self.query.pop("candidate")).values_list("pk", flat=True))
            )
        audit.record_hourly(self.caller.actor, audit.Action.EXPORT, row, "The results, through the API.")
        by_section, columns = SectionScores(row), list(zip(COLUMNS, FIELDS, strict=True))
        return self.page(
            rows.values("assignment_id", "sections", *FIELDS),
            lambda found: [
                {name: one[field] for name, field in columns} | by_section.as_dict(one["sections"]) for one in found
            ],
            "assignment_id",
        )
