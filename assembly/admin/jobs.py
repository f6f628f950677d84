"""Following a job: on the page of what it is about, or for an import or a refresh on a page of its own."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.models import Job
from assembly.models.run import ACTIVE, State
from assembly.runs import worker_alive
from itembank.admin.base import GET, RecordAdmin
from itembank.admin.site import admin_site

DOING: dict[str, Any] = {
    Job.Kind.CHECK_BLUEPRINT: gettext_lazy("Checking the blueprint against the bank…"),
    Job.Kind.SUGGEST_BOUNDS: gettext_lazy("Calculating bounds…"),
    Job.Kind.PLAN_BANK: gettext_lazy("Finding the fewest items to write…"),
    Job.Kind.VERIFY_POOL: gettext_lazy("Verifying every form and every pair…"),
    Job.Kind.RECHECK_POOL: gettext_lazy("Re-checking the forms with the bank’s current parameters…"),
    Job.Kind.DELETE_POOL: gettext_lazy("Deleting the pool…"),
    Job.Kind.SWEEP_POOL: gettext_lazy(
        "Counting the forms that are withdrawn or restored. The change is already in effect."
    ),
    Job.Kind.BANK_TASK: gettext_lazy("Waiting for a worker…"),
}


def waiting(jobs: QuerySet[Job]) -> dict[str, Any]:
    """The context of `fragments/waiting.html`; empty once the jobs are over.

    Ask before reading what the jobs write: otherwise one that ends in between shows as neither waiting nor done.
    """
    job = jobs.filter(state__in=ACTIVE).order_by("pk").first()
    return {"job": job, "doing": job.phase or DOING[job.kind], "no_worker": not worker_alive()} if job else {}


def live_fragment(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """What `live.js` asks for. With no context, the work is over."""
    if not context:
        return HttpResponse(status=204)
    return TemplateResponse(request, f"assembly/fragments/{template}", context)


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
        progress = waiting(Job.objects.filter(pk=job.pk))
        job.refresh_from_db()
        if job.state == State.DONE:
            return self.show_outcome(request, job.result)
        title = _("Working on the bank") if progress else _("The work on the bank failed")
        return self.page(request, "assembly/job.html", title, error=job.error, **progress)

    def progress_view(self, request: HttpRequest, job: Job) -> HttpResponse:
        return live_fragment(request, "waiting.html", waiting(Job.objects.filter(pk=job.pk)))
