"""Importing a file through the admin: upload, preview, import. Also the bank's download."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

import django
from django.db import transaction
from django.db.models import Q, Sum
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.urls import URLPattern
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from itembank import background
from itembank.admin import tasks
from itembank.admin.base import WritersAdmin, require
from itembank.admin.upload_forms import COMPANIONS, PreviewForm, UploadForm
from itembank.admin.upload_tasks import examine, examine_upload, gone
from itembank.audit import Actor
from itembank.importing.bank_csv import export_bank
from itembank.models import Bank, Item, Upload

# An upload holds secret questions, so one that is never imported does not stay.
KEPT_FOR = timedelta(days=1)
# A file, and a bank, up to these sizes are dealt with in about a second, so they need no worker.
QUICK_BYTES, QUICK_ITEMS = 100_000, 5_000
EXPORT_PERMISSIONS = ("itembank.export_bank", "itembank.view_bank", "itembank.view_item", "itembank.view_stimulus")
IMPORT_PERMISSIONS = ("itembank.add_item", "itembank.change_item")


class ImportPages(WritersAdmin):
    """A base of the bank's admin."""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("import/", self.upload_view, "import"),
            self.route("import/<int:upload_id>/", self.preview_view, "import_preview"),
            self.route("<int:bank_id>/export/", self.export_view, "export"),
            *super().get_urls(),
        ]

    def upload_view(self, request: HttpRequest) -> HttpResponse:
        require(request.user.has_perms(IMPORT_PERMISSIONS))
        _delete_expired()
        if request.method != "POST":
            form = UploadForm(initial={"bank": request.GET.get("bank")})
        elif (form := UploadForm(request.POST, request.FILES)).is_valid():
            upload = _keep_files(request, form)
            query = urlencode({name: form.data.get(name, "") for name in ("bank", "scale")})
            return HttpResponseRedirect(f"{self.url('bank_import_preview', upload.pk)}?{query}")
        return self._page(request, "upload", _("Import items"), {"form": form})

    def preview_view(self, request: HttpRequest, upload_id: int) -> HttpResponse:
        require(request.user.has_perms(IMPORT_PERMISSIONS))
        _delete_expired()
        upload = Upload.objects.defer("data").filter(pk=upload_id, user=request.user.pk, parent=None).first()
        if upload is None:
            return tasks.conclude(request, gone())
        form = PreviewForm(request.POST or request.GET)
        seen = request.POST.get("fingerprint", "") if "import" in request.POST else None
        context: dict[str, Any] = {}
        if form.is_valid() and _is_long(upload, form) and background.working_queue():
            if request.method == "POST" or upload.preview.get("choices") != form.choices():
                return tasks.start(request, examine_upload, upload_id=upload.pk, choices=form.choices(), seen=seen)
            context = upload.preview["context"]
        elif form.is_valid():
            context, outcome = examine(tasks.Asker(request.user), upload, form, seen)
            if outcome:
                return tasks.conclude(request, outcome)
        return self._page(
            request, "preview", _("Preview of %(file)s") % {"file": upload.name}, context | {"form": form}
        )

    def export_view(self, request: HttpRequest, bank_id: int) -> HttpResponseBase:
        require(request.user.has_perms(EXPORT_PERMISSIONS))
        bank = get_object_or_404(Bank, pk=bank_id)
        name = "".join(letter if letter.isprintable() and letter not in "/\\" else "_" for letter in bank.name)
        # Without its mark, Excel reads UTF-8 as the system's code page.
        return StreamingHttpResponse(
            [b"\xef\xbb\xbf", *export_bank(bank, Actor.of_user(request.user))],
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
        )

    def _page(self, request: HttpRequest, template: str, title: str, context: dict[str, Any]) -> HttpResponse:
        request.current_app = self.admin_site.name
        shared = {
            "title": title,
            "opts": self.opts,
            "banks": Bank.objects.values_list("name", flat=True),
            "crumbs_as_list": django.VERSION >= (6, 1),
        }
        context = self.admin_site.each_context(request) | shared | context
        return TemplateResponse(request, f"itembank/import/{template}.html", context)


def _delete_expired() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).only("pk").delete()


def _keep_files(request: Any, form: UploadForm) -> Upload:
    def keep(field: str, **place: Any) -> Upload:
        file = form.cleaned_data[field]
        return Upload.objects.create(user=request.user, name=file.name, data=file.read(), **place)

    with transaction.atomic():
        upload = keep("file")
        for role in COMPANIONS:
            if form.cleaned_data[role]:
                keep(role, parent=upload, role=role)
    return upload


def _is_long(upload: Upload, form: PreviewForm) -> bool:
    size = Upload.objects.filter(Q(pk=upload.pk) | Q(parent=upload)).aggregate(size=Sum(Length("data")))["size"]
    return size > QUICK_BYTES or Item.objects.filter(bank__name=form.cleaned_data["bank"]).count() > QUICK_ITEMS
