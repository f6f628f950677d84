"""What a sitting says about the items: see `itembank.analysis`. None of it is about one candidate's responses."""

from django.db import models

from itembank.models.bank import Item
from itembank.models.pool import Pool


class ItemStatistics(models.Model):
    """Of one item, over all the stored responses of one pool."""

    # No constraints, since InnoDB would make assignments wait in order to check them.
    pool = models.ForeignKey(Pool, models.CASCADE, related_name="+", db_index=False, db_constraint=False)
    item = models.ForeignKey(Item, models.DO_NOTHING, related_name="+", db_constraint=False)
    # The item's id in the pool.
    code = models.CharField(max_length=100)
    n = models.PositiveIntegerField()
    mean = models.FloatField()
    expected = models.FloatField(null=True)
    item_rest = models.FloatField(null=True)
    # Separated by spaces.
    flags = models.CharField(max_length=30, blank=True)
    details = models.JSONField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["pool", "item"], name="itembank_itemstatistics_unique")]

    def __str__(self) -> str:
        return self.code


class LeakTrace(models.Model):
    """The items that were found in a leak, and the forms that hold more of them than chance explains."""

    pool = models.ForeignKey(Pool, models.CASCADE, related_name="leak_traces", db_constraint=False)
    item_ids = models.JSONField()
    # See `itembank.analysis.suspects.Findings`.
    findings = models.JSONField()
    created_by = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Trace {self.pk}"
