"""The parameter columns that an item and its frozen copy in a pool share."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank import irt

PARAMETER_FIELDS = ("model", "a", "b", "c", "u", "steps")


class Calibration(models.Model):
    model = models.CharField(_("model"), max_length=4, blank=True, choices=[(name, name) for name in irt.MODELS])
    a = models.FloatField(_("discrimination (a)"), null=True, blank=True)
    b = models.FloatField(_("difficulty (b)"), null=True, blank=True)
    c = models.FloatField(_("guessing (c)"), null=True, blank=True)
    u = models.FloatField(_("upper asymptote (u)"), null=True, blank=True)
    steps = models.JSONField(_("steps or thresholds"), default=list, blank=True)

    class Meta:
        abstract = True

    @property
    def parameters(self) -> irt.Parameters | None:
        """None until the item is calibrated."""
        return irt.Parameters(self.model, self.a, self.b, self.c, self.u, self.steps) if self.model else None
