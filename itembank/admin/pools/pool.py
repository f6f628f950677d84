"""The list of pools, a pool's own page, and publishing, closing and retiring it."""

from typing import Any, cast

from django.contrib import admin
from django.core.exceptions import ImproperlyConfigured
from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import hooks
from itembank.access import CHANGE_POOL, PUBLISH_POOL, access_of
from itembank.admin.base import POST, QUESTION, badge
from itembank.admin.filters import BankFilter
from itembank.admin.pools.analysis import AnalysisPages
from itembank.admin.pools.edits import EditPages
from itembank.admin.pools.exports import ExportPages
from itembank.admin.pools.forms import FormPages, finished
from itembank.admin.pools.images import ImagePages
from itembank.admin.pools.leaks import LeakPages
from itembank.admin.pools.printing import PrintPages
from itembank.admin.pools.scoring import ScoringPages
from itembank.admin.pools.withdrawals import WithdrawalPages
from itembank.admin.site import admin_site
from itembank.admin.stale import Shown
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.exporting.print_pack import MOST_FORMS
from itembank.formatting import number
from itembank.models import DeliveryToken, Pool, ReleasedForm
from itembank.pools.delivery.edits import edit_counts
from itembank.pools.delivery.overlap import compare_with_others
from itembank.pools.delivery.publishing import close_pool, publish_pool, publishing_warnings, retire_pool, set_reuse
from itembank.pools.delivery.tokens import remove_pool
from itembank.pools.standing import Standing


