from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class AssemblyConfig(AppConfig):
    name = "assembly"
    verbose_name = _("Assembly")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from django_q.signals import post_spawn

        from assembly import checks  # noqa: F401
        from assembly.models.mysql import allow_one_run_for_each_pool
        from assembly.workers.bank_queue import BankQueue
        from assembly.workers.watch import start_watching
        from itembank import groups, tasks
        from itembank.storage.databases import fix_collations, mysql

        tasks.set_queue(BankQueue())
        groups.PERMISSIONS[groups.COORDINATORS] |= groups.permissions_for("assembly.blueprint", *groups.EDIT, "delete")
        groups.PERMISSIONS[groups.COORDINATORS] |= groups.permissions_for("assembly.run", *groups.EDIT)
        for receiver in (fix_collations, allow_one_run_for_each_pool):
            post_migrate.connect(receiver, sender=self)
        mysql.search_in_any_case(self)
        post_spawn.connect(start_watching)
