"""Banks and what they hold. No token reaches these routes."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank import audit, irt
from itembank.access import VIEW_ITEM
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Calibrated, Moment, Text, query_number, texts
from itembank.api.paging import PageQuery, page_of
from itembank.api.withdrawal import ImpactSerializer
from itembank.attributes import holding
from itembank.content.images import EXTENSIONS, image_response
from itembank.errors import UserError
from itembank.linking import mapped_fields
from itembank.models import Bank, Image, Item, Stimulus
from itembank.pools.delivery.withdrawal import retire_items


class BankSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    description = serializers.CharField()
    scale = serializers.FloatField(allow_null=True, help_text="The scale constant D; null until an item is calibrated.")
    created_at = Moment()


class BankQuery(PageQuery):
    name = Text(100, required=False)


class Banks(View):
    @Operation("list_banks", {200: page_of(BankSerializer)}, ("itembank.view_bank",), query=BankQuery)
    def get(self, request: Request) -> Response:
        """List banks."""
        return self.page(self.rows(Bank), each(BankSerializer))


class OneBank(View):
    @Operation("get_bank", {200: BankSerializer}, ("itembank.view_bank",))
    def get(self, request: Request, bank: int) -> Response:
        """Get a bank."""
        return Response(BankSerializer(found(self.rows(Bank), pk=bank)).data)


class ItemSerializer(Calibrated):
    id = serializers.IntegerField()
    bank = serializers.IntegerField(source="bank_id")
    code = serializers.CharField(help_text="The item's id in files and in the admin.")
    status = serializers.ChoiceField(Item.Status.values)
    version = serializers.IntegerField()
    kind = serializers.ChoiceField(Item.Kind.values, allow_blank=True)
    stem = serializers.CharField(help_text="Markdown, as are the options.")
    options = texts()
    key = texts()
    pinned = texts(help_text="The letters of the options that no version moves.")
    reference = serializers.CharField(source="content_reference", help_text="Names content that is held elsewhere.")
    attributes = serializers.DictField(child=texts())
    stimulus = serializers.IntegerField(source="stimulus_id", allow_null=True)
    enemies = serializers.SerializerMethodField()
    standard_errors = serializers.DictField(
        source="errors", child=serializers.FloatField(), help_text="Those that are known, by a, b, c, u, b1, b2..."
    )
    exposure_count = serializers.IntegerField(help_text="Times delivered.")
    source_key = serializers.CharField(help_text="The item's key in a linked table.")

    def get_enemies(self, item: Item) -> list[int]:
        return sorted(enemy.pk for enemy in item.enemies.all())


class InBankQuery(PageQuery):
    bank = query_number()


class ItemQuery(InBankQuery):
    code = Text(100, required=False)
    status = serializers.ChoiceField(Item.Status.values, required=False)
    model = serializers.ChoiceField(list(irt.MODELS), required=False)
    kind = serializers.ChoiceField(Item.Kind.values, required=False)
    stimulus = query_number()
    attribute = Text(200, required=False, help_text="With `value`: items that have this value of this attribute.")
    value = Text(1000, required=False)
    search = Text(200, required=False, source="stem__icontains", help_text="Text in the stem.")
    min_exposure = query_number(source="exposure_count__gte", help_text="Delivered at least this many times.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if ("attribute" in given) != ("value" in given):
            raise serializers.ValidationError(_("Give attribute and value together."))
        return given


class Items(View):
    @Operation("list_items", {200: page_of(ItemSerializer)}, (VIEW_ITEM,), query=ItemQuery)
    def get(self, request: Request) -> Response:
        """List items, as they stand now."""
        items = self.rows(Item).prefetch_related("enemies")
        if "attribute" in self.query:
            items = holding(items, self.query.pop("attribute"), self.query.pop("value"))
        return self.page(items, self._logged)

    def _logged(self, items: list[Item]) -> Any:
        """Page by page, this route gives a whole bank."""
        for bank in Bank.objects.filter(pk__in={item.bank_id for item in items}):
            audit.record_hourly(self.caller.actor, audit.Action.EXPORT, bank, "Listed items, with keys.")
        return each(ItemSerializer)(items)


class OneItem(View):
    @Operation("get_item", {200: ItemSerializer}, (VIEW_ITEM,))
    def get(self, request: Request, item: int) -> Response:
        """Get an item, as it stands now."""
        return Response(ItemSerializer(found(self.rows(Item), pk=item)).data)


class RetireItem(View):
    @Operation(
        "retire_item",
        {200: ImpactSerializer},
        ("itembank.retire_item",),
        errors={409: "A linked table holds the status."},
    )
    def post(self, request: Request, item: int) -> Response:
        """Retire an item, and withdraw every form that holds it."""
        row = found(self.rows(Item), pk=item)
        if "status" in mapped_fields(row.bank):
            # The next refresh would make it active again.
            raise UserError(_("This item's status comes from a linked table. Retire it there, then refresh the bank."))
        impact = retire_items(items=[row], user=self.caller.user, actor=self.caller.actor)
        return Response(ImpactSerializer(impact).data)


class StimulusSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    bank = serializers.IntegerField(source="bank_id")
    code = serializers.CharField()
    title = serializers.CharField()
    text = serializers.CharField(help_text="Markdown.")
    attributes = serializers.DictField(child=texts())


class StimulusQuery(InBankQuery):
    code = Text(100, required=False)


class Stimuli(View):
    @Operation("list_stimuli", {200: page_of(StimulusSerializer)}, ("itembank.view_stimulus",), query=StimulusQuery)
    def get(self, request: Request) -> Response:
        """List stimuli."""
        return self.page(self.rows(Stimulus), each(StimulusSerializer))


class OneStimulus(View):
    @Operation("get_stimulus", {200: StimulusSerializer}, ("itembank.view_stimulus",))
    def get(self, request: Request, stimulus: int) -> Response:
        """Get a stimulus."""
        return Response(StimulusSerializer(found(self.rows(Stimulus), pk=stimulus)).data)


class ImageSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    bank = serializers.IntegerField(source="bank_id")
    name = serializers.CharField(help_text="The name by which Markdown refers to the image.")
    content_type = serializers.CharField()


class ImageQuery(InBankQuery):
    name = Text(100, required=False)


class Images(View):
    @Operation("list_images", {200: page_of(ImageSerializer)}, ("itembank.view_image",), query=ImageQuery)
    def get(self, request: Request) -> Response:
        """List images."""
        return self.page(self.rows(Image).defer("data"), each(ImageSerializer))


class OneImage(View):
    @Operation("get_image", {200: tuple(EXTENSIONS)}, ("itembank.view_image",))
    def get(self, request: Request, image: int) -> HttpResponse:
        """Download an image."""
        return image_response(found(self.rows(Image), pk=image))
