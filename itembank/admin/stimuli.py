"""The pages of stimuli: passages and figures that several items share."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank import linking
from itembank.admin.editor import EditorAdmin
from itembank.admin.editor_form import EditorForm
from itembank.admin.fields import TextField
from itembank.admin.filters import BankFilter
from itembank.admin.item_list import AttributeFilter
from itembank.admin.reviewing import DISCARD
from itembank.admin.site import admin_site
from itembank.content.checking import description_faults, text_faults
from itembank.content.direction import direction_of
from itembank.content.markup import render
from itembank.models import Item, Stimulus
from itembank.pools.delivery.withdrawal import in_published_forms
from itembank.pools.printing import opening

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
    list_display = ["code", "title", "opening", "item_count", "bank"]
    list_filter = [BankFilter, AttributeFilter]
    search_fields = ["code", "title", "text"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Stimulus]:
        counts = Item.objects.filter(stimulus=OuterRef("pk")).values("stimulus").annotate(count=Count("pk"))
        return super().get_queryset(request).annotate(item_count=Subquery(counts.values("count")))

    @admin.display(description=_("text"))
    def opening(self, stimulus: Stimulus) -> str:
        return format_html('<div dir="auto">{}</div>', opening(stimulus.text, 110))

    @admin.display(description=_("items"))
    def item_count(self, stimulus: Any) -> int:
        return stimulus.item_count or 0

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
