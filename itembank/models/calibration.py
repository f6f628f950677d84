"""The parameter columns that an item and its frozen copy in a pool share."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank import irt

PARAMETER_FIELDS = ("model", "a", "b", "c", "u", "steps")


def stored_errors(parameters: irt.Parameters, errors: irt.Errors) -> dict[str, Any]:
    """For `Calibration.standard_errors`. They name their parameters, so that they lapse however those are changed."""
    values = (parameters.slope, parameters.b or 0, parameters.floor, parameters.ceiling, *parameters.steps)
    return {**errors, "of": " ".join([parameters.model, *(f"{value + 0.0:.9g}" for value in values)])} if errors else {}


def errors_in_words(stored: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} ± {value:g}" for name, value in sorted(stored.items()) if name != "of")


class Calibration(models.Model):
    model = models.CharField(_("model"), max_length=4, blank=True, choices=[(name, name) for name in irt.MODELS])
    a = models.FloatField(_("discrimination (a)"), null=True, blank=True)
    b = models.FloatField(_("difficulty (b)"), null=True, blank=True)
    c = models.FloatField(_("guessing (c)"), null=True, blank=True)
    u = models.FloatField(_("upper asymptote (u)"), null=True, blank=True)
    steps = models.JSONField(_("steps or thresholds"), default=list, blank=True)
    standard_errors = models.JSONField(_("standard errors"), default=dict, editable=False)

    class Meta:
        abstract = True

    @property
    def parameters(self) -> irt.Parameters | None:
        """None until the item is calibrated."""
        return irt.Parameters(self.model, self.a, self.b, self.c, self.u, self.steps) if self.model else None

    @property
    def errors(self) -> irt.Errors:
        """The standard errors that are known of the present parameters."""
        errors = {name: value for name, value in self.standard_errors.items() if name != "of"}
        with suppress(irt.ParameterError):
            if errors and (parameters := self.parameters) and stored_errors(parameters, errors) == self.standard_errors:
                return errors
        return {}
