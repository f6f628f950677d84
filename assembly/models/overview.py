"""An admin site lists models only. This one has no rows of its own: it puts the home page in a host's index."""

from django.utils.translation import gettext_lazy as _

from assembly.models.run import Run


class Overview(Run):
    class Meta:
        proxy = True
        default_permissions = ()
        verbose_name = _("overview")
        verbose_name_plural = _("overview")
