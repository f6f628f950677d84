"""What runs keep in the database, so that they outlive a process and need no shared disk."""

from django.db import models

from assembly.models.run import Job, Run
from itembank.models import Pool
from itembank.models.mysql import CheckedForMysql


class Checkpoint(models.Model):
    """One batch of the forms that a run has found. Once the run has a `stop_reason`, they no longer change."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="checkpoint")
    # How many of the run's forms come before these.
    offset = models.PositiveIntegerField()
    count = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    # Places among the pool's items, in numpy's .npy format.
    forms = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["run", "offset"], name="assembly_checkpoint_unique")]

    def __str__(self) -> str:
        return f"{self.count} forms of run {self.run_id}"


class Origin(models.Model):
    """What extending or verifying a pool needs to know of how it was built."""

    pool = models.OneToOneField(Pool, models.CASCADE, primary_key=True, related_name="+")
    # The Reed-Solomon code that its forms were drawn from, if any.
    code = models.JSONField(null=True)
    # What held for the first run, and a `Stage` for each extension: see `itembank.pools.records`.
    earlier_pools = models.JSONField(default=list)
    exclusions = models.JSONField(default=list)
    extensions = models.JSONField(default=list)
    # For a pool with an objective: its blueprint without the bounds that it reached.
    stated = models.JSONField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Origin of pool {self.pool_id}"


class Worker(CheckedForMysql, models.Model):
    """A process of a cluster. django-q's own statistics need a shared cache, which the ORM broker does not."""

    process = models.CharField(max_length=300, primary_key=True)
    cluster = models.CharField(max_length=300)
    busy = models.BooleanField(default=False)
    heartbeat_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.process


class SharedStep(models.Model):
    """A step of a run or job whose parts any worker may do."""

    class Kind(models.TextChoices):
        ENGINE = "engine"
        STORING = "storing"

    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="shared_steps")
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="shared_steps")
    kind = models.CharField(max_length=10, choices=Kind)
    attempt = models.PositiveIntegerField()
    # The owner's, whose cores are busy with it already.
    cluster = models.CharField(max_length=300)
    common = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"


class Part(models.Model):
    step = models.ForeignKey(SharedStep, models.CASCADE, related_name="parts")
    question = models.BinaryField()
    answer = models.BinaryField(null=True)
    process = models.CharField(max_length=300, blank=True)
    taken_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Part {self.pk}"
