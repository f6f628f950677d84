"""Importing a file through the admin: upload, preview, import. Also the bank's download."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db import transaction
from django.db.models import Q, Sum
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, StreamingHttpResponse
from django.urls import URLPattern
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import tasks
from itembank.access import EXPORT_BANK, IMPORT_ITEMS, access_of
from itembank.admin.base import GET, QUESTION, BaseAdmin
from itembank.audit import Actor
from itembank.exporting import QUESTION_FORMATS, download
from itembank.exporting.bank import export_questions
from itembank.importing.bank_csv import export_bank
from itembank.importing.services import check_access
from itembank.models import Bank, Item, Upload
from itembank.qti.selection import of_bank
from itembank.uploads.forms import COMPANIONS, PreviewForm, UploadForm
from itembank.uploads.tasks import examine, gone

# An upload holds secret questions, so one that is never imported does not stay.
KEPT_FOR = timedelta(days=1)
# A file, and a bank, up to these sizes are dealt with in about a second, so they need no worker.
QUICK_BYTES, QUICK_ITEMS = 100_000, 5_000


class QuestionsForm(forms.Form):
    format = forms.ChoiceField(
        label=gettext_lazy("Format"),
        widget=forms.RadioSelect,
        choices=[(name, format.label) for name, format in QUESTION_FORMATS.items()],
        initial="qti21",
    )


class ImportPages(BaseAdmin):
    """A base of the bank's admin."""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("import/", self.import_view, *IMPORT_ITEMS, needs_view=False),
            self.route("import/<int:upload_id>/", self.import_preview_view, *IMPORT_ITEMS, needs_view=False),
            self.route("<int:pk>/export/", self.export_view, *EXPORT_BANK),
            self.route("<int:pk>/questions/", self.questions_view, *EXPORT_BANK, methods=GET),
            *super().get_urls(),
        ]

    def import_view(self, request: HttpRequest) -> HttpResponse:
        delete_expired_uploads()
        if request.method != "POST":
            form = UploadForm(initial={"bank": request.GET.get("bank")})
        elif (form := UploadForm(request.POST, request.FILES)).is_valid():
            upload = _keep_files(request, form)
            query = urlencode({name: form.data.get(name, "") for name in ("bank", "scale")})
            return HttpResponseRedirect(f"{self.url('itembank_bank_import_preview', upload.pk)}?{query}")
        return self._page(request, "upload", _("Import items"), {"form": form})

    def import_preview_view(self, request: HttpRequest, upload_id: int) -> HttpResponse:
        delete_expired_uploads()
        upload = Upload.objects.defer("data").filter(pk=upload_id, user=request.user.pk, role="").first()
        if upload is None:
            return self.show_outcome(request, gone())
        form = PreviewForm(request.POST or request.GET)
        seen = request.POST.get("fingerprint", "") if "import" in request.POST else None
        context: dict[str, Any] = {}
        if form.is_valid():
            # Before a preview that a worker has stored is shown, since the user may have lost the bank meanwhile.
            with self.reporting_mistakes(request, form):
                check_access(Bank.objects.filter(name=form.cleaned_data["bank"]).first() or Bank(), request.user)
        if form.is_valid() and _is_long(upload, form) and tasks.working_queue():
            if request.method == "POST" or upload.preview.get("choices") != form.choices():
                return self.start_task(
                    request, "examine_upload", upload_id=upload.pk, choices=form.choices(), seen=seen
                )
            context = upload.preview["context"]
        elif form.is_valid():
            context, outcome = examine(tasks.Task(request.user), upload, form, seen)
            if outcome:
                return self.show_outcome(request, outcome)
        return self._page(
            request, "preview", _("Preview of %(file)s") % {"file": upload.name}, context | {"form": form}
        )

    def export_view(self, request: HttpRequest, bank: Bank) -> HttpResponseBase:
        name = "".join(letter if letter.isprintable() and letter not in "/\\" else "_" for letter in bank.name)
        # Without its mark, Excel reads UTF-8 as the system's code page.
        return StreamingHttpResponse(
            [b"\xef\xbb\xbf", *export_bank(bank, Actor.of_user(request.user))],
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
        )

    def questions_view(self, request: HttpRequest, bank: Bank) -> HttpResponseBase:
        form = QuestionsForm(request.GET or None)
        if form.is_valid():
            with self.reporting_mistakes(request, form):
                format = form.cleaned_data["format"]
                chunks, _warnings = export_questions(bank, format, Actor.of_user(request.user))
                return download(chunks, bank.name, format, QUESTION_FORMATS)
        page = {
            "lead": [_("The file holds every question of the bank with its key, including drafts and retired items.")],
            "warnings": of_bank(bank).warnings,
            "button": _("Download"),
        }
        return self.page(
            request, QUESTION, _("Export the questions of “%s”") % bank, bank, form=form, method="get", **page
        )

    def _page(self, request: HttpRequest, template: str, title: str, context: dict[str, Any]) -> HttpResponse:
        banks = access_of(request).rows(Bank).values_list("name", flat=True)
        return self.page(request, f"itembank/import/{template}.html", title, banks=banks, **context)


def delete_expired_uploads() -> None:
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
