"""Which candidate has which form: assigned here, or reported after delivery offline."""

from dataclasses import asdict

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.api.base import Operation, View, each, shared
from itembank.api.fields import Input, Text, Whole, moment, query_number
from itembank.api.form_data import FormSerializer, delivered_form
from itembank.api.paging import PageQuery, page_of
from itembank.delivery.assigning import assign_form
from itembank.delivery.tokens import granted_pool
from itembank.delivery.usage import Use, report_usage

ADD_ASSIGNMENT = ("itembank.add_assignment",)
# A report is one transaction, and holds the bank's lock throughout.
MOST_RECORDS = 10_000


class SittingSerializer(Input):
    candidate = Text(200, help_text="Your reference for the candidate. Letter case counts; outer spaces do not.")
    attempt = Whole(default=1)


class AssignedSerializer(serializers.Serializer):
    candidate = serializers.CharField()
    attempt = serializers.IntegerField()
    offline = serializers.BooleanField(help_text="It came in a usage report.")
    created_at = moment()


class AssignedFormSerializer(AssignedSerializer):
    form = FormSerializer()


class AssignmentSerializer(AssignedSerializer):
    form = serializers.IntegerField(source="form.number", help_text="The form's number.")
    withdrawn = serializers.BooleanField(source="form.withdrawn", help_text="The form holds a retired item.")


class AssignmentQuery(PageQuery):
    candidate = Text(200, required=False)
    form = query_number(source="form__number")
    withdrawn = serializers.BooleanField(required=False, source="form__withdrawn")


class Assignments(View):
    @Operation(
        "list_assignments", {200: page_of(AssignmentSerializer)}, ("itembank.view_assignment",), query=AssignmentQuery
    )
    def get(self, request: Request, pool: int) -> Response:
        """List who has had which form."""
        return self.page(self.pool(pool).assignments.select_related("form"), each(AssignmentSerializer))

    @Operation(
        "assign_form",
        {201: AssignedFormSerializer, 200: AssignedFormSerializer},
        ADD_ASSIGNMENT,
        tokens=True,
        body=SittingSerializer,
        errors={409: "`pool_spent`, or `pool_not_published`."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Give a candidate a form that nobody else has had.

        The first request answers 201 and counts the items' exposure. The same candidate and attempt again answers 200
        with the same form, even if it has since been withdrawn, and counts nothing.
        """
        row = (self.caller.token and granted_pool(self.caller.token, pool)) or self.pool(pool)
        assigned = assign_form(pool=row, **self.body)
        form = delivered_form(self, row, assigned.assignment.form, assigned.item_ids)
        return Response(
            {**shared(AssignedSerializer).to_representation(assigned.assignment), "form": form},
            201 if assigned.is_new else 200,
        )


class UseSerializer(SittingSerializer):
    form = Whole(help_text="The form's number.")


class Records(Input):
    def to_internal_value(self, data: object) -> object:
        # The field would check every record before it counted them.
        if isinstance(data, dict) and isinstance(data.get("records"), list) and len(data["records"]) > MOST_RECORDS:
            message = _("A request holds at most %d records. Send it in parts.") % MOST_RECORDS
            raise serializers.ValidationError({"records": [message]})
        return super().to_internal_value(data)


class UsageSerializer(Records):
    records = serializers.ListField(child=UseSerializer(), max_length=MOST_RECORDS)


class ReceiptSerializer(serializers.Serializer):
    recorded = serializers.IntegerField()
    repeated = serializers.IntegerField(help_text="Records that were known already, and were not counted again.")
    withdrawn_forms = serializers.ListField(child=serializers.IntegerField(), help_text="Stop delivering these.")
    shared_forms = serializers.ListField(child=serializers.IntegerField(), help_text="These were used more than once.")


class Usage(View):
    @Operation(
        "report_usage",
        {200: ReceiptSerializer},
        ADD_ASSIGNMENT,
        tokens=True,
        body=UsageSerializer,
        errors={409: "`usage_conflict`, `pool_not_published`, or `refused` for a form that the pool does not have."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Report forms that were delivered offline.

        All records are taken, or none. A report is safe to send again.
        """
        receipt = report_usage(pool=self.pool(pool), uses=[Use(**record) for record in self.body["records"]])
        return Response(asdict(receipt))
