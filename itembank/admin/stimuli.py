"""The pages of stimuli: passages and figures that several items share."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Count, F, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank import linking
from itembank.admin.editor import EditorAdmin
from itembank.admin.editor_form import EditorForm
from itembank.admin.fields import TextField
from itembank.admin.filters import BankFilter
from itembank.admin.item_list import AttributeFilter, ReviewFilter
from itembank.admin.reviewing import DISCARD
from itembank.admin.site import admin_site
from itembank.content.checking import description_faults, text_faults
from itembank.content.direction import direction_of
from itembank.content.markup import render
from itembank.models import Item, Stimulus
from itembank.pools.delivery.edits import edits_waiting
from itembank.pools.delivery.withdrawal import in_published_forms
from itembank.pools.printing import opening
from itembank.review.changes import proposed_versions

LISTED_ITEMS = 50


def _faults(text: str, images: set[str]) -> list[str]:
    return text_faults(text, images) + description_faults(text)


class StimulusForm(EditorForm):
    text = TextField(label=_("Text"), rows=16)

    sections = [
        (None, None, ["code"]),
        (_("What the candidate sees"), None, ["title", "text"]),
        (
            _("Attributes"),
            _("Blueprints choose stimuli by these. For several values, put | between them."),
            ["attributes"],
        ),
    ]

    class Meta:
        model = Stimulus
        fields = ["code", "title", "text"]

    def mapped_fields(self) -> set[str]:
        return set(linking.mapped_stimulus_fields(self.bank)) if self.stored.pk else set()

    def clean_text(self) -> str:
        text = self.cleaned_data["text"]
        is_due = self.stored.pk and "text" in self.fields_to_check and self.decision != DISCARD and not self.previewing
        if is_due and self.stored.items.filter(status=Item.Status.ACTIVE).exists():
            faults = _faults(text, self.images) if text else [_("Active items need this text.")]
            for fault in faults:
                self.add_error("text", fault)
        return text


@admin.register(Stimulus, site=admin_site())
class StimulusAdmin(EditorAdmin):
    form = StimulusForm
    change_form_template = "itembank/admin/stimulus.html"
    preview_template = "itembank/admin/stimulus_preview.html"
    list_display = ["code", "title", "opening", "item_count", "review", "bank"]
    list_filter = [BankFilter, ReviewFilter, AttributeFilter]
    search_fields = ["code", "title", "text"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Stimulus]:
        counts = Item.objects.filter(stimulus=OuterRef("pk")).values("stimulus").annotate(count=Count("pk"))
        return (
            super()
            .get_queryset(request)
            .annotate(item_count=Subquery(counts.values("count")), is_returned=F("proposed_change__is_returned"))
        )

    @admin.display(description=_("review"))
    def review(self, stimulus: Any) -> str | None:
        if stimulus.is_returned is None:
            return None
        remark = _("Change returned") if stimulus.is_returned else _("Change waiting")
        return format_html('<span class="itembank-badge itembank-review">{}</span>', remark)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, lacking, protected = super().get_deleted_objects(objs, request)
        keys = {stimulus.pk for stimulus in objs}
        proposed = (
            owner for bank_id in {stimulus.bank_id for stimulus in objs} for owner in proposed_versions(bank_id)
        )
        users = [owner for owner in proposed if isinstance(owner, Item) and owner.stimulus_id in keys]
        return deleted, counts, lacking, [*protected, *(_("The proposed change to item %s") % item for item in users)]

    @admin.display(description=_("text"))
    def opening(self, stimulus: Stimulus) -> str:
        return format_html('<div dir="auto">{}</div>', opening(stimulus.text, 110))

    @admin.display(description=_("items"))
    def item_count(self, stimulus: Any) -> int:
        return stimulus.item_count or 0

    def save_model(self, request: HttpRequest, obj: Stimulus, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        is_edited = change and (obj.title, obj.text) != (form.stored.title, form.stored.text)
        if is_edited and (waiting := edits_waiting(list(obj.items.values_list("pk", flat=True)))):
            self.message_user(request, waiting, messages.WARNING)

    def preview(self, form: EditorForm) -> dict[str, Any]:
        stimulus = form.instance
        return {
            "heading": stimulus.title,
            "text": render(stimulus.text, self.image_urls(form.bank)),
            "direction": direction_of(stimulus.text or stimulus.title),
            "faults": _faults(stimulus.text, form.images),
        }

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *arguments: Any, **options: Any) -> Any:
        stimulus = context["adminform"].form.stored
        context["is_live"] = stimulus.pk and in_published_forms().filter(item__stimulus=stimulus).exists()
        if stimulus.pk and request.user.has_perm("itembank.view_item"):
            items = stimulus.items.order_by("code")[:LISTED_ITEMS]
            context["items"] = [
                (item, opening(item.stem, 80), self.url("itembank_item_change", item.pk)) for item in items
            ]
            context["more_items"] = (stimulus.item_count or 0) > LISTED_ITEMS
            context["items_url"] = self.url("itembank_item_changelist", stimulus__id__exact=stimulus.pk)
            if request.user.has_perm("itembank.add_item"):
                context["add_item_url"] = self.url("itembank_item_add", bank=stimulus.bank_id, stimulus=stimulus.pk)
        return super().render_change_form(request, context, *arguments, **options)
