"""Blueprints, in the shape of the blueprint file."""

from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprints.cut_score import aim_warning
from assembly.blueprints.limits import spec_from_input
from assembly.blueprints.spec import NAME_WIDTH, BlueprintSpec
from assembly.blueprints.stored import create_blueprint, replace_blueprint, spec_of
from assembly.models import Blueprint
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Input, Moment, Reference, Text, query_number
from itembank.api.paging import PageQuery, page_of
from itembank.errors import UserError
from itembank.models import Bank

VIEW_BLUEPRINT = ("assembly.view_blueprint",)


class Spec(serializers.DictField):
    def __init__(self) -> None:
        super().__init__(help_text="The keys of a blueprint file: `length`, `max_overlap`, `information`, `rules`...")

    def to_internal_value(self, data: Any) -> BlueprintSpec:
        try:
            return spec_from_input(data)
        except UserError as error:
            raise serializers.ValidationError(str(error)) from None


class BlueprintOutlineSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    bank = serializers.IntegerField(source="bank_id")
    length = serializers.IntegerField(help_text="The number of items in a form, or the maximum if it is a range.")
    max_overlap = serializers.IntegerField()
    updated_at = Moment()


class BlueprintSerializer(BlueprintOutlineSerializer):
    spec = serializers.SerializerMethodField(help_text="The keys of a blueprint file.")
    warnings = serializers.SerializerMethodField(help_text="For example, that the objective misses the cut score.")

    def get_warnings(self, blueprint: Blueprint) -> list[str]:
        return list(filter(None, [aim_warning(spec_of(blueprint))]))

    def get_spec(self, blueprint: Blueprint) -> dict:
        return dict(spec_of(blueprint).as_dict())


class BlueprintChangeSerializer(Input):
    example: ClassVar[dict[str, Any]] = {"spec": {"length": 3, "max_overlap": 1}}
    spec = Spec()


class NewBlueprintSerializer(BlueprintChangeSerializer):
    example = {"name": "example", "bank": 1, **BlueprintChangeSerializer.example}
    name = Text(NAME_WIDTH)
    bank = Reference(Bank)


class BlueprintQuery(PageQuery):
    name = Text(NAME_WIDTH, required=False)
    bank = query_number()


class Blueprints(View):
    @Operation("list_blueprints", {200: page_of(BlueprintOutlineSerializer)}, VIEW_BLUEPRINT, query=BlueprintQuery)
    def get(self, request: Request) -> Response:
        """List blueprints."""
        return self.page(self.rows(Blueprint), each(BlueprintOutlineSerializer))

    @Operation("add_blueprint", {201: BlueprintSerializer}, ("assembly.add_blueprint",), body=NewBlueprintSerializer)
    def post(self, request: Request) -> Response:
        """Store a new blueprint.

        Whether any form can meet it is checked when a run starts.
        """
        return Response(BlueprintSerializer(create_blueprint(**self.body)).data, 201)


class OneBlueprint(View):
    @Operation("get_blueprint", {200: BlueprintSerializer}, VIEW_BLUEPRINT)
    def get(self, request: Request, blueprint: int) -> Response:
        """Get a blueprint, with its bounds and rules."""
        return Response(BlueprintSerializer(found(self.rows(Blueprint), pk=blueprint)).data)

    @Operation(
        "replace_blueprint", {200: BlueprintSerializer}, ("assembly.change_blueprint",), body=BlueprintChangeSerializer
    )
    def put(self, request: Request, blueprint: int) -> Response:
        """Replace all that a blueprint says.

        Pools and runs keep the blueprint as it was.
        """
        row = found(self.rows(Blueprint), pk=blueprint)
        return Response(BlueprintSerializer(replace_blueprint(blueprint=row, **self.body)).data)
