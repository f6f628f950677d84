"""What the coordinator's pages share: permissions on every route, and one page frame."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import django
from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assembly.models.run import ACTIVE, Job
from assembly.runs import worker_alive
from itembank.errors import UserError

GET = ("GET", "HEAD")
POST = ("POST",)
DOING: dict[str, Any] = {
    Job.Kind.CHECK_BLUEPRINT: _("Checking the blueprint against the bank…"),
    Job.Kind.SUGGEST_BOUNDS: _("Working out bounds…"),
    Job.Kind.VERIFY_POOL: _("Verifying every form and every pair…"),
    Job.Kind.RECHECK_POOL: _("Re-checking the forms with the bank’s present parameters…"),
    Job.Kind.DELETE_POOL: _("Deleting the pool…"),
    Job.Kind.SWEEP_POOL: _("Counting the forms that are withdrawn or restored. The change holds already."),
    Job.Kind.BANK_TASK: _("Waiting for a worker…"),
}


class PageAdmin(admin.ModelAdmin):
    """A model's admin with pages and actions of its own."""

    actions = None
    show_facets = admin.ShowFacets.NEVER

    class Media:
        css = {"all": ["itembank/controls.css", "itembank/charts.css", "assembly/admin.css"]}
        js = ["assembly/live.js"]

    def route(
        self,
        pattern: str,
        view: Callable[..., HttpResponseBase],
        *permissions: str,
        methods: Sequence[str] = GET + POST,
    ) -> URLPattern:
        """Named after `view`, which is handed the object that `<int:pk>` names. Asks for every permission.

        A `UserError` leads back to the object's page, with the message on top.
        """

        @require_http_methods(list(methods))
        def guarded(request: HttpRequest, pk: int | None = None, **arguments: Any) -> HttpResponseBase:
            if not (self.has_view_permission(request) and request.user.has_perms(permissions)):
                raise PermissionDenied
            request.current_app = self.admin_site.name
            if pk is None:
                return view(request, **arguments)
            if (found := self.get_object(request, str(pk))) is None:
                raise Http404
            with self.reporting_mistakes(request):
                return view(request, found, **arguments)
            return self.back_to(found)

        name = f"{self.opts.app_label}_{self.opts.model_name}_{view.__name__.removesuffix('_view')}"
        # Under a host's ATOMIC_REQUESTS, a pool would stay locked until the page is rendered.
        return path(pattern, transaction.non_atomic_requests(self.admin_site.admin_view(guarded)), name=name)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (found := self.get_object(request, object_id)) is None:
            gone = _("That %(name)s does not exist. Perhaps it was deleted.") % {"name": self.opts.verbose_name}
            self.message_user(request, gone, messages.WARNING)
        else:
            with self.reporting_mistakes(request):
                return self.own_page(request, found)
        return HttpResponseRedirect(self.crumbs(None)[0][1])

    def own_page(self, request: HttpRequest, instance: Any) -> HttpResponse:
        """Takes the place of the admin's change form."""
        raise NotImplementedError

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = {"title": capfirst(self.opts.verbose_name_plural)}
        return super().changelist_view(request, title | (extra_context or {}))

    def url(self, name: str, *arguments: Any) -> str:
        return reverse(f"admin:{name}", args=arguments, current_app=self.admin_site.name)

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
            "crumbs_as_list": django.VERSION >= (6, 1),
            "back": self.crumbs(under)[-1][1],
        }
        return TemplateResponse(
            request, f"assembly/{template}", self.admin_site.each_context(request) | frame | context
        )

    def done(self, request: HttpRequest, instance: Model, message: str) -> None:
        """Tells the user, and records it in the object's history."""
        self.log_change(request, instance, message)
        self.message_user(request, message, messages.SUCCESS)

    def waiting(self, jobs: QuerySet[Job]) -> dict[str, Any]:
        """The context of `fragments/waiting.html`; empty once the jobs are over.

        Ask before reading what the jobs write: otherwise one that ends in between shows as neither waiting nor done.
        """
        job = jobs.filter(state__in=ACTIVE).order_by("pk").first()
        return {"job": job, "doing": job.phase or DOING[job.kind], "no_worker": not worker_alive()} if job else {}

    def live_fragment(self, request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
        """What `live.js` asks for. With no context, the work is over."""
        if not context:
            return HttpResponse(status=204)
        return TemplateResponse(request, f"assembly/fragments/{template}", context)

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


class RecordAdmin(PageAdmin):
    """For what nobody types in or edits field by field: runs, pools and forms."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False
