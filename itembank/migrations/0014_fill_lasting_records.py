"""Finds the base of each waiting change in the history, and the voided assignments in the audit log."""

import re

from django.db import migrations

VOID = re.compile(r"Candidate (.{1,200}?), attempt \d+: form (\d+), revision \d+, (assigned|reported) at ", re.DOTALL)


def find_bases(apps, schema_editor):
    def rows(name):
        return apps.get_model("itembank", name).objects.using(schema_editor.connection.alias)

    for change in rows("ProposedChange").select_related("item", "stimulus"):
        owner, history = (change.item, "HistoricalItem") if change.item_id else (change.stimulus, "HistoricalStimulus")
        versions = rows(history).filter(id=owner.pk).order_by("history_id")
        base = versions.filter(history_date__lte=change.changed_at).last()
        # Without a version from that time, the base of a row that has changed since is unknown: that is a conflict.
        if base or not versions.exists():
            values = {name: getattr(base or owner, name) for name in change.values}
        else:
            values = dict.fromkeys(change.values)
        rows("ProposedChange").filter(pk=change.pk).update(base=values)


def find_voids(apps, schema_editor):
    """The log does not say whether the form was seen. By default an online form was, and a reported one was not."""

    def rows(name):
        return apps.get_model("itembank", name).objects.using(schema_editor.connection.alias)

    for pool_id, detail in rows("AuditEntry").filter(action="void").order_by("pk").values_list("pool_id", "detail"):
        found = VOID.match(detail)
        if found and (form := rows("Form").filter(pool=pool_id, number=int(found[2])).first()):
            rows("VoidedAssignment").create(
                bank_id=form.pool.bank_id,
                pool_id=pool_id,
                form_id=form.pk,
                candidate=found[1],
                item_ids=list(rows("Membership").filter(form=form).values_list("item_id", flat=True)),
                was_seen=found[3] == "assigned" or form.withdrawn_alone,
            )


class Migration(migrations.Migration):
    dependencies = [("itembank", "0013_lasting_records")]

    operations = [
        migrations.RunPython(find_bases, migrations.RunPython.noop),
        migrations.RunPython(find_voids, migrations.RunPython.noop),
    ]
