"""What a reviewer can decide for many items at once."""

from functools import cache
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from itembank import editing
from itembank.admin.differences import marked
from itembank.admin.item_actions import ItemActions
from itembank.admin.stale import Shown
from itembank.content.checking import stored_images
from itembank.content.fitness import unfitness_of
from itembank.content.limits import MAX_TEXT
from itembank.importing.cells import listed
from itembank.irt import implausible_parameters
from itembank.models import Item, ProposedChange
from itembank.pools.delivery.edits import COMPARED, edits_waiting
from itembank.review import changes
from itembank.review.queue import waiting_items
from itembank.storage.locks import locking

CONTENT = {*COMPARED, "stimulus_id"}


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=MAX_TEXT // 100,
        widget=forms.Textarea({"rows": 4, "dir": "auto"}),
        help_text=_("Each writer sees it on their home page, and under the item."),
    )


class ReviewActions(ItemActions):
    actions = [*ItemActions.actions[:3], "accept_changes", "return_with_reason", *ItemActions.actions[3:]]

    @admin.action(description=_("Return with a reason…"), permissions=["activate"])
    @locking()
    def return_with_reason(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        items = self._editable(request, queryset.filter(pk__in=waiting_items().values("pk")), "")
        form = ReasonForm(request.POST if "confirmed" in request.POST else None, label_suffix="")
        if not items:
            self.message_user(request, _("None of these items is waiting for review."), messages.WARNING)
            return None
        shown = Shown(request.POST, _state(items, changes.changes_of(items)))
        if not form.is_valid() or shown.is_stale:
            return self._ask(request, items, "return.html", _("Return to their writers"), shown, form=form)
        in_review = [item for item in items if item.status == Item.Status.REVIEW]
        editing.set_status(items=in_review, status=Item.Status.DRAFT, user=request.user)
        changes.return_changes(owners=items, user=request.user, reason=form.cleaned_data["reason"])
        self.message_user(request, ngettext("%d item is returned.", "%d items are returned.", len(items)) % len(items))
        return None

    @admin.action(description=_("Accept waiting changes…"), permissions=["activate"])
    @locking()
    def accept_changes(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        waiting = queryset.filter(status__in=changes.IN_USE, proposed_change__is_returned=False)
        items = self._editable(request, waiting, "")
        proposed = changes.changes_of(items)
        if left := _to_open(items, proposed):
            message = _("These changes are unfinished or in conflict, and are left waiting. Open each item: %s.")
            self.message_user(request, message % listed(left), messages.WARNING)
        if not (items := sorted(set(items) - set(left), key=lambda item: item.pk)):
            self.message_user(request, _("None of these items has a change to accept."), messages.WARNING)
            return None
        shown = Shown(request.POST, _state(items, proposed))
        if not request.POST.get("shown") or shown.is_stale:
            rows = [_row(item, proposed[item.pk]) for item in items]
            return self._ask(request, items, "accept.html", _("Accept these changes"), shown, rows=rows)
        changes.accept_changes(items=items, user=request.user)
        done = ngettext("%d change is accepted.", "%d changes are accepted.", len(items)) % len(items)
        edited = [item.pk for item in items if proposed[item.pk].values.keys() & CONTENT]
        self.message_user(request, f"{done} {edits_waiting(edited)}".strip())
        return None


def _state(items: list[Item], proposed: dict[int, ProposedChange]) -> dict[Any, Any]:
    def version(item: Item) -> str:
        change = proposed.get(item.pk)
        changed = f", {', '.join(change.author_names)} {change.changed_at:%Y-%m-%d %H:%M:%S.%f}" if change else ""
        return _("Version %d") % item.version + changed

    return {_("Item %s") % f"{item.code} ({item.bank})": version(item) for item in items}


def _to_open(items: list[Item], proposed: dict[int, ProposedChange]) -> list[Item]:
    """Those whose change cannot be accepted as it stands."""
    images, new_codes = cache(stored_images), set()

    def needs_a_look(item: Item) -> bool:
        values, conflicts = changes.merged_with(item, proposed[item.pk])
        edited = changes.with_values(item, values)
        if conflicts or (values.keys() & CONTENT and unfitness_of(edited, images(item.bank_id))):
            return True
        if edited.code == item.code:
            return False
        is_taken = (item.bank_id, edited.code) in new_codes or item.bank.items.filter(code=edited.code).exists()
        new_codes.add((item.bank_id, edited.code))
        return is_taken

    return [item for item in items if needs_a_look(item)]


def _row(item: Item, change: ProposedChange) -> dict[str, Any]:
    values = changes.merged_with(item, change).values
    parameters = changes.with_values(item, values).parameters if "model" in values else None
    return {
        "item": item,
        "change": change,
        "differences": [(label, *marked(before, after)) for label, before, after in changes.differences(item, values)],
        "warnings": [text for _field, text in implausible_parameters(parameters, item.bank.scale or 1)]
        if parameters
        else [],
    }
