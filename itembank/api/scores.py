"""Scores: a form's conversion table, and candidates' results from their item scores."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.access import VIEW_FORM
from itembank.api.access import Tokens
from itembank.api.assignments import MOST_RECORDS, Records, SittingSerializer
from itembank.api.base import Operation, View
from itembank.api.fields import Entries, Input, Real, texts
from itembank.api.forms import readable_form
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.delivery.conversion import PoolScorer, table_of
from itembank.pools.delivery.scoring import LARGEST_SCORE, NOT_PRESENTED, entries_of
from itembank.pools.delivery.usage import Given, forms_given
from itembank.pools.forms import Integers, forms_among
from itembank.pools.policy import ABILITY, RAW, Policy, Scale
from itembank.responses.marking import PoolMarker
from itembank.responses.section_scores import SectionScores
from itembank.scoring.estimates import METHODS, Responses
from itembank.scoring.grids import Prior
from itembank.storage.sql import batches


class TableRowSerializer(serializers.Serializer):
    raw = serializers.IntegerField()
    theta = serializers.FloatField(help_text="The posterior mean of ability, given the raw score.")
    se = serializers.FloatField(help_text="The posterior standard deviation.")
    equated = serializers.FloatField(help_text="The score on the pool's mean form.")
    scaled = serializers.FloatField(required=False, help_text="If the pool has a scale and decides by raw score.")


class TableSerializer(serializers.Serializer):
    pass_mark = serializers.FloatField(allow_null=True, help_text="The cut score, on the ability scale.")
    raw_pass_mark = serializers.IntegerField(
        allow_null=True, help_text="The lowest raw score that passes on this form. Null if raw scores do not decide."
    )
    rows = TableRowSerializer(many=True)
    equated_to = serializers.CharField(required=False, help_text="The pool whose mean form that is, if it is another.")


class SectionTableSerializer(TableSerializer):
    section = serializers.CharField()


class FormTableSerializer(TableSerializer):
    sections = SectionTableSerializer(
        many=True, required=False, help_text="In place of `rows`, if sections have scales of their own."
    )


class FormTable(View):
    @Operation(
        "get_form_table",
        {200: FormTableSerializer},
        (VIEW_FORM,),
        tokens=Tokens.ALL,
        errors={409: "Its items have no parameters.", 410: "For a token: the form was withdrawn before anyone had it."},
    )
    def get(self, request: Request, pool: int, number: int) -> Response:
        """Get what each raw score on a form is worth."""
        row = self.pool(pool)
        return Response(table_of(row, readable_form(self, row, number)[0].number))


class ItemScores(serializers.ListField):
    child = serializers.IntegerField(min_value=0, max_value=LARGEST_SCORE, allow_null=True)

    def run_child_validation(self, data: Any) -> list[int]:
        """Ten times as quick as a field for each score."""
        for place, score in enumerate(data):
            if score is not None and (type(score) not in (int, float) or not 0 <= score <= LARGEST_SCORE or score % 1):
                raise serializers.ValidationError({str(place): [_("Give a whole number from 0, or null.")]})
        return [NOT_PRESENTED if score is None else int(score) for score in data]


class ResponsesSerializer(SittingSerializer):
    scores = ItemScores(
        help_text="In order of presentation, with pretest items. Give 0 if omitted, and null if not presented."
    )


def pair(help_text: str) -> serializers.ListField:
    return Entries(child=Real(), min_length=2, max_length=2, required=False, help_text=help_text)


class ScoringSerializer(Input):
    example = {"records": [{"candidate": "example-1", "scores": [1, 0, 1]}]}
    records = Records(ResponsesSerializer())
    method = serializers.ChoiceField(METHODS, required=False, help_text="The default is the pool's.")
    prior = pair("The mean and standard deviation of the normal prior. The default is the pool's.")
    transform = pair("The slope and intercept that give `scaled`. The default is the pool's scale.")
    pass_mark = Real(required=False, help_text="The cut score, on the ability scale. The default is the pool's.")

    def validate_prior(self, given: list[float]) -> Prior:
        try:
            return Prior(*given)
        except UserError as error:
            raise serializers.ValidationError(str(error)) from None

    def validate_transform(self, given: list[float]) -> Scale:
        try:
            return Scale(*given)
        except UserError as error:
            raise serializers.ValidationError(str(error)) from None


class ResultSerializer(serializers.Serializer):
    candidate = serializers.CharField()
    attempt = serializers.IntegerField()
    form = serializers.IntegerField(help_text="The form's number.")
    raw = serializers.IntegerField()
    theta = serializers.FloatField(allow_null=True, help_text="Null, as are the next two, if flagged `uncalibrated`.")
    se = serializers.FloatField(allow_null=True)
    scaled = serializers.FloatField(allow_null=True)
    flags = texts(help_text="`perfect`, `zero`, `limit`, `incomplete`, `uncalibrated`.")
    passed = serializers.BooleanField(allow_null=True, help_text="Null without a cut score.")


class ResultsSerializer(serializers.Serializer):
    method = serializers.ChoiceField(METHODS)
    pass_mark = serializers.FloatField(allow_null=True)
    decide = serializers.ChoiceField((RAW, ABILITY), help_text="What decides between pass and fail.")
    records = ResultSerializer(many=True)


class Scores(View):
    @Operation(
        "score_responses",
        {200: ResultsSerializer},
        ("itembank.view_assignment",),
        tokens=Tokens.ALL,
        body=ScoringSerializer,
    )
    def post(self, request: Request, pool: int) -> Response:
        """Score candidates on the forms that they were given, by the pool's scoring policy.

        Give one score for each item of the form. All records are scored, or none. Nothing is stored.
        If you give `method`, `prior` or `pass_mark`, the ability estimate decides. In a pool with sections, each
        record also has the results' columns for those, such as `raw:Reading`.
        """
        row, body = self.pool(pool), self.body
        policy = Policy.of(row).with_options(*map(body.get, ("method", "prior", "transform", "pass_mark")))
        records, scorer = body["records"], PoolScorer(row, policy)
        given, by_section = _forms_of(row, records), SectionScores(row)
        forms = scorer.forms(numbers := [one.form for one in given])
        columns = PoolMarker(scorer).columns(np.array(numbers), forms, np.array([one.version for one in given]))
        found = scorer.results(_responses(scorer, np.take_along_axis(forms, columns, axis=1), records), len(records))
        figures = ("raw", "theta", "se", "scaled", "flags", "passed")
        answers = [
            {"candidate": record["candidate"], "attempt": record["attempt"], "form": number}
            | {name: getattr(result, name) for name in figures}
            | by_section.as_dict(result.sections)
            for record, number, result in zip(records, numbers, found, strict=True)
        ]
        decide = RAW if policy.decide == RAW else ABILITY
        return Response({"method": policy.method, "pass_mark": policy.pass_mark, "decide": decide, "records": answers})


def _forms_of(pool: Pool, records: list[dict[str, Any]]) -> list[Given]:
    on_record = forms_given(pool, (record["candidate"] for record in records))
    given = {name: {attempt: one.form for attempt, one in had.items()} for name, had in on_record.items()}
    problems: dict[int, dict[str, Any]] = defaultdict(dict)
    numbers = {number for attempts in given.values() for number in attempts.values()} if pool.min_length else ()
    lengths = dict(
        row for batch in batches(numbers) for row in forms_among(pool, batch).values_list("number", "length")
    )
    for place, record in enumerate(records):
        length = lengths.get(given.get(record["candidate"], {}).get(record["attempt"], 0)) or pool.length
        if record["candidate"] not in given:
            problems[place]["candidate"] = [_("This candidate has had no form of the pool. Report its use first.")]
        elif record["attempt"] not in (attempts := given[record["candidate"]]):
            known = ", ".join(map(str, sorted(attempts)))
            problems[place]["attempt"] = [_("This candidate has had no form on this attempt, only on: %s.") % known]
        elif not on_record[record["candidate"]][record["attempt"]].version:
            problems[place]["candidate"] = [_("Report the version that this candidate had, with the form's use.")]
        if len(record["scores"]) != length and (not pool.min_length or place not in problems):
            problems[place]["scores"] = [_("Give %d scores, with null for an item not presented.") % length]
        elif max(record["scores"], default=NOT_PRESENTED) == NOT_PRESENTED:
            problems[place]["scores"] = [_("Give at least one score, or leave the candidate out.")]
    if problems:
        raise serializers.ValidationError({"records": problems})  # type: ignore[dict-item]
    return [on_record[record["candidate"]][record["attempt"]] for record in records]


def _responses(scorer: PoolScorer, forms: Integers, records: list[dict[str, Any]]) -> Responses:
    scores = np.full(forms.shape, NOT_PRESENTED, dtype=np.int64)
    scores[forms >= 0] = [score for record in records for score in record["scores"]]
    tops = scorer.tops[forms]
    problems: dict[int, dict[str, Any]] = defaultdict(lambda: {"scores": {}})
    for place, position in np.argwhere(scores > tops)[:MOST_RECORDS].tolist():
        facts = {"item": scorer.codes[forms[place, position]], "top": tops[place, position]}
        problems[place]["scores"][position] = [_("Item %(item)s is scored from 0 to %(top)d.") % facts]
    presented = scores != NOT_PRESENTED
    for place in np.flatnonzero(~(presented & (scorer.counts & ~scorer.is_credited)[forms]).any(axis=1)).tolist():
        problems[place]["scores"] = [
            _("Only pretest, dropped or credited items have a score. Leave the candidate out.")
        ]
    if problems:
        raise serializers.ValidationError({"records": problems})  # type: ignore[dict-item]
    return entries_of(forms, scores)
