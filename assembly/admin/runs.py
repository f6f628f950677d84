"""Starting a run, and the page that follows it."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.admin import plots
from assembly.admin.generate_form import GenerateForm
from assembly.admin.jobs import live_fragment
from assembly.models import Run
from assembly.models.run import ACTIVE, State
from assembly.runs import cancel_run, create_run, queue_run, resume_run, stop_run, worker_alive
from assembly.workers.claims import is_dead
from itembank.admin.base import GET, POST, QUESTION, BaseAdmin, RecordAdmin, badge
from itembank.admin.filters import BankFilter
from itembank.admin.site import admin_site
from itembank.admin.stale import Shown
from itembank.audit import Door
from itembank.formatting import number
from itembank.models import Pool
from itembank.storage.locks import locked, locking

# Every other phase is one of the engine's, and is a kind of search.
PHASES = {
    "checking": gettext_lazy("Checking the blueprint"),
    "searching": gettext_lazy("Finding forms"),
    "verifying": gettext_lazy("Verifying every form and pair"),
    "storing": gettext_lazy("Storing the pool"),
}
# The pace of search changes, so time left is judged by the last stretch alone.
PACE_SECONDS = 20


def ask_for_run(
    pages: BaseAdmin,
    request: HttpRequest,
    form: GenerateForm,
    source: dict[str, Any],
    state: Callable[[], dict[Any, Any]],
    **page: Any,
) -> HttpResponse:
    """The page that starts a run from `source`, which holds a blueprint or a pool to extend. `state` reads that."""

    def compared() -> Shown:
        return Shown(request.POST, {**state(), _("Other published pools"): form.others})

    shown = compared()
    if form.is_valid() and not shown.is_stale:
        with pages.reporting_mistakes(request, form), locking():
            run = create_run(**source, **form.run_arguments(), user=request.user, door=Door.ADMIN)
            # Compared again, since a lock on the pool could deadlock with a run that is finishing.
            if not (shown := compared()).is_stale:
                queue_run(run=run)
                pages.log_addition(request, run, [{"added": {}}])
                return HttpResponseRedirect(pages.url_of(run))
            transaction.set_rollback(True)
    if any(label == _("Other published pools") and not before for label, before, _now in shown.changes):
        form.tick_keep_apart()
    return pages.page(request, "assembly/generate.html", form=form, shown=shown, no_worker=not worker_alive(), **page)


def phase_of(run: Run) -> str:
    return run.phase if run.phase in PHASES else "searching" if run.phase else "checking"


def doing(run: Run) -> str:
    if run.state != State.RUNNING:
        return run.get_state_display()
    if run.attained and phase_of(run) == "searching" and not run.request:
        return _("Improving the forms")
    return _("Cancelling") if run.request == Run.Request.CANCEL else str(PHASES[phase_of(run)])


def seconds_left(run: Run) -> float | None:
    """Of search: until time is up or, at the recent pace, the forms are found."""
    ends = [] if run.max_seconds is None else [run.max_seconds - run.seconds_searched]
    if run.max_forms and len(run.curve) > 1 and not run.attained:
        last_seconds, last_forms = run.curve[-1]
        earlier = [point for point in run.curve if point[0] <= last_seconds - PACE_SECONDS]
        seconds, forms = earlier[-1] if earlier else run.curve[0]
        if last_forms > forms:
            ends.append((run.max_forms - run.forms_found) * (last_seconds - seconds) / (last_forms - forms))
    return max(0.0, min(ends)) if ends else None


def share_done(run: Run) -> float | None:
    """Of the present phase."""
    if run.state != State.RUNNING or phase_of(run) != "searching":
        return run.phase_share
    limits = ((0 if run.attained else run.forms_found, run.max_forms), (run.seconds_searched, run.max_seconds))
    return min(1.0, max((done / limit for done, limit in limits if limit), default=0))


def progress(run: Run) -> dict[str, Any]:
    phase = phase_of(run) if run.state == State.RUNNING else None
    is_silent = is_dead(run)
    return {
        "run": run,
        "under_way": run.state in ACTIVE,
        "doing": doing(run),
        "phases": [(label, key == phase) for key, label in PHASES.items()],
        "searching": phase == "searching",
        "share": share_done(run),
        "seconds_left": seconds_left(run),
        "curve": plots.run_curve(run),
        "is_silent": is_silent,
        # A run that `assemble` is doing needs no worker.
        "no_worker": (is_silent or run.state == State.QUEUED) and not worker_alive(),
    }


def _is_outdated(run: Run) -> bool:
    """Whether its blueprint has been edited since the run copied it."""
    return bool(run.blueprint and not run.extends and run.blueprint.updated_at > run.created_at)


@admin.register(Run, site=admin_site())
class RunAdmin(RecordAdmin):
    list_display = ["name", "blueprint", "shown_state", "forms", "method", "created_at"]
    list_filter = ["state", BankFilter]
    list_select_related = ["blueprint"]
    search_fields = ["pool_name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Run]:
        return super().get_queryset(request).defer("spec", "log", "curve")

    @admin.display(description=gettext_lazy("run"), ordering="pk")
    def name(self, run: Run) -> str:
        return str(run)

    @admin.display(description=gettext_lazy("state"), ordering="state")
    def shown_state(self, run: Run) -> str:
        return badge(run.state, run.get_state_display())

    @admin.display(description=gettext_lazy("forms"), ordering="forms_found")
    def forms(self, run: Run) -> str:
        return number(run.forms_found)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/progress/", self.progress_view, methods=GET),
            self.route("<int:pk>/stop/", self.stop_view, "assembly.change_run", methods=POST),
            self.route("<int:pk>/cancel/", self.cancel_view, "assembly.change_run"),
            self.route("<int:pk>/resume/", self.resume_view, "assembly.change_run", methods=POST),
            *super().get_urls(),
        ]

    def own_page(self, request: HttpRequest, run: Run) -> HttpResponse:
        pool = Pool.objects.filter(pk=run.pool_id or 0, status__in=Pool.FINISHED).only("name").first()
        context = {"pool": pool, "is_outdated": run.can_resume and _is_outdated(run), **progress(run)}
        return self.page(request, "assembly/run.html", capfirst(str(run)), **context)

    def progress_view(self, request: HttpRequest, run: Run) -> HttpResponse:
        return live_fragment(request, "progress.html", progress(run) if run.state in ACTIVE else {})

    def stop_view(self, request: HttpRequest, run: Run) -> HttpResponse:
        stop_run(run=run)
        self.log_change(request, run, _("Stopped, keeping the forms found."))
        return self.back_to(run)

    def cancel_view(self, request: HttpRequest, run: Run) -> HttpResponse:
        with locking() if request.method == "POST" else nullcontext():
            if request.method == "POST":
                run.refresh_from_db(from_queryset=locked(Run.objects.all()))
            # Whoever discards the forms of a failed run does not mean to cancel it once someone has resumed it.
            shown = Shown(request.POST, {_("The run has failed"): run.state == State.FAILED})
            if request.method == "POST" and not shown.is_stale:
                cancel_run(run=run)
                self.log_change(request, run, _("Cancelled."))
                return self.back_to(run)
        lead = [_("The forms that this run has found will be discarded. The blueprint and all pools stay unchanged.")]
        title, button = _("Cancel this run?"), _("Yes, cancel the run")
        return self.page(request, QUESTION, title, run, lead=lead, shown=shown, button=button, danger=True)

    def resume_view(self, request: HttpRequest, run: Run) -> HttpResponse:
        resume_run(run=run)
        self.log_change(request, run, _("Resumed."))
        return self.back_to(run)
