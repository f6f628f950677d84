"""Candidates' responses and results. They are personal data: see `itembank.results`.

No foreign key here has a constraint, since InnoDB would make assignments wait for an import in order to check it.
Whoever writes these rows, or voids an assignment, holds the lock on the pool's `PoolResults`.
"""

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models.delivery import Assignment
from itembank.models.pool import Pool

# The `release_number` of the results as they stand.
CURRENT = 0


class PoolResults(models.Model):
    pool = models.OneToOneField(Pool, models.CASCADE, primary_key=True, related_name="+", db_constraint=False)
    # A digest of the policy and the keys that the current results follow.
    basis = models.CharField(max_length=20, blank=True)
    # Rises with each change to them.
    serial = models.PositiveBigIntegerField(default=0)
    # Their statistics, with the serial that those were calculated for.
    statistics = models.JSONField(default=dict)
    # See `itembank.analysis.statistics.Analysis` and `itembank.analysis.calibrating.Calibration`.
    analysis = models.JSONField(default=dict)
    calibration = models.JSONField(default=dict)
    is_simulated = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Results of pool {self.pool_id}"


class ResponseRecord(models.Model):
    """What a candidate answered on one attempt."""

    assignment = models.OneToOneField(
        Assignment, models.DO_NOTHING, primary_key=True, related_name="record", db_constraint=False
    )
    pool = models.ForeignKey(Pool, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    # The next two repeat the assignment and its form, so that rescoring reads one table.
    form_number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
    # Two JSON lists in the order and letters of version 1: the items' primary keys, and the cells of a `Sheets`.
    item_ids = models.TextField()
    cells = models.TextField()

    class Meta:
        default_permissions = ()
        permissions = [
            ("import_responses", _("Can import responses")),
            ("view_responses", _("Can view and export responses and results")),
            ("erase_responses", _("Can erase responses and results")),
            ("release_results", _("Can release results")),
        ]
        indexes = [models.Index(fields=["pool", "assignment"], name="itembank_record_pool")]

    def __str__(self) -> str:
        return f"Responses of assignment {self.assignment_id}"


class ReplacedResponse(models.Model):
    """A record's cells as they were before someone confirmed different ones."""

    assignment = models.ForeignKey(Assignment, models.DO_NOTHING, related_name="+", db_constraint=False)
    pool = models.ForeignKey(Pool, models.DO_NOTHING, related_name="+", db_constraint=False)
    cells = models.TextField()
    reason = models.TextField()
    created_by = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Earlier responses of assignment {self.assignment_id}"


class Result(models.Model):
    """One attempt's result, as it stands or as it was released."""

    pk = models.CompositePrimaryKey("pool", "release_number", "assignment")
    pool = models.ForeignKey(Pool, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    release_number = models.PositiveIntegerField()
    assignment = models.ForeignKey(Assignment, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    form_number = models.PositiveIntegerField()
    raw = models.IntegerField(null=True)
    theta = models.FloatField(null=True)
    se = models.FloatField(null=True)
    scaled = models.FloatField(null=True)
    passed = models.BooleanField(null=True)
    # Separated by spaces.
    flag = models.CharField(max_length=50, blank=True)
    raw_cut = models.IntegerField(null=True)
    is_final = models.BooleanField()
    # In a pool with sections: see `itembank.responses.section_scores`.
    sections = models.TextField(null=True)  # noqa: DJ001 (MySQL has no default for a text)
    # In a release: how it differs from the one before. See `itembank.results.releases`.
    difference = models.PositiveSmallIntegerField(db_default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Result of assignment {self.assignment_id}"


class ResultRelease(models.Model):
    """The results as they stood at one time. Its counts outlive any erasure of its rows."""

    pool = models.ForeignKey(Pool, models.CASCADE, related_name="result_releases", db_index=False, db_constraint=False)
    number = models.PositiveIntegerField()
    # The scoring policy, as `Pool.scoring` stores it.
    policy = models.JSONField()
    # See `itembank.results.releases.Counts`.
    counts = models.JSONField()
    # That of `PoolResults`.
    serial = models.PositiveBigIntegerField()
    created_by = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["pool", "number"], name="itembank_resultrelease_unique")]

    def __str__(self) -> str:
        return f"Release {self.number}"
