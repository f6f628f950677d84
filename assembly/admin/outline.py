"""A content outline: the count rules on the values of one attribute, as a table to fill in or paste."""

import re
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.rule_form import LimitField, limits_as_typed
from assembly.blueprints.requirements import match_count
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.rules.words import amount
from assembly.snapshot import Snapshot
from itembank.conditions.clauses import Clause, read_clauses, write_clauses
from itembank.conditions.spelling import listed, shown
from itembank.errors import UserError

# A page can post only so many fields.
MOST_VALUES, LONGEST_PASTE = 200, 50_000
NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,9})?"
AMOUNT = re.compile(rf"({NUMBER}) ?(%?)(?: ?(?:[-–—]|to) ?({NUMBER}) ?(%?))?")


class RowForm(forms.Form):
    value = forms.CharField(widget=forms.HiddenInput, strip=False)
    min = LimitField(required=False, min_value=0)
    max = LimitField(required=False, min_value=0)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for end, label in (("min", _("%s: at least")), ("max", _("%s: at most"))):
            self.fields[end].widget.attrs["aria-label"] = label % self["value"].value()


RowFormSet = forms.formset_factory(RowForm, extra=0)


class OutlineForm(forms.Form):
    pasted = forms.CharField(
        label=_("Or paste it from a spreadsheet"),
        required=False,
        strip=False,
        max_length=LONGEST_PASTE,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
        help_text=_(
            "A line for each value, followed by one column (12, 20% or 15-25%), or by two for “at least” and "
            "“at most”. Separate the columns with tabs or semicolons. These lines replace their rows above."
        ),
    )

    def __init__(self, data: Any, spec: BlueprintSpec, snapshot: Snapshot, attribute: str, section: str) -> None:
        super().__init__(data)
        self.spec, self.snapshot, self.attribute, self.section = spec, snapshot, attribute, section
        # By value: the place of its rule in the blueprint.
        self.places: dict[str, int] = {}
        known = {value.casefold(): value for value in snapshot.item_table.values(attribute)}
        for place, rule in enumerate(spec.rules):
            if (value := self._value_in(rule)) is not None:
                self.places.setdefault(known.setdefault(value.casefold(), value), place)
        self.known = known
        rules = {value: spec.rules[place] for value, place in self.places.items()}
        rows = [
            {"value": value, **(limits_as_typed(rules[value]) if value in rules else {})} for value in known.values()
        ]
        self.rows = RowFormSet(data, initial=rows)

    def _value_in(self, rule: RuleSpec) -> str | None:
        is_plain = rule.kind == "count" and rule.enabled and not (rule.on_stimuli or rule.each)
        clauses = read_clauses(rule.where) if is_plain and rule.section == self.section else None
        if clauses and len(clauses) == 1 and clauses[0] == Clause(self.attribute, clauses[0].values[:1]):
            return next(iter(clauses[0].values), None)
        return None

    def _rule(self, value: str, low: Any, high: Any) -> RuleSpec:
        where = write_clauses([Clause(self.attribute, (value,))])
        name = self.spec.rules[self.places[value]].name if value in self.places else ""
        rule = RuleSpec(name or value[:100].strip(), "count", where=where, min=low, max=high, section=self.section)
        return rule if name else replace(rule, name=rule.meaning.default_name(rule))

    def table(self) -> list[dict[str, Any]]:
        """Each row with the bank's supply, and with the count that its stored rule comes to."""
        table = []
        for row in self.rows:
            if (value := row["value"].value()) not in self.known.values():
                continue
            supply = match_count(self.spec.applied(self._rule(value, 0, None)), self.snapshot)
            table.append({"form": row, "value": value, "supply": supply})
            if value in self.places:
                rule = self.spec.applied(self.spec.rules[self.places[value]])
                table[-1] |= {"count": amount(rule.min, rule.max), "is_short": supply < (rule.min or 0)}
        return table

    def clean_pasted(self) -> dict[str, tuple[Any, Any]]:
        found: dict[str, tuple[Any, Any]] = {}
        lines = [line for line in self.cleaned_data["pasted"].splitlines() if line.strip()]
        for place, line in enumerate(lines):
            name, *cells = (cell.strip() for cell in line.split("\t" if "\t" in line else ";"))
            value = self.known.get(name.casefold())
            is_heading = place == 0 and len(lines) > 1 and not re.search("[0-9]", "".join(cells))
            if value is None and is_heading:
                continue
            if value is None:
                message = gettext("No item has the value %(value)s. The bank has: %(known)s.")
                raise forms.ValidationError(message % {"value": shown(name), "known": listed([*self.known.values()])})
            if value in found:
                raise forms.ValidationError(gettext("There are two lines for %s. Keep one.") % shown(value))
            found[value] = _limits_in(cells, line)
        return found

    def clean(self) -> None:
        if not self.rows.is_valid():
            raise forms.ValidationError(gettext("Please correct the rows marked below."))

    def applied(self) -> BlueprintSpec:
        """An emptied row is a rule removed. Every other rule stays where it is."""
        limits = {row["value"]: (row["min"], row["max"]) for row in self.rows.cleaned_data if row}
        rules: dict[int | str, RuleSpec] = dict(enumerate(self.spec.rules))
        for value, (low, high) in (limits | self.cleaned_data["pasted"]).items():
            if low is None and high is None:
                rules.pop(self.places.get(value, value), None)
            elif value not in self.known.values():
                raise UserError(gettext("No item has the value %s any more. Open this page again.") % shown(value))
            else:
                rules[self.places.get(value, value)] = self._rule(value, low, high)
        return replace(self.spec, rules=tuple(rules.values()))


def _limits_in(cells: list[str], line: str) -> tuple[Any, Any]:
    while len(cells) > 2 and not cells[-1]:
        cells.pop()
    found = [AMOUNT.fullmatch(cell) for cell in cells]
    if len(found) == 1 and found[0]:
        low, low_unit, high, high_unit = found[0].groups()
        unit = low_unit or high_unit
        return _limit(low, unit), _limit(high or low, unit)
    if len(found) == 2 and all(not cell or (one and not one[3]) for cell, one in zip(cells, found, strict=True)):
        low, high = (_limit(one[1], one[2]) if one else None for one in found)
        return low, high
    raise forms.ValidationError(gettext("This line needs one or two numbers or percentages: %s") % shown(line))


def _limit(digits: str, unit: str) -> float | str:
    return f"{digits}%" if unit else float(digits.replace(",", "."))
