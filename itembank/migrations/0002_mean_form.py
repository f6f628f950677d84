from django.db import migrations, models


def fix_mean_forms(apps, schema_editor):
    items = apps.get_model("itembank", "PoolItem").objects.using(schema_editor.connection.alias)
    items.filter(pool__published_at__isnull=False).update(published_form_count=models.F("form_count"))


class Migration(migrations.Migration):
    dependencies = [("itembank", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="poolitem",
            name="published_form_count",
            field=models.PositiveIntegerField(editable=False, null=True),
        ),
        migrations.RunPython(fix_mean_forms, migrations.RunPython.noop),
    ]
