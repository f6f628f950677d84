"""A file on its way in, kept between its preview and its import. In the database, because machines share no disk."""

from django.conf import settings
from django.db import models


class Upload(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # A file of attributes, stimuli or enemies belongs to a file of items.
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="companions")
    # What such a file holds; or, for responses or a change of scoring policy, the pool that they are for.
    role = models.CharField(max_length=20, blank=True)
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    # What a worker found for the preview page, with the `choices` that it was made for.
    preview = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
