"""Pools: their state, their reports, and their forms as one file."""

from django.http import StreamingHttpResponse
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.access import EXPORT_POOL, PUBLISH_POOL, VIEW_ITEM, VIEW_POOL
from itembank.api.access import Tokens
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Document, Flag, Input, Moment, Text, query_number, texts
from itembank.api.paging import PageQuery, page_of
from itembank.exporting import FORMATS, download, export_pool
from itembank.models import Pool
from itembank.pools.delivery.grouping import verification_caveats
from itembank.pools.delivery.overlap import compare_with_others
from itembank.pools.delivery.publishing import close_pool, publish_pool, publishing_warnings, retire_pool, set_reuse
from itembank.pools.standing import Standing

STATUSES = [status.value for status in Pool.FINISHED]


class PoolSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    bank = serializers.IntegerField(source="bank_id")
    status = serializers.ChoiceField(STATUSES)
    scale = serializers.FloatField(allow_null=True, help_text="The scale constant D of the frozen parameters, if any.")
    length = serializers.IntegerField(help_text="Items in a form, or in the longest form.")
    min_length = serializers.IntegerField(
        allow_null=True, help_text="Items in the shortest form, if lengths may differ."
    )
    field_test_count = serializers.IntegerField(help_text="The number of unscored pretest items in a form.")
    versions = serializers.IntegerField(help_text="The number of orders in which each form is shown.")
    form_count = serializers.IntegerField(help_text="Forms are numbered from 1 to this.")
    used_count = serializers.IntegerField()
    withdrawn_count = serializers.IntegerField()
    reserved_count = serializers.IntegerField(help_text="Reserved forms that are neither used nor withdrawn.")
    left_count = serializers.IntegerField(help_text="Forms that are neither used, reserved nor withdrawn.")
    revision = serializers.IntegerField(
        help_text="The revision of its content: 0 until it is frozen, and higher as edits are accepted."
    )
    reuse_forms = serializers.BooleanField(
        help_text="Whether the least-used forms are assigned again when no unused form is left."
    )
    needs_recheck = serializers.BooleanField(help_text="An item has been recalibrated since the last check.")
    created_at = Moment()
    published_at = Moment(allow_null=True)


class PoolQuery(PageQuery):
    name = Text(100, required=False)
    bank = query_number()
    status = serializers.ChoiceField(STATUSES, required=False)


class Pools(View):
    @Operation("list_pools", {200: page_of(PoolSerializer)}, (VIEW_POOL,), tokens=Tokens.ALL, query=PoolQuery)
    def get(self, request: Request) -> Response:
        """List pools.

        A token sees those of its pools that are published or closed. Nobody sees a pool before it is verified.
        """
        return self.page(self.caller.pools(), each(PoolSerializer))


class OnePool(View):
    @Operation("get_pool", {200: PoolSerializer}, (VIEW_POOL,), tokens=Tokens.ALL)
    def get(self, request: Request, pool: int) -> Response:
        """Get a pool."""
        return Response(PoolSerializer(self.pool(pool)).data)


class StandingSerializer(serializers.Serializer):
    needs_recheck = serializers.BooleanField(help_text="The bank has changed in a way that no re-check has covered.")
    outside = serializers.IntegerField(
        source="outside.size",
        help_text="Forms that the re-check found to violate a bound or rule, and are not withdrawn.",
    )
    raw_scores_comparable = serializers.BooleanField(allow_null=True, help_text="Null if that is not known.")
    warnings = serializers.SerializerMethodField(
        help_text="Why the verification or the fairness figures may no longer hold."
    )

    def get_warnings(self, standing: Standing) -> list[str]:
        return standing.warnings + verification_caveats(standing.pool)


class PoolReportSerializer(serializers.Serializer):
    blueprint = serializers.DictField(help_text="The pool's blueprint, with the keys of a blueprint file.")
    verification = Document()
    summary = Document()
    recheck = Document(help_text="Empty until the pool has been re-checked.")
    standing = StandingSerializer(help_text="How the pool stands with the bank's current values.")


