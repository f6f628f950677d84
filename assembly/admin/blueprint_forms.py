"""A blueprint's settings and bounds as one form."""

from contextlib import suppress
from typing import Any

from django import forms
from django.db import IntegrityError, transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.blueprint_state import bounds_state, settings_state
from assembly.admin.bound_forms import BaseBoundFormSet, BoundFormSet
from assembly.admin.objective_form import ObjectiveForm
from assembly.admin.rule_form import without_point
from assembly.admin.words import positions_in_words
from assembly.blueprints.cut_score import following
from assembly.blueprints.deliveries import COUNTS
from assembly.blueprints.limits import check_field_test, check_forms
from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.spec import MEASURES, MOST_VERSIONS, SETTINGS, BlueprintSpec, BoundSpec, SpecError
from assembly.blueprints.stored import NAME_TAKEN, NameTaken, check_pass_mark, reference_pool_of, rule_spec, sections_of
from assembly.blueprints.versions import FURTHER_SETTINGS, is_given
from assembly.models import Blueprint, Bound
from assembly.rules.fields import LARGEST_NUMBER
from itembank.access import Access
from itembank.admin.stale import Shown
from itembank.conf import setting
from itembank.errors import UserError
from itembank.models import Bank, Pool
from itembank.pools.cut_scores import CutScoreError

# Unless told otherwise, two forms of a large pool share at most one item in so many.
USUAL_OVERLAP_ONE_IN = 3


class PercentField(forms.FloatField):
    """A share, typed as per cent."""

    def prepare_value(self, value: Any) -> Any:
        return without_point(float(f"{100 * value:.14g}")) if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        if (percent := super().clean(value)) is None:
            return None
        if not 0 < percent <= 100:
            raise forms.ValidationError(_("Give a percentage above 0 and at most 100."))
        return float(f"{percent / 100:.14g}")


class BankChoice(forms.ModelChoiceField):
    def __init__(self) -> None:
        help_text = _("Only its active items are used.")
        super().__init__(Bank.objects.none(), label=_("Bank"), help_text=help_text, empty_label=_("Choose a bank…"))


class BlueprintBasics(forms.ModelForm):
    bank = BankChoice()

    class Meta:
        model = Blueprint
        fields = ["name", "bank", "length", "max_overlap"]
        error_messages = {"name": {"unique": NAME_TAKEN}}
        labels = {"max_overlap": _("Items that two forms may share")}
        help_texts = {
            "name": _("Such as “Maths, spring”."),
            "length": _("Every form has this many."),
            "max_overlap": _(
                "The overlap limit, anchors included. Lower is more secure; higher allows many more forms. "
                "Try a third of the length."
            ),
        }

    def __init__(self, *arguments: Any, access: Access, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["bank"].queryset = access.rows(Bank)  # type: ignore[attr-defined]
        # What is stored may stay as it is, whatever the limit is now.
        longest = max(setting("MAX_LENGTH"), self.instance.length or 0)
        for name, least, most in (("length", 1, longest), ("max_overlap", 0, LARGEST_NUMBER)):
            old = self.fields[name]
            self.fields[name] = forms.IntegerField(
                min_value=least, max_value=most, label=old.label, help_text=old.help_text
            )

    def clean_bank(self) -> Bank:
        """Its runs and pools stay in their bank, and would show the blueprint to users who cannot reach the new one."""
        bank = self.cleaned_data["bank"]
        if self.instance.pk and bank.pk != self.instance.bank_id and self.instance.runs.exists():
            raise forms.ValidationError(_("This blueprint has been used. Duplicate it, and give the copy that bank."))
        return bank


def _count_field(label: Any, help_text: Any, least: int) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, help_text=help_text, required=False, min_value=least, max_value=LARGEST_NUMBER
    )


def pass_mark_field(label: Any) -> forms.FloatField:
    help_text = _(
        "An ability such as 0.5, not a number of points. Each form gets its own raw cut score. Leave it empty for none."
    )
    return forms.FloatField(label=label, required=False, help_text=help_text)


