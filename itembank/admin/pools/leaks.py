"""Tracing a leak."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import audit, hooks
from itembank.access import TRACE_LEAK
from itembank.admin.base import GET, RecordAdmin
from itembank.admin.pools.forms import finished
from itembank.admin.pools.results import csv_download
from itembank.analysis.tracing import holders_of, leaked_items, trace_file, trace_sentences
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Pool

MOST_LISTED, TRACES_LISTED = 200, 20
# So many forms are searched in about a second, so they need no worker.
QUICK_FORMS = 50_000
# The action that `assembly` adds.
BLOCK = "block_leak"


class LeakForm(forms.Form):
    items = forms.CharField(
        label=gettext_lazy("Ids of the leaked items, one on each line"),
        widget=forms.Textarea({"rows": 12}),
        max_length=1_000_000,
        help_text=gettext_lazy("Give every item that you could identify in the leak, and no others."),
    )

    def __init__(self, data: Any, pool: Pool) -> None:
        super().__init__(data)
        self.pool = pool

    def clean_items(self) -> dict[int, str]:
        try:
            return leaked_items(self.pool, self.cleaned_data["items"])
        except UserError as error:
            raise forms.ValidationError(str(error)) from None


class LeakPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/leaks/", self.leaks_view, TRACE_LEAK),
            self.route("<int:pk>/leaks/<int:trace_id>/", self.trace_view, TRACE_LEAK, methods=GET),
            *super().get_urls(),
        ]

    def leaks_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        form = LeakForm(request.POST if request.method == "POST" else None, finished(pool))
        if form.is_valid():
            with self.reporting_mistakes(request, form):
                items, is_quick = list(form.cleaned_data["items"].items()), pool.form_count <= QUICK_FORMS
                return self.start_task(request, "trace_leak", is_quick=is_quick, pool_id=pool.pk, items=items)
        lead = [
            _("This looks for assigned or reserved forms that hold more of a leak’s items than chance explains."),
            _("It changes nothing in the pool. The audit log records it."),
        ]
        traces = pool.leak_traces.order_by("-pk")[:TRACES_LISTED]
        page = {"pool": pool, "form": form, "lead": lead, "button": _("Trace"), "traces": traces}
        return self.page(request, "itembank/analysis/leaks.html", _("Trace a leak"), pool, **page)

    def trace_view(self, request: HttpRequest, pool: Pool, trace_id: int) -> HttpResponseBase:
        trace = get_object_or_404(pool.leak_traces, pk=trace_id)
        holders = holders_of(trace)
        if "csv" in request.GET:
            audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"{trace}.")
            return csv_download(list(trace_file(holders)), f"{pool} trace {trace.pk}")
        may_block = BLOCK in hooks.ACTIONS and request.user.has_perms(hooks.ACTIONS[BLOCK].permissions)
        leaked = set(trace.item_ids)
        context = {
            "pool": pool,
            "trace": trace,
            "holders": holders,
            "most": MOST_LISTED,
            "sentences": trace_sentences(trace),
            "codes": [code for pk, code in pool.items.order_by("code").values_list("item", "code") if pk in leaked],
            "blocked": len(leaked.intersection(pool.items.filter(cause="blocked").values_list("item", flat=True))),
            "block_url": may_block and self.url(f"itembank_pool_{BLOCK}", pool.pk, trace.pk),
            "crumbs": [*self.crumbs(pool), (_("Trace a leak"), self.url("itembank_pool_leaks", pool.pk))],
        }
        return self.page(request, "itembank/analysis/trace.html", _("Where the leak may come from"), pool, **context)
