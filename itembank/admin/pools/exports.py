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

from itembank.access import EXPORT_POOL, PUBLISH_POOL, VIEW_ITEM
from itembank.admin.base import GET, QUESTION, RecordAdmin
from itembank.admin.pools.withdrawals import ReasonForm
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.exporting import FORMATS, download, export_pool, reserve_for_export
from itembank.formatting import number
from itembank.models import Pool
from itembank.pools.delivery.reserving import RESERVABLE, issued_forms, release_reservation
from itembank.pools.withdrawn import is_withdrawn


class ExportForm(forms.Form):
    format = forms.ChoiceField(label=gettext_lazy("Format"), widget=forms.RadioSelect, initial="wide")
    first = forms.IntegerField(
        label=gettext_lazy("Only the first N forms"),
        min_value=1,
        required=False,
        help_text=gettext_lazy("Leave it empty for all, unless you reserve. Withdrawn forms are always left out."),
    )
    reserve = forms.BooleanField(
        label=gettext_lazy("Reserve these forms"),
        required=False,
        help_text=gettext_lazy(
            "For forms that candidates will take: only unused ones are exported, and nobody else is given them."
        ),
    )

    as_issued = forms.BooleanField(
        label=gettext_lazy("For scoring only: include the forms that have been withdrawn or released"), required=False
    )

    def __init__(self, request: HttpRequest, data: Any, *, leave_out: list[str]) -> None:
        super().__init__(data, initial={"format": request.GET.get("chosen", "wide")})
        with_content = request.user.has_perm(VIEW_ITEM)
        offered = [(name, format.label) for name, format in FORMATS.items() if with_content or not format.has_content]
        self.fields["format"].choices = offered  # type: ignore[attr-defined]
        for name in leave_out:
            del self.fields[name]


class ReleaseForm(ReasonForm):
    is_unissued = forms.BooleanField(
        label=gettext_lazy("None of these forms was printed or sent"),
        required=False,
        help_text=gettext_lazy("Their keys are then not kept for this reservation, and their items can be replaced."),
    )


class ExportPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        one = "<int:pk>/reservations/<int:key>/"
        return [
            self.route("<int:pk>/export/", self.export_view, EXPORT_POOL),
            self.route(one, self.reservation_view, EXPORT_POOL, methods=GET),
            self.route(one + "release/", self.release_view, PUBLISH_POOL),
            *super().get_urls(),
        ]

    def export_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        data = request.POST or request.GET or None
        # The page may have been opened before the pool was closed. A tick is then refused, and never ignored.
        has_box = pool.status in RESERVABLE or "reserve" in (data or ())
        form = ExportForm(request, data, leave_out=["as_issued"] if has_box else ["as_issued", "reserve"])
        is_reserving = form.is_valid() and form.cleaned_data.get("reserve") and pool.status in RESERVABLE
        if is_reserving and not form.cleaned_data["first"]:
            question = _("How many forms do you want to reserve? Nobody else can be given them. Forms left: %s.")
            form.add_error("first", question % number(pool.left_count))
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
        return self.page(request, QUESTION, _("Export “%s”") % pool, pool, form=form, button=_("Download"))

    def reservation_view(self, request: HttpRequest, pool: Pool, key: int) -> HttpResponseBase:
        reservation = get_object_or_404(pool.reservations, pk=key)
        withdrawn = issued_forms(reservation).filter(is_withdrawn(pool)).values_list("number", flat=True)
        is_whole = not (reservation.released_at or withdrawn)
        leave_out = ["first", "reserve", *["as_issued"] * (is_whole and "as_issued" not in request.GET)]
        form = ExportForm(request, request.GET if "format" in request.GET else None, leave_out=leave_out)
        if form.is_valid():
            with self.reporting_mistakes(request, form):
                chosen = {"reservation": reservation, "as_issued": form.cleaned_data.get("as_issued", False)}
                return self._download(request, pool, form.cleaned_data["format"], None, **chosen)
        count = reservation.form_count
        lead = ngettext("%s form is reserved.", "%s forms are reserved.", count) % number(count)
        page: dict[str, Any] = {
            "lead": [f"{lead} {_('You can download them as often as you need.')}"],
            "button": _("Download"),
        }
        if reservation.released_at:
            page["lead"] = [_("This reservation has been released. Its forms can be downloaded for scoring only.")]
        if withdrawn:
            pull = _("These of its forms are withdrawn, so pull their printed or exported copies: %s.")
            page["warnings"] = [pull % ", ".join(map(str, withdrawn))]
        return self.page(request, QUESTION, _("Reservation %d") % key, pool, form=form, method="get", **page)

    def _download(
        self, request: HttpRequest, pool: Pool, format: str, first: int | None, **chosen: Any
    ) -> HttpResponseBase:
        chunks = export_pool(pool, format, first, **chosen, actor=Actor.of_user(request.user))
        self.log_change(request, pool, _("Exported as %s.") % format)
        return download(chunks, f"{pool} {chosen.get('reservation', '')}", format)

    def release_view(self, request: HttpRequest, pool: Pool, key: int) -> HttpResponse:
        reservation = get_object_or_404(pool.reservations, pk=key)
        if reservation.released_at:
            raise UserError(_("This reservation has been released already."))
        form = ReleaseForm(request.POST if request.method == "POST" else None)
        is_unissued = form.is_valid() and form.cleaned_data["is_unissued"]
        if is_unissued and issued_forms(reservation).filter(times_used__gt=0).exists():
            form.add_error("is_unissued", _("A candidate has had one of these forms, so they have been issued."))
        if not form.is_valid():
            lead = [
                _(
                    "Its forms that have not been reported as used go to other candidates. First report the forms that "
                    "were used. Its keys stay available, as they were printed."
                )
            ]
            title = _("Release reservation %d?") % key
            return self.page(request, QUESTION, title, pool, form=form, lead=lead, button=_("Release"), danger=True)
        chosen = {"reason": form.cleaned_data["reason"], "was_issued": not is_unissued}
        count = release_reservation(reservation=reservation, **chosen, actor=Actor.of_user(request.user))
        self.done(request, pool, ngettext("%s form was released.", "%s forms were released.", count) % number(count))
        return self.back_to(pool)
