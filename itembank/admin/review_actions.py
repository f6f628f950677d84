"""What a reviewer can decide for many items at once."""

import hashlib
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
from itembank.admin.fields import MAX_TEXT
from itembank.admin.item_actions import ItemActions
from itembank.content.checking import stored_images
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
    def return_with_reason(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        waiting = queryset.filter(pk__in=waiting_items().values("pk"))
        form = ReasonForm(request.POST if "confirmed" in request.POST else None, label_suffix="")
        if not waiting.exists():
            self.message_user(request, _("None of these items is waiting for review."), messages.WARNING)
            return None
        if not form.is_valid():
            return self._ask(request, waiting, "return.html", _("Return to their writers"), form=form)
        with locking():
            items = self._editable(request, waiting, "")
            in_review = [item for item in items if item.status == Item.Status.REVIEW]
            editing.set_status(items=in_review, status=Item.Status.DRAFT, user=request.user)
            changes.return_changes(owners=items, user=request.user, reason=form.cleaned_data["reason"])
        self.message_user(request, ngettext("%d item is returned.", "%d items are returned.", len(items)) % len(items))
        return None

    @admin.action(description=_("Accept waiting changes…"), permissions=["activate"])
    @locking()
    def accept_changes(self, request: HttpRequest, queryset: QuerySet[Item]) -> HttpResponse | None:
        waiting = queryset.filter(status=Item.Status.ACTIVE, proposed_change__is_returned=False)
        items = self._editable(request, waiting, "")
        proposed = changes.changes_of(items)
        if faulty := _faulty(items, proposed):
            message = _("These changes are unfinished, and are left waiting. Open each item: %s.") % listed(faulty)
            self.message_user(request, message, messages.WARNING)
        if not (items := [item for item in items if item not in faulty]):
            self.message_user(request, _("None of these items has a change to accept."), messages.WARNING)
            return None
        # Equal only for the same changes to the same versions, so that nothing is accepted unseen.
        stamp = hashlib.sha256(repr([(one.pk, one.version, proposed[one.pk].pk) for one in items]).encode()).hexdigest()
        if request.POST.get("stamp") != stamp:
            context = {"rows": [_row(item, proposed[item.pk]) for item in items], "stamp": stamp}
            shown = waiting.exclude(pk__in=[item.pk for item in faulty])
            is_stale = "stamp" in request.POST
            return self._ask(request, shown, "accept.html", _("Accept these changes"), is_stale=is_stale, **context)
        changes.accept_changes(items=items, user=request.user)
        done = ngettext("%d change is accepted.", "%d changes are accepted.", len(items)) % len(items)
        edited = [item.pk for item in items if proposed[item.pk].values.keys() & CONTENT]
        self.message_user(request, f"{done} {edits_waiting(edited)}".strip())
        return None


def _faulty(items: list[Item], proposed: dict[int, ProposedChange]) -> list[Item]:
    images = cache(stored_images)
    return [
        item
        for item in items
        if (values := proposed[item.pk].values).keys() & CONTENT
        and editing.faults_of(changes.with_values(item, values), images(item.bank_id))
    ]


def _row(item: Item, change: ProposedChange) -> dict[str, Any]:
    found = changes.differences(item, change.values)
    parameters = changes.with_values(item, change.values).parameters if "model" in change.values else None
    return {
        "item": item,
        "change": change,
        "differences": [(label, *marked(before, after)) for label, before, after in found],
        "warnings": [text for _field, text in implausible_parameters(parameters, item.bank.scale or 1)]
        if parameters
        else [],
    }
