from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _


class ItembankConfig(AppConfig):
    name = "itembank"
    verbose_name = _("Item bank")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from itembank import checks, groups  # noqa: F401
        from itembank.pools.child_tables import tidy_tables
        from itembank.storage.databases import fix_collations, mysql

        post_migrate.connect(fix_collations, sender=self)
        post_migrate.connect(tidy_tables, sender=self)
        mysql.search_in_any_case(self)
        pre_migrate.connect(groups.note_known_permissions, sender=self)
        post_migrate.connect(groups.create_groups, sender=self)
