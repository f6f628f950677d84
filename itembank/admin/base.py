"""What the writers' pages share: styles, links that stay on the host's admin site, and pages of their own."""

from collections.abc import Callable
from contextlib import nullcontext
from datetime import datetime
from typing import Any
from urllib.parse import unquote, urlencode

from django.contrib import admin
from django.core.exceptions import BadRequest, PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import NoReverseMatch, URLPattern, path, reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import capfirst

from itembank.models import Bank
from itembank.storage.locks import locking


def as_key(text: str | None) -> int | None:
    """A primary key from a query string or form."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None


def short_time(moment: datetime) -> str:
    """For a narrow column."""
    return date_format(timezone.template_localtime(moment), "Y-m-d H:i:s")  # type: ignore[attr-defined]


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied


class WritersAdmin(admin.ModelAdmin):
    show_facets = admin.ShowFacets.NEVER

    class Media:
        css = {"all": ["itembank/controls.css", "itembank/content.css", "itembank/charts.css", "itembank/admin.css"]}
        js = ["itembank/editor.js", "itembank/search.js"]

    # Here and below: under a host's ATOMIC_REQUESTS, locks would be held until the page is rendered.
    @transaction.non_atomic_requests
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        # PostgreSQL would answer it with an error.
        if "\0" in unquote(request.get_full_path()):
            raise BadRequest("A filter holds a null character.")
        title = {"title": capfirst(self.opts.verbose_name_plural)}
        return super().changelist_view(request, title | (extra_context or {}))

    @transaction.non_atomic_requests
    def change_view(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponse:
        return super().change_view(request, *arguments, **options)

    def changeform_view(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponse:
        with locking() if request.method == "POST" else nullcontext():
            if request.method == "POST":
                self.lock(request, *arguments[:1])
            return super().changeform_view(request, *arguments, **options)

    def lock(self, request: HttpRequest, object_id: str | None = None) -> None:
        """Takes whatever locks saving needs, before the row is read."""

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        is_one_bank = "bank" in request.GET or Bank.objects.count() < 2
        return [column for column in self.list_display if column != "bank" or not is_one_bank]

    def route(self, pattern: str, view: Callable[..., Any], name: str) -> URLPattern:
        guarded = transaction.non_atomic_requests(self.admin_site.admin_view(view))
        return path(pattern, guarded, name=f"itembank_{self.opts.model_name}_{name}")

    def url(self, name: str, *arguments: Any, **query: Any) -> str:
        """Blank for a page that this admin site does not have."""
        try:
            address = reverse(f"admin:itembank_{name}", args=arguments, current_app=self.admin_site.name)
        except NoReverseMatch:
            return ""
        return f"{address}?{urlencode(query)}" if query else address

    def find(self, request: HttpRequest, key: str | int) -> Any:
        if (found := self.get_object(request, str(key))) is None:
            raise Http404
        return found

    def page(self, request: HttpRequest, template: str, title: Any, **context: Any) -> TemplateResponse:
        """The template extends the admin's change form, whose breadcrumbs end in `original`."""
        request.current_app = self.admin_site.name
        frame = {"title": title, "original": title, "opts": self.opts, "media": self.media}
        frame["has_view_permission"] = self.has_view_permission(request)
        context = self.admin_site.each_context(request) | frame | context
        return TemplateResponse(request, f"itembank/admin/{template}", context)


class RecordsAdmin(WritersAdmin):
    """For rows that are only read, newest first."""

    ordering = ["-pk"]
    # Any other order, and any count beside the filters, would read every row.
    sortable_by = ()
    show_full_result_count = False
    actions = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class BankFilter(admin.SimpleListFilter):
    title = Bank._meta.verbose_name
    parameter_name = "bank"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(pk), name) for pk, name in Bank.objects.values_list("pk", "name")]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(bank=as_key(self.value()) or 0) if self.value() else queryset
