"""The home page: what needs attention, the next step, and what is going on."""

from typing import Any, NamedTuple

from django.contrib import admin
from django.contrib.auth.context_processors import PermWrapper
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from assembly.admin import activity
from assembly.admin.attention import attention
from assembly.admin.jobs import live_fragment
from assembly.admin.runs import doing, share_done
from assembly.admin.writing_plans import plans_for
from assembly.models import Blueprint, Overview, Run
from assembly.models.run import ACTIVE, State
from assembly.runs import worker_alive
from itembank.access import VIEW_ITEM, Access, access_of, may_approve
from itembank.admin.base import GET, RecordAdmin
from itembank.admin.site import admin_site, admin_url
from itembank.models import Bank, Item, Pool

RUNS_SHOWN = 10


class Step(NamedTuple):
    title: str
    text: str
    button: str
    # Empty where the user may not take the step, or nothing is ready for it.
    url: str
    is_done: bool
    is_next: bool


def steps(request: HttpRequest, *, has_published: bool) -> list[Step]:
    """The next step is the one that the newest unfinished piece of work is waiting for."""
    access = access_of(request)
    with_items = access.rows(Bank).filter(Exists(Item.objects.filter(bank=OuterRef("pk"))))
    finished = Run.objects.filter(blueprint=OuterRef("pk"), state__in=(State.DONE, *ACTIVE))
    bank = with_items.filter(blueprints=None, pools=None).order_by("created_at").last()
    blueprint = access.rows(Blueprint).exclude(Exists(finished)).order_by("updated_at").last()
    pool = access.rows(Pool).filter(status=Pool.Status.READY).only("name", "created_at").order_by("created_at").last()
    waiting = {1: bank and bank.created_at, 2: blueprint and blueprint.updated_at, 3: pool and pool.created_at}
    reached = [
        with_items.exists(),
        access.rows(Blueprint).exists(),
        access.rows(Pool).filter(status__in=Pool.FINISHED).exists(),
        has_published,
    ]
    since = {place: time for place, time in waiting.items() if time}
    upcoming = max(since, key=since.__getitem__, default=None if reached[0] else 0)

    def url(permission: str, ready: object, name: str, *arguments: Any, **query: Any) -> str:
        return admin_url(name, *arguments, **query) if ready and request.user.has_perm(permission) else ""

    wording = [
        (
            _("Import a bank"),
            _("Upload your items and their parameters, from a spreadsheet or a CSV file."),
            _("Import a bank"),
            url("itembank.add_bank", True, "itembank_bank_import"),
        ),
        (
            _("Write a blueprint"),
            _("Say what every form from “%s” must be like.") % bank
            if bank
            else _("Say what every form must be like: its length, precision and content."),
            _("Write a blueprint"),
            url("assembly.add_blueprint", reached[0], "assembly_blueprint_add", **({"bank": bank.pk} if bank else {})),
        ),
        (
            _("Generate forms"),
            _("“%s” has no pool yet. Check it, then generate.") % blueprint
            if blueprint
            else _("Turn a blueprint into a pool of verified parallel forms."),
            _("Open the blueprint") if blueprint else _("Choose a blueprint"),
            url("assembly.add_run", True, "assembly_blueprint_change", blueprint.pk)
            if blueprint
            else url("assembly.add_run", reached[1], "assembly_blueprint_changelist"),
        ),
        (
            _("Publish"),
            _("“%s” is ready. Review it, then publish it.") % pool
            if pool
            else _("Open a pool to your delivery system, or export it."),
            _("Open the pool") if pool else _("See the pools"),
            url("itembank.view_pool", True, "itembank_pool_change", pool.pk)
            if pool
            else url("itembank.view_pool", reached[2], "itembank_pool_changelist"),
        ),
    ]
    return [
        Step(*words, is_done=reached[place] and (upcoming is None or place < upcoming), is_next=place == upcoming)
        for place, words in enumerate(wording)
    ]


def runs_in_progress(access: Access) -> dict[str, Any]:
    runs = access.rows(Run).filter(state__in=ACTIVE).defer("spec", "log", "curve").order_by("pk")[:RUNS_SHOWN]
    return {"runs": [(run, doing(run), share_done(run)) for run in runs]} if runs else {}


def overview(request: HttpRequest) -> dict[str, Any]:
    """Each section is there only for a user who may see what it is about."""
    may, access = request.user.has_perm, access_of(request)
    context: dict[str, Any] = {"attention": attention(request), "request": request, "perms": PermWrapper(request.user)}
    if may("assembly.view_blueprint"):
        context["is_set_up"] = access.rows(Pool).exclude(published_at=None).exists()
        context["steps"] = steps(request, has_published=context["is_set_up"])
    if may("itembank.add_item") or may("itembank.change_item"):
        context["own_work"] = activity.own_work(access)
        # A coordinator finds plans on the blueprint's page.
        context["plans"] = plans_for(access) if may(VIEW_ITEM) and "steps" not in context else []
    if may_approve(request.user) and may("itembank.view_item"):
        context["queue"] = activity.review_queue(access)
    if context.get("is_set_up") and may("itembank.view_pool"):
        context["pools"] = activity.pools_in_use(access)
    if context.get("is_set_up") and may("itembank.view_auditentry"):
        context["events"] = activity.latest_events(access)
    if may("assembly.view_run"):
        context |= runs_in_progress(access) | {"no_worker": not worker_alive()}
    return context


@admin.register(Overview, site=admin_site())
class OverviewAdmin(RecordAdmin):
    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        permissions = ("assembly.view_blueprint", "assembly.view_run", "itembank.view_pool", "itembank.change_item")
        return any(map(request.user.has_perm, permissions))

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("", self.changelist_view, methods=GET),
            self.route("runs/", self.runs_view, "assembly.view_run", methods=GET),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return self.page(request, "assembly/overview.html", _("Overview"), crumbs=[])

    def runs_view(self, request: HttpRequest) -> HttpResponse:
        return live_fragment(request, "runs_in_progress.html", runs_in_progress(access_of(request)))
