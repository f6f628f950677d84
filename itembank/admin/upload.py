"""Importing a file through the admin: upload, preview, import. Also the bank's download."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

import django
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.urls import URLPattern
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from itembank.admin.base import WritersAdmin, require
from itembank.admin.upload_forms import COMPANIONS, PreviewForm, UploadForm, in_page_words
from itembank.admin.upload_preview import column_context, fingerprint, plan_context
from itembank.errors import UserError
from itembank.importing.bank_csv import export_bank
from itembank.importing.files.opening import File
from itembank.importing.planning.changes import Plan
from itembank.importing.reading.reader import Options, Reading
from itembank.importing.services import import_plan, plan_import
from itembank.models import Bank, Upload

# An upload holds secret questions, so one that is never imported does not stay.
KEPT_FOR = timedelta(days=1)
EXPORT_PERMISSIONS = ("itembank.view_bank", "itembank.view_item", "itembank.view_stimulus")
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
        upload = Upload.objects.filter(pk=upload_id, user=request.user.pk, parent=None).first()
        if upload is None:
            messages.warning(request, _("That file has been imported already, or has expired."))
            return HttpResponseRedirect(self.url("bank_import"))
        form, reading = PreviewForm(request.POST or request.GET), Reading()
        context: dict[str, Any] = {"form": form}
        if form.is_valid():
            try:
                plan = _plan(request, upload, form, reading)
                context |= plan_context(plan)
                if "import" in request.POST:
                    return self._import(request, upload, form, plan)
            except UserError as error:
                context["refusal"] = in_page_words(str(error).partition("\n")[0])
        context |= column_context(reading.columns, form)
        return self._page(request, "preview", _("Preview of %(file)s") % {"file": upload.name}, context)

    def _import(self, request: HttpRequest, upload: Upload, form: PreviewForm, plan: Plan) -> HttpResponse:
        if request.POST.get("fingerprint") != fingerprint(plan):
            raise UserError(_("The choices or the bank changed after the preview. Check this new one, then import."))
        impact = import_plan(
            plan=plan, source=upload.name, skip_invalid=form.cleaned_data["skip_invalid"], user=request.user
        )
        upload.delete()
        self.log_change(request, plan.bank, f"{upload.name}: {plan.summary()}")
        messages.success(request, str(plan))
        if impact.pools:
            messages.warning(request, str(impact))
        may_see_bank = self.has_view_or_change_permission(request, plan.bank)
        return HttpResponseRedirect(self.url("bank_change", plan.bank.pk) if may_see_bank else self.url("bank_import"))

    def export_view(self, request: HttpRequest, bank_id: int) -> HttpResponseBase:
        require(request.user.has_perms(EXPORT_PERMISSIONS))
        bank = get_object_or_404(Bank, pk=bank_id)
        name = "".join(letter if letter.isprintable() and letter not in "/\\" else "_" for letter in bank.name)
        # Without its mark, Excel reads UTF-8 as the system's code page.
        return StreamingHttpResponse(
            [b"\xef\xbb\xbf", *export_bank(bank)],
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


def _plan(request: HttpRequest, upload: Upload, form: PreviewForm, reading: Reading) -> Plan:
    chosen = {name: form.cleaned_data[name] for name in ("scale", "layout", "where", "model", "sheet", "encoding")}
    chosen |= {other.role: File(other.name, bytes(other.data)) for other in upload.companions.all()}
    file, options = File(upload.name, bytes(upload.data)), Options(mapping=form.mapping(), **chosen)
    return plan_import(file, form.cleaned_data["bank"], options, user=request.user, reading=reading)
