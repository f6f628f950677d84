"""The form on an item's page."""

import copy
import json
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from itembank import editing, irt, linking
from itembank.admin.editor_form import EditorForm
from itembank.admin.fields import OptionsField, StepsField, TextField, options_of
from itembank.admin.reviewing import APPROVE, RETURN, STATUS_AFTER
from itembank.content.fitness import unfitness_of
from itembank.importing.cells import join_list, listed, split_list
from itembank.kinds import KINDS, kind_named, letter
from itembank.models import Item, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.storage.sql import BATCH

Kind, Status = Item.Kind, Item.Status
# The kinds that have a text field for their key, by its name.
KEY_FIELDS = {kind.field: kind for kind in KINDS.values() if not kind.is_choice}
ANSWER_FIELDS = {"kind", "options", *KEY_FIELDS}
CONTENT_FIELDS = {"stem", "stimulus", "content_reference", *ANSWER_FIELDS}
MODEL_NAMES = {
    "1PL": _("1PL (Rasch): difficulty"),
    "2PL": _("2PL: discrimination and difficulty"),
    "3PL": _("3PL: with guessing"),
    "4PL": _("4PL: with guessing and slips"),
    "PCM": _("PCM: partial credit"),
    "GPCM": _("GPCM: partial credit, with discrimination"),
    "GRM": _("GRM: graded response"),
}


KeyFields: Any = type(
    "KeyFields",
    (forms.Form,),
    {
        name: TextField(label=kind.field_label, help_text=kind.field_help, rows=3, markdown=kind.is_marked_by_hand)
        for name, kind in KEY_FIELDS.items()
    },
)


