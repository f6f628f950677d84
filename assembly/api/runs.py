"""Runs: starting, watching and ending them."""

from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprints.spec import NAME_WIDTH
from assembly.models import Blueprint, Run
from assembly.models.run import State
from assembly.runs import cancel_run, create_run, queue_run, resume_run, stop_run, worker_alive
from assembly.runs.options import OPTIONS, Option
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Input, Moment, Real, Reference, Text, Whole, query_number
from itembank.api.paging import PageQuery, page_of
from itembank.audit import Door
from itembank.models import Pool

VIEW_RUN = ("assembly.view_run",)
CHANGE_RUN = ("assembly.change_run",)
ENDED = {409: "The run has already ended."}


def _output_field(name: str, option: Option) -> serializers.Field:
    kinds = {int: serializers.IntegerField, float: serializers.FloatField, dict: serializers.DictField}
    may_be_null = Run._meta.get_field(option.column or name).null
    kind = kinds.get(option.type, serializers.CharField)
    return kind(source=option.column or None, allow_null=may_be_null, help_text=option.help)


def _input_field(option: Option) -> serializers.Field:
    """`create_run` checks each value. These only hold it to its type, and tell the schema."""
    shared = {"required": False, "help_text": option.help}
    if option.type is int:
        return Whole(option.least, option.most, **shared)
    if option.type is float:
        return Real(min_value=option.least, **shared)
    return serializers.DictField(**shared) if option.type is dict else Text(NAME_WIDTH, **shared)


class RunOutlineSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    bank = serializers.IntegerField(source="bank_id")
    blueprint = serializers.IntegerField(source="blueprint_id", allow_null=True)
    pool = serializers.IntegerField(
        source="pool_id", allow_null=True, help_text="A new pool is shown when the run is done."
    )
    pool_name = serializers.CharField()
    extends = serializers.BooleanField()
    state = serializers.ChoiceField(State.values)
    phase = serializers.CharField()
    forms_found = serializers.IntegerField()
    seconds_searched = serializers.FloatField()
    objective = serializers.SerializerMethodField(
        help_text="Its `kind`, `value`, `bound` (the best possible value) and `gap`, or null."
    )
    outcome = serializers.CharField(help_text="For people: what was made and why it stopped, or why it failed.")
    created_at = Moment()
    started_at = Moment(allow_null=True)
    finished_at = Moment(allow_null=True)

    def get_objective(self, run: Run) -> dict | None:
        return {key: value for key, value in run.attained.items() if key != "curve"} or None

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: _output_field(name, option) for name, option in OPTIONS.items()}


class StrategySerializer(serializers.Serializer):
    name = serializers.CharField()
    forms = serializers.IntegerField()
    seconds = serializers.FloatField()


class RunSerializer(RunOutlineSerializer):
    strategies = StrategySerializer(many=True, help_text="Until the run is done, those of its latest checkpoint.")
    log = serializers.CharField()
    diagnosis = serializers.DictField(help_text="The rules in conflict, if no form exists.")
    can_resume = serializers.BooleanField()
    worker_alive = serializers.SerializerMethodField(help_text="While this is false, a queued run waits.")

    def get_worker_alive(self, run: Run) -> bool:
        return worker_alive()


class NewRunSerializer(Input):
    example = {"blueprint": 1, "pool_name": "example"}
    blueprint = Reference(Blueprint, required=False, help_text="With `pool_name`, for a new pool.")
    pool_name = Text(NAME_WIDTH, required=False)
    extend = Reference(Pool, source="pool", required=False, help_text="Or the pool to add forms to.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: _input_field(option) for name, option in OPTIONS.items()}

    def validate(self, given: dict) -> dict:
        if given.keys() & {"blueprint", "pool_name", "pool"} not in ({"blueprint", "pool_name"}, {"pool"}):
            raise serializers.ValidationError(_("Give blueprint and pool_name for a new pool, or give only extend."))
        return given


class RunQuery(PageQuery):
    bank = query_number()
    blueprint = query_number()
    pool = query_number()
    state = serializers.ChoiceField(State.values, required=False)


class Runs(View):
    @Operation("list_runs", {200: page_of(RunOutlineSerializer)}, VIEW_RUN, query=RunQuery)
    def get(self, request: Request) -> Response:
        """List runs, the latest first."""
        runs = self.rows(Run).defer("spec", "log", "curve", "diagnosis", "code")
        return self.page(runs, each(RunOutlineSerializer), "-pk")

    @Operation(
        "start_run",
        {202: RunSerializer},
        ("assembly.add_run",),
        body=NewRunSerializer,
        errors={409: "The pool would not fit on the disk."},
    )
    def post(self, request: Request) -> Response:
        """Queue a run that builds a pool, or extends one.

        Watch the address in `Location` until the state is `done`, `failed` or `cancelled`.
        """
        with transaction.atomic():
            run = create_run(**self.body, user=self.caller.user, door=Door.API)
            queue_run(run=run)
        location = request.build_absolute_uri(self.path_to("run", run.pk))
        return Response(RunSerializer(run).data, 202, headers={"Location": location})


class OneRun(View):
    @Operation("get_run", {200: RunSerializer}, VIEW_RUN)
    def get(self, request: Request, run: int) -> Response:
        """Get a run's progress and log."""
        return Response(RunSerializer(found(self.rows(Run), pk=run)).data)


class StopRun(View):
    @Operation("stop_run", {202: RunSerializer}, CHANGE_RUN, errors=ENDED)
    def post(self, request: Request, run: int) -> Response:
        """End the search, and keep the forms found."""
        stop_run(run=(row := found(self.rows(Run), pk=run)))
        return Response(RunSerializer(row).data, 202)


class CancelRun(View):
    @Operation("cancel_run", {202: RunSerializer}, CHANGE_RUN, errors=ENDED)
    def post(self, request: Request, run: int) -> Response:
        """End a run, and discard its forms."""
        cancel_run(run=(row := found(self.rows(Run), pk=run)))
        return Response(RunSerializer(row).data, 202)


class ResumeRun(View):
    @Operation(
        "resume_run", {202: RunSerializer}, CHANGE_RUN, errors={409: "The run has not failed, or has no checkpoint."}
    )
    def post(self, request: Request, run: int) -> Response:
        """Queue a failed run again, from its checkpoint."""
        resume_run(run=(row := found(self.rows(Run), pk=run)))
        return Response(RunSerializer(row).data, 202)
