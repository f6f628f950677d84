"""Forms that were sent to the admin, kept for a while so that each is applied once."""

from django.db import models


class Submission(models.Model):
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    # Where the user was sent afterwards. Empty while the request is at work.
    location = models.TextField(blank=True)
    # Pairs of a level of `django.contrib.messages` and HTML.
    messages = models.JSONField(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest
