"""A pool's forms, and the images in them."""

from django.db.models import Q
from django.http import HttpResponse, StreamingHttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound, PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.access import EXPORT_POOL, VIEW_FORM, VIEW_ITEM
from itembank.api.access import Tokens
from itembank.api.base import Operation, View, found
from itembank.api.errors import Withdrawn
from itembank.api.fields import LARGEST_COUNT, Input, query_number
from itembank.api.form_data import FormOutlineSerializer, FormSerializer, delivered_form, outlines
from itembank.api.paging import PageQuery, page_of
from itembank.content.images import EXTENSIONS, image_response, images_of
from itembank.exporting import QUESTION_FORMATS, export_form
from itembank.models import Form, Pool
from itembank.pools.content import has_left, revision_of, shown_images, shown_items
from itembank.pools.delivery.blocking import why_withdrawn
from itembank.pools.forms import items_of, with_packed_items
from itembank.pools.withdrawn import holds, is_withdrawn, withdrawn_for

# Each is the condition of an index, so that a page is quick however few forms match.
STATES = {
    "left": Q(withdrawn=False, reservation__isnull=True, times_used=0),
    "used": Q(times_used__gt=0),
    "reserved": Q(reservation__isnull=False),
}


class FormQuery(PageQuery):
    state = serializers.ChoiceField(
        [*STATES, "withdrawn"], required=False, help_text="`left` is neither used, reserved nor withdrawn."
    )
    start = query_number(source="number__gte", help_text="The number of the form to start from.")


class Forms(View):
    @Operation(
        "list_forms", {200: page_of(FormOutlineSerializer)}, (VIEW_FORM,), tokens=Tokens.UNLIMITED, query=FormQuery
    )
    def get(self, request: Request, pool: int) -> Response:
        """List forms by number, with their items' frozen parameters and no content.

        A token is shown withdrawn forms only when it asks for a `state`.
        """
        row, state = self.pool(pool), self.query.pop("state", "")
        forms = row.forms.filter(is_withdrawn(row) if state == "withdrawn" else STATES.get(state, Q()))
        if state == "left" or (self.caller.token and not state):
            forms = forms.exclude(is_withdrawn(row))
        return self.page(with_packed_items(forms), lambda page: outlines(row, page), "number")


class RevisionQuery(Input):
    revision = query_number(
        LARGEST_COUNT,
        help_text="The revision of the content. The default is the one at which the form was last issued, or else the "
        "latest.",
    )
    version = query_number(
        LARGEST_COUNT, help_text="If the pool has versions. By default a form is version 1, and a package has them all."
    )


class OneForm(View):
    @Operation(
        "get_form",
        {200: FormSerializer},
        (VIEW_FORM,),
        tokens=Tokens.ALL,
        query=RevisionQuery,
        errors={410: "For a token: the form was withdrawn before anyone had it."},
    )
    def get(self, request: Request, pool: int, number: int) -> Response:
        """Get a form, with all that it takes to deliver and score it.

        This assigns nothing, and counts no exposure.
        """
        row = self.pool(pool)
        form, item_ids = readable_form(self, row, number)
        return Response(
            delivered_form(self, row, form, item_ids, _revision(self, row, form), version=_version(self, row) or 1)
        )


class PackageQuery(RevisionQuery):
    format = serializers.ChoiceField(list(QUESTION_FORMATS))


class ExportForm(View):
    @Operation(
        "export_form",
        {200: ("application/zip", "application/xml")},
        (EXPORT_POOL, VIEW_ITEM),
        tokens=Tokens.ALL,
        query=PackageQuery,
        errors={409: "An item lacks content.", 410: "The form is withdrawn."},
    )
    def get(self, request: Request, pool: int, number: int) -> StreamingHttpResponse:
        """Download one form as a QTI package or as Moodle XML.

        A withdrawn form comes only if it has been sat or reserved, and `revision` is given.
        """
        row = self.pool(pool)
        form, item_ids = readable_form(self, row, number)
        if not ("revision" in self.query and has_left(form)):
            _refuse_withdrawn(row, form, item_ids)
        revision, caller = _revision(self, row, form), self.caller
        return export_form(
            row,
            number,
            self.query["format"],
            revision,
            keys=caller.sees_keys,
            actor=caller.actor,
            version=_version(self, row),
        )


class ImageQuery(Input):
    revision = query_number(
        LARGEST_COUNT, help_text="The revision at which the image was added to the pool. The default is 1."
    )


class PoolImage(View):
    @Operation("get_form_image", {200: tuple(EXTENSIONS)}, (VIEW_ITEM,), tokens=Tokens.ALL, query=ImageQuery)
    def get(self, request: Request, pool: int, item: int, image: int) -> HttpResponse:
        """Download an image of an item in a form, or of its stimulus.

        Forms give these paths.
        """
        row = self.pool(pool)
        first = min(self.query.get("revision", 1), row.revision)
        is_open = not self.caller.sees_only_assigned or row.assignments.filter(holds([item], "form_id")).exists()
        if is_open and row.items.filter(item=item, form_count__gt=0).exists():
            # The item may have come to show the image in a later revision.
            for revision in range(first, row.revision + 1):
                names = images_of(shown_items(row, revision, [item]).values(), keys=self.caller.sees_keys)
                for stored in shown_images(row, first, names).values():
                    if stored.pk == image:
                        return image_response(stored.read())
        raise NotFound(_("There is no such image."))


def readable_form(view: View, pool: Pool, number: int) -> tuple[Form, list[int]]:
    """With the primary keys of its items."""
    form = found(pool.forms, number=number)
    item_ids = items_of(form, pool.length)
    # One that has been sat, or printed, must still be scored.
    if view.caller.token and not form.times_used:
        if view.caller.sees_only_assigned:
            raise PermissionDenied(_("This token is limited to assigning, and nobody has had form %d.") % number)
        if not ("revision" in view.query and has_left(form)):
            _refuse_withdrawn(pool, form, item_ids)
    return form, item_ids


def _revision(view: View, pool: Pool, form: Form) -> int:
    if (asked := view.query.get("revision", 0)) > pool.revision:
        raise NotFound(_("There is no such revision: the pool's latest is %d.") % pool.revision)
    return asked or revision_of(pool, form)


def _version(view: View, pool: Pool) -> int:
    if (asked := view.query.get("version", 0)) > pool.versions:
        raise NotFound(_("There is no such version: the pool's number of versions is %d.") % pool.versions)
    return asked


def _refuse_withdrawn(pool: Pool, form: Form, item_ids: list[int]) -> None:
    causes = withdrawn_for(pool, form, item_ids)
    if form.withdrawn:
        raise Withdrawn(f"{why_withdrawn(form, causes)} {_('Use another.')}")
