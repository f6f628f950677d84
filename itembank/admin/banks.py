"""The bank pages."""

import re
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import PROTECT, Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from itembank import linking
from itembank.admin import tasks
from itembank.admin.base import require
from itembank.admin.coverage import coverage
from itembank.admin.curves import bank_chart
from itembank.admin.site import admin_site
from itembank.admin.upload import EXPORT_PERMISSIONS, ImportPages
from itembank.audit import Actor
from itembank.conf import setting
from itembank.errors import UserError
from itembank.linking.proportion import RefreshHeld
from itembank.linking.syncing import refresh
from itembank.models import Bank, Item, Stimulus
from itembank.pools.delivery.withdrawal import mark_recalibrated

USABLE = Q(items__status=Item.Status.ACTIVE) & ~Q(items__model="")
PROTECTED_ROWS_SHOWN = 50


class BankForm(forms.ModelForm):
    correcting = forms.BooleanField(
        label=_("Correct a wrong D"),
        required=False,
        help_text=_("Needed only to change D. The parameters stay as they are, so every item's curves change."),
    )

    class Meta:
        model = Bank
        fields = ["name", "description", "scale"]
        widgets = {"description": forms.Textarea({"rows": 2, "class": "vLargeTextField"})}
        help_texts = {
            "scale": _(
                "1 for the logistic scale, 1.7 or 1.702 for the normal one. Ask whoever calibrated the items: a wrong "
                "D spoils every form. It may stay empty until items are calibrated."
            )
        }

    def clean_scale(self) -> float | None:
        scale = self.cleaned_data["scale"]
        if scale is not None and not 0 < scale <= 100:
            raise forms.ValidationError(_("D must be above 0 and at most 100; it is nearly always 1, 1.7 or 1.702."))
        return scale

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if "scale" in data and "scale" in self.changed_data and _is_calibrated(self.instance):
            if data["scale"] is None:
                self.add_error("scale", _("A bank with calibrated items needs its D."))
            elif not data["correcting"]:
                self.add_error("correcting", _("Changing D changes what every parameter means. Tick this to confirm."))
        return super().clean()


def _is_calibrated(bank: Bank | None) -> bool:
    return bool(bank and bank.pk and bank.items.exclude(model="").exists())


@tasks.task
def refresh_banks(asker: tasks.Asker, *, bank_ids: list[int], confirmed: str) -> tasks.Outcome:
    said, saving = [], gettext("Saving the items…")
    for bank in Bank.objects.filter(pk__in=bank_ids):
        asker.report(gettext("Reading the linked table of “%s”…") % bank, None)
        try:
            result = refresh(
                bank,
                user=asker.user,
                actor=Actor.of_user(asker.user),
                cautious=True,
                confirmed=confirmed,
                wait=asker.in_worker,
                on_progress=lambda share: asker.report(saving, share),
            )
        except RefreshHeld:
            said.append((messages.WARNING, gettext("The refresh of “%s” needs confirming, on its page.") % bank))
        except UserError as error:
            said.append((messages.ERROR, str(error)))
        else:
            said.append((messages.INFO, " ".join([str(result), *result.report.notes])))
    page = ("itembank_bank_change", bank_ids, "") if len(bank_ids) == 1 else ("itembank_bank_changelist", [], "")
    return tasks.Outcome(messages=said, page=page)


