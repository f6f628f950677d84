from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ItembankConfig(AppConfig):
    name = "itembank"
    verbose_name = _("Item bank")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from itembank import checks  # noqa: F401
