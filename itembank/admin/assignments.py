"""Who had which form, and voiding a mistaken record."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank.access import access_of
from itembank.admin.base import RecordAdmin, as_key, short_time
from itembank.admin.filters import PoolFilter
from itembank.admin.site import admin_site
from itembank.audit import Actor
from itembank.importing.cells import listed
from itembank.models import Assignment, Item, Pool, VoidedAssignment
from itembank.pools.delivery.voiding import void_assignment
from itembank.pools.withdrawn import holds
from itembank.storage.sql import BATCH

VOID = "itembank.void_assignment"


class ItemFilter(admin.SimpleListFilter):
    """Other pages link to it; it offers only the items that were asked for."""

    title = _("item in the form")
    parameter_name = "item"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        if not (asked := self.value()):
            return []
        items = access_of(request).rows(Item).filter(pk__in=self.item_ids())
        return [(asked, listed(items.values_list("code", flat=True)) or "–")]

    def item_ids(self) -> list[int]:
        return [as_key(text) or 0 for text in (self.value() or "").split(",")[:BATCH]]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(holds(self.item_ids(), "form_id")) if self.value() else queryset


class VoidForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000, help_text=_("It is kept in the audit log."))
    return_form = forms.BooleanField(
        label=_("Nobody saw the form, so it may go to another candidate"),
        required=False,
        help_text=_(
            "Otherwise it is withdrawn, unless someone else has had it, and this candidate's next form avoids its "
            "items."
        ),
    )


@admin.register(Assignment, site=admin_site())
class AssignmentAdmin(RecordAdmin):
    """A record to look things up in. Only the API adds to it."""

    list_display = ["candidate", "attempt", "pool", "form_number", "delivered"]
    list_display_links = None
    fields = ["candidate", "attempt", "pool", "form", "revision", "version", "offline", "created_at"]
    readonly_fields = ["created_at"]
    list_filter = [("pool", PoolFilter), "form__withdrawn", ItemFilter]
    search_fields = ["candidate__exact"]
    search_help_text = _("A candidate’s whole reference.")
    # Any other order, and any count beside the filters, would read every row.
    sortable_by = ()
    show_full_result_count = False

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/void/", self.void_view, VOID), *super().get_urls()]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Assignment]:
        pools = Prefetch("pool", Pool.objects.only("name"))
        return super().get_queryset(request).select_related("form").prefetch_related(pools)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [*self.list_display, *(["void_link"] if request.user.has_perm(VOID) else [])]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        # Django would split the reference at its spaces. Naming the pools lets the search use their index.
        if candidate := search_term.strip():
            queryset = queryset.filter(pool__in=Pool.objects.values("pk"), candidate=candidate)
        return queryset, False

    @admin.display(description=_("form"))
    def form_number(self, assignment: Assignment) -> str:
        form = assignment.form
        text = _("%d (withdrawn)") % form.number if form.withdrawn else str(form.number)
        url = self.url(
            "itembank_pool_form",
            assignment.pool_id,
            form.number,
            revision=assignment.revision,
            **{"version": assignment.version} if assignment.version > 1 else {},
        )
        return format_html('<a href="{}">{}</a>', url, text) if url else text

    @admin.display(description=_("delivered"))
    def delivered(self, assignment: Assignment) -> str:
        return f"{_('Offline') if assignment.offline else _('Online')}, {short_time(assignment.created_at)}"

    @admin.display(description=_("if mistaken"))
    def void_link(self, assignment: Assignment) -> str:
        return format_html('<a href="{}">{}</a>', self.url("itembank_assignment_void", assignment.pk), _("Void…"))

    def void_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if (given := self.get_object(request, str(object_id))) is None:
            get_object_or_404(access_of(request).rows(VoidedAssignment), assignment_key=object_id)
            self.message_user(request, _("This assignment has been voided already."), messages.WARNING)
            return HttpResponseRedirect(self.url("itembank_assignment_changelist"))
        back = self.url("itembank_assignment_changelist", pool__id__exact=given.pool_id)
        form = VoidForm(request.POST or None, initial={"return_form": given.offline}, label_suffix="")
        if not form.is_valid():
            return self.page(
                request, "itembank/admin/void.html", _("Void an assignment"), form=form, given=given, back=back
            )
        with self.reporting_mistakes(request):
            withdrawn = void_assignment(assignment=given, **form.cleaned_data, actor=Actor.of_user(request.user))
            done = (
                _("The assignment is void, and its form is withdrawn.") if withdrawn else _("The assignment is void.")
            )
            self.message_user(request, done, messages.SUCCESS)
        return HttpResponseRedirect(back)
