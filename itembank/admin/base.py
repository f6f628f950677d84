"""What every page of both apps shares: access by bank, permissions on each route, and one page frame."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from datetime import datetime
from typing import Any
from urllib.parse import unquote

import django
from django import forms
from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.template.defaultfilters import linebreaksbr
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from itembank import tasks
from itembank.access import access_of
from itembank.admin.once import applied_once
from itembank.admin.site import admin_url
from itembank.admin.unsaved import keeping_unsaved, signed_name, unsaved_text
from itembank.errors import UserError
from itembank.models import Bank
from itembank.storage.locks import locked, locking

GET = ("GET", "HEAD")
POST = ("POST",)
QUESTION = "itembank/admin/question.html"
TONES = {"done": "good", "published": "good", "failed": "bad", "queued": "warn", "deleting": "warn"}


def as_key(text: str | None) -> int | None:
    """A primary key from a query string or form."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None


def short_time(moment: datetime) -> str:
    """For a narrow column."""
    return date_format(timezone.template_localtime(moment), "Y-m-d H:i:s")  # type: ignore[attr-defined]


def badge(state: str, label: str) -> str:
    """For a run's state or a pool's status."""
    return format_html('<span class="as-badge {}">{}</span>', TONES.get(state, ""), label)


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied


def likely_bank(request: HttpRequest) -> int | None:
    """The one that the address names, or the user's only one."""
    banks = access_of(request).bank_ids
    return as_key(request.GET.get("bank")) or (min(banks) if len(banks) == 1 else None)


