"""The page that follows an import or a refresh, for whoever asked for it."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from assembly.admin.base import GET, RecordAdmin
from assembly.models import Job
from assembly.models.run import State
from itembank.admin.site import admin_site
from itembank.admin.tasks import conclude


@admin.register(Job, site=admin_site())
class JobAdmin(RecordAdmin):
    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_module_perms("itembank")

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        """Keeps it out of the admin's lists."""
        return {}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return Job.objects.filter(kind=Job.Kind.BANK_TASK, created_by=request.user.pk)

    def get_urls(self) -> list[URLPattern]:
        return [
            path("<int:object_id>/", self.admin_site.admin_view(self.change_view), name="assembly_job_change"),
            self.route("<int:pk>/progress/", self.progress_view, methods=GET),
        ]

    def crumbs(self, instance: Any) -> list[tuple[Any, str]]:
        return [(_("Banks"), self.url("itembank_bank_changelist"))]

    def own_page(self, request: HttpRequest, job: Job) -> HttpResponse:
        waiting = self.waiting(Job.objects.filter(pk=job.pk))
        job.refresh_from_db()
        if job.state == State.DONE:
            return conclude(request, job.result)
        title = _("Working on the bank") if waiting else _("The work on the bank failed")
        return self.page(request, "job.html", title, error=job.error, **waiting)

    def progress_view(self, request: HttpRequest, job: Job) -> HttpResponse:
        return self.live_fragment(request, "waiting.html", self.waiting(Job.objects.filter(pk=job.pk)))
