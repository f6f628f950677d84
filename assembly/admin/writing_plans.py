"""Asking which items to write, and the plan that comes of it."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.blueprint_forms import PercentField
from assembly.models import Blueprint, WritingPlan
from assembly.planning.planner import attributes_of, plan_file, plan_sentences
from assembly.planning.showing import plan_table
from itembank.access import VIEW_ITEM, Access
from itembank.admin.base import GET, POST, RecordAdmin
from itembank.admin.pools.results import csv_download
from itembank.admin.site import admin_site

PLANS_SHOWN = 3


class PlanForm(forms.Form):
    max_exposure = PercentField(
        label=gettext_lazy("Target exposure, in per cent"),
        help_text=gettext_lazy("No item but an anchor should need to be in more than this share of the forms."),
    )
    by = forms.ChoiceField(label=gettext_lazy("Attribute that says what an item is about"))

    def __init__(self, data: Any, blueprint: Blueprint) -> None:
        super().__init__(data, initial={"max_exposure": blueprint.max_exposure})
        choices = [(name, f"{name} ({count})") for name, count in attributes_of(cached_snapshot(blueprint)).items()]
        self.fields["by"].choices = choices  # type: ignore[attr-defined]
        if not choices:
            self.fields["by"].help_text = _("The bank’s items have no attribute yet. Give them one, such as a topic.")


def plans_for(access: Access) -> list[dict[str, Any]]:
    """For the home page."""
    return [_shown(one) for one in access.rows(WritingPlan).select_related("bank").order_by("-pk")[:PLANS_SHOWN]]


def _shown(stored: WritingPlan) -> dict[str, Any]:
    return plan_table(stored) | {"sentences": plan_sentences(stored.plan)}


@admin.register(WritingPlan, site=admin_site())
class WritingPlanAdmin(RecordAdmin):
    list_display = ["name", "bank", "created_at"]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm(VIEW_ITEM) or request.user.has_perm("assembly.view_blueprint")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("", self.changelist_view, methods=GET),
            path("<int:object_id>/", self.admin_site.admin_view(self.change_view), name="assembly_writingplan_change"),
            self.route("<int:pk>/export/", self.export_view, methods=GET),
            self.route("<int:pk>/remove/", self.remove_view, "assembly.change_blueprint", methods=POST),
        ]

    def own_page(self, request: HttpRequest, stored: WritingPlan) -> HttpResponse:
        return self.page(request, "assembly/writing_plan.html", _("What to write for “%s”") % stored, **_shown(stored))

    def export_view(self, request: HttpRequest, stored: WritingPlan) -> HttpResponseBase:
        return csv_download(list(plan_file(stored.plan)), f"{stored} items to write")

    def remove_view(self, request: HttpRequest, stored: WritingPlan) -> HttpResponse:
        stored.delete()
        self.message_user(request, _("Item writers no longer see the plan for “%s”.") % stored)
        return HttpResponseRedirect(self.url("assembly_writingplan_changelist"))
