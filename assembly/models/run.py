"""Runs, and the smaller jobs that a worker does for a page."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assembly.models.blueprint import Blueprint
from itembank.models import Bank, Pool
from itembank.models.mysql import CheckedForMysql


class State(models.TextChoices):
    QUEUED = "queued", _("Waiting for a worker")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE = (State.QUEUED, State.RUNNING)


class Claimable(models.Model):
    """Work that one process at a time may hold, for as long as its heart beats."""

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED, db_index=True)
    # Raised by every claim, so that a process which was taken for dead can no longer write.
    attempt = models.PositiveIntegerField(default=0, editable=False)
    resumes = models.PositiveIntegerField(_("times resumed by a worker"), default=0, editable=False)
    process = models.CharField(max_length=300, blank=True, editable=False)
    # By the database's clock, since those of machines differ. While queued, when its task was last sent.
    heartbeat_at = models.DateTimeField(null=True)
    error = models.TextField(_("error"), blank=True)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        abstract = True


class Run(CheckedForMysql, Claimable):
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
    # One for each of `assembly.runs.options.Options`.
    method = models.CharField(_("method"), max_length=20, default="auto")
    parameters = models.JSONField(default=dict)
    seed = models.PositiveBigIntegerField(_("seed"))
    threads = models.PositiveSmallIntegerField(_("threads"), null=True)
    max_forms = models.PositiveIntegerField(_("forms asked for"), null=True)
    max_seconds = models.FloatField(_("seconds of search"), null=True)

    version = models.CharField(_("version"), max_length=30)

    request = models.CharField(max_length=10, choices=Request, blank=True)
    phase = models.CharField(_("phase"), max_length=100, blank=True)
    # How much of verifying or storing is done, from 0 to 1.
    phase_share = models.FloatField(null=True)
    forms_found = models.PositiveIntegerField(_("forms so far"), default=0)
    seconds_searched = models.FloatField(default=0)
    # [[seconds, forms], ...]
    curve = models.JSONField(default=list)
    # With an objective: the `kind`, `value`, `bound` and `gap` so far, and a `curve` of [seconds, value, bound].
    attained = models.JSONField(default=dict)
    # The `name`, `forms` and `seconds` of each strategy. Saved with each checkpoint, so they add up to its forms.
    strategies = models.JSONField(default=list, editable=False)
    stop_reason = models.CharField(_("why it stopped"), max_length=30, blank=True)
    log = models.TextField(_("log"), blank=True)
    # Why no form exists, where that is what the run failed on.
    diagnosis = models.JSONField(default=dict)
    # The seconds of search that the checkpoint holds, and the Reed-Solomon code that its forms were drawn from, if any.
    checkpoint_seconds = models.FloatField(default=0, editable=False)
    code = models.JSONField(null=True, editable=False)

    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    # For the audit log: one of `AuditEntry.Door`.
    door = models.CharField(max_length=10, default="program", editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    started_at = models.DateTimeField(_("started"), null=True)

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        constraints = [
            models.UniqueConstraint(
                fields=["pool_name"], condition=models.Q(state__in=ACTIVE), name="assembly_run_one_for_each_pool"
            )
        ]

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.pool_name}"

    @property
    def can_resume(self) -> bool:
        """Whether it failed with work kept."""
        if self.state != State.FAILED or self.pool is None or self.pool.status == Pool.Status.DELETING:
            return False
        return self.pool.status == Pool.Status.BUILDING or self.checkpoint.exists()

    @property
    def outcome(self) -> str:
        if self.state != State.DONE:
            return self.error or self.get_state_display()
        if self.extends:
            made = ngettext(
                'Added %(count)s verified form to the pool "%(pool)s".',
                'Added %(count)s verified forms to the pool "%(pool)s".',
                self.forms_found,
            )
        else:
            made = ngettext(
                'The pool "%(pool)s" is ready, with %(count)s verified form.',
                'The pool "%(pool)s" is ready, with %(count)s verified forms.',
                self.forms_found,
            )
        made %= {"count": f"{self.forms_found:,}", "pool": self.pool_name}
        why = why_it_stopped(self.stop_reason, self.forms_found, self.max_forms)
        if self.extends and self.max_forms and self.forms_found < self.max_forms and self.request != self.Request.STOP:
            why += " " + gettext(
                "An extension keeps the pool’s own blueprint and items. If more time finds no more forms, generate a "
                "new pool."
            )
        return f"{made} {why} {attained_in_words(self.attained)}".rstrip()


VALUE_NAMES = {
    "maximin": _("least information"),
    "minimax": _("largest distance from a target"),
    "alike": _("largest difference between forms"),
}


def _to_four_places(value: float) -> str:
    return f"{round(value, 4) + 0.0:,.4f}".rstrip("0").rstrip(".")


def gap_in_words(gap: float) -> str:
    """Only a pool that is proved best has a gap of 0, so none is rounded to it."""
    return gettext("less than 0.0001") if 0 < gap < 0.0001 else _to_four_places(gap)


def attained_in_words(attained: Mapping[str, Any]) -> str:
    if not attained:
        return ""
    words = {key: _to_four_places(attained[key]) for key in ("value", "bound")} | {"gap": gap_in_words(attained["gap"])}
    if attained["gap"]:
        text = gettext("The %(name)s is %(value)s. The best possible value is %(bound)s, so the gap is %(gap)s.")
    else:
        text = gettext(
            "The %(name)s is %(value)s, and no pool can do better: the best possible value is %(bound)s, so the gap "
            "is 0."
        )
    return text % {**words, "name": VALUE_NAMES[attained["kind"]]}


def strategies_in_words(strategies: Iterable[Mapping[str, Any]]) -> str:
    each = (f"{one['name']} {one['forms']:,} in {one['seconds']:,.1f} s" for one in strategies)
    return gettext("Forms by strategy: %s.") % "; ".join(each)


def why_it_stopped(reason: str, found: int, asked: int | None) -> str:
    if asked is None or found >= asked:
        return gettext("Why it stopped: %s.") % reason
    return gettext("That is fewer than the %(asked)s asked for: %(reason)s.") % {
        "asked": f"{asked:,}",
        "reason": reason,
    }


class Job(Claimable):
    class Kind(models.TextChoices):
        CHECK_BLUEPRINT = "check_blueprint"
        SUGGEST_BOUNDS = "suggest_bounds"
        PLAN_BANK = "plan_bank"
        VERIFY_POOL = "verify_pool"
        RECHECK_POOL = "recheck_pool"
        DELETE_POOL = "delete_pool"
        SWEEP_POOL = "sweep_pool"
        # One of `itembank.tasks`: an import or a refresh.
        BANK_TASK = "bank_task"

    kind = models.CharField(max_length=20, choices=Kind)
    blueprint = models.ForeignKey(Blueprint, models.SET_NULL, null=True, related_name="jobs")
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True, related_name="jobs")
    arguments = models.JSONField(default=dict)
    result = models.JSONField(default=dict)
    # What it is doing, in words, and how much of that is done.
    phase = models.TextField(blank=True)
    phase_share = models.FloatField(null=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("task")
        verbose_name_plural = _("tasks")
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"
