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
        from assembly.roles import create_groups
        from assembly.workers.bank_queue import BankQueue
        from assembly.workers.watch import start_watching
        from itembank import background

        background.register(BankQueue())
        post_migrate.connect(create_groups, sender=self)
        post_spawn.connect(start_watching)
