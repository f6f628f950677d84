"""How many forms and how long. Everything else has a default, and is folded away."""

from collections import defaultdict
from dataclasses import Field, fields
from itertools import count
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.new_blueprint import EACH, FEW, USUAL_FORMS
from assembly.blueprints.spec import NAME_WIDTH
from assembly.engine import METHODS
from assembly.models import Blueprint, Run
from assembly.models.run import ACTIVE
from assembly.pools.terms import pools_to_avoid
from assembly.runs.options import OBJECTIVE_SECONDS, OPTIONS, Option
from itembank.models import Pool

ASKED = ("forms", "minutes")
# The options that this page asks for in words of its own. Every other gets a plain field.
OWN_FIELDS = ("forms", "seconds", "parameters")
# They serve to compare methods, not to build pools for use, so the page does not offer them.
BASELINES = ("bst", "ga", "ba")
# Leaves room for a number after a name that is taken.
LONGEST_STEM = NAME_WIDTH - 10


class GenerateForm(forms.Form):
    pool_name = forms.CharField(label=_("Name of the pool"), max_length=NAME_WIDTH)
    minutes = forms.FloatField(
        label=_("How long may the search take, in minutes?"),
        initial=5,
        min_value=0.01,
        required=False,
        help_text=_("It stops sooner once it has the forms. If time runs out, you keep those found."),
    )

    def __init__(self, data: Any, *, blueprint: Blueprint | None = None, pool: Pool | None = None) -> None:
        """Given a pool in place of a blueprint, it asks about forms to add to that."""
        super().__init__(data)
        self.others = _published_besides(blueprint, pool)
        if self.others:
            self.fields["keep_apart"] = forms.BooleanField(
                label=_("Keep the overlap limit against the bank’s published pools too"),
                initial=True,
                required=False,
                help_text=_("Otherwise a new form may repeat one of theirs: %s.") % ", ".join(self.others),
            )
        self.fields["forms"] = forms.IntegerField(
            label=_("How many forms?") if blueprint else _("How many more forms?"),
            initial=_usual_count(blueprint, pool),
            min_value=1,
            required=False,
            help_text=_(
                "One for each candidate, and some to spare. Empty means as many as time allows, up to a million."
            ),
        )
        if blueprint and (blueprint.objective or blueprint.min_uses):
            self.fields["forms"].help_text = _("They are assembled together, so you get exactly this many.")
        if blueprint and blueprint.objective:
            self.initial["minutes"] = OBJECTIVE_SECONDS / 60
            self.fields["minutes"].help_text = _("The forms improve until then, or until they are proved optimal.")
        if blueprint:
            self.initial["pool_name"] = free_pool_name(blueprint.name)
        else:
            del self.fields["pool_name"]
        self.advanced = [name for name in OPTIONS if name not in OWN_FIELDS]
        self.fields.update({name: _option_field(OPTIONS[name]) for name in self.advanced})
        # A request that names a baseline still gets it, with its parameters.
        offered = [name for name in METHODS if name not in BASELINES or name == self.data.get("method")]
        method: Any = self.fields["method"]
        method.choices = [choice for choice in method.choices if choice[0] in offered]
        self.methods_with: dict[str, list[str]] = defaultdict(list)
        for name in offered:
            for parameter in fields(METHODS[name].parameters):
                self.methods_with[parameter.name].append(name)
                self.fields[parameter.name] = _parameter_field(parameter)

    def tick_keep_apart(self) -> None:
        """For a page that was sent before it had that box, which is ticked by default."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["keep_apart"] = "on"

    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.advanced]

    def parameter_fields(self) -> list[tuple[forms.BoundField, str]]:
        return [(self[name], " ".join(methods)) for name, methods in self.methods_with.items()]

    def has_advanced_errors(self) -> bool:
        return any(name in self.fields and name not in ASKED for name in self.errors)

    def clean(self) -> None:
        if not self.errors and all(self.cleaned_data[name] is None for name in ASKED):
            self.add_error("forms", gettext("Give a number of forms, of minutes, or both."))

    def run_arguments(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {
            **{name: given[name] for name in ("pool_name", "forms", *self.advanced) if name in given},
            "apart_from": self.others if given.get("keep_apart") else (),
            "seconds": given["minutes"] and 60 * given["minutes"],
            "parameters": {
                name: given[name]
                for name, methods in self.methods_with.items()
                if given["method"] in methods and given[name] is not None
            },
        }


def _usual_count(blueprint: Blueprint | None, pool: Pool | None) -> int:
    if pool:
        return pool.missing_count or min(pool.form_count, USUAL_FORMS[EACH])
    return (blueprint and blueprint.forms) or USUAL_FORMS[FEW if blueprint and blueprint.objective else EACH]


def _published_besides(blueprint: Blueprint | None, pool: Pool | None) -> list[str]:
    """The names of those that the run would not keep apart from anyway."""
    if blueprint:
        others = blueprint.bank.pools.exclude(pk__in=blueprint.earlier_pools.values("pk"))
    elif pool:
        others = pool.bank.pools.exclude(pk__in=[pool.pk, *(other["id"] for other in pools_to_avoid(pool))])
    else:
        return []
    return list(others.filter(status__in=Pool.DELIVERED).order_by("name").values_list("name", flat=True))


def _option_field(option: Option) -> forms.Field:
    words: dict[str, Any] = {"label": option.label, "help_text": option.help, "initial": option.default}
    if option.choices:
        return forms.ChoiceField(choices=[(key, f"{key}: {text}") for key, text in option.choices.items()], **words)
    return (forms.IntegerField if option.type is int else forms.FloatField)(
        required=False, min_value=option.least, **words
    )


def _parameter_field(parameter: Field[Any]) -> forms.Field:
    kind = forms.IntegerField if parameter.type is int else forms.FloatField
    widget = forms.NumberInput({"placeholder": str(parameter.default)})
    return kind(
        label=parameter.name.replace("_", " "), required=False, help_text=parameter.metadata["help"], widget=widget
    )


def free_pool_name(wish: str) -> str:
    stem = wish[:LONGEST_STEM].strip()
    taken = set(Pool.objects.filter(name__startswith=stem).values_list("name", flat=True))
    taken.update(Run.objects.filter(state__in=ACTIVE).values_list("pool_name", flat=True))
    return next(name for place in count(1) if (name := stem if place == 1 else f"{stem} {place}") not in taken)
