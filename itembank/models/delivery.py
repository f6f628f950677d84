"""Who may fetch forms, and which candidate had which."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from itembank.models.bank import Bank
from itembank.models.pool import Form, Pool


class DeliveryToken(models.Model):
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    # Enough of the secret to tell which token a system holds.
    prefix = models.CharField(_("starts with"), max_length=12, editable=False)
    pools = models.ManyToManyField(Pool, related_name="tokens", verbose_name=_("pools"))
    sees_keys = models.BooleanField(_("may see answer keys"), default=False)
    assign_only = models.BooleanField(_("limited to assigning"), default=False)
    reads_results = models.BooleanField(_("may read results"), default=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)

    class Meta:
        verbose_name = _("delivery token")
        verbose_name_plural = _("delivery tokens")

    def __str__(self) -> str:
        return self.name

    @property
    def is_in_force(self) -> bool:
        return self.revoked_at is None and (self.expires_at is None or self.expires_at > timezone.now())


class Assignment(models.Model):
    """The form that a candidate had on one attempt at a pool.

    Attributes:
        candidate: The delivery system's own reference, compared exactly.
        attempt: From 1.
        offline: It came in a usage report; `created_at` is then the time of that report.
        revision: The pool's revision that the candidate was shown.
        version: The order in which the form was shown, from 1. It is 0 while that has not been reported.
    """

    # The unique constraint serves as its index. Given one of its own, a planner may look for candidates through that.
    pool = models.ForeignKey(Pool, models.PROTECT, related_name="assignments", verbose_name=_("pool"), db_index=False)
    form = models.ForeignKey(Form, models.DO_NOTHING, related_name="assignments", verbose_name=_("form"))
    candidate = models.CharField(_("candidate"), max_length=200)
    attempt = models.PositiveIntegerField(_("attempt"), default=1)
    offline = models.BooleanField(_("reported after offline delivery"), default=False)
    revision = models.PositiveIntegerField(_("revision shown"), default=1)
    version = models.PositiveSmallIntegerField(_("version"), default=1, db_default=1)
    created_at = models.DateTimeField(_("assigned"), auto_now_add=True)

    class Meta:
        verbose_name = _("assignment")
        verbose_name_plural = _("assignments")
        # An assignment is a record: nobody edits one, and voiding one moves it to the log.
        default_permissions = ("add", "view")
        permissions = [("void_assignment", _("Can void assignment"))]
        constraints = [
            models.UniqueConstraint(fields=["pool", "candidate", "attempt"], name="itembank_assignment_unique")
        ]

    def __str__(self) -> str:
        return f"{self.candidate}, attempt {self.attempt}"


class VoidedAssignment(models.Model):
    """What remains of a voided assignment. The candidate's later forms avoid the items that they saw."""

    # No constraint, since InnoDB would wait for an import's lock on the bank in order to check it.
    bank = models.ForeignKey(Bank, models.CASCADE, related_name="+", db_index=False, db_constraint=False)
    # Null once the pool is deleted.
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True, related_name="voided_assignments")
    form = models.ForeignKey(Form, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    # The primary key that the assignment had, if that is known.
    assignment_key = models.BigIntegerField(null=True, db_index=True)
    candidate = models.CharField(max_length=200)
    # The primary keys of the form's items, which outlive its pool.
    item_ids = models.JSONField()
    was_seen = models.BooleanField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["bank", "candidate"], name="itembank_voided_candidate")]

    def __str__(self) -> str:
        return self.candidate


class PendingExposure(models.Model):
    """Deliveries of an item whose row was locked at the time. They are added to its count once it is free."""

    # No foreign key, since checking one would wait for that very lock.
    item_id = models.BigIntegerField()
    count = models.IntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.count:+} for item {self.item_id}"
