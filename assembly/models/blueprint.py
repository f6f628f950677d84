"""Blueprints as rows. `assembly.blueprints.spec` holds the same as plain data."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models import Bank, Pool


class Blueprint(models.Model):
    name = models.CharField(_("name"), max_length=100, unique=True)
    bank = models.ForeignKey(Bank, models.PROTECT, related_name="blueprints", verbose_name=_("bank"))
    length = models.PositiveIntegerField(_("items in a form"))
    max_overlap = models.PositiveIntegerField(_("overlap limit"))
    max_exposure = models.FloatField(_("exposure cap"), null=True, blank=True)
    max_deliveries = models.PositiveIntegerField(_("leave out items delivered more than"), null=True, blank=True)
    max_scored_deliveries = models.PositiveIntegerField(_("limit on scored deliveries"), null=True, blank=True)
    deliveries_since = models.DateField(_("scored deliveries are counted from"), null=True, blank=True)
    pass_mark = models.FloatField(_("cut score"), null=True, blank=True)
    min_length = models.PositiveIntegerField(_("fewest items in a form"), null=True, blank=True)
    min_uses = models.PositiveIntegerField(_("minimum uses of an item"), null=True, blank=True)
    max_uses = models.PositiveIntegerField(_("maximum uses of an item"), null=True, blank=True)
    max_shared_stimuli = models.PositiveIntegerField(_("stimuli that two forms may share"), null=True, blank=True)
    uncalibrated = models.BooleanField(_("use items without parameters too"), default=False)
    forms = models.PositiveIntegerField(_("forms wanted"), null=True, blank=True)
    field_test_count = models.PositiveIntegerField(_("pretest items in a form"), null=True, blank=True)
    field_test_where = models.TextField(_("condition on pretest items"), blank=True)
    # These three are as the blueprint file has them, and empty for none.
    objective = models.JSONField(_("objective"), default=dict, blank=True)
    sections = models.JSONField(_("sections"), default=list, blank=True)
    anchor_positions = models.JSONField(_("positions of the anchors"), default=bool, blank=True)
    versions = models.PositiveIntegerField(_("versions of each form"), null=True, blank=True)
    shuffle_options = models.BooleanField(_("shuffle the options too"), default=False)
    reference_pool = models.ForeignKey(
        Pool, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("reference pool")
    )
    earlier_pools = models.ManyToManyField(Pool, blank=True, related_name="+", verbose_name=_("earlier pools"))
    updated_at = models.DateTimeField(_("changed"), auto_now=True)

    class Meta:
        verbose_name = _("blueprint")
        verbose_name_plural = _("blueprints")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Bound(models.Model):
    class Measure(models.TextChoices):
        INFORMATION = "information", _("Information")
        EXPECTED_SCORE = "expected_score", _("Expected score")

    blueprint = models.ForeignKey(Blueprint, models.CASCADE, related_name="bounds")
    measure = models.CharField(_("measure"), max_length=20, choices=Measure, default=Measure.INFORMATION)
    theta = models.FloatField(_("ability"))
    min = models.FloatField(_("at least"), null=True, blank=True)
    max = models.FloatField(_("at most"), null=True, blank=True)
    where = models.TextField(_("condition"), blank=True)
    section = models.CharField(_("section"), max_length=100, blank=True)

    class Meta:
        verbose_name = _("bound")
        verbose_name_plural = _("bounds")
        ordering = ["-measure", "theta", "pk"]

    def __str__(self) -> str:
        return f"{self.get_measure_display()} at {self.theta:g}"


class Rule(models.Model):
    class What(models.TextChoices):
        ITEM = "item", _("Items")
        STIMULUS = "stimulus", _("Stimuli")

    blueprint = models.ForeignKey(Blueprint, models.CASCADE, related_name="rules")
    name = models.CharField(_("name"), max_length=200)
    # A name in `assembly.rules.KINDS`. With choices here, each new kind would need a migration.
    kind = models.CharField(_("kind"), max_length=20, default="count")
    what = models.CharField(_("applies to"), max_length=10, choices=What, default=What.ITEM)
    where = models.TextField(_("condition"), blank=True)
    section = models.CharField(_("section"), max_length=100, blank=True)
    each = models.CharField(_("for each value of"), max_length=100, blank=True)
    attribute = models.CharField(_("attribute"), max_length=100, blank=True)
    min = models.FloatField(_("at least"), null=True, blank=True)
    max = models.FloatField(_("at most"), null=True, blank=True)
    min_percent = models.FloatField(_("at least, in per cent"), null=True, blank=True)
    max_percent = models.FloatField(_("at most, in per cent"), null=True, blank=True)
    enabled = models.BooleanField(_("enabled"), default=True)

    class Meta:
        verbose_name = _("rule")
        verbose_name_plural = _("rules")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
