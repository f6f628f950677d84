"""An item's author is whoever its history says made it, unless it came from a linked table."""

from django.db import migrations
from django.db.models import OuterRef, Subquery


def name_authors(apps, schema_editor):
    items = apps.get_model("itembank", "Item").objects.using(schema_editor.connection.alias)
    made = apps.get_model("itembank", "HistoricalItem").objects.filter(history_type="+", history_user__isnull=False)
    maker = made.filter(id=OuterRef("pk")).order_by("-history_id").values("history_user")[:1]
    items.filter(source_key="", pk__in=made.values("id")).update(author=Subquery(maker))


class Migration(migrations.Migration):
    dependencies = [("itembank", "0008_review_and_field_test")]

    operations = [migrations.RunPython(name_authors, migrations.RunPython.noop)]
