"""Images in item text. They live in the database: they are secret, and machines share no disk."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models.bank import Bank


class Image(models.Model):
    bank = models.ForeignKey(Bank, models.CASCADE, related_name="images", verbose_name=_("bank"))
    # What Markdown refers to: ![description](name)
    name = models.CharField(_("name"), max_length=100)
    content_type = models.CharField(max_length=50, editable=False)
    data = models.BinaryField()

    class Meta:
        verbose_name = _("image")
        verbose_name_plural = _("images")
        constraints = [models.UniqueConstraint(fields=["bank", "name"], name="itembank_image_name_unique")]

    def __str__(self) -> str:
        return self.name
