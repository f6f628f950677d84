"""Blueprints, in the shape of the blueprint file."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprints.limits import spec_from_input
from assembly.blueprints.spec import NAME_WIDTH, BlueprintSpec, SpecError
from assembly.blueprints.stored import save_blueprint, spec_of
from assembly.models import Blueprint
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Input, Reference, Text, moment, query_number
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
    updated_at = moment()


class BlueprintSerializer(BlueprintOutlineSerializer):
    spec = serializers.SerializerMethodField(help_text="The keys of a blueprint file.")

    def get_spec(self, blueprint: Blueprint) -> dict:
        return dict(spec_of(blueprint).as_dict())


class BlueprintChangeSerializer(Input):
    spec = Spec()


class NewBlueprintSerializer(BlueprintChangeSerializer):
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
        if Blueprint.objects.filter(name=self.body["name"]).exists():
            raise SpecError(_("There is already a blueprint of this name. Choose another, or replace it."), "name")
        return Response(BlueprintSerializer(save_blueprint(**self.body)).data, 201)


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
        return Response(BlueprintSerializer(save_blueprint(name=row.name, bank=row.bank, **self.body)).data)