class ItemForm(EditorForm, KeyFields):
    stem = TextField(label=_("Question (stem)"), rows=5)
    options = OptionsField(
        label=_("Options"),
        required=False,
        help_text=_(
            "Tick each correct option. Empty rows are dropped. Printed versions may shuffle the options, so pin any "
            "that must keep its place, such as “none of these”."
        ),
    )
    enemies = forms.CharField(
        label=_("Enemies"),
        required=False,
        help_text=_("Items that must never be in the same form as this one: their ids, with commas between them."),
    )
    steps = StepsField(
        label=_("Steps or thresholds"), required=False, help_text=_("One for each score above 0, such as -0.5, 0.8")
    )

    stimulus_seen = forms.CharField(widget=forms.HiddenInput, required=False)

    sections = [
        (None, None, ["code", "status"]),
        (_("What the candidate sees"), None, ["stimulus", "stem", "kind", "options", *KEY_FIELDS]),
        (
            _("Attributes"),
            _("Blueprints choose items by these. For several values, put | between them."),
            ["attributes"],
        ),
        (
            _("Calibration"),
            _(
                "These IRT parameters usually come from a pretest, and you can add them later. An item can be scored "
                "once it has them."
            ),
            list(PARAMETER_FIELDS),
        ),
        (_("Links"), None, ["enemies", "content_reference"]),
    ]

    class Meta:
        model = Item
        fields = ["code", "status", "stimulus", "stem", "kind", "content_reference", *PARAMETER_FIELDS]
        labels = {"kind": _("Kind of answer")}
        help_texts = {
            "stimulus": _("A passage or figure that several items share."),
            "content_reference": _("If the question is kept in another system: its address or number there."),
            "a": _("How well it separates candidates of different ability."),
            "b": _("0 is average; higher is harder."),
            "c": _("The weakest candidates' chance of a correct answer, 0 to 1."),
            "u": _("The strongest candidates' chance of a correct answer, 0 to 1."),
        }

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields: dict[str, Any] = self.fields
        self.initial["stimulus_seen"] = self._stimulus_stamp()
        fields["stimulus"].queryset = (
            Stimulus.objects.filter(bank=self.bank).defer("text", "attributes").order_by("code")
        )
        fields["stimulus"].empty_label = _("None")
        fields["stimulus"].label_from_instance = lambda one: f"{one.code}: {one.title}" if one.title else one.code
        fields["kind"].choices = [("", _("Not set")), *Kind.choices]
        fields["kind"].widget.attrs["data-fields"] = json.dumps({name: kind.field for name, kind in KINDS.items()})
        fields["model"].choices = [("", _("Not calibrated yet")), *MODEL_NAMES.items()]
        # Retiring withdraws forms, so it has a page of its own that says so first.
        now = self.stored.status
        fields["status"].choices = [
            (status, label)
            for status, label in Status.choices
            if status == now or (status != Status.RETIRED and editing.may_move(self.user, now, status))
        ]
        for name in ("a", "b", "c", "u", "steps"):
            models = (model for model, takes in irt.MODELS.items() if name in takes)
            fields[name].widget.attrs["data-models"] = " ".join(models)
        if not self.stored.pk and not self.is_bound:
            self.initial.setdefault("kind", Kind.SINGLE)
            self.instance.kind = self.initial["kind"]

    @cached_property
    def stored_enemies(self) -> list[Item]:
        return list(self.stored.enemies.only("code").order_by("code")) if self.stored.pk else []

    def state(self, instance: Any) -> list[Any]:
        return [*super().state(instance), [enemy.pk for enemy in self.stored_enemies]]

    def initial_values(self, instance: Item) -> dict[str, Any]:
        own = kind_named(instance.kind)
        key = ("\n\n" if own.is_marked_by_hand else "\n").join(instance.key)
        return super().initial_values(instance) | {
            "options": options_of(instance.options, [] if own.field in KEY_FIELDS else instance.key, instance.pinned),
            **{name: key if name == own.field else "" for name in KEY_FIELDS},
            "enemies": ", ".join(join_list([enemy.code], ",") for enemy in self.stored_enemies),
        }

    def mapped_fields(self) -> set[str]:
        mapped = set(linking.mapped_fields(self.bank))
        # Kind, options and key only make sense together, and so do a model and its parameters.
        if mapped & {"options", "key"}:
            mapped |= ANSWER_FIELDS
        if mapped & set(PARAMETER_FIELDS):
            mapped |= set(PARAMETER_FIELDS)
        return mapped

    def clean_enemies(self) -> list[Item]:
        if "enemies" not in self.changed_data:
            return self.stored_enemies
        enemy_codes = split_list(self.cleaned_data["enemies"], ",")
        if len(enemy_codes) > BATCH:
            raise ValidationError(_("Name %(limit)d enemies at most.") % {"limit": BATCH})
        enemies = list(self.siblings.filter(code__in=enemy_codes))
        if unknown := [enemy_code for enemy_code in enemy_codes if enemy_code not in {enemy.code for enemy in enemies}]:
            raise ValidationError(_("This bank has no item %(codes)s.") % {"codes": listed(unknown)})
        if self.stored in enemies:
            raise ValidationError(_("An item cannot be its own enemy."))
        return enemies

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        changed, to_check = set(self.changed_data), self.fields_to_check
        if self.decision in STATUS_AFTER and self.decision in self.review.decisions and not self.review.is_of_change:
            data["status"] = STATUS_AFTER[self.decision]
            to_check = to_check | ({"status"} if self.decision != RETURN else set())
        if self.decision == APPROVE and "stimulus" not in changed:
            self._check_stimulus_seen()
        if changed & ANSWER_FIELDS and set(data) >= ANSWER_FIELDS:
            self.instance.options, self.instance.key = _options_and_key(data)
            written = [option for option in data["options"] if option.text and self.instance.options]
            self.instance.pinned = [letter(place) for place, option in enumerate(written) if option.pinned]
        if changed & set(PARAMETER_FIELDS) and set(data) >= set(PARAMETER_FIELDS):
            self._check_parameters(data)
        # A draft may be unfinished, and a fault that came with an import does not bar other edits.
        is_due = not self.previewing and (not self.stored.pk or to_check & {"status", *CONTENT_FIELDS})
        if is_due and set(data) >= CONTENT_FIELDS and self._must_be_complete(data.get("status")):
            typed = dict(data)
            faults = unfitness_of(self._as_typed(typed), self.images)
            for field, message in faults:
                self.add_error(field, message)
            # An error drops its field's value, which the preview should still show.
            self.cleaned_data |= typed
            if faults and self.stored.status in editing.UNRELEASED and data["status"] != Status.DRAFT:
                self.add_error("status", _("Only a draft can be saved unfinished."))
        return data

    def _stimulus_stamp(self) -> str:
        stimulus = self.stored.stimulus
        return f"{stimulus.pk}:{stimulus.version}" if stimulus else ""

    def _check_stimulus_seen(self) -> None:
        """Approving an item puts its stimulus into use too."""
        if self.data.get("stimulus_seen", "") != self._stimulus_stamp():
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["stimulus_seen"] = self._stimulus_stamp()
            self.add_error(None, _("Not saved: the stimulus has changed meanwhile. Read it again in the preview."))

    def _must_be_complete(self, status: str | None) -> bool:
        if status == Status.DRAFT and self.stored.pk:
            # Going back to draft does not take an item out of the forms that hold it.
            return self.stored.pool_items.filter(form_count__gt=0, withdrawn=False).exists()
        return status in (Status.REVIEW, Status.ACTIVE)

    def _as_typed(self, data: dict[str, Any]) -> Item:
        item = copy.copy(self.instance)
        for name in set(self.Meta.fields) & set(data):
            setattr(item, name, data[name])
        return item

    def _check_parameters(self, data: dict[str, Any]) -> None:
        if not data["model"]:
            if any(data[name] not in (None, "", []) for name in PARAMETER_FIELDS):
                self.add_error("model", _("Choose the model that these numbers belong to, or clear them."))
        elif self.bank.scale is None:
            self.add_error("model", _("The bank has no scale constant D yet. It must be set on the bank's page first."))
        else:
            try:
                irt.Parameters(*(data[name] for name in PARAMETER_FIELDS))
            except irt.ParameterError as error:
                self.add_error(error.field, str(error))

    def note(self) -> str:
        return f"{super().note()} {editing.enemies_note(self.stored_enemies, self.cleaned_data['enemies'])}".strip()


def _options_and_key(data: dict[str, Any]) -> tuple[list[str], list[str]]:
    if (kind := kind_named(data["kind"])).field in KEY_FIELDS:
        texts = [data[kind.field]] if kind.is_marked_by_hand else data[kind.field].split("\n")
        return [], kind.key_from([text.strip() for text in texts if text.strip()])
    written = [option for option in data["options"] if option.text]
    key = [letter(place) for place, option in enumerate(written or data["options"]) if option.right]
    return [option.text for option in written], key