class BlueprintForm(BlueprintBasics):
    min_length = _count_field(
        _("Fewest items that a form may have"), _("Lets forms differ in length. Leave it empty for equal forms."), 1
    )
    min_uses = _count_field(_("Minimum uses of each item"), _("With 1, every usable item is in some form."), 0)
    max_uses = _count_field(
        _("Maximum uses of each item"), _("The number of forms that may contain it. Anchors are exempt."), 1
    )
    max_shared_stimuli = _count_field(
        _("Stimuli that two forms may share"), _("With 0, no passage is in two forms. Empty means no limit."), 0
    )
    field_test_count = _count_field(
        _("Pretest items in each form"),
        _("Active items without parameters, added to the length and never scored. Leave it empty for none."),
        0,
    )
    field_test_where = forms.CharField(
        label=_("Only pretest items where"),
        required=False,
        help_text=_('A condition, such as batch == "2027". Leave it empty to pretest them all.'),
    )
    max_exposure = PercentField(
        label=_("Exposure cap, in per cent"),
        required=False,
        help_text=_("No item is in more than this share of the forms; anchors are exempt. Leave it empty for no cap."),
    )
    max_deliveries = forms.IntegerField(
        label=_("Delivery limit"),
        required=False,
        min_value=0,
        max_value=LARGEST_NUMBER,
        help_text=_("Leaves out items that have ever been delivered more times than this, pretests included."),
    )
    max_scored_deliveries = _count_field(
        _("Limit on scored deliveries"),
        _("Leaves out items that have been delivered more times than this as scored items. Pretests do not count."),
        0,
    )
    deliveries_since = forms.DateField(
        label=_("Count scored deliveries from"),
        required=False,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        help_text=_("Move this date forward to let rested items return. Leave it empty to count them all."),
    )
    pass_mark = pass_mark_field(_("Cut score, as an ability"))
    earlier_pools = forms.ModelMultipleChoiceField(
        Pool.objects.none(),
        label=_("Keep the overlap limit against earlier pools"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A candidate who retakes the test then does not get a very similar form."),
    )

    reference_pool = forms.ModelChoiceField(
        Pool.objects.none(),
        label=_("Reference pool"),
        required=False,
        help_text=_("New pools take over its scoring policy and its scale. “Suggest bounds” matches its difficulty."),
    )
    versions = forms.IntegerField(
        label=_("Versions of each form"),
        required=False,
        min_value=1,
        max_value=MOST_VERSIONS,
        help_text=_("The same items in another order, with a key for each. Leave it empty for one."),
    )
    shuffle_options = forms.BooleanField(
        label=_("Shuffle the options too"), required=False, help_text=_("Options that a writer has pinned stay.")
    )
    fixes_anchors = forms.BooleanField(
        label=_("Keep each anchor at the same position"), required=False, help_text=_("In every form and version.")
    )

    class Meta(BlueprintBasics.Meta):
        fields = ["name", "bank", *SETTINGS, "earlier_pools", "reference_pool"]

    def __init__(self, data: Any, *, instance: Blueprint, access: Access, editable: bool = True) -> None:
        super().__init__(data, instance=instance, access=access)
        sections = [section["name"] for section in instance.sections]
        self.initial["fixes_anchors"] = bool(instance.anchor_positions)
        if isinstance(instance.anchor_positions, dict):
            self.fields["fixes_anchors"].help_text = positions_in_words(instance.anchor_positions)
        if sections:
            self.fields["length"].help_text = _("The sum of the sections’ lengths. Change it there.")
        self.fields["forms"] = _count_field(_("Forms wanted"), _("The default number for the check and for a run."), 1)
        self.fields["uncalibrated"].help_text = _("For pilot forms. They cannot have bounds or a cut score.")
        self.objective_form = ObjectiveForm(data, stored=instance.objective, sections=sections)
        self.pools = instance.bank.pools.filter(status__in=Pool.FINISHED).only("name", "bank").order_by("name")
        # One query serves both lists.
        choices = [(pool.pk, pool.name) for pool in self.pools]
        for name, blank in (("earlier_pools", []), ("reference_pool", [("", _("None"))])):
            field: Any = self.fields[name]
            field.queryset, field.choices = self.pools, [*blank, *choices]
        stored = list(instance.bounds.values("measure", "theta", "min", "max", "where", "section"))
        self.formsets: dict[str, BaseBoundFormSet] = {
            measure: BoundFormSet(data, measure=measure, stored=stored, sections=sections) for measure in MEASURES
        }
        # Bounds that were chosen for a new blueprint while its page was open are no clash.
        has_rows = not data or any(formset.total_form_count() for formset in self.formsets.values())
        has_rows = has_rows or any(rows.is_removed(one) for rows in self.formsets.values() for one in rows.domains)
        self.shown = Shown(data, settings := settings_state(instance))
        self.keeps_bounds = bool(stored) and not (has_rows or self.shown.is_stale)
        self.stored_state = settings | bounds_state(instance)
        if not self.keeps_bounds:
            self.shown = Shown(data, self.stored_state)
        self.objective_followed = False
        parts = [self, self.objective_form, *self.objective_form.targets]
        for form in () if editable else (*parts, *(row for rows in self.formsets.values() for row in rows)):
            for field in form.fields.values():
                field.disabled = True

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if self.shown.is_stale:
            message = gettext(
                "Someone else has changed this blueprint since you opened it. Save again to replace their changes "
                "with what you see here, or open the blueprint again to see theirs."
            )
            self.add_error(None, message)
        if "bank" in given and any(pool.bank_id != given["bank"].pk for pool in given.get("earlier_pools", ())):
            self.add_error("earlier_pools", gettext("These pools belong to the previous bank. Untick them."))
        if "bank" in given and (reference := given.get("reference_pool")) and reference.bank_id != given["bank"].pk:
            self.add_error("reference_pool", gettext("This pool belongs to the previous bank. Choose none."))
        if not all([formset.is_valid() for formset in self.formsets.values()]):  # noqa: C419 (each shows its errors)
            self.add_error(None, gettext("Please correct the bounds marked below."))
        if self.objective_form.is_bound and not self.objective_form.is_valid():
            self.add_error(None, gettext("Please correct the objective, marked below."))
        if not self.errors:
            self._check_as_a_whole()

    def _check_as_a_whole(self) -> None:
        objective, mark = self.objective_form.objective, self.cleaned_data["pass_mark"]
        typed = [bound for rows in self.formsets.values() for bound in rows.bounds()]
        bounds = self.instance.bounds.values("section") if self.keeps_bounds else typed
        rules, reference = [], self.cleaned_data["reference_pool"]
        for rule in self.instance.rules.all():
            # A faulty rule has its own page.
            with suppress(UserError):
                rules.append(rule_spec(rule))
        try:
            check_pass_mark(mark, self.cleaned_data["bank"])
            spec = BlueprintSpec(
                **{key: self.cleaned_data[key] for key in SETTINGS},
                objective=ObjectiveSpec.from_dict(objective) if objective else None,
                # Only their sections make a difference here.
                information=tuple({BoundSpec(0, 0, section=bound.get("section", "")) for bound in bounds}),
                sections=sections_of(self.instance),
                rules=tuple(rules),
                reference_pool=reference.name if reference else "",
            )
            reference_pool_of(spec, self.cleaned_data["bank"])
            if {"field_test_count", "field_test_where"} & set(self.changed_data):
                check_field_test(spec)
            if {"forms", "min_uses"} & set(self.changed_data) or objective != self.instance.objective:
                check_forms(spec)
        except (SpecError, CutScoreError) as error:
            self.add_error(error.field if error.field in self.fields else None, str(error))
            return
        # Abilities that were typed along with the new cut score are meant as they are.
        if objective.get("theta") == self.instance.objective.get("theta"):
            followed = following(spec.objective, self.initial["pass_mark"], mark)
            self.objective_followed = followed != spec.objective
            self.objective_form.objective = followed.as_dict() if followed else {}

    def has_further_settings(self) -> bool:
        return any(is_given(self[name].value()) for name in FURTHER_SETTINGS)

    def limits_deliveries(self) -> bool:
        return any(is_given(self[name].value()) for name in (*COUNTS, "deliveries_since"))

    def is_edited(self) -> bool:
        cap_is_edited = self.cleaned_data["max_exposure"] != self.initial["max_exposure"]
        others = set(self.changed_data) - {"max_exposure"}
        if cap_is_edited or others or self.objective_form.objective != self.instance.objective:
            return True
        return not self.keeps_bounds and any(formset.has_changed() for formset in self.formsets.values())

    @transaction.atomic
    def save(self, commit: bool = True) -> Blueprint:
        self.instance.objective = self.objective_form.objective
        self.instance.anchor_positions = self.cleaned_data["fixes_anchors"] and (self.instance.anchor_positions or True)
        try:
            blueprint = super().save()
        except IntegrityError:
            raise NameTaken from None
        if self.keeps_bounds:
            return blueprint
        blueprint.bounds.all().delete()
        Bound.objects.bulk_create(
            Bound(blueprint=blueprint, measure=measure, **bound)
            for measure, formset in self.formsets.items()
            for bound in formset.bounds()
        )
        return blueprint
