"""The short forms that fill a blueprint from elsewhere: from files, or with suggested bounds."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.blueprint_forms import USUAL_OVERLAP_ONE_IN, BankChoice, PercentField
from assembly.admin.objective_form import abilities_in
from assembly.blueprints.files import MAX_BYTES, NotToml, read_toml
from assembly.blueprints.limits import MOST_DOMAINS, check_length
from assembly.blueprints.spec import NAME_WIDTH, BlueprintSpec, SpecError
from assembly.blueprints.standard import has_same_scales
from assembly.blueprints.stored import frame_of, spec_of
from assembly.blueprints.testdesign import add_constraints, length_in
from assembly.diagnosis.bounds import SCORE_TOLERANCE, TOLERANCE, WIDEST_RANGE
from assembly.models import Blueprint
from assembly.planning.planner import attributes_of
from assembly.rules.fields import naming
from itembank.access import Access
from itembank.conditions.spelling import listed
from itembank.importing.files.limits import check_file_size
from itembank.models import Bank
from itembank.pools.delivery.standards import earlier_standards


class ImportForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=NAME_WIDTH)
    bank = BankChoice()
    file = forms.FileField(
        label=_("Blueprint file"), required=False, help_text=_("A TOML file, as “Export” writes it.")
    )
    constraints = forms.FileField(
        label=_("TestDesign constraints file"),
        required=False,
        help_text=_("Each of its rows is added as a rule. Either file is enough by itself."),
    )
    length = forms.IntegerField(
        label=_("Items in a form"),
        required=False,
        min_value=1,
        help_text=_("Only for a constraints file alone that has no row for the number of items."),
    )

    def __init__(self, *arguments: Any, access: Access, into: Blueprint | None = None, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["bank"].queryset = access.rows(Bank)  # type: ignore[attr-defined]
        self.into = into
        # Where the rules are not what the rows of a constraints file would suggest.
        self.notes: list[str] = []
        if into:
            del self.fields["name"], self.fields["bank"], self.fields["length"]
            self.fields["file"].help_text = _(
                "Optional. A TOML file, as “Export” writes it. It replaces everything in this blueprint."
            )

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["file"] or self.cleaned_data["constraints"]):
            self.add_error("file", gettext("Choose a file."))

    def spec(self) -> BlueprintSpec:
        """Raises `UserError` for a file that cannot be read."""
        file, constraints = self.cleaned_data["file"], self.cleaned_data["constraints"]
        spec = spec_of(self.into) if self.into and not file else None
        if file:
            with naming(file.name):
                try:
                    spec = read_toml(file.read(MAX_BYTES + 1))
                except NotToml:
                    if constraints:
                        raise
                    # It was put in the other field.
                    constraints, spec = file, spec_of(self.into) if self.into else None
        if spec is not None and not constraints:
            return spec
        with naming(constraints.name):
            check_file_size(constraints.size)
            constraints.seek(0)
            data = constraints.read()
            return add_constraints(spec or self._started_from(data), data, self.notes.append)

    def _started_from(self, constraints: bytes) -> BlueprintSpec:
        if given := self.cleaned_data["length"]:
            shortest = longest = given
        elif stated := length_in(constraints):
            shortest, longest = stated
        else:
            raise SpecError(gettext("It does not say how many items a form has. Give that here."), "length")
        check_length(longest)
        note = gettext("The file sets no overlap limit, so two forms may share %d items. You can change that below.")
        self.notes.append(note % (overlap := shortest // USUAL_OVERLAP_ONE_IN))
        return BlueprintSpec(longest, overlap, min_length=shortest)


class SuggestForm(forms.Form):
    source = forms.ChoiceField(
        label=_("What should the forms be like?"),
        choices=[
            ("bank", _("As precise as this bank can supply in large numbers")),
            ("reference", _("Like a reference form, such as last year’s")),
        ],
        initial="bank",
        widget=forms.RadioSelect,
    )
    reference_pool = forms.ChoiceField(
        label=_("Reference pool"),
        required=False,
        help_text=_("New pools take over its cut score and its scoring policy, and give equated scores on its scale."),
    )
    reference = forms.CharField(
        label=_("The reference form’s item ids"),
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("One on each line, or with commas between them."),
    )
    by = forms.ChoiceField(
        label=_("Also keep subscores comparable, by"),
        required=False,
        help_text=_("Each value then gets a fixed number of items, and bounds of its own. Sections always get bounds."),
    )
    abilities = forms.CharField(
        label=_("Range of ability"),
        required=False,
        help_text=_("Its two ends, such as “-1 2”. Empty means all candidates, from -3 to 3."),
    )
    thetas = forms.CharField(
        label=_("Or only these ability points"),
        required=False,
        help_text=_("Such as “-1 0 1.5”. Forms may then differ more between them."),
    )
    score_tolerance = forms.FloatField(
        label=_("Tolerance on each side of the expected score, in points"),
        initial=SCORE_TOLERANCE,
        required=False,
        min_value=0.01,
        max_value=1000,
    )
    tolerance = PercentField(
        label=_("Tolerance on each side of the information, in per cent"),
        initial=TOLERANCE,
        help_text=_("A smaller tolerance makes the forms more similar. A larger one allows more forms."),
    )

    def __init__(self, data: Any, *, blueprint: Blueprint) -> None:
        super().__init__(data)
        self.blueprint = blueprint
        values = attributes_of(cached_snapshot(blueprint))
        by = [(name, f"{name} ({count})") for name, count in values.items() if count <= MOST_DOMAINS]
        self.fields["by"].choices = [("", _("No attribute")), *by]  # type: ignore[attr-defined]
        standards, frame = earlier_standards(blueprint.bank_id, most=None), frame_of(blueprint)
        published = (pool for pool in standards if pool.is_calibrated and has_same_scales(pool, frame))
        if not (names := list(dict.fromkeys(pool.name for pool in (blueprint.reference_pool, *published) if pool))):
            del self.fields["reference_pool"]
            return
        source: Any = self.fields["source"]
        source.choices = [("pool", _("Of the same standard as an earlier pool")), *source.choices]
        self.fields["reference_pool"].choices = [(name, name) for name in names]  # type: ignore[attr-defined]
        self.initial.update(source="pool", reference_pool=names[0])

    def clean_reference_pool(self) -> str:
        if self.cleaned_data.get("source") != "pool":
            return ""
        if not self.cleaned_data["reference_pool"]:
            raise forms.ValidationError(gettext("Choose a pool."))
        return self.cleaned_data["reference_pool"]

    def clean_abilities(self) -> list[float] | None:
        if (ends := self._abilities_in("abilities")) and (len(ends) != 2 or ends[1] - ends[0] > WIDEST_RANGE):
            raise forms.ValidationError(gettext("Write two numbers, at most %d apart, such as: -1 2") % WIDEST_RANGE)
        return ends

    def clean_thetas(self) -> list[float] | None:
        if (thetas := self._abilities_in("thetas")) and self.cleaned_data.get("abilities"):
            raise forms.ValidationError(gettext("Give either a range or points, not both."))
        return thetas

    def clean_score_tolerance(self) -> float:
        return self.cleaned_data["score_tolerance"] or SCORE_TOLERANCE

    def _abilities_in(self, field: str) -> list[float] | None:
        return abilities_in(self.cleaned_data[field]) or None

    def clean_reference(self) -> list[str] | None:
        if self.cleaned_data.get("source") != "reference":
            return None
        known = set(self.blueprint.bank.items.values_list("code", flat=True))
        codes = [self.cleaned_data["reference"]]
        # An id may itself hold a comma or a space.
        for separator in (r"[\r\n\t]", "[,;]", " "):
            pieces = ([code] if code in known else re.split(separator, code) for code in codes)
            codes = [code.strip() for piece in pieces for code in piece if code.strip()]
        if not codes:
            raise forms.ValidationError(gettext("List the items of the reference form."))
        if unknown := [code for code in codes if code not in known]:
            raise forms.ValidationError(gettext("The bank has no item with these ids: %s.") % listed(unknown))
        return codes

    def arguments(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.fields if name != "source"}
