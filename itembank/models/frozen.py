"""What a pool shows to candidates: copies of its items' content, which edits in the bank leave alone."""

from django.db import models

from itembank.models.bank import Bank, Item
from itembank.models.pool import Pool


class Frozen(models.Model):
    """In force from the pool's `revision` up to, but not including, `until`."""

    # Each unique constraint serves as its index.
    pool = models.ForeignKey(Pool, models.CASCADE, related_name="+", db_index=False)
    revision = models.PositiveIntegerField()
    until = models.PositiveIntegerField(null=True)

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return f"Revision {self.revision} of pool {self.pool_id}"


class FrozenContent(Frozen):
    item = models.ForeignKey(Item, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    version = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, blank=True)
    stem = models.TextField(blank=True)
    options = models.JSONField()
    key = models.JSONField()
    pinned = models.JSONField(default=list)
    content_reference = models.CharField(max_length=500, blank=True)
    # The primary key that the stimulus had, since it may be deleted.
    stimulus_key = models.BigIntegerField(null=True)
    # The one thing that may change: it takes the place of `key` for those who were shown this row.
    corrected_key = models.JSONField(null=True)
    # The keys that its corrections replaced, oldest first, so that each correction can be undone.
    replaced_keys = models.JSONField(null=True)

    class Meta(Frozen.Meta):
        constraints = [
            models.UniqueConstraint(fields=["pool", "item", "revision"], name="itembank_frozencontent_unique")
        ]


class FrozenStimulus(Frozen):
    stimulus_key = models.BigIntegerField()
    code = models.CharField(max_length=100)
    title = models.CharField(max_length=200, blank=True)
    text = models.TextField(blank=True)

    class Meta(Frozen.Meta):
        constraints = [
            models.UniqueConstraint(fields=["pool", "stimulus_key", "revision"], name="itembank_frozenstimulus_unique")
        ]


class ImageFile(models.Model):
    """The bytes of an image, kept once for all the pools of a bank."""

    bank = models.ForeignKey(Bank, models.CASCADE, related_name="+", db_index=False)
    digest = models.CharField(max_length=64)
    data = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["bank", "digest"], name="itembank_imagefile_unique")]

    def __str__(self) -> str:
        return self.digest


class FrozenImage(Frozen):
    image_key = models.BigIntegerField()
    name = models.CharField(max_length=100)
    content_type = models.CharField(max_length=50)
    file = models.ForeignKey(ImageFile, models.DO_NOTHING, related_name="uses")

    class Meta(Frozen.Meta):
        constraints = [models.UniqueConstraint(fields=["pool", "name", "revision"], name="itembank_frozenimage_unique")]
