from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models import Bank


class WritingPlan(models.Model):
    """The items to write for one blueprint, as the bank stood when it was made."""

    bank = models.ForeignKey(Bank, models.CASCADE, related_name="+")
    # That of the blueprint, which may have been a file.
    name = models.CharField(max_length=100)
    # See `assembly.planning.planner.Plan`.
    plan = models.JSONField()
    # The primary key of the bank's newest item at the time.
    after_item = models.BigIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("writing plan")
        verbose_name_plural = _("writing plans")
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
