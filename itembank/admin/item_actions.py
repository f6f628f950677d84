"""What can be done to many items at once."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import Count, QuerySet, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from itembank import editing, linking
from itembank.access import access_of, may_approve, may_retire
from itembank.admin.base import BaseAdmin, as_key
from itembank.admin.editor_form import ATTRIBUTE
from itembank.admin.fields import clean_name
from itembank.admin.stale import Shown
from itembank.attributes import known_values
from itembank.audit import Actor
from itembank.content.checking import stored_images
from itembank.content.fitness import unfitness_of
from itembank.importing.cells import listed, split_list
from itembank.models import Bank, Item, Pool, PoolItem
from itembank.pools.delivery.withdrawal import retire_items, still_delivered
from itembank.review.comments import MOVES, add_comments
from itembank.storage.locks import lock_bank, locked, locking

Status = Item.Status
# More would be long work in a request.
MAX_SELECTED = 5000
# Every two of them make a pair.
MAX_ENEMIES = 50


class AttributeForm(forms.Form):
    name = forms.CharField(label=_("Attribute"), widget=forms.TextInput({"list": "attribute-names"}))
    value = forms.CharField(
        label=_("Value"),
        required=False,
        help_text=_("For several values, put | between them. Leave it empty to remove the attribute."),
    )

    def __init__(self, data: Any, known: Collection[str]) -> None:
        super().__init__(data, label_suffix="")
        self.known = known

    def clean_name(self) -> str:
        return clean_name(self.cleaned_data["name"], self.known)


class ItemActions(BaseAdmin):
    actions = ["send_to_review", "return_to_draft", "activate", "retire", "set_attribute", "make_enemies"]

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:pk>/retire/", self.retire_view, "itembank.retire_item"), *super().get_urls()]

    @transaction.non_atomic_requests
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """The list carries its latest version, so that an action can tell what has changed since."""
        versions = access_of(request).rows(Item.history.all()).order_by("-history_id")
        seen = {"latest_version": versions.values_list("history_id", flat=True).first() or 0}
        return super().changelist_view(request, seen | (extra_context or {}))

    def has_activate_permission(self, request: HttpRequest) -> bool:
        return may_approve(request.user)

    def has_retire_permission(self, request: HttpRequest) -> bool:
        return may_retire(request.user)

    def response_action(self, request: HttpRequest, queryset: QuerySet[Item], *arguments: Any, **options: Any) -> Any:
        if forms.BooleanField().to_python(request.POST.get("select_across")) and queryset.count() > MAX_SELECTED:
            message = _("Choose %(limit)d items at most. To change more at once, import a file.")
            self.message_user(request, message % {"limit": MAX_SELECTED}, messages.ERROR)
            return HttpResponseRedirect(request.get_full_path())
        return super().response_action(request, queryset, *arguments, **options)

    def _editable(self, request: HttpRequest, queryset: QuerySet[Item], field: str) -> list[Item]:
        """Locks the items, and leaves out those that take the field from a linked table."""
        rows = Item.objects.filter(pk__in=queryset.order_by().values("pk"))
        for bank in Bank.objects.filter(pk__in=rows.values("bank")).order_by("pk"):
            lock_bank(bank.pk)
            if field in linking.mapped_fields(bank):
                message = _("The items of %(bank)s are left as they are: this comes from its linked table.")
                self.message_user(request, message % {"bank": bank}, messages.WARNING)
                rows = rows.exclude(bank=bank)
        return list(locked(rows).prefetch_related("stimulus", "bank"))

    @locking()
    def _move(self, request: HttpRequest, queryset: QuerySet[Item], status: Item.Status) -> None:
        images = cache(stored_images)
        moving, refused = [], defaultdict(list)
        items, changed = self._editable(request, queryset.exclude(status=status), "status"), _changed_since(request)
        for item in items:
            if item.pk in changed:
                refused[str(_("Someone has changed these since you opened the list. Look again."))].append(item.code)
            elif item.status == Status.RETIRED:
                refused[str(_("A retired item can be activated again only on its own page."))].append(item.code)
            elif not editing.may_move(request.user, item.status, status):
                refused[str(_("Only someone who may activate items can change the status of an active item."))].append(
                    item.code
                )
            elif status != Status.DRAFT and (faults := unfitness_of(item, images(item.bank_id))):
                refused[faults[0][1]].append(item.code)
            else:
                moving.append(item)
        if status in MOVES:
            unreleased = [item for item in moving if item.status in editing.UNRELEASED]
            add_comments(owners=unreleased, user=request.user, kind=MOVES[status])
        editing.set_status(items=moving, status=status, user=request.user)
        done = ngettext("%(count)d item is now “%(status)s”.", "%(count)d items are now “%(status)s”.", len(moving))
        if moving or not refused:
            self.message_user(request, done % {"count": len(moving), "status": status.label})
        for reason, item_codes in list(refused.items())[:10]:
            message = _("Not changed: %(codes)s. %(reason)s") % {"codes": listed(item_codes), "reason": reason}
            self.message_user(request, message, messages.WARNING)
        if status != Status.ACTIVE and (message := still_delivered(item.pk for item in moving)):
            self.message_user(request, message, messages.WARNING)
        if status == Status.ACTIVE and (uncalibrated := [item.code for item in moving if not item.model]):
            waiting = _("Until these are calibrated, they go only into pretests and pilot forms: %s.")
            self.message_user(request, waiting % listed(uncalibrated), messages.WARNING)

    @admin.action(description=_("Send to review"), permissions=["change"])
    def send_to_review(self, request: HttpRequest, queryset: QuerySet[Item]) -> None:
        self._move(request, queryset, Status.REVIEW)

    @admin.action(description=_("Return to draft"), permissions=["change"])
    def return_to_draft(self, request: HttpRequest, queryset: QuerySet[Item]) -> None:
        self._move(request, queryset, Status.DRAFT)

    @admin.action(description=_("Activate"), permissions=["activate"])
    def activate(self, request: HttpRequest, queryset: QuerySet[Item]) -> None:
        self._move(request, queryset, Status.ACTIVE)

    @admin.action(description=_("Retire…"), permissions=["retire"])
    def retire(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        chosen = list(queryset)
        used = PoolItem.objects.filter(item__in=queryset.order_by().values("pk"), form_count__gt=0, withdrawn=False)
        pools = used.filter(pool__status__in=Pool.FINISHED).values("pool__name", "pool__form_count")
        pools = pools.annotate(items=Count("pk"), forms=Sum("form_count")).order_by("pool__name")
        shown = Shown(request.POST, _selection(chosen) | {_("Pools"): [pool["pool__name"] for pool in pools]})
        if "confirmed" not in request.POST or shown.is_stale:
            return self._ask(request, chosen, "retire.html", _("Retire items"), shown, pools=pools)
        with locking():
            items = self._editable(request, Item.objects.filter(pk__in=[item.pk for item in chosen]), "status")
        if items:
            impact = retire_items(items=items, user=request.user, actor=Actor.of_user(request.user), wait=False)
            done = ngettext("%d item is retired.", "%d items are retired.", len(items)) % len(items)
            self.message_user(request, f"{done} {impact}", messages.WARNING if impact.pools else messages.SUCCESS)
        return None

    def retire_view(self, request: HttpRequest, item: Item) -> HttpResponse | None:
        return self.retire(request, Item.objects.filter(pk=item.pk))

    @admin.action(description=_("Set an attribute…"), permissions=["change"])
    def set_attribute(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        known, _is_sample = known_values(Item.objects.filter(bank__in=queryset.order_by().values("bank")))
        form = AttributeForm(request.POST if "confirmed" in request.POST else None, known)
        shown = Shown(request.POST, _selection(chosen := list(queryset)))
        if not form.is_valid() or shown.is_stale:
            return self._ask(request, chosen, "set_attribute.html", _("Set an attribute"), shown, form=form)
        name, values = form.cleaned_data["name"], split_list(form.cleaned_data["value"])
        with locking():
            items = self._editable(request, Item.objects.filter(pk__in=[item.pk for item in chosen]), ATTRIBUTE + name)
            count = editing.set_attribute(items=items, name=name, values=values, user=request.user)
        self.message_user(request, ngettext("%d item was changed.", "%d items were changed.", count) % count)
        return None

    @admin.action(description=_("Make enemies of each other"), permissions=["change"])
    @locking()
    def make_enemies(self, request: HttpRequest, queryset: QuerySet[Item]) -> None:
        if not 2 <= queryset.count() <= MAX_ENEMIES or len({item.bank_id for item in queryset}) > 1:
            message = _("Choose between 2 and %(limit)d items, all of one bank.") % {"limit": MAX_ENEMIES}
            self.message_user(request, message, messages.ERROR)
        elif items := self._editable(request, queryset, "enemies"):
            editing.make_enemies(items=items, user=request.user)
            self.message_user(request, _("No new form will hold more than one of these: %s.") % listed(items))

    def _ask(
        self, request: HttpRequest, items: list[Item], template: str, title: Any, shown: Shown, **context: Any
    ) -> Any:
        """A page that posts the action again, with `confirmed`."""
        carried = [
            (key, one) for key in ("action", "select_across", "_selected_action") for one in request.POST.getlist(key)
        ]
        context |= {"count": len(items), "codes": listed([item.code for item in items], 30), "shown": shown}
        back = request.get_full_path() if carried else self.url("itembank_item_change", items[0].pk)
        return self.page(request, f"itembank/admin/{template}", title, carried=carried, back=back, **context)


def _selection(items: list[Item]) -> dict[Any, Any]:
    """A choice of all the items is evaluated again when the action is confirmed, and may then find other items."""
    return {_("Number of items"): len(items), _("Items"): sorted(item.code for item in items)}


def _changed_since(request: HttpRequest) -> set[int]:
    """The primary keys of the items that others have changed since the list was shown."""
    if (seen := as_key(request.POST.get("latest_version"))) is None:
        return set()
    later = Item.history.filter(history_id__gt=seen).exclude(history_user=request.user.pk)
    return set(later.values_list("id", flat=True))