class PoolReport(View):
    @Operation("get_pool_report", {200: PoolReportSerializer}, (VIEW_POOL,))
    def get(self, request: Request, pool: int) -> Response:
        """Get a pool's blueprint, verification, fairness, exposure and overlap."""
        row = self.pool(pool)
        stored = {name: getattr(row, name) for name in ("blueprint", "verification", "summary", "recheck")}
        return Response(PoolReportSerializer({**stored, "standing": Standing(row)}).data)


class PublishingSerializer(Input):
    reuse_forms = Flag(required=False, help_text="It is not changed unless you give it.")


class ComparisonSerializer(serializers.Serializer):
    pool = serializers.IntegerField(source="pool.pk")
    holds = serializers.BooleanField(allow_null=True, help_text="Null if the pools are too large to compare at once.")
    detail = serializers.CharField()


class PublishedSerializer(PoolSerializer):
    overlap = ComparisonSerializer(many=True, help_text="The overlap limit, against the bank's other published pools.")
    warnings = texts(
        help_text="For example, that raw scores are not comparable. The pool's report shows them before publishing."
    )


class PublishPool(View):
    @Operation(
        "publish_pool",
        {200: PublishedSerializer},
        (PUBLISH_POOL,),
        body=PublishingSerializer,
        errors={409: "The pool failed its last verification, or all its forms are withdrawn."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Open a pool to its tokens, and freeze its content.

        On a pool that is already published, this only sets `reuse_forms`.
        """
        row = self.pool(pool)
        publish_pool(pool=row, actor=self.caller.actor)
        if "reuse_forms" in self.body:
            set_reuse(pool=row, reuse_forms=self.body["reuse_forms"], actor=self.caller.actor)
        comparisons = compare_with_others(row)
        warnings = publishing_warnings(row) + [one.detail for one in comparisons if not one.holds]
        overlap = ComparisonSerializer(comparisons, many=True).data
        return Response({**PoolSerializer(row).data, "overlap": overlap, "warnings": warnings})


class ClosePool(View):
    @Operation("close_pool", {200: PoolSerializer}, (PUBLISH_POOL,), errors={409: "The pool is not published."})
    def post(self, request: Request, pool: int) -> Response:
        """Stop a pool's assignments. Its tokens can still read, report and score."""
        close_pool(pool=(row := self.pool(pool)), actor=self.caller.actor)
        return Response(PoolSerializer(row).data)


class RetirePool(View):
    @Operation("retire_pool", {200: PoolSerializer}, (PUBLISH_POOL,))
    def post(self, request: Request, pool: int) -> Response:
        """Hide a pool from its tokens."""
        retire_pool(pool=(row := self.pool(pool)), actor=self.caller.actor)
        return Response(PoolSerializer(row).data)


class ExportQuery(Input):
    format = serializers.ChoiceField(list(FORMATS))
    first = query_number(help_text="Only the first N forms.")
    reservation = query_number(help_text="Only the forms of this reservation, with the content that they had then.")


class ExportPool(View):
    @Operation(
        "export_pool",
        {200: tuple(dict.fromkeys(format.content_type for format in FORMATS.values()))},
        (EXPORT_POOL,),
        tokens=Tokens.UNLIMITED,
        query=ExportQuery,
        errors={409: "All forms are withdrawn, or an item lacks the content or the parameters that the format needs."},
    )
    def get(self, request: Request, pool: int) -> StreamingHttpResponse:
        """Stream a pool's forms, without the withdrawn ones.

        For a format with questions, a user also needs `itembank.view_item`. A package holds answer keys
        only if the caller may see them.
        """
        format, caller = self.query["format"], self.caller
        if FORMATS[format].has_content:
            caller.require((EXPORT_POOL, VIEW_ITEM), Tokens.UNLIMITED)
        row = self.pool(pool)
        reservation = (
            found(row.reservations.all(), pk=self.query["reservation"]) if "reservation" in self.query else None
        )
        first = self.query.get("first")
        chunks = export_pool(row, format, first, caller.sees_keys, reservation=reservation, actor=caller.actor)
        return download(chunks, row.name, format)
