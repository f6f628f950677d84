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
from itembank.pools.delivery.conversion import LARGEST_SCORE, PoolParameters, table_of
from itembank.pools.delivery.scoring import Scoring, forms_given, pool_results
from itembank.pools.forms import Integers, forms_among
from itembank.scoring.estimates import METHODS, Responses
from itembank.scoring.grids import Prior
from itembank.storage.sql import batches

NOT_PRESENTED = -1


class TableRowSerializer(serializers.Serializer):
    raw = serializers.IntegerField()
    theta = serializers.FloatField(help_text="The posterior mean of ability, given the raw score.")
    se = serializers.FloatField(help_text="The posterior standard deviation.")
    equated = serializers.FloatField(help_text="The score on the pool's mean form.")


class TableSerializer(serializers.Serializer):
    pass_mark = serializers.FloatField(allow_null=True, help_text="The cut score, on the ability scale.")
    raw_pass_mark = serializers.IntegerField(
        allow_null=True, help_text="The raw cut score: the lowest raw score that passes on this form."
    )
    rows = TableRowSerializer(many=True)


class FormTable(View):
    @Operation(
        "get_form_table",
        {200: TableSerializer},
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
    method = serializers.ChoiceField(METHODS, default="eap")
    prior = pair("The mean and standard deviation of the normal prior. By default 0 and 1.")
    transform = pair("The slope and intercept that give `scaled`. By default 1 and 0.")
    pass_mark = Real(required=False, help_text="The cut score, on the ability scale. The default is the pool's.")

    def validate_prior(self, given: list[float]) -> Prior:
        try:
            return Prior(*given)
        except UserError as error:
            raise serializers.ValidationError(str(error)) from None

    def validate_transform(self, given: list[float]) -> list[float]:
        try:
            Scoring(slope=given[0], intercept=given[1])
        except UserError as error:
            raise serializers.ValidationError(str(error)) from None
        return given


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
        """Score candidates on the forms that they were given, with the pool's frozen parameters.

        Give one score for each item of the form. All records are scored, or none. Nothing is stored.
        """
        row, body = self.pool(pool), self.body
        slope, intercept = body.get("transform", (1, 0))
        mark = body.get("pass_mark", row.pass_mark)
        scoring = Scoring(body["method"], body.get("prior", Prior()), slope, intercept, mark)
        records, parameters = body["records"], PoolParameters(row)
        numbers = _forms_of(row, records)
        forms = parameters.forms(numbers)
        found = pool_results(parameters, _responses(parameters, forms, records), scoring, (forms >= 0).sum(axis=1))
        answers = [
            {"candidate": record["candidate"], "attempt": record["attempt"], "form": number, **result._asdict()}
            for record, number, result in zip(records, numbers, found, strict=True)
        ]
        return Response({"method": scoring.method, "pass_mark": mark, "records": answers})


def _forms_of(pool: Pool, records: list[dict[str, Any]]) -> list[int]:
    given = forms_given(pool, (record["candidate"] for record in records))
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
        if len(record["scores"]) != length and (not pool.min_length or place not in problems):
            problems[place]["scores"] = [_("Give %d scores, with null for an item not presented.") % length]
        elif max(record["scores"], default=NOT_PRESENTED) == NOT_PRESENTED:
            problems[place]["scores"] = [_("Give at least one score, or leave the candidate out.")]
    if problems:
        raise serializers.ValidationError({"records": problems})  # type: ignore[dict-item]
    return [given[record["candidate"]][record["attempt"]] for record in records]


def _responses(parameters: PoolParameters, forms: Integers, records: list[dict[str, Any]]) -> Responses:
    scores = np.full(forms.shape, NOT_PRESENTED, dtype=np.int64)
    scores[forms >= 0] = [score for record in records for score in record["scores"]]
    tops = np.array(parameters.tops)[forms]
    problems: dict[int, dict[str, Any]] = defaultdict(lambda: {"scores": {}})
    for place, position in np.argwhere(scores > tops)[:MOST_RECORDS].tolist():
        facts = {"item": parameters.codes[forms[place, position]], "top": tops[place, position]}
        problems[place]["scores"][position] = [_("Item %(item)s is scored from 0 to %(top)d.") % facts]
    presented = scores != NOT_PRESENTED
    for place in np.flatnonzero(~(presented & parameters.is_scored[forms]).any(axis=1)).tolist():
        problems[place]["scores"] = [_("Only pretest items have a score. Leave the candidate out.")]
    if problems:
        raise serializers.ValidationError({"records": problems})  # type: ignore[dict-item]
    return Responses(np.nonzero(presented)[0], forms[presented], scores[presented])
