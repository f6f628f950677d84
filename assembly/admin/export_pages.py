"""Exporting a pool, and the reservations that keep exported forms from going out again."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from assembly.admin import words
from assembly.admin.base import GET, RecordAdmin
from assembly.admin.withdrawal_pages import ReasonForm
from itembank.audit import Actor
from itembank.exporting import FORMATS, download, export_pool, reserve_for_export
from itembank.models import Pool, Reservation
from itembank.pools.delivery.reserving import RESERVABLE, release_reservation

FORMAT_LABELS = {
    "wide": gettext_lazy("Spreadsheet (CSV): a row for each form, with its item ids in order"),
    "csv": gettext_lazy("Long table (CSV): a row for each item of each form"),
    "jsonl": gettext_lazy("JSON Lines: forms, with the parameters to score them"),
    "tables": gettext_lazy("Conversion tables (CSV): what each raw score on each form is worth"),
    "qti21": gettext_lazy("QTI 2.1 package: questions, keys and images, for a delivery system"),
    "qti30": gettext_lazy("QTI 3.0 package: questions, keys and images, for a delivery system"),
}


class ExportForm(forms.Form):
    format = forms.ChoiceField(label=gettext_lazy("Format"), widget=forms.RadioSelect, initial="wide")
    first = forms.IntegerField(
        label=gettext_lazy("Only the first so many forms"),
        min_value=1,
        required=False,
        help_text=gettext_lazy("Leave it empty for all. Withdrawn forms are always left out."),
    )
    reserve = forms.BooleanField(
        label=gettext_lazy("Reserve these forms"),
        required=False,
        help_text=gettext_lazy(
            "For forms that candidates will sit: only unused ones are exported, and nobody else is given them."
        ),
    )

    def __init__(self, request: HttpRequest, data: Any, *, leave_out: tuple[str, ...] = ()) -> None:
        super().__init__(data, initial={"format": request.GET.get("chosen", "wide")})
        with_content = request.user.has_perm("itembank.view_item")
        offered = [name for name in FORMAT_LABELS if with_content or not FORMATS[name].has_content]
        self.fields["format"].choices = [(name, FORMAT_LABELS[name]) for name in offered]  # type: ignore[attr-defined]
        for name in leave_out:
            del self.fields[name]


class ExportPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        one = "<int:pk>/reservations/<int:key>/"
        return [
            self.route("<int:pk>/export/", self.export_view, "itembank.export_pool"),
            self.route(one, self.reservation_view, "itembank.export_pool", methods=GET),
            self.route(one + "release/", self.release_view, "itembank.publish_pool"),
            *super().get_urls(),
        ]

    def export_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        leave_out = () if pool.status in RESERVABLE else ("reserve",)
        form = ExportForm(request, request.POST or request.GET or None, leave_out=leave_out)
        if form.is_valid():
            format, first = form.cleaned_data["format"], form.cleaned_data["first"]
            with self.reporting_mistakes(request, form):
                if not form.cleaned_data.get("reserve"):
                    return self._download(request, pool, format, first)
                if request.method == "POST":
                    made = reserve_for_export(pool=pool, format=format, first=first, actor=Actor.of_user(request.user))
                    if first and made.form_count < first:
                        self.message_user(request, _("No more forms were left."), "warning")
                    # A page of its own, so that downloading twice does not reserve twice.
                    page = self.url("itembank_pool_reservation", pool.pk, made.pk)
                    return HttpResponseRedirect(f"{page}?{urlencode({'chosen': format})}")
        return self.page(request, "question.html", _("Export “%s”") % pool, pool, form=form, button=_("Download"))

    def reservation_view(self, request: HttpRequest, pool: Pool, key: int) -> HttpResponseBase:
        reservation = get_object_or_404(pool.reservations, pk=key)
        form = ExportForm(request, request.GET if "format" in request.GET else None, leave_out=("first", "reserve"))
        if form.is_valid():
            with self.reporting_mistakes(request, form):
                return self._download(request, pool, form.cleaned_data["format"], None, reservation)
        count = reservation.form_count
        lead = ngettext("%s form is reserved.", "%s forms are reserved.", count) % words.number(count)
        page = {"lead": [f"{lead} {_('You can download them as often as you need.')}"], "button": _("Download")}
        return self.page(request, "question.html", _("Reservation %d") % key, pool, form=form, method="get", **page)

    def _download(
        self, request: HttpRequest, pool: Pool, format: str, first: int | None, reservation: Reservation | None = None
    ) -> HttpResponseBase:
        chunks = export_pool(pool, format, first, reservation=reservation, actor=Actor.of_user(request.user))
        self.log_change(request, pool, _("Exported as %s.") % format)
        return download(chunks, f"{pool} {reservation or ''}", format)

    def release_view(self, request: HttpRequest, pool: Pool, key: int) -> HttpResponse:
        reservation = get_object_or_404(pool.reservations, pk=key)
        form = ReasonForm(request.POST if request.method == "POST" else None)
        if not form.is_valid():
            lead = [_("Its forms that have not been reported as used go to other candidates. Report those sat first.")]
            title = _("Release reservation %d?") % key
            return self.page(
                request, "question.html", title, pool, form=form, lead=lead, button=_("Release"), danger=True
            )
        count = release_reservation(reservation=reservation, **form.cleaned_data, actor=Actor.of_user(request.user))
        self.done(
            request, pool, ngettext("%s form was released.", "%s forms were released.", count) % words.number(count)
        )
        return self.back_to(pool)