@admin.register(Pool, site=admin_site())
class PoolAdmin(
    FormPages, ExportPages, WithdrawalPages, EditPages, PrintPages, ImagePages, ScoringPages, AnalysisPages, LeakPages
):
    list_display = ["name", "bank", "shown_status", "forms", "used", "left", "created_at"]
    list_filter = ["status", "needs_recheck", BankFilter]
    list_select_related = ["bank"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Pool]:
        return super().get_queryset(request).defer("blueprint", "summary", "verification", "recheck")

    @admin.display(description=gettext_lazy("status"), ordering="status")
    def shown_status(self, pool: Pool) -> str:
        return badge(pool.status, pool.get_status_display())

    @admin.display(description=gettext_lazy("forms"), ordering="form_count")
    def forms(self, pool: Pool) -> str:
        return number(pool.form_count)

    @admin.display(description=gettext_lazy("used"), ordering="used_count")
    def used(self, pool: Pool) -> str:
        return number(pool.used_count)

    @admin.display(description=gettext_lazy("left"), ordering="left_count")
    def left(self, pool: Pool) -> str:
        return number(pool.left_count)

    def get_urls(self) -> list[URLPattern]:
        own = [
            self.route("<int:pk>/publish/", self.publish_view, PUBLISH_POOL),
            self.route("<int:pk>/close/", self.close_view, PUBLISH_POOL),
            self.route("<int:pk>/retire/", self.retire_view, PUBLISH_POOL),
            self.route("<int:pk>/reuse/", self.reuse_view, CHANGE_POOL, methods=POST),
            self.route("<int:pk>/unshare/", self.unshare_view, "itembank.change_deliverytoken", methods=POST),
            *super().get_urls(),
        ]
        added = [self._route_of(name, action) for name, action in hooks.ACTIONS.items()]
        # Django's own page for deleting refuses every pool, so an action may take its place.
        taken = {route.name for route in own} - {"itembank_pool_delete"}
        if clashes := sorted(str(route.name) for route in added if route.name in taken):
            raise ImproperlyConfigured(f"The pool's admin has a page {clashes[0]}. Give the action another name.")
        return added + own

    def _route_of(self, name: str, action: hooks.PoolAction) -> URLPattern:
        def view(request: HttpRequest, pool: Pool, **arguments: Any) -> HttpResponseBase | None:
            if pool.status not in action.statuses:
                raise UserError(_("That cannot be done while the pool’s status is “%s”.") % pool.get_status_display())
            return action.view(request, pool, **arguments)

        return self.route(f"<int:pk>/{action.path}", view, *action.permissions, methods=action.methods, name=name)

    def own_page(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        # The panels come first, so that the figures are no older than a panel that says some work is over.
        panels = hooks.render_panels("pool", request, pool)
        pool = Pool.objects.filter(pk=pool.pk).first() or pool
        actions = [
            (action.label, self.url(f"itembank_pool_{name}", pool.pk), "GET" in action.methods)
            for name, action in hooks.ACTIONS.items()
            if action.label and pool.status in action.statuses and request.user.has_perms(action.permissions)
        ]
        context: dict[str, Any] = {
            "pool": pool,
            "is_finished": pool.status in Pool.FINISHED,
            "actions": actions,
            "panels": panels,
        }
        context["may_delete"] = "delete" in hooks.ACTIONS and request.user.has_perm("itembank.delete_pool")
        if pool.status in Pool.FINISHED:
            context |= {
                "has_token": any(token.is_in_force for token in pool.tokens.all()),
                "shared_tokens": sum(token.is_in_force for token in _shared_tokens(request, pool)),
                "edit_count": edit_counts(Pool.objects.filter(pk=pool.pk))[pool.pk],
                "reservations": _reservations(pool),
                "standing": Standing(pool),
                "forecast": (pool.summary.get("fairness", {}).get("pass_mark") or {}).get("forecast"),
            }
        return self.page(request, "itembank/pools/pool.html", pool.name, **context)

    def publish_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        warnings = publishing_warnings(finished(pool)) if request.method != "POST" or "shown" in request.POST else []
        state = {_("Status"): pool.get_status_display(), _("Forms"): pool.form_count, _("Warnings"): warnings}
        shown = Shown(request.POST, state | {_("Needs re-checking"): pool.needs_recheck})
        if request.method != "POST" or shown.is_stale:
            lead = [
                _("Delivery systems that hold a token for this pool can then hand its forms to candidates."),
                _("Its content is frozen: a later edit in the bank reaches candidates only if you accept it."),
                _("You can close the pool at any time. Once a candidate has had a form, the pool cannot be deleted."),
            ]
            comparisons = compare_with_others(pool)
            lead += [one.detail for one in comparisons if one.holds]
            warnings += [one.detail for one in comparisons if not one.holds]
            title = _("Publish “%s”?") % pool
            page = {"lead": lead, "warnings": warnings, "shown": shown, "button": _("Publish")}
            return self.page(request, QUESTION, title, pool, **page)
        publish_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is published."))
        for comparison in compare_with_others(pool):
            self.message_user(request, comparison.detail, "info" if comparison.holds else "warning")
        return self.back_to(pool)

    def close_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _("No more forms are assigned or reserved. You can reopen the pool."),
                _("Its delivery systems can still fetch forms, report their use and score them."),
            ]
            return self.page(request, QUESTION, _("Close “%s”?") % pool, pool, lead=lead, button=_("Close"))
        close_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is closed."))
        return self.back_to(pool)

    def retire_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method != "POST":
            lead = [
                _(
                    "Delivery systems immediately lose access to the pool. Its records stay, and you can publish it "
                    "again."
                )
            ]
            title = _("Retire “%s”?") % pool
            return self.page(request, QUESTION, title, pool, lead=lead, button=_("Retire"), danger=True)
        retire_pool(pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("The pool is retired."))
        return self.back_to(pool)

    def reuse_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        set_reuse(pool=pool, reuse_forms=request.POST.get("reuse") == "yes", actor=Actor.of_user(request.user))
        if pool.reuse_forms:
            self.done(request, pool, _("When no unused form is left, the pool will reuse its least-used forms."))
        else:
            self.done(request, pool, _("No form will be handed out again."))
        return self.back_to(pool)

    def unshare_view(self, request: HttpRequest, pool: Pool) -> None:
        remove_pool(tokens=_shared_tokens(request, pool), pool=pool, actor=Actor.of_user(request.user))
        self.done(request, pool, _("Those tokens can no longer use this pool."))


def _shared_tokens(request: HttpRequest, pool: Pool) -> list[DeliveryToken]:
    """The pool's tokens that the user cannot see, since they also have pools of other banks."""
    access = access_of(request)
    return [] if access.reaches_all else list(pool.tokens.exclude(pk__in=access.rows(DeliveryToken).values("pk")))


def _reservations(pool: Pool) -> list[Any]:
    """Those whose forms have left the system, each with how many of its forms are withdrawn."""
    was_issued = Exists(ReleasedForm.objects.filter(reservation=OuterRef("pk")))
    rows: list[Any] = list(pool.reservations.filter(Q(released_at=None) | was_issued).order_by("pk"))
    withdrawn = pool.stored_forms.filter(withdrawn=True, reservation__isnull=False).values_list("reservation")
    counts = dict(withdrawn.annotate(Count("pk"))) if rows and pool.withdrawn_count else {}
    for row in rows:
        row.withdrawn_count, row.is_printable = counts.get(row.pk, 0), row.form_count <= MOST_FORMS
    return rows


def pool_admin() -> PoolAdmin:
    """For an action that shows a page of its own."""
    return cast(PoolAdmin, admin_site().get_model_admin(Pool))
