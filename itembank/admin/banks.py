"""The bank pages."""

import re
from itertools import islice
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import Group
from django.db import transaction
from django.db.models import PROTECT, Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from itembank import audit, linking
from itembank.access import (
    EXPORT_BANK,
    OUT_OF_REACH,
    VIEW_ITEM,
    Access,
    follows_groups,
    is_in_any,
    is_open_among_closed,
    teams_of,
)
from itembank.admin.base import POST
from itembank.admin.coverage import coverage
from itembank.admin.curves import bank_chart
from itembank.admin.site import admin_site
from itembank.admin.stale import ShownRowForm
from itembank.admin.upload import ImportPages
from itembank.audit import Action, Actor
from itembank.conf import setting
from itembank.content.fitness import unfit_items
from itembank.models import AuditEntry, Bank, BankGroup, Comment, Item, ProposedChange, Stimulus
from itembank.pools.delivery.withdrawal import mark_recalibrated

USABLE = Q(items__status=Item.Status.ACTIVE) & ~Q(items__model="")
PROTECTED_ROWS_SHOWN = 50
# Looking for faults reads every formula, so in a larger bank it waits to be asked for.
MOST_CHECKED, UNFIT_SHOWN = 1000, 10


class BankForm(ShownRowForm):
    # The admin sets it on a subclass, for each request.
    user: Any

    groups = forms.ModelMultipleChoiceField(
        Group.objects.order_by("name"),
        label=_("Groups with access"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_(
            "Only members of a ticked group, and superusers, can see this bank and its pools. With none ticked, it is "
            "open to everyone who has a role."
        ),
    )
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
                "1 for the logistic metric, and 1.7 or 1.702 for the normal metric. Ask the person who calibrated the "
                "items, because a wrong D makes every form wrong. It may stay empty until items are calibrated."
            )
        }

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        groups = self.instance.groups.all() if self.instance.pk else teams_of(self.user)
        self.initial["groups"] = sorted(groups.values_list("pk", flat=True))

    def state(self) -> dict[Any, Any]:
        return self.values_of("name", "description", "scale") | {
            _("Groups with access"): list(self.instance.groups.order_by("name"))
        }

    def _check_groups(self, groups: QuerySet[Group]) -> None:
        is_changed = self.initial["groups"] != sorted(group.pk for group in groups)
        if self.instance.pk and is_changed and not self.data.get("shown"):
            # A form that never showed the groups would open the bank to everyone.
            self.add_error("groups", _("Check the groups, then save again."))
        elif groups and not getattr(self.user, "is_superuser", False) and not is_in_any(self.user, groups):
            self.add_error("groups", _("You would lose access to this bank. Tick a group that you belong to."))

    def clean_scale(self) -> float | None:
        scale = self.cleaned_data["scale"]
        if scale is not None and not 0 < scale <= 100:
            raise forms.ValidationError(_("D must be above 0 and at most 100; it is nearly always 1, 1.7 or 1.702."))
        return scale

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if "groups" in data and follows_groups():
            self._check_groups(data["groups"])
        if "scale" in data and "scale" in self.changed_data and _is_calibrated(self.instance):
            if data["scale"] is None:
                self.add_error("scale", _("A bank with calibrated items needs its D."))
            elif not data["correcting"]:
                self.add_error("correcting", _("Changing D changes what every parameter means. Tick this to confirm."))
        return super().clean()


def _is_calibrated(bank: Bank | None) -> bool:
    return bool(bank and bank.pk and bank.items.exclude(model="").exists())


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
        return [
            self.route("<int:pk>/refresh/", self.refresh_view, "itembank.change_bank", methods=POST),
            *super().get_urls(),
        ]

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
        fields = ["name", "description", "scale", *["correcting"] * may_correct]
        return [*fields, "groups"] if follows_groups() else fields

    def get_form(self, request: HttpRequest, *arguments: Any, **options: Any) -> Any:
        form: Any = super().get_form(request, *arguments, **options)
        return type(form.__name__, (form,), {"user": request.user})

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

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        bank = form.instance
        before = list(bank.groups.order_by("name"))
        super().save_related(request, form, formsets, change)
        if (after := list(bank.groups.order_by("name"))) != before:
            old, new = (", ".join(map(str, groups)) or "everyone" for groups in (before, after))
            audit.record(Actor.of_user(request.user), Action.CHANGE_ACCESS, bank, f"{old} → {new}." if change else new)
        if (before or not change) and is_open_among_closed(after):
            self.message_user(request, _("This bank and its keys are open to every team."), messages.WARNING)
        if bank.pk not in Access(request.user).bank_ids:
            self.message_user(request, OUT_OF_REACH, messages.WARNING)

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
                "is_unchecked": (is_large := counts.get(Item.Status.ACTIVE, 0) > MOST_CHECKED),
                "unfit": [] if is_large or not may(VIEW_ITEM) else self._unfit(bank),
                "chart": bank_chart(bank),
                "coverage": list(coverage(bank)),
                "export_url": request.user.has_perms(EXPORT_BANK) and self.url("itembank_bank_export", bank.pk),
                "is_linked": is_linked,
                "items_url": self.url("itembank_item_changelist", bank=bank.pk),
                "add_item_url": may("itembank.add_item")
                and not is_linked
                and self.url("itembank_item_add", bank=bank.pk),
                "refresh_url": is_linked
                and self.has_change_permission(request)
                and self.url("itembank_bank_refresh", bank.pk),
            }
        return super().render_change_form(request, context, *arguments, **options)

    def _unfit(self, bank: Bank) -> list[tuple[Item, str, str]]:
        found = unfit_items(bank.items.filter(status=Item.Status.ACTIVE))
        return [(item, fault, self.url_of(item)) for item, fault in islice(found, UNFIT_SHOWN)]

    def has_refresh_permission(self, request: HttpRequest) -> bool:
        return bool(setting("SOURCES")) and self.has_change_permission(request)

    @admin.action(description=_("Refresh from the linked table"), permissions=["refresh"])
    def refresh(self, request: HttpRequest, queryset: Any) -> HttpResponse:
        return self.start_task(request, "refresh_banks", bank_ids=[bank.pk for bank in queryset], confirmed="")

    def refresh_view(self, request: HttpRequest, bank: Bank) -> HttpResponse:
        confirmed = re.sub("[^0-9a-f]", "", request.POST.get("confirmed", ""))
        return self.start_task(request, "refresh_banks", bank_ids=[bank.pk], confirmed=confirmed)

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
            own = Q(item__bank__in=banks) | Q(stimulus__bank__in=banks)
            Comment.objects.filter(own).delete()
            ProposedChange.objects.filter(own).delete()
            for rows in (
                Item.enemies.through.objects.filter(from_item__bank__in=banks),
                *(
                    manager.filter(bank__in=banks)
                    for model in (Item, Stimulus)
                    for manager in (model.history, model.objects)
                ),
            ):
                rows._raw_delete(rows.db)
            if follows_groups():
                # The log of a bank that was open stays open.
                AuditEntry.objects.filter(bank__in=banks).exclude(bank__in=BankGroup.objects.values("bank")).update(
                    bank=None
                )
            Bank.objects.filter(pk__in=banks).delete()
