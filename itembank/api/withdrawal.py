"""Taking a form or an item out of one pool, and putting it back."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.access import PUBLISH_POOL
from itembank.api.base import Operation, View, found
from itembank.api.fields import Input, Text
from itembank.api.pools import PoolSerializer
from itembank.pools.delivery.blocking import block_item, restore_form, restore_item, withdraw_form


class ReasonSerializer(Input):
    reason = Text(1000, required=False, help_text="For the log.")


class ImpactSerializer(serializers.Serializer):
    forms = serializers.IntegerField(
        help_text="The forms that were withdrawn, except any that a worker has not counted yet."
    )
    restored = serializers.IntegerField(help_text="The forms that were restored, counted in the same way.")
    candidates = serializers.IntegerField(help_text="Candidates who have had a form with the item.")
    pools = serializers.SerializerMethodField()
    reserved_forms = serializers.SerializerMethodField(
        help_text="The numbers of the reserved forms that hold the item, whose copies must be pulled. The list is cut "
        "after about 100."
    )
    other_pools = serializers.SerializerMethodField(help_text="The other pools that still deliver the item.")
    detail = serializers.CharField(source="*")

    def get_pools(self, impact: Any) -> list[int]:
        return [pool.pk for pool in impact.pools]

    def get_reserved_forms(self, impact: Any) -> list[int]:
        return sorted(number for pool in impact.to_pull.values() for numbers in pool.values() for number in numbers)

    def get_other_pools(self, impact: Any) -> list[int]:
        return [pool.pk for pool in impact.other_pools]


class BlockItem(View):
    @Operation("block_item", {200: ImpactSerializer}, (PUBLISH_POOL,), body=ReasonSerializer)
    def post(self, request: Request, pool: int, item: int) -> Response:
        """Withdraw the pool's forms that hold an item, at once. The bank and other pools stay as they are."""
        row = self.pool(pool)
        impact = block_item(pool=row, item=found(row.items.all(), item=item), **self.body, actor=self.caller.actor)
        return Response(ImpactSerializer(impact).data)


class RestoreItem(View):
    @Operation(
        "restore_item", {200: ImpactSerializer}, (PUBLISH_POOL,), body=ReasonSerializer, errors={409: "It is retired."}
    )
    def post(self, request: Request, pool: int, item: int) -> Response:
        """Bring back the pool's forms that were withdrawn for an item."""
        row = self.pool(pool)
        impact = restore_item(pool=row, item=found(row.items.all(), item=item), **self.body, actor=self.caller.actor)
        return Response(ImpactSerializer(impact).data)


class WithdrawForm(View):
    @Operation("withdraw_form", {200: PoolSerializer}, (PUBLISH_POOL,), body=ReasonSerializer)
    def post(self, request: Request, pool: int, number: int) -> Response:
        """Withdraw one form."""
        row = self.pool(pool)
        withdraw_form(pool=row, form=found(row.forms, number=number), **self.body, actor=self.caller.actor)
        return Response(PoolSerializer(self.pool(pool)).data)


class RestoreForm(View):
    @Operation(
        "restore_form",
        {200: PoolSerializer},
        (PUBLISH_POOL,),
        body=ReasonSerializer,
        errors={409: "It holds a retired or blocked item."},
    )
    def post(self, request: Request, pool: int, number: int) -> Response:
        """Bring back a form that was withdrawn by itself."""
        row = self.pool(pool)
        restore_form(pool=row, form=found(row.forms, number=number), **self.body, actor=self.caller.actor)
        return Response(PoolSerializer(self.pool(pool)).data)
