"""Gives each entry of the audit log its bank, where that can still be told: by its pool, or by the bank's name."""

from django.db import migrations
from django.db.models import OuterRef, Subquery


def name_banks(apps, schema_editor):
    entries = apps.get_model("itembank", "AuditEntry").objects.using(schema_editor.connection.alias)
    pool = apps.get_model("itembank", "Pool").objects.filter(pk=OuterRef("pool_id"))
    entries.filter(pool_id__isnull=False).update(bank_id=Subquery(pool.values("bank_id")))
    for bank in apps.get_model("itembank", "Bank").objects.using(schema_editor.connection.alias):
        # An earlier entry is about another bank that had this name.
        exports = entries.filter(pool_id=None, action="export", subject=bank.name, created_at__gte=bank.created_at)
        exports.update(bank_id=bank.pk)


class Migration(migrations.Migration):
    dependencies = [("itembank", "0010_access_by_bank")]

    operations = [migrations.RunPython(name_banks, migrations.RunPython.noop)]
