"""The bounds on one measure, as a blueprint's page shows them."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.rule_form import check_limits, section_field, without_point
from assembly.blueprints.domains import Domain
from assembly.rules.fields import LARGEST_ABILITY, LARGEST_NUMBER, checked_text
from itembank import conditions
from itembank.conf import setting
from itembank.errors import UserError

NUMBERS = ("theta", "min", "max")


class BoundForm(forms.Form):
    theta = forms.FloatField(label=_("Ability"), required=False, min_value=-LARGEST_ABILITY, max_value=LARGEST_ABILITY)
    min = forms.FloatField(label=_("At least"), required=False, min_value=0, max_value=LARGEST_NUMBER)
    max = forms.FloatField(label=_("At most"), required=False, min_value=0, max_value=LARGEST_NUMBER)
    where = forms.CharField(label=_("Only items where"), required=False)

    def __init__(self, *arguments: Any, sections: Sequence[str] = (), **options: Any) -> None:
        super().__init__(*arguments, **options)
        if sections:
            self.fields["section"] = section_field(sections)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label
        self.fields["where"].widget.attrs["placeholder"] = gettext("all items")

    def clean_where(self) -> str:
        where = self.cleaned_data["where"]
        try:
            if where and where != self.initial.get("where"):
                conditions.check_limits(checked_text("The condition", where))
        except UserError as error:
            raise forms.ValidationError(str(error)) from None
        return where

    @property
    def is_filled(self) -> bool:
        """An emptied row is a bound removed."""
        return any(value not in (None, "") for name, value in self.cleaned_data.items() if name != "section")

    def clean(self) -> None:
        if not self.errors and self.is_filled:
            if self.cleaned_data["theta"] is None:
                self.add_error("theta", gettext("Say at which ability."))
            check_limits(self)


class BaseBoundFormSet(forms.BaseFormSet):
    """If there are more bounds than a page can well show or post, those of each domain are kept or removed as one."""

    def __init__(self, data: Any, *, measure: str, stored: list[dict[str, Any]], sections: Sequence[str]) -> None:
        own = [bound for bound in stored if bound["measure"] == measure]
        self.domains: dict[Domain, list[dict[str, Any]]] = {}
        rows = []
        for place, bound in enumerate(own):
            bound["place"] = place
            domain = Domain(bound["where"], bound["section"])
            if any(domain) and len(own) > setting("MAX_ABILITY_POINTS"):
                self.domains.setdefault(domain, []).append(bound)
            else:
                rows.append(bound | {key: without_point(bound[key]) for key in NUMBERS})
        super().__init__(data, prefix=measure, initial=rows, form_kwargs={"sections": sections})

    def removal_field(self, domain: Domain) -> str:
        return f"{self.prefix}-remove-{hashlib.sha256(repr(tuple(domain)).encode()).hexdigest()[:12]}"

    def is_removed(self, domain: Domain) -> bool:
        return self.removal_field(domain) in self.data

    def has_changed(self) -> bool:
        return super().has_changed() or any(map(self.is_removed, self.domains))

    def typed(self) -> list[dict[str, Any]]:
        return [form.cleaned_data for form in self.forms if form.is_filled]

    def bounds(self) -> list[dict[str, Any]]:
        """A row that was typed replaces a domain's bound at the same ability."""
        kept = [
            {key: bound[key] for key in (*NUMBERS, *Domain._fields)}
            for domain, bounds in self.domains.items()
            if not self.is_removed(domain)
            for bound in bounds
        ]
        return list({_place(bound): bound for bound in (*kept, *self.typed())}.values())

    def clean(self) -> None:
        if any(self.errors):
            return
        places = list(map(_place, self.typed()))
        most = max(Counter(_place(bound)[1:] for bound in self.bounds()).values(), default=0)
        if most > max(limit := setting("MAX_ABILITY_POINTS"), len(self.initial or ())):
            raise forms.ValidationError(gettext("The limit is %d ability points.") % limit)
        if repeated := [place[0] for place in places if places.count(place) > 1]:
            raise forms.ValidationError(gettext("There are two bounds at ability %g. Keep one.") % repeated[0])


def _place(bound: dict[str, Any]) -> tuple[float, str, str]:
    return bound["theta"], bound["where"], bound.get("section", "")


BoundFormSet: Any = forms.formset_factory(BoundForm, formset=BaseBoundFormSet, extra=0)
