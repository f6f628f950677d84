"""A blueprint's objective, as a part of its page."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.rule_form import section_field, without_point
from assembly.blueprints.limits import check_objective
from assembly.blueprints.objective import OBJECTIVE_KINDS, ObjectiveSpec
from assembly.blueprints.spec import MEASURES
from assembly.rules.fields import LARGEST_ABILITY, LARGEST_NUMBER
from assembly.rules.spec import ATTRIBUTE_WIDTH
from itembank.conditions.spelling import as_number
from itembank.conf import setting
from itembank.errors import UserError


def abilities_in(text: str) -> list[float]:
    # A comma with no space after it may be a decimal comma, so it is not taken for a separator.
    thetas = [as_number(word) for word in re.split(r",?\s+|;", text.replace("−", "-")) if word]
    if any(theta is None or abs(theta) > LARGEST_ABILITY for theta in thetas):
        raise forms.ValidationError(gettext("Write numbers with spaces between them, such as: -1 0 1.5"))
    if len(thetas) > (limit := setting("MAX_ABILITY_POINTS")):
        raise forms.ValidationError(gettext("The limit is %d ability points.") % limit)
    return sorted({theta for theta in thetas if theta is not None})


class TargetForm(forms.Form):
    measure = forms.ChoiceField(
        label=_("Measure"),
        required=False,
        choices=[("information", _("Information")), ("expected_score", _("Expected score")), ("totals", _("Total"))],
    )
    at = forms.CharField(label=_("At ability, or of attribute"), required=False, max_length=ATTRIBUTE_WIDTH)
    target = forms.FloatField(label=_("Target"), required=False, min_value=-LARGEST_NUMBER, max_value=LARGEST_NUMBER)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def entry(self, kind: str) -> tuple[str, dict[str, Any]] | None:
        """The key that it goes under in a blueprint file, and what it says. An emptied row is a target removed."""
        measure, at, target = (self.cleaned_data.get(name) for name in ("measure", "at", "target"))
        if not at and target is None:
            return None
        if kind == "alike" and measure != "totals":
            raise UserError(gettext("Forms that should differ least need no target. Remove it, or make it a total."))
        if measure == "totals":
            return measure, {"attribute": at, "target": None if kind == "alike" else target}
        if (theta := as_number((at or "").replace("−", "-"))) is None or target is None:
            raise UserError(gettext("Give each target a value, and an ability such as 0.5."))
        return measure or "information", {"theta": theta, "target": target}


TargetFormSet = forms.formset_factory(TargetForm, extra=0)


class ObjectiveForm(forms.Form):
    prefix = "objective"
    kind = forms.ChoiceField(
        label=_("Of all pools that meet the rules, which is best?"),
        required=False,
        choices=[
            ("", _("Any will do, as for a large pool")),
            ("maximin", _("The one that measures most precisely (maximin)")),
            ("minimax", _("The one whose forms come nearest to targets (minimax)")),
            ("alike", _("The one whose forms differ least (alike)")),
        ],
    )
    theta = forms.CharField(
        label=_("At which abilities?"),
        required=False,
        help_text=_("Such as the cut score, or “-1 0 1”. For forms that differ least, empty means the usual range."),
    )
    fair = forms.BooleanField(
        label=_("Keep the forms equally difficult and equally precise"),
        required=False,
        help_text=_("So that raw scores can be compared. The objective’s value will be slightly worse."),
    )

    def __init__(self, data: Any, *, stored: dict[str, Any], sections: Sequence[str] = ()) -> None:
        # A page that was opened before an upgrade lacks this part.
        data = data if data and "targets-TOTAL_FORMS" in data else None
        thetas = " ".join(str(without_point(theta)) for theta in stored.get("theta", ()))
        super().__init__(data, initial={**stored, "theta": thetas})
        if sections:
            self.fields["section"] = section_field(sections)
        rows = [
            {
                "measure": measure,
                "at": entry["attribute"] if measure == "totals" else str(without_point(entry["theta"])),
                "target": without_point(entry.get("target")),
            }
            for measure in (*MEASURES, "totals")
            for entry in stored.get(measure, ())
        ]
        self.targets = TargetFormSet(data, prefix="targets", initial=rows)
        # With the keys of the blueprint file.
        self.objective = stored

    def clean_theta(self) -> list[float]:
        return abilities_in(self.cleaned_data["theta"])

    def clean(self) -> None:
        if self.errors or not self.targets.is_valid():
            raise forms.ValidationError(gettext("Please correct the objective."))
        if not (kind := self.cleaned_data["kind"]):
            self.objective = {}
            return
        given: dict[str, Any] = {
            key: self.cleaned_data[key] for key in ("theta", "fair") if key in OBJECTIVE_KINDS[kind]
        }
        if section := self.cleaned_data.get("section"):
            given["section"] = section
        try:
            for key, entry in filter(None, (row.entry(kind) for row in self.targets if kind != "maximin")):
                given.setdefault(key, []).append(entry)
            if kind == "maximin" and not given["theta"]:
                raise UserError(gettext("Say at which abilities the forms should measure most precisely."))
            if kind == "minimax" and not given.keys() - {"fair", "section"}:
                raise UserError(gettext("Add at least one target."))
            check_objective(objective := ObjectiveSpec.from_dict({"kind": kind, **given}))
        except UserError as error:
            raise forms.ValidationError(str(error)) from None
        self.objective = objective.as_dict()
