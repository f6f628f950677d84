"""A blueprint's sections as one form."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assembly.admin.rule_form import without_point
from assembly.blueprints.limits import check_section
from assembly.blueprints.sections import LONGEST_INSTRUCTIONS, MOST_SECTIONS, SectionSpec, members_of
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.rules.spec import ATTRIBUTE_WIDTH
from assembly.snapshot import Snapshot
from itembank.errors import UserError

SPARE_SECTIONS = 2


def supply_of(section: SectionSpec, snapshot: Snapshot | None) -> int | None:
    with suppress(UserError):
        return int(members_of(section, snapshot).sum()) if snapshot else None
    return None


class SectionForm(forms.Form):
    # Its name when the page was opened.
    was = forms.CharField(required=False, widget=forms.HiddenInput)
    name = forms.CharField(label=_("Name"), max_length=ATTRIBUTE_WIDTH)
    where = forms.CharField(
        label=_("Its items"), required=False, help_text=_('A condition, such as topic in ("algebra", "geometry").')
    )
    length = forms.IntegerField(label=_("Scored items in each form"), min_value=1)
    minutes = forms.FloatField(label=_("Time limit, in minutes"), required=False)
    pass_mark = forms.FloatField(
        label=_("Its own cut score, as an ability"), required=False, help_text=_("Passing then takes every cut score.")
    )
    own_scale = forms.BooleanField(
        label=_("It has its own scale"),
        required=False,
        help_text=_("Its items were calibrated apart from the others. A cut score implies this."),
    )
    field_test = forms.IntegerField(
        label=_("Pretest items in each form"), required=False, min_value=0, help_text=_("Empty means its fair share.")
    )
    instructions = forms.CharField(
        label=_("Instructions for candidates"),
        required=False,
        max_length=LONGEST_INSTRUCTIONS,
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, *arguments: Any, snapshot: Snapshot, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.snapshot = snapshot

    def clean(self) -> None:
        if self.errors or self.cleaned_data.get("DELETE"):
            return
        given = {key: value for key, value in self.cleaned_data.items() if key not in ("was", "ORDER", "DELETE")}
        try:
            self.section = SectionSpec(**given)
            check_section(self.section)
            members_of(self.section, self.snapshot)
        except UserError as error:
            field = getattr(error, "field", "where")
            self.add_error(field if field in self.fields else None, str(error))


class BaseSectionFormSet(forms.BaseFormSet):
    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["ORDER"].label = _("Place in the form")
        if "DELETE" in form.fields:
            form.fields["DELETE"].label = _("Remove this section")

    def applied_to(self, spec: BlueprintSpec) -> BlueprintSpec:
        """Rules, bounds and the objective follow a section that is renamed."""
        rows: list[Any] = self.ordered_forms
        names = {row.cleaned_data["was"]: row.section.name for row in rows if row.cleaned_data["was"]}

        def renamed(part: Any) -> Any:
            if part and part.section and part.section not in names:
                message = _("Rules, bounds or the objective still use the section “%s”. Change or remove those first.")
                raise UserError(message % part.section)
            return replace(part, section=names[part.section]) if part and part.section else part

        parts: Any = {key: tuple(map(renamed, getattr(spec, key))) for key in (*MEASURES, "rules")}
        if sections := tuple(row.section for row in rows):
            parts |= {"length": sum(section.length for section in sections), "min_length": None}
        return replace(spec, sections=sections, objective=renamed(spec.objective), **parts)


def sections_formset(data: Any, spec: BlueprintSpec, snapshot: Snapshot) -> Any:
    kind = forms.formset_factory(
        SectionForm,
        BaseSectionFormSet,
        extra=1 if spec.sections else SPARE_SECTIONS,
        max_num=MOST_SECTIONS,
        can_order=True,
        can_delete=True,
        can_delete_extra=False,
    )
    initial = [asdict(one) | {"was": one.name, "pass_mark": without_point(one.pass_mark)} for one in spec.sections]
    return kind(data, initial=initial, form_kwargs={"snapshot": snapshot})
