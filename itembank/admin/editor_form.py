"""What the forms of items and stimuli share: their bank, attributes, and the guard against lost edits."""

import copy
import hashlib
import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from itembank.admin import history
from itembank.admin.fields import AttributesField, OptionsField, TextField, typed_attributes
from itembank.admin.reviewing import DISCARD, RETURN, Review
from itembank.attributes import known_values
from itembank.content.checking import stored_images
from itembank.models import Bank, Comment
from itembank.review.changes import is_own

ATTRIBUTE = "attributes."
MISSED_VERSIONS_SHOWN = 10


class EditorForm(forms.ModelForm):
    # The admin sets these on a subclass, for each request. `earlier` is a version to revert to.
    user: Any
    bank: Bank
    earlier: Any = None
    # What was sent while the login had expired, to be shown again.
    unsaved: Any = None
    # Heading, help and field names.
    sections: list[tuple[Any, Any, list[str]]]
    # The field that the buttons for markup stand above.
    written_first = ("stem", "text")

    attributes = AttributesField(label=_("Attributes"), required=False)
    comment = TextField(
        label=_("Comment, or reason for returning"), rows=3, markdown=False, help_text=_("Candidates never see it.")
    )
    resolved = forms.BooleanField(
        label=_("I have compared these, and the editor holds the version that should apply"), required=False
    )
    stamp = forms.CharField(widget=forms.HiddenInput, required=False)
    reverted = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**31 - 1)

    def __init__(self, *arguments: Any, previewing: bool = False, **options: Any) -> None:
        self.review = Review(options.get("instance") or self._meta.model(bank=self.bank), self.user)
        super().__init__(*([self.unsaved] if self.unsaved else arguments), **options)
        self.label_suffix = ""
        self.instance.bank = self.bank
        # What the page started from, which is a proposed change if the user is shown one.
        self.stored = copy.copy(self.instance)
        self.decision = self.data.get("decision", "")
        self.previewing = previewing
        self.is_stale = False
        self.siblings = type(self.instance).objects.filter(bank=self.bank)
        self.initial.update(self.initial_values(self.instance), stamp=self.current_stamp)
        if not self.instance.pk and not self.is_bound:
            self.initial.setdefault("code", self._next_code())
        mapped = self.mapped_fields()
        locked = {name.removeprefix(ATTRIBUTE) for name in mapped if name.startswith(ATTRIBUTE)}
        known = {} if previewing else known_values(self.siblings)[0]
        cast(AttributesField, self.fields["attributes"]).offer(self.instance.attributes, known, locked)
        for name in mapped & set(self.fields):
            self.fields[name].disabled = True
            self.fields[name].help_text = _("Comes from the linked table; change it there.")
        if self.earlier:
            self._show_earlier(locked)

    def initial_values(self, instance: Any) -> dict[str, Any]:
        """For the fields that do not show a column as it is."""
        return {"attributes": typed_attributes(instance.attributes)}

    def mapped_fields(self) -> set[str]:
        return set()

    def _show_earlier(self, locked: set[str]) -> None:
        history.restore(self.instance, self.earlier)
        kept = {name: values for name, values in self.stored.attributes.items() if name in locked}
        free = {name: values for name, values in self.instance.attributes.items() if name not in locked}
        self.instance.attributes = free | kept
        values = forms.model_to_dict(self.instance, self._meta.fields) | self.initial_values(self.instance)
        self.initial.update({name: value for name, value in values.items() if not self.fields[name].disabled})
        self.initial["reverted"] = self.earlier.history_id

    def _next_code(self) -> str:
        """After M041 comes M042."""
        last = self.siblings.order_by("-pk").values_list("code", flat=True).first() or ""
        if not (match := re.fullmatch(r"(.*?)([0-9]{1,9})", last)):
            return ""
        code = f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}"
        return "" if self.siblings.filter(code=code).exists() else code

    @cached_property
    def images(self) -> set[str]:
        return stored_images(self.bank.pk)

    def state(self, instance: Any) -> list[Any]:
        fields = instance._meta.concrete_fields
        return [getattr(instance, field.attname) for field in fields if field.name != "exposure_count"]

    @cached_property
    def current_stamp(self) -> str:
        """The latest version, a digest that also tells of changes with no history, and the latest step of review."""
        if not self.stored.pk:
            return ""
        latest = history.versions(self.stored).values_list("history_id", flat=True).first() or 0
        state = json.dumps([self.state(self.stored), self.state(self.review.approved)], sort_keys=True)
        move = self.review.moves[-1].pk if self.review.moves else 0
        return f"{latest}:{hashlib.sha256(state.encode()).hexdigest()[:20]}:{move}"

    @cached_property
    def missed(self) -> list[history.Entry]:
        """What others have saved since this page was opened."""
        seen = re.match(r"[0-9]{1,9}(?=:)", self.data.get("stamp", ""))
        newer = history.versions(self.stored).filter(history_id__gt=seen[0] if seen else 0)
        return history.entries(self.stored, newer[:MISSED_VERSIONS_SHOWN])

    @property
    def missed_comments(self) -> list[Comment]:
        """A waiting change leaves nothing in the history, so its changes are in the thread."""
        seen = re.search(r":([0-9]{1,18})$", self.data.get("stamp", ""))
        return [one for one in self.review.moves if one.pk > int(seen[1] if seen else 0)][-MISSED_VERSIONS_SHOWN:]

    def full_clean(self) -> None:
        # Limits on size are for what is typed: a longer text that came with an import must not bar other edits.
        for name, field in self.fields.items() if self.is_bound else ():
            if isinstance(field, TextField | OptionsField) and name not in self.changed_data:
                field.validators = []
        super().full_clean()

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        if self.decision != DISCARD and self.siblings.filter(code=code).exclude(pk=self.instance.pk).exists():
            raise ValidationError(_("The id %(code)s is taken in this bank; choose another."), params={"code": code})
        return code

    def clean(self) -> dict[str, Any]:
        # The box that allows overwriting names the state that its reader saw, so a third edit is caught again.
        if self.stored.pk and self.current_stamp not in (self.data.get("stamp"), self.data.get("overwrite")):
            self.is_stale = True
            self.add_error(None, _("Not saved: someone else changed this while you were editing it."))
        elif self.decision and self.decision not in self.review.decisions:
            self.add_error(None, _("Not saved: you cannot take that step in the current state."))
        elif self.review.applies_change(self.decision) and self.review.conflicts and not self.cleaned_data["resolved"]:
            self.add_error(
                None, _("Not saved: the change conflicts with a later edit. Compare them, and tick the box.")
            )
        elif self.cleaned_data.get("reverted") and self._replaces_others_change() and self.decision != DISCARD:
            self.add_error(None, _("Not saved: reverting would replace another writer's change. Discard that first."))
        if self.decision == RETURN and self.cleaned_data.get("comment") == "":
            self.add_error("comment", _("Say why you are returning it, so that its writer can fix it."))
        for name in set(self._meta.fields or ()) & set(self.cleaned_data) - set(self.changed_data):
            if self.stored.pk:
                self.cleaned_data[name] = getattr(self.stored, name)
        if "attributes" in self.cleaned_data:
            self.instance.attributes = self.cleaned_data["attributes"]
        return self.cleaned_data

    def _replaces_others_change(self) -> bool:
        return bool(self.review.shows_change and self.review.change and not is_own(self.review.change, self.user))

    @cached_property
    def fields_to_check(self) -> set[str]:
        """Those that have been edited, and on approval those of the proposed change too."""
        proposed = self.review.proposed if self.review.applies_change(self.decision) else ()
        return {*self.changed_data, *(name.removesuffix("_id") for name in proposed)}

    def note(self) -> str:
        """What the history should say that a comparison of versions does not."""
        if accepted := self.review.note(self.decision):
            return accepted
        if (
            self.stored.pk
            and not self.review.holds_back
            and (record := history.versions(self.stored).filter(history_id=self.cleaned_data["reverted"]).first())
        ):
            return _("Reverted to the version of %(date)s UTC.") % {"date": f"{record.history_date:%Y-%m-%d %H:%M}"}
        return ""

    def laid_out(self) -> Iterator[tuple[Any, Any, list[forms.BoundField]]]:
        return ((heading, text, [self[name] for name in names]) for heading, text, names in self.sections)
