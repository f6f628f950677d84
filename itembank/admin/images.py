"""The image pages, and the images themselves for those who may see items."""

import hashlib
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from itembank.access import access_of, may_see_images
from itembank.admin.base import GET, POST, BaseAdmin, as_key, likely_bank, require
from itembank.admin.filters import BankFilter
from itembank.admin.site import admin_site
from itembank.admin.stale import ShownRowForm
from itembank.content import images
from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.models import Bank, Image, Item, Stimulus
from itembank.review.changes import proposed_versions
from itembank.storage.locks import lock_bank


def _owners(image: Image) -> list[Item | Stimulus]:
    return images.owners_of(image, proposed_versions(image.bank_id))


class ImageForm(ShownRowForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_("PNG, JPEG, GIF or WebP."),
        widget=forms.FileInput({"accept": ",".join(images.EXTENSIONS)}),
    )

    class Meta:
        model = Image
        fields = ["bank", "file", "name"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if "name" in self.fields:
            self.fields["name"].required = False
            self.fields["name"].help_text = _(
                "The name by which items refer to it. Leave it empty to use the file's name."
            )
        if self.instance.pk:
            self.fields["file"].required = False
            self.fields["file"].label = _("Replace with")

    def state(self) -> dict[Any, Any]:
        return {_("Checksum of the image"): hashlib.sha256(self.instance.data).hexdigest()[:12]}

    def clean_file(self) -> Any:
        if not (file := self.cleaned_data["file"]):
            return None
        # Images have no history, so a replacement would change what candidates see and leave no trace of the old.
        owners = _owners(self.instance) if self.instance.pk else []
        items = [item for owner in owners for item in ([owner] if isinstance(owner, Item) else owner.items.all())]
        if released := [item for item in items if item.status in (Item.Status.ACTIVE, Item.Status.RETIRED)]:
            message = _("Candidates may have seen this image in %(codes)s. Add a new image, and edit those items.")
            raise ValidationError(message % {"codes": listed(released)})
        try:
            self.instance.data, self.instance.content_type = images.read_upload(file)
        except UserError as error:
            raise ValidationError(str(error)) from None
        return file

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if "name" in data and data.get("file"):
            data["name"] = data["name"] or images.name_for(data["file"].name)
            if Image.objects.filter(bank=data.get("bank"), name=data["name"]).exists():
                self.add_error("name", _("The bank has an image named %(name)s; choose another name.") % data)
        return data


@admin.register(Image, site=admin_site())
class ImageAdmin(BaseAdmin):
    form = ImageForm
    change_form_template = "itembank/admin/row.html"
    list_display = ["name", "thumbnail", "markdown", "bank"]
    list_filter = [BankFilter]
    list_select_related = ["bank"]
    list_per_page = 25
    search_fields = ["name"]
    ordering = ["bank_id", "name"]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/file/", self.file_view, methods=GET, needs_view=False),
            self.route("upload/", self.upload_view, "itembank.add_image", methods=POST, needs_view=False),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Image]:
        return super().get_queryset(request).defer("data")

    def lock(self, request: HttpRequest, object_id: str | None = None) -> None:
        banks = access_of(request).rows(Image).filter(pk=as_key(object_id) or 0).values_list("bank", flat=True)
        for bank_id in banks if object_id else access_of(request).bank_ids & {as_key(request.POST.get("bank"))}:
            lock_bank(bank_id)

    def get_readonly_fields(self, request: HttpRequest, obj: Image | None = None) -> list[str]:
        return ["name", "bank", "picture", "markdown", "used_in"] if obj else []

    def get_fields(self, request: HttpRequest, obj: Image | None = None) -> list[Any]:
        if obj is None:
            return ["bank", "file", "name"]
        return self.get_readonly_fields(request, obj) + (["file"] if self.has_change_permission(request, obj) else [])

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"bank": likely_bank(request)}

    @admin.display(description=_("image"))
    def thumbnail(self, image: Image) -> str:
        return format_html(
            '<img class="itembank-thumbnail" src="{}" alt="" loading="lazy">', self.url("itembank_image_file", image.pk)
        )

    @admin.display(description=_("image"))
    def picture(self, image: Image) -> str:
        return format_html(
            '<img class="itembank-picture" src="{}" alt="{}">', self.url("itembank_image_file", image.pk), image
        )

    @admin.display(description=_("to show it, write"))
    def markdown(self, image: Image) -> str:
        return format_html("<code>{}</code>", images.markdown_for(image))

    @admin.display(description=_("used in"))
    def used_in(self, image: Image) -> str:
        links = ((self.url_of(owner), owner) for owner in _owners(image))
        return format_html_join(", ", '<a href="{}">{}</a>', links) or str(_("Nothing yet"))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, lacking, protected = super().get_deleted_objects(objs, request)
        owners = [f"{owner._meta.verbose_name} {owner}" for image in objs for owner in _owners(image)]
        return deleted, counts, lacking, [*protected, *owners]

    def file_view(self, request: HttpRequest, image: Image) -> HttpResponse:
        require(may_see_images(request.user))
        return images.image_response(image)

    def upload_view(self, request: HttpRequest) -> HttpResponse:
        """For the editor's "Insert image" button."""
        bank = get_object_or_404(access_of(request).rows(Bank), pk=as_key(request.POST.get("bank")))
        try:
            if "file" not in request.FILES:
                raise UserError(_("Choose a file."))
            image, is_new = images.store_upload(bank=bank, file=request.FILES["file"])
        except UserError as error:
            return JsonResponse({"error": str(error)}, status=400)
        if is_new:
            self.log_addition(request, image, [{"added": {}}])
        return JsonResponse({"markdown": images.markdown_for(image)})
