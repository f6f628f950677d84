"""How many forms and how long. Everything else has a default and is tucked away."""

from collections import defaultdict
from dataclasses import Field, fields
from itertools import count
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.engine import METHODS
from assembly.models import Blueprint, Run
from assembly.models.run import ACTIVE
from itembank.models import Pool

ASKED = ("forms", "minutes")


class GenerateForm(forms.Form):
    pool_name = forms.CharField(label=_("Name of the pool"), max_length=100)
    minutes = forms.FloatField(
        label=_("How long may the search take, in minutes?"),
        initial=5,
        min_value=0.01,
        required=False,
        help_text=_("It stops sooner once it has the forms. If time runs out, you keep those found."),
    )
    method = forms.ChoiceField(
        label=_("Method"),
        choices=[(name, f"{name}: {method.summary}") for name, method in METHODS.items()],
        initial="auto",
        help_text=_("Keep “auto”, unless you are comparing methods."),
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        required=False,
        min_value=0,
        help_text=_("Empty means random. It is recorded either way, so that the run can be repeated."),
    )
    threads = forms.IntegerField(
        label=_("Threads"), required=False, min_value=1, help_text=_("Empty means the worker’s own setting.")
    )

    def __init__(self, data: Any, *, blueprint: Blueprint | None = None) -> None:
        """Without a blueprint, it asks about forms to add to a pool."""
        super().__init__(data)
        self.fields["forms"] = forms.IntegerField(
            label=_("How many forms?") if blueprint else _("How many more forms?"),
            initial=1000,
            min_value=1,
            required=False,
            help_text=_(
                "One for each candidate, and some to spare. Empty means as many as time allows, up to a million."
            ),
        )
        if blueprint:
            self.initial["pool_name"] = free_pool_name(blueprint.name)
        else:
            del self.fields["pool_name"]
        self.methods_with: dict[str, list[str]] = defaultdict(list)
        for name, method in METHODS.items():
            for parameter in fields(method.parameters):
                self.methods_with[parameter.name].append(name)
                self.fields[parameter.name] = _parameter_field(parameter)

    def parameter_fields(self) -> list[tuple[forms.BoundField, str]]:
        return [(self[name], " ".join(methods)) for name, methods in self.methods_with.items()]

    def has_tucked_errors(self) -> bool:
        return any(name in self.fields and name not in ASKED for name in self.errors)

    def clean(self) -> None:
        if not self.errors and all(self.cleaned_data[name] is None for name in ASKED):
            self.add_error("forms", gettext("Give a number of forms, of minutes, or both."))

    def run_arguments(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {
            **{name: given[name] for name in ("pool_name", "forms", "method", "seed", "threads") if name in given},
            "seconds": given["minutes"] and 60 * given["minutes"],
            "parameters": {
                name: given[name]
                for name, methods in self.methods_with.items()
                if given["method"] in methods and given[name] is not None
            },
        }


def _parameter_field(parameter: Field[Any]) -> forms.Field:
    kind = forms.IntegerField if parameter.type is int else forms.FloatField
    widget = forms.NumberInput({"placeholder": str(parameter.default)})
    return kind(
        label=parameter.name.replace("_", " "), required=False, help_text=parameter.metadata["help"], widget=widget
    )


def free_pool_name(wish: str) -> str:
    stem = wish[:90].strip()
    taken = set(Pool.objects.filter(name__startswith=stem).values_list("name", flat=True))
    taken.update(Run.objects.filter(state__in=ACTIVE).values_list("pool_name", flat=True))
    return next(name for place in count(1) if (name := stem if place == 1 else f"{stem} {place}") not in taken)