@admin.register(Bank, site=admin_site())
class BankAdmin(ImportPages):
    form = BankForm
    change_form_template = "itembank/admin/bank.html"
    change_list_template = "itembank/admin/list.html"
    list_display = ["name", "description", "item_count", "usable_count", "scale"]
    search_fields = ["name", "description"]
    ordering = ["name"]
    actions = ["refresh"]

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:pk>/refresh/", self.refresh_view, "refresh"), *super().get_urls()]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Bank]:
        return (
            super()
            .get_queryset(request)
            .annotate(item_count=Count("items"), usable_count=Count("items", filter=USABLE))
        )

    @admin.display(description=_("items"), ordering="item_count")
    def item_count(self, bank: Any) -> int:
        return bank.item_count

    @admin.display(description=_("ready for forms"), ordering="usable_count")
    def usable_count(self, bank: Any) -> int:
        return bank.usable_count

    def get_fields(self, request: HttpRequest, obj: Bank | None = None) -> list[Any]:
        may_correct = _is_calibrated(obj) and self.has_change_permission(request, obj)
        return ["name", "description", "scale", *(["correcting"] if may_correct else [])]

    def get_readonly_fields(self, request: HttpRequest, obj: Bank | None = None) -> list[str]:
        """Settings find a linked bank by its name."""
        return ["name"] if obj and linking.is_linked(obj) else []

    def save_model(self, request: HttpRequest, obj: Bank, form: Any, change: bool) -> None:
        obj.save(update_fields=["name", "description", "scale"] if change else None)
        if change and "scale" in form.changed_data:
            mark_recalibrated(item_ids=obj.items.values_list("pk", flat=True))
            if obj.pools.exists():
                message = _("The bank's pools keep the old D, and are marked for re-checking.")
                self.message_user(request, message, messages.WARNING)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *arguments: Any, **options: Any) -> Any:
        if bank := context["original"] and self.get_object(request, context["original"].pk):
            may, is_linked = request.user.has_perm, linking.is_linked(bank)
            counts = dict(bank.items.order_by().values_list("status").annotate(Count("pk")))
            context |= {
                "title": bank.name,
                "subtitle": None,
                "bank": bank,
                "statuses": [(status, label, counts.get(status, 0)) for status, label in Item.Status.choices],
                "uncalibrated": bank.items.filter(model="").count(),
                "chart": bank_chart(bank),
                "coverage": list(coverage(bank)),
                "export_url": all(map(may, EXPORT_PERMISSIONS)) and self.url("bank_export", bank.pk),
                "is_linked": is_linked,
                "items_url": self.url("item_changelist", bank=bank.pk),
                "add_item_url": may("itembank.add_item") and not is_linked and self.url("item_add", bank=bank.pk),
                "refresh_url": is_linked and self.has_change_permission(request) and self.url("bank_refresh", bank.pk),
            }
        return super().render_change_form(request, context, *arguments, **options)

    def has_refresh_permission(self, request: HttpRequest) -> bool:
        return bool(setting("SOURCES")) and self.has_change_permission(request)

    @admin.action(description=_("Refresh from the linked table"), permissions=["refresh"])
    def refresh(self, request: HttpRequest, queryset: Any) -> HttpResponse:
        return tasks.start(request, refresh_banks, bank_ids=[bank.pk for bank in queryset], confirmed="")

    def refresh_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        require(self.has_change_permission(request))
        if request.method != "POST":
            return HttpResponseNotAllowed(["POST"])
        confirmed = re.sub("[^0-9a-f]", "", request.POST.get("confirmed", ""))
        return tasks.start(request, refresh_banks, bank_ids=[self.find(request, pk).pk], confirmed=confirmed)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts what goes with the banks, where Django would load and list every item."""
        counts, lacking, protected = {self.opts.verbose_name_plural: len(objs)}, set(), []
        for relation in self.opts.related_objects:
            model: Any = relation.related_model
            rows = model._base_manager.filter(**{f"{relation.field.name}__in": [bank.pk for bank in objs]})
            if relation.on_delete is PROTECT:
                protected += [f"{capfirst(model._meta.verbose_name)}: {row}" for row in rows[:PROTECTED_ROWS_SHOWN]]
            elif count := rows.count():
                counts[model._meta.verbose_name_plural] = count
                if model in (Item, Stimulus) and not request.user.has_perm(f"itembank.delete_{model._meta.model_name}"):
                    lacking.add(model._meta.verbose_name)
        return [str(bank) for bank in objs], counts, lacking, protected

    def delete_model(self, request: HttpRequest, obj: Bank) -> None:
        self.delete_queryset(request, [obj])

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        """The history goes too, since it holds the same secrets. Django's own way would add to it for each item."""
        banks = [bank.pk for bank in queryset]
        with transaction.atomic():
            for rows in (
                Item.enemies.through.objects.filter(from_item__bank__in=banks),
                *(
                    manager.filter(bank__in=banks)
                    for model in (Item, Stimulus)
                    for manager in (model.history, model.objects)
                ),
            ):
                rows._raw_delete(rows.db)
            Bank.objects.filter(pk__in=banks).delete()
