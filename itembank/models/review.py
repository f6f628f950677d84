"""What is said about an item or a stimulus, and changes to one that wait for a reviewer."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models.bank import Item, Stimulus


class Comment(models.Model):
    """On an item or a stimulus. It names its author as text, so that it outlives their account."""

    class Kind(models.TextChoices):
        COMMENT = "comment", _("Commented")
        SUBMITTED = "submitted", _("Sent it to review")
        APPROVED = "approved", _("Approved it")
        RETURNED = "returned", _("Returned it")
        PROPOSED = "proposed", _("Proposed a change")
        DOUBTED = "doubted", _("Imported it with doubts")
        DISCARDED = "discarded", _("Discarded the change")

    item = models.ForeignKey(Item, models.CASCADE, null=True, related_name="comments")
    stimulus = models.ForeignKey(Stimulus, models.CASCADE, null=True, related_name="comments")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.COMMENT)
    author = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    # Label, before and after, for a proposed change: the history has only those that were accepted.
    differences = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("comment")
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.author}: {self.get_kind_display()}"


class ProposedChange(models.Model):
    """To an item or a stimulus, whose own row goes on holding the approved version."""

    item = models.OneToOneField(Item, models.CASCADE, null=True, related_name="proposed_change")
    stimulus = models.OneToOneField(Stimulus, models.CASCADE, null=True, related_name="proposed_change")
    # By the name of the column.
    values = models.JSONField()
    # The approved values of the same columns that the change was made to.
    base = models.JSONField(default=dict)
    # Who proposed it first, and who has altered it since.
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    coauthors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    is_returned = models.BooleanField(default=False)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = _("proposed change")
        default_permissions = ()

    def __str__(self) -> str:
        return f"Change to {self.item or self.stimulus}"

    @property
    def author_names(self) -> list[str]:
        coauthors = sorted(user.get_username() for user in self.coauthors.all())
        return [self.author.get_username(), *coauthors] if self.author else coauthors
