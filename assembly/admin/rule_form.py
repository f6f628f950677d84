"""The form that builds one rule from lists, with no syntax to learn."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assembly.blueprints.limits import check_rule
from assembly.blueprints.requirements import match_count
from assembly.blueprints.spec import BlueprintSpec
from assembly.rules import KINDS, RuleSpec
from assembly.rules.spec import NAME_WIDTH, percent_in
from assembly.snapshot import Snapshot
from itembank.conditions.clauses import Clause, read_clauses, write_clauses
from itembank.errors import UserError
from itembank.formatting import number

UNNAMED = "new"


def matches_in_words(rule: RuleSpec, snapshot: Snapshot) -> str:
    count, total = match_count(rule, snapshot), len(snapshot.table(stimuli=rule.on_stimuli))
    if rule.on_stimuli:
        words = ngettext("%(count)s of %(total)s stimulus", "%(count)s of %(total)s stimuli", total)
    else:
        words = ngettext("%(count)s of %(total)s item", "%(count)s of %(total)s items", total)
    return words % {"count": number(count), "total": number(total)}


def section_field(names: Sequence[str]) -> forms.ChoiceField:
    choices = [("", _("The whole form")), *((name, name) for name in names)]
    return forms.ChoiceField(label=_("Section"), required=False, choices=choices)


class LimitField(forms.FloatField):
    """A number, or a percentage, which stays text."""

    widget = forms.TextInput(attrs={"size": 8})

    def clean(self, value: Any) -> Any:
        return value.strip() if percent_in(value) is not None else super().clean(value)


def limits_as_typed(rule: RuleSpec) -> dict[str, Any]:
    stated: Any = rule.as_dict()
    return {end: value if isinstance(value := stated.get(end), str) else without_point(value) for end in ("min", "max")}


class ClausesField(forms.JSONField):
    """The page's choices, which its script keeps as JSON."""

    widget = forms.HiddenInput

    def clean(self, value: Any) -> list[Clause]:
        try:
            return [self._clause(**entry) for entry in super().clean(value) or []]
        except (TypeError, ValueError, OverflowError, RecursionError):
            raise forms.ValidationError(_("The choices could not be read. Load the page again.")) from None

    @staticmethod
    def _clause(attribute: Any, values: Any = (), negated: Any = False, low: Any = None, high: Any = None) -> Clause:
        ends = (None if end is None else float(end) for end in (low, high))
        return Clause(str(attribute), tuple(map(str, values)), bool(negated), *ends)


