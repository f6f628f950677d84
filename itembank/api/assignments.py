"""Which candidate has which form: assigned here, or reported after delivery offline."""

from dataclasses import asdict

from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.api.access import Tokens
from itembank.api.base import Operation, QuickJson, View, each, found, shared
from itembank.api.fields import Entries, Flag, Input, Moment, Text, Whole, query_number
from itembank.api.form_data import FormSerializer, delivered_form
from itembank.api.paging import PageQuery, page_of
from itembank.pools.delivery.assigning import assign_form, assign_roster
from itembank.pools.delivery.choosing import Sitting
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.delivery.voiding import void_assignment
from itembank.pools.withdrawn import holds, is_withdrawn

ADD_ASSIGNMENT = ("itembank.add_assignment",)
# A report or a roster is one transaction, and holds the pool's lock throughout.
MOST_RECORDS = 10_000


class SittingSerializer(Input):
    example = {"candidate": "example-1"}
    candidate = Text(
        200, help_text="Your reference for the candidate. Letter case matters, but leading and trailing spaces do not."
    )
    attempt = Whole(default=1)


class AssignedSerializer(serializers.Serializer):
    candidate = serializers.CharField()
    attempt = serializers.IntegerField()
    offline = serializers.BooleanField(help_text="It came in a usage report.")
    revision = serializers.IntegerField(help_text="The revision of the pool's content that the candidate was shown.")
    version = serializers.IntegerField(help_text="The order in which the form is shown, from 1. 0 is not yet reported.")
    created_at = Moment()


class AssignedFormSerializer(AssignedSerializer):
    form = FormSerializer()


class AssignmentSerializer(AssignedSerializer):
    form = serializers.IntegerField(source="form.number", help_text="The form's number.")
    withdrawn = serializers.BooleanField(help_text="The form is withdrawn.")


class AssignmentQuery(PageQuery):
    candidate = Text(200, required=False)
    form = query_number(source="form__number")
    withdrawn = serializers.BooleanField(required=False)
    item = query_number(help_text="The id of an item that the form holds.")


class Assignments(View):
    renderer_classes = (QuickJson,)

    @Operation(
        "list_assignments", {200: page_of(AssignmentSerializer)}, ("itembank.view_assignment",), query=AssignmentQuery
    )
    def get(self, request: Request, pool: int) -> Response:
        """List who has had which form."""
        row = self.pool(pool)
        given = row.assignments.select_related("form").annotate(withdrawn=is_withdrawn(row, "form"))
        if "item" in self.query:
            given = given.filter(holds([self.query.pop("item")], "form_id"))
        return self.page(given, each(AssignmentSerializer))

    @Operation(
        "assign_form",
        {201: AssignedFormSerializer, 200: AssignedFormSerializer},
        ADD_ASSIGNMENT,
        tokens=Tokens.ALL,
        body=SittingSerializer,
        errors={409: "`pool_spent`, `pool_closed` or `pool_not_published`."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Give a candidate a form that nobody else has had.

        The first request answers 201 and counts the items' exposure. The same candidate and attempt again answers 200
        with the same form as it was shown, even if it has since been withdrawn, and counts nothing.
        """
        row = (self.grant and self.grant.pool) or self.pool(pool)
        assigned = assign_form(pool=row, **self.body)
        given, is_new = assigned.assignment, assigned.is_new
        revision = min(given.revision, row.revision)
        form = delivered_form(
            self, row, given.form, assigned.item_ids, revision, version=max(given.version, 1), is_new=is_new
        )
        return Response({**shared(AssignedSerializer).to_representation(given), "form": form}, 201 if is_new else 200)


class VoidingSerializer(SittingSerializer):
    example = {"candidate": "example-1", "reason": "This was only an example."}
    reason = Text(1000, help_text="For the log.")
    return_form = Flag(
        required=False,
        help_text="Whether the form may be assigned again. By default, only if it came in a usage report.",
    )


class VoidedSerializer(serializers.Serializer):
    form = serializers.IntegerField(help_text="The form's number.")
    withdrawn = serializers.BooleanField(help_text="The form is withdrawn.")


class VoidAssignment(View):
    @Operation("void_assignment", {200: VoidedSerializer}, ("itembank.void_assignment",), body=VoidingSerializer)
    def post(self, request: Request, pool: int) -> Response:
        """Void a mistaken assignment or usage record, and take back its counts."""
        sitting = {name: self.body.pop(name) for name in ("candidate", "attempt")}
        given = found(self.pool(pool).assignments.all(), **sitting)
        void_assignment(assignment=given, **self.body, actor=self.caller.actor)
        return Response({"form": given.form.number, "withdrawn": given.form.withdrawn})


class UseSerializer(SittingSerializer):
    form = Whole(help_text="The form's number.")
    revision = Whole(
        required=False,
        help_text="The revision of the content shown. The default is its reservation's revision, or else the latest.",
    )
    version = Whole(required=False, help_text="If the pool has versions: the one shown. Or give it with the responses.")


class Records(Entries):
    default_error_messages = {
        "max_length": gettext_lazy("A request holds at most {max_length} records. Send it in parts.")
    }

    def __init__(self, child: Input) -> None:
        super().__init__(child=child, max_length=MOST_RECORDS)


class RosterSerializer(Input):
    example = {"records": [{"candidate": "example-1"}, {"candidate": "example-2"}]}
    records = Records(SittingSerializer())


class RosterLineSerializer(serializers.Serializer):
    candidate = serializers.CharField()
    attempt = serializers.IntegerField()
    form = serializers.IntegerField(help_text="The form's number.")
    revision = serializers.IntegerField(help_text="The revision of the pool's content to show.")
    version = serializers.IntegerField(help_text="The version of the form to show. 0 is not yet reported.")
    withdrawn = serializers.BooleanField(help_text="The form has been withdrawn since an earlier request assigned it.")
    is_new = serializers.BooleanField(help_text="This request assigned it.")


class AssignedRosterSerializer(serializers.Serializer):
    assigned = serializers.IntegerField()
    repeated = serializers.IntegerField(help_text="Records that had their form already, and were not counted again.")
    records = RosterLineSerializer(many=True, help_text="In the order of the request.")


class Roster(View):
    @Operation(
        "assign_roster",
        {201: AssignedRosterSerializer, 200: AssignedRosterSerializer},
        ADD_ASSIGNMENT,
        tokens=Tokens.ALL,
        body=RosterSerializer,
        errors={409: "`pool_spent`, `pool_closed` or `pool_not_published`."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Give each candidate of a roster a form.

        All get one, or none does. A roster is safe to send again: it answers 201 if any assignment is new, or else 200.
        """
        lines = assign_roster(pool=self.pool(pool), sittings=[Sitting(**record) for record in self.body["records"]])
        new = sum(line.is_new for line in lines)
        answer = {"assigned": new, "repeated": len(lines) - new, "records": [line._asdict() for line in lines]}
        return Response(answer, 201 if new else 200)


class UsageSerializer(Input):
    example = {"records": [{"candidate": "example-3", "form": 1}]}
    records = Records(UseSerializer())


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
        tokens=Tokens.UNLIMITED,
        body=UsageSerializer,
        errors={409: "`usage_conflict`, `pool_not_published`, or `refused` for a form that the pool does not have."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Report forms that were delivered offline.

        All records are taken, or none. A report is safe to send again.
        """
        receipt = report_usage(pool=self.pool(pool), uses=[Use(**record) for record in self.body["records"]])
        return Response(asdict(receipt))
