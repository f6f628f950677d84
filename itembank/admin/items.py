"""The item pages."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank import editing, linking
from itembank.access import access_of
from itembank.admin import history, item_list
from itembank.admin.base import GET, short_time
from itembank.admin.curves import item_charts
from itembank.admin.editor import EditorAdmin
from itembank.admin.filters import BankFilter
from itembank.admin.item_form import ItemForm
from itembank.admin.pools.item_statistics import statistics_context
from itembank.admin.pools.results import has_many_results
from itembank.admin.review_actions import ReviewActions
from itembank.admin.site import admin_site
from itembank.content.fitness import unfitness_of
from itembank.importing.cells import listed
from itembank.irt import implausible_parameters
from itembank.kinds import kind_named
from itembank.models import Bank, Item, Pool
from itembank.models.calibration import PARAMETER_FIELDS, errors_in_words
from itembank.pools.delivery.edits import COMPARED, edits_waiting
from itembank.pools.delivery.withdrawal import mark_recalibrated, still_delivered
from itembank.pools.printing import answers, excerpt, opening, question
from itembank.review.queue import next_waiting

RECENT_VERSIONS = 3


@admin.register(Item, site=admin_site())
class ItemAdmin(ReviewActions, EditorAdmin):
    form = ItemForm
    change_form_template = "itembank/admin/item.html"
    change_list_template = "itembank/admin/list.html"
    preview_template = "itembank/admin/item_preview.html"
    list_display = ["code", "text", "state", "calibration", "delivered", "written_by", "last_change", "bank"]
    list_select_related = ["bank", "author"]
    list_filter = [
        BankFilter,
        "status",
        item_list.ReviewFilter,
        item_list.AuthorFilter,
        item_list.AttributeFilter,
        item_list.ModelFilter,
        item_list.ExposureFilter,
        item_list.PoolFilter,
    ]
    search_fields = ["code"]
    search_help_text = _("Finds words in ids, questions, options, attributes and the titles of stimuli.")
    list_per_page = 50

    @admin.display(description=_("question and attributes"))
    def text(self, item: Item) -> str:
        labels = "; ".join(f"{name}: {' | '.join(values)}" for name, values in item.attributes.items())
        stem = opening(item.stem, 110) if item.stem else excerpt(item.content_reference, 110)
        return format_html('<div dir="auto">{}</div><small>{}</small>', stem, excerpt(labels, 90))

    @admin.display(description=_("status"), ordering="status")
    def state(self, item: Any) -> str:
        badge = '<span class="itembank-badge itembank-{}">{}</span>'
        remark = format_html(f"<br>{badge}", "review", item.remark) if item.remark else ""
        return format_html(badge + "{}", item.status, item.get_status_display(), remark)

    @admin.display(description=_("author"), ordering="author")
    def written_by(self, item: Item) -> str | None:
        return item.author.get_username() if item.author else None

    @admin.display(description=_("last change"), ordering=item_list.last_version())
    def last_change(self, item: Any) -> str | None:
        if (version := item.last_version) is None:
            return None
        who = version.history_user.get_username() if version.history_user else ""
        return format_html("{}<br><small>{}</small>", short_time(version.history_date).split()[0], who)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changelist = super().get_changelist_instance(request)
        item_list.add_review_and_history(list(changelist.result_list))
        return changelist

    @admin.display(description=_("delivered"), ordering="exposure_count")
    def delivered(self, item: Item) -> int:
        return item.exposure_count

    @admin.display(description=_("difficulty"), ordering="b")
    def calibration(self, item: Item) -> str | None:
        difficulty = "" if item.b is None else f"{item.b:.2f}"
        return format_html("{}<br><small>{}</small>", difficulty or _("steps"), item.model) if item.model else None

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Item], search_term: str) -> Any:
        return item_list.search(queryset, search_term), False

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("review/", self.review_view),
            self.route("<int:pk>/statistics/<int:pool_id>/", self.statistics_view, methods=GET),
            *super().get_urls(),
        ]

    def statistics_view(self, request: HttpRequest, item: Item, pool_id: int) -> HttpResponse:
        """Brings a pool's figures up to date, also for a writer who may not see the pool."""
        is_quick = not has_many_results(get_object_or_404(item.pool_items, pool=pool_id).pool)
        return self.start_task(request, "update_statistics", is_quick=is_quick, pool_id=pool_id, item_id=item.pk)

    def review_view(self, request: HttpRequest) -> HttpResponse:
        """Opens the first in the queue."""
        return self.go_to(request, next_waiting(access_of(request)))

    def writable_banks(self, request: HttpRequest) -> list[Bank]:
        return [bank for bank in super().writable_banks(request) if not linking.is_linked(bank)]

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        held = Item.objects.filter(pk__in=[item.pk for item in objs], pool_items__isnull=False).distinct()
        if item_codes := list(held.values_list("code", flat=True)):
            message = _("The record of %(codes)s in a pool. Retire such items instead.")
            return [], {}, set(), [message % {"codes": listed(item_codes)}]
        return super().get_deleted_objects(objs, request)

    def preview(self, form: Any) -> dict[str, Any]:
        item, image_url = form.instance, self.image_urls(form.bank)
        is_blank = not (item.stem or item.content_reference or item.options or item.stimulus)
        return {
            "question": None if is_blank else question(item, image_url),
            "kind": kind_named(item.kind),
            "answers": answers(item, image_url),
            "faults": [] if is_blank else [message for _field, message in unfitness_of(item, form.images)],
        }

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *arguments: Any, **options: Any) -> Any:
        form = context["adminform"].form
        if (item := form.review.approved).pk:
            may = request.user.has_perm
            uses = item.pool_items.filter(form_count__gt=0, pool__status__in=Pool.FINISHED).order_by("-pool_id")
            uses = uses.values(
                *("code", "form_count", "withdrawn", "field_test"),
                "pool_id",
                "pool__name",
                "pool__status",
                "pool__form_count",
            )
            pools = [
                {
                    **use,
                    "status": Pool.Status(use["pool__status"]).label,
                    "share": f"{use['form_count'] / max(use['pool__form_count'], 1):.1%}",
                    "url": may("itembank.view_pool") and self.url("itembank_pool_change", use["pool_id"]),
                    "block_url": may("itembank.publish_pool")
                    and self.url("itembank_pool_withdrawals", use["pool_id"], item=use["code"]),
                }
                for use in uses
            ]
            may_retire = self.has_retire_permission(request) and "status" not in linking.mapped_fields(item.bank)
            context |= {
                "item": item,
                "statistics": (statistics := statistics_context(request, item)),
                "charts": item_charts(item, statistics["row"].details["groups"] if "row" in statistics else []),
                "standard_errors": errors_in_words(item.errors),
                "pools": pools,
                "is_live": any(use["pool__status"] == Pool.Status.PUBLISHED and not use["withdrawn"] for use in pools),
                "enemies": [(enemy.code, self.url("itembank_item_change", enemy.pk)) for enemy in form.stored_enemies],
                "stimulus_url": item.stimulus_id and self.url("itembank_stimulus_change", item.stimulus_id),
                "recent": history.entries(item, history.versions(item)[:RECENT_VERSIONS]),
                "retire_url": may_retire
                and item.status != Item.Status.RETIRED
                and self.url("itembank_item_retire", item.pk),
            }
        return super().render_change_form(request, context, *arguments, **options)

    def save_model(self, request: HttpRequest, obj: Item, form: Any, change: bool) -> None:
        obj.author_id = obj.author_id if change else request.user.pk
        typed = obj.parameters if set(form.changed_data) & set(PARAMETER_FIELDS) else None
        for _field, warning in implausible_parameters(typed, form.bank.scale) if typed else ():
            self.message_user(request, _("Saved, but check it: %s") % warning, messages.WARNING)
        super().save_model(request, obj, form, change)
        if "enemies" in form.changed_data:
            editing.set_enemies(item=obj, enemies=form.cleaned_data["enemies"], user=request.user)
        if any(getattr(obj, name) != getattr(form.stored, name) for name in PARAMETER_FIELDS):
            mark_recalibrated(item_ids=[obj.pk])
            if obj.pool_items.filter(form_count__gt=0, field_test=False).exists():
                message = _("The pools that hold this item keep its old parameters, and are marked for re-checking.")
                self.message_user(request, message, messages.WARNING)
        is_edited = any(getattr(obj, name) != getattr(form.stored, name) for name in (*COMPARED, "stimulus_id"))
        if change and is_edited and (waiting := edits_waiting([obj.pk])):
            self.message_user(request, waiting, messages.WARNING)
        if form.stored.status == Item.Status.ACTIVE != obj.status and (delivered := still_delivered([obj.pk])):
            self.message_user(request, delivered, messages.WARNING)
        if form.stored.status == Item.Status.RETIRED != obj.status and obj.pool_items.filter(withdrawn=True).exists():
            restoring = _("Its forms stay withdrawn until a coordinator restores the item in each pool.")
            self.message_user(request, restoring, messages.WARNING)
        if obj.status == Item.Status.ACTIVE != form.stored.status and not obj.model:
            message = _("Until %s is calibrated, it goes only into pretests and pilot forms.")
            self.message_user(request, message % obj, messages.INFO)