class BaseAdmin(admin.ModelAdmin):
    """A model's admin that shows only the rows of the user's banks, and has pages of its own."""

    show_facets = admin.ShowFacets.NEVER
    url = staticmethod(admin_url)
    # Takes the place of Django's change form, where it is given.
    own_page: Callable[..., HttpResponse] | None = None

    class Media:
        css = {"all": [f"itembank/{name}.css" for name in ("controls", "content", "charts", "admin", "pages")]}
        js = [f"itembank/{name}.js" for name in ("editor", "search", "live")]

    # The names of views that take a POST and store nothing.
    repeatable: Sequence[str] = ()

    @property
    def urls(self) -> list[URLPattern]:
        routes = self.get_urls()
        for route in routes:
            if not (route.name or "").endswith(tuple(self.repeatable)):
                route.callback = applied_once(keeping_unsaved(route.callback, self.admin_site), self.admin_site)
        return routes

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return access_of(request).rows(super().get_queryset(request))

    def get_field_queryset(self, db: Any, db_field: Any, request: Any) -> Any:
        if db_field.related_model is Bank:
            return access_of(request).rows(Bank)
        return super().get_field_queryset(db, db_field, request)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        is_one_bank = "bank" in request.GET or len(access_of(request).bank_ids) < 2
        return [column for column in self.list_display if column != "bank" or not is_one_bank]

    def find(self, request: HttpRequest, key: str | int) -> Any:
        if (found := self.get_object(request, str(key))) is None:
            raise Http404
        return found

    def route(
        self,
        pattern: str,
        view: Callable[..., HttpResponseBase | None],
        *permissions: str,
        methods: Sequence[str] = GET + POST,
        name: str = "",
        needs_view: bool = True,
    ) -> URLPattern:
        """Asks for every permission, and for that to view the model unless `needs_view` is off.

        `view` is handed the object that `<int:pk>` names. If it returns nothing or raises a `UserError`, the user goes
        back to that object's page.
        """

        @require_http_methods(list(methods))
        def guarded(request: HttpRequest, pk: int | None = None, **arguments: Any) -> Any:
            require((self.has_view_permission(request) or not needs_view) and request.user.has_perms(permissions))
            request.current_app = self.admin_site.name
            if pk is None:
                return view(request, **arguments)
            found, response = self.find(request, pk), None
            with self.reporting_mistakes(request):
                response = view(request, found, **arguments)
            return self.back_to(found) if response is None else response

        name = f"{self.opts.app_label}_{self.opts.model_name}_{name or view.__name__.removesuffix('_view')}"
        # Here and below: under a host's ATOMIC_REQUESTS, locks would be held until the page is rendered.
        return path(pattern, transaction.non_atomic_requests(self.admin_site.admin_view(guarded)), name=name)

    @transaction.non_atomic_requests
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        # PostgreSQL would answer it with an error.
        if "\0" in unquote(request.get_full_path()):
            raise BadRequest("A filter holds a null character.")
        title = {"title": capfirst(self.opts.verbose_name_plural)}
        return super().changelist_view(request, title | (extra_context or {}))

    @transaction.non_atomic_requests
    def change_view(self, request: HttpRequest, object_id: str, *arguments: Any, **options: Any) -> HttpResponse:
        if self.own_page is None:
            return super().change_view(request, object_id, *arguments, **options)
        require(self.has_view_permission(request))
        if (found := self.get_object(request, object_id)) is None:
            gone = _("That %(name)s does not exist. Perhaps it was deleted.") % {"name": self.opts.verbose_name}
            self.message_user(request, gone, messages.WARNING)
        else:
            with self.reporting_mistakes(request):
                return self.own_page(request, found)
        return HttpResponseRedirect(self.crumbs(None)[0][1])

    def changeform_view(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponse:
        with locking() if request.method == "POST" else nullcontext():
            if request.method == "POST":
                self.lock(request, *arguments[:1])
            return super().changeform_view(request, *arguments, **options)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        with locking() if request.method == "POST" else nullcontext():
            if request.method == "POST":
                self.lock(request, object_id)
            return super().delete_view(request, object_id, extra_context)

    def lock(self, request: HttpRequest, object_id: str | None = None) -> None:
        """Takes whatever locks saving or deleting needs, before the row is read."""
        list(locked(self.model._default_manager.filter(pk=as_key(object_id))).values_list("pk"))

    def url_of(self, instance: Model) -> str:
        return self.url(f"{instance._meta.app_label}_{instance._meta.model_name}_change", instance.pk)

    def back_to(self, instance: Model, anchor: str = "") -> HttpResponse:
        return HttpResponseRedirect(self.url_of(instance) + anchor)

    def crumbs(self, instance: Model | None) -> list[tuple[Any, str]]:
        app, model = self.opts.app_label, self.opts.model_name
        trail = [(capfirst(self.opts.verbose_name_plural), self.url(f"{app}_{model}_changelist"))]
        return trail if instance is None else [*trail, (str(instance), self.url_of(instance))]

    def page(
        self, request: HttpRequest, template: str, title: Any, under: Model | None = None, **context: Any
    ) -> TemplateResponse:
        """`under` is the object whose own page comes before this one in the breadcrumbs."""
        request.current_app = self.admin_site.name
        frame = {
            "title": title,
            "opts": self.opts,
            "media": self.media,
            "crumbs": self.crumbs(under),
            "writer": signed_name(request.user),
            "is_restored": bool(unsaved_text(request)),
            "crumbs_as_list": django.VERSION >= (6, 1),
            "back": self.crumbs(under)[-1][1],
        }
        return TemplateResponse(request, template, self.admin_site.each_context(request) | frame | context)

    def done(self, request: HttpRequest, instance: Model, message: str) -> None:
        """Tells the user, and records it in the object's history."""
        self.log_change(request, instance, message)
        self.message_user(request, message, messages.SUCCESS)

    @contextmanager
    def reporting_mistakes(self, request: HttpRequest, form: forms.BaseForm | None = None) -> Iterator[None]:
        """Shows a `UserError` on the form, or else at the top of the next page."""
        try:
            yield
        except UserError as error:
            if form is None:
                self.message_user(request, str(error), messages.ERROR)
            else:
                field = getattr(error, "field", None)
                form.add_error(field if field in form.fields else None, str(error))

    def start_task(self, request: HttpRequest, name: str, *, is_quick: bool = False, **arguments: Any) -> HttpResponse:
        started = tasks.start(name, tasks.Task(request.user), is_quick=is_quick, **arguments)
        return HttpResponseRedirect(started) if isinstance(started, str) else self.show_outcome(request, started)

    def show_outcome(self, request: HttpRequest, outcome: Mapping[str, Any]) -> HttpResponse:
        for level, text in outcome["messages"]:
            messages.add_message(request, level, linebreaksbr(text, autoescape=True))
        name, arguments, query = outcome["page"]
        return HttpResponseRedirect(self.url(name, *arguments) + (query and f"?{query}"))


class RecordAdmin(BaseAdmin):
    """For rows that nobody adds or edits field by field, newest first."""

    ordering = ["-pk"]
    actions = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def lock(self, request: HttpRequest, object_id: str | None = None) -> None:
        """Django's own pages change none of these rows."""
