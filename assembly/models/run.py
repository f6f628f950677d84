"""Runs, and the smaller jobs that a worker does for a page."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from assembly.models.blueprint import Blueprint
from itembank.models import Bank, Pool


class State(models.TextChoices):
    QUEUED = "queued", _("Waiting for a worker")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


class Run(models.Model):
    class Request(models.TextChoices):
        STOP = "stop", _("Stop and keep")
        CANCEL = "cancel", _("Cancel")

    bank = models.ForeignKey(Bank, models.CASCADE, related_name="runs", verbose_name=_("bank"))
    blueprint = models.ForeignKey(Blueprint, models.SET_NULL, null=True, related_name="runs")
    # The blueprint as it stood when the run was asked for, with the keys of the blueprint file.
    spec = models.JSONField()
    pool_name = models.CharField(_("pool name"), max_length=100)
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True, related_name="runs", verbose_name=_("pool"))
    extends = models.BooleanField(default=False)
    method = models.CharField(_("method"), max_length=20, default="auto")
    parameters = models.JSONField(default=dict)
    seed = models.PositiveBigIntegerField(_("seed"))
    threads = models.PositiveSmallIntegerField(_("threads"), null=True)
    max_forms = models.PositiveIntegerField(_("forms asked for"), null=True)
    max_seconds = models.FloatField(_("seconds of search"), null=True)
    version = models.CharField(_("version"), max_length=30)

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED)
    request = models.CharField(max_length=10, choices=Request, blank=True)
    phase = models.CharField(_("phase"), max_length=100, blank=True)
    # How much of verifying or storing is done, from 0 to 1.
    phase_share = models.FloatField(null=True)
    forms_found = models.PositiveIntegerField(_("forms so far"), default=0)
    seconds_searched = models.FloatField(default=0)
    # [[seconds, forms], ...]
    curve = models.JSONField(default=list)
    stop_reason = models.CharField(_("why it stopped"), max_length=30, blank=True)
    log = models.TextField(_("log"), blank=True)
    error = models.TextField(_("error"), blank=True)

    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    started_at = models.DateTimeField(_("started"), null=True)
    finished_at = models.DateTimeField(_("finished"), null=True)
    heartbeat_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.pool_name}"


class Job(models.Model):
    class Kind(models.TextChoices):
        CHECK_BLUEPRINT = "check_blueprint"
        SUGGEST_BOUNDS = "suggest_bounds"
        VERIFY_POOL = "verify_pool"
        RECHECK_POOL = "recheck_pool"
        DELETE_POOL = "delete_pool"

    kind = models.CharField(max_length=20, choices=Kind)
    blueprint = models.ForeignKey(Blueprint, models.SET_NULL, null=True, related_name="jobs")
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True, related_name="jobs")
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    result = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"