class RuleForm(forms.Form):
    kind = forms.ChoiceField(label=_("What should the rule do?"), initial="count")
    what = forms.ChoiceField(
        label=_("It is about"),
        choices=[("item", _("items")), ("stimulus", _("stimuli, such as reading passages"))],
        initial="item",
        required=False,
    )
    written = forms.BooleanField(label=_("Write the condition as text instead"), required=False)
    clauses = ClausesField(required=False)
    where = forms.CharField(
        label=_("Condition"),
        required=False,
        widget=forms.Textarea({"rows": 3, "spellcheck": "false"}),
        help_text=_('For example: topic in ("algebra", "geometry") and (b > 1 or not level == "easy")'),
    )
    attribute = forms.CharField(label=_("Of which attribute?"), required=False, widget=forms.Select)
    min = LimitField(label=_("At least"), required=False)
    max = LimitField(label=_("At most"), required=False)
    each = forms.CharField(
        label=_("Apply it separately to each value of"),
        required=False,
        widget=forms.Select,
        help_text=_("Optional. With “topic”, one rule holds for every topic in turn."),
    )
    name = forms.CharField(
        label=_("Name"),
        required=False,
        max_length=NAME_WIDTH,
        help_text=_("Optional. Checks and reports call the rule by this name."),
    )
    enabled = forms.BooleanField(
        label=_("Enabled"), required=False, initial=True, help_text=_("Untick to disable the rule without deleting it.")
    )

    def __init__(self, data: Any, *, snapshot: Snapshot, frame: BlueprintSpec, rule: RuleSpec | None = None) -> None:
        super().__init__(data, initial=self._initial(rule) if rule else None)
        self.snapshot, self.frame = snapshot, frame
        # A section that has gone since the page was opened must be refused, not dropped.
        if frame.sections or (data and data.get("section")):
            self.fields["section"] = section_field([section.name for section in frame.sections])
        # A stored rule keeps its kind even if that is not installed, so that it can be set aside unchanged.
        self.kinds = KINDS | ({rule.kind: rule.meaning} if rule else {})
        choices = [(name, kind.label) for name, kind in self.kinds.items()]
        self.fields["kind"].choices = choices  # type: ignore[attr-defined]
        for name in ("attribute", "each"):
            # The script fills these lists, since they depend on what the rule is about.
            self.fields[name].widget.choices = [(self[name].value() or "",) * 2]
        if not snapshot.stimulus_codes and not (rule and rule.on_stimuli):
            self.fields["what"].widget = forms.HiddenInput()
            self.fields["kind"].widget.choices = [each for each in choices if not self.kinds[each[0]].always_on_stimuli]

    @staticmethod
    def _initial(rule: RuleSpec) -> dict[str, Any]:
        clauses = read_clauses(rule.where)
        return asdict(rule) | {
            "name": "" if rule.name == rule.meaning.default_name(rule) else rule.name,
            "written": clauses is None,
            "clauses": [asdict(clause) for clause in clauses or []],
            **limits_as_typed(rule),
        }

    def condition(self) -> str:
        given = self.cleaned_data
        return given.get("where", "") if given["written"] else write_clauses(given.get("clauses", []))

    def selection(self) -> RuleSpec:
        """A rule that matches what this one does, however unfinished the rest of the form is."""
        given = self.cleaned_data
        kind = self.kinds.get(given.get("kind", ""))
        on_stimuli = given.get("what") == "stimulus" or (kind is not None and kind.always_on_stimuli)
        what, section = "stimulus" if on_stimuli else "item", given.get("section", "")
        rule = RuleSpec(UNNAMED, "count", what, self.condition(), min=0, section=section)
        return self.frame.applied(self._within_limits(rule))

    def _within_limits(self, rule: RuleSpec) -> RuleSpec:
        """A stored condition may stay as it is, whatever the limits are now."""
        if rule.where != self.initial.get("where"):
            check_rule(rule)
        return rule

    def clean(self) -> None:
        if self.errors:
            return
        given, takes = self.cleaned_data, self.kinds[self.cleaned_data["kind"]].fields
        try:
            values: dict[str, Any] = {key: self.condition() if key == "where" else given[key] for key in takes}
            if self._is_complete(values):
                values["section"] = given.get("section", "")
                rule = RuleSpec(UNNAMED, given["kind"], given["what"] or "item", enabled=given["enabled"], **values)
                if self._within_limits(rule).enabled:
                    match_count(self.frame.applied(rule), self.snapshot)
                self.rule = replace(rule, name=given["name"] or rule.meaning.default_name(rule))
        except UserError as error:
            field = getattr(error, "field", "where")
            self.add_error(field if field in takes and field != "where" else None, unnamed(error))

    def _is_complete(self, values: dict[str, Any]) -> bool:
        """Says in the page's words what the blueprint file would say in its keys."""
        if "attribute" in values and not values["attribute"]:
            self.add_error("attribute", gettext("Choose an attribute."))
        if "min" in values:
            check_limits(self)
        if self.kinds[self.cleaned_data["kind"]].needs_condition and not (values["where"] or values.get("each")):
            self.add_error(None, gettext("Say which items the rule is about: choose an attribute and its values."))
        return not self.errors


def unnamed(error: UserError) -> str:
    return str(error).removeprefix(f'Rule "{UNNAMED}": ')


def check_limits(form: forms.BaseForm) -> None:
    low, high = form.cleaned_data["min"], form.cleaned_data["max"]
    if low is None and high is None:
        form.add_error("min", gettext("Fill in “at least”, “at most” or both."))
    elif isinstance(low, float) and isinstance(high, float) and low > high:
        form.add_error("min", gettext("“At least” cannot be above “at most”."))


def without_point(value: float | None) -> float | None:
    """So that a field shows 3, as it was typed, and not 3.0."""
    return int(value) if value is not None and float(value).is_integer() else value
