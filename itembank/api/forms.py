"""A pool's forms, and the images in them."""

from django.db.models import Q
from django.http import HttpResponse, StreamingHttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from itembank import qti
from itembank.api.access import VIEW_ITEM
from itembank.api.base import Operation, View, found
from itembank.api.errors import Withdrawn
from itembank.api.fields import Input, query_number
from itembank.api.form_data import FormOutlineSerializer, FormSerializer, delivered_form, outlines
from itembank.api.paging import PageQuery, page_of
from itembank.api.pools import EXPORT_POOL
from itembank.content.images import EXTENSIONS, image_response, images_of
from itembank.exporting.formats import FORMATS, download
from itembank.models import Form, Image, Item, Pool
from itembank.storage.forms import items_of, with_packed_items

VIEW_FORM = ("itembank.view_form",)
# Each is the condition of an index, so that a page is quick however few forms match.
STATES = {"left": Q(withdrawn=False, times_used=0), "used": Q(times_used__gt=0), "withdrawn": Q(withdrawn=True)}


class FormQuery(PageQuery):
    state = serializers.ChoiceField(list(STATES), required=False, help_text="`left` is neither used nor withdrawn.")
    start = query_number(source="number__gte", help_text="The number of the form to start from.")


class Forms(View):
    @Operation("list_forms", {200: page_of(FormOutlineSerializer)}, VIEW_FORM, tokens=True, query=FormQuery)
    def get(self, request: Request, pool: int) -> Response:
        """List forms by number, with their items' frozen parameters and no content.

        A token is shown withdrawn forms only when it asks for a `state`.
        """
        row = self.pool(pool)
        wanted = STATES.get(self.query.pop("state", ""), Q(withdrawn=False) if self.caller.token else Q())
        return self.page(with_packed_items(row.forms.filter(wanted)), lambda forms: outlines(row, forms), "number")


class OneForm(View):
    @Operation(
        "get_form",
        {200: FormSerializer},
        VIEW_FORM,
        tokens=True,
        errors={410: "For a token: the form was withdrawn before anyone had it."},
    )
    def get(self, request: Request, pool: int, number: int) -> Response:
        """Get a form, with all that it takes to deliver and score it.

        This assigns nothing, and counts no exposure.
        """
        row = self.pool(pool)
        form = readable_form(self, row, number)
        return Response(delivered_form(self, row, form, items_of(form, row.length)))


class PackageQuery(Input):
    format = serializers.ChoiceField([name for name, format in FORMATS.items() if format.has_content])


class ExportForm(View):
    @Operation(
        "export_form",
        {200: ("application/zip",)},
        (EXPORT_POOL, VIEW_ITEM),
        tokens=True,
        query=PackageQuery,
        errors={409: "An item lacks content.", 410: "The form is withdrawn."},
    )
    def get(self, request: Request, pool: int, number: int) -> StreamingHttpResponse:
        """Download one form as a QTI package."""
        row, format = self.pool(pool), self.query["format"]
        _refuse_withdrawn(found(row.forms, number=number))
        chunks = qti.package(row, format, numbers=[number], keys=self.caller.sees_keys)
        return download(chunks, f"{row.name} form {number}", format)


class PoolImage(View):
    @Operation("get_form_image", {200: tuple(EXTENSIONS)}, (VIEW_ITEM,), tokens=True)
    def get(self, request: Request, pool: int, item: int, image: int) -> HttpResponse:
        """Download an image of an item in a form, or of its stimulus.

        Forms give these paths.
        """
        row = self.pool(pool)
        items = Item.objects.select_related("stimulus").filter(pool_items__pool=row, pool_items__form_count__gt=0)
        names = images_of([found(items, pk=item)], keys=self.caller.sees_keys)
        return image_response(found(Image.objects.filter(bank=row.bank_id, name__in=names), pk=image))


def readable_form(view: View, pool: Pool, number: int) -> Form:
    form = found(pool.forms, number=number)
    # One that has been sat must still be scored.
    if view.caller.token and not form.times_used:
        _refuse_withdrawn(form)
    return form


def _refuse_withdrawn(form: Form) -> None:
    if form.withdrawn:
        raise Withdrawn(_("Form %d holds a retired item, and is withdrawn. Use another.") % form.number)
