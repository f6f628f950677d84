"""Forms that are set aside for delivery offline."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.access import EXPORT_POOL, PUBLISH_POOL
from itembank.api.access import Tokens
from itembank.api.base import Operation, View, each, found
from itembank.api.fields import Input, Moment, Whole
from itembank.api.paging import PageQuery, page_of
from itembank.api.withdrawal import ReasonSerializer
from itembank.pools.delivery.reserving import release_reservation, reserve_forms


class ReservationSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    form_count = serializers.IntegerField(help_text="Fewer than were asked for, if no more were left.")
    revision = serializers.IntegerField(help_text="The revision of its forms' content.")
    created_at = Moment()
    released_at = Moment(allow_null=True)


class ReservingSerializer(Input):
    example = {"forms": 1}
    forms = Whole(help_text="The number of forms to reserve.")


class Reservations(View):
    @Operation(
        "list_reservations", {200: page_of(ReservationSerializer)}, (EXPORT_POOL,), Tokens.UNLIMITED, query=PageQuery
    )
    def get(self, request: Request, pool: int) -> Response:
        """List a pool's reservations."""
        return self.page(self.pool(pool).reservations.all(), each(ReservationSerializer))

    @Operation(
        "reserve_forms",
        {201: ReservationSerializer},
        (EXPORT_POOL,),
        Tokens.UNLIMITED,
        body=ReservingSerializer,
        errors={409: "`pool_spent`, `pool_closed` or `pool_not_published`."},
    )
    def post(self, request: Request, pool: int) -> Response:
        """Set forms aside, so that assignment and later reservations pass them over.

        Download them from the pool's export, with `reservation`.
        """
        reservation = reserve_forms(pool=self.pool(pool), count=self.body["forms"], actor=self.caller.actor)
        return Response(ReservationSerializer(reservation).data, 201)


class ReleaseReservation(View):
    @Operation("release_reservation", {200: ReservationSerializer}, (PUBLISH_POOL,), body=ReasonSerializer)
    def post(self, request: Request, pool: int, reservation: int) -> Response:
        """Let those of a reservation's forms that have not been reported as used go out again."""
        row = found(self.pool(pool).reservations.all(), pk=reservation)
        release_reservation(reservation=row, **self.body, actor=self.caller.actor)
        return Response(ReservationSerializer(row).data)
