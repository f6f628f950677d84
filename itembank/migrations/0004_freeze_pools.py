"""Freezes the content of pools that have gone out, as it stands, and fills in what withdrawal now records."""

import hashlib
import html
from urllib.parse import unquote

from django.db import migrations, router
from django.db.models import Exists, OuterRef, Q

VANISHED = "Its row left the linked table"
COPY_ITEMS = """
    INSERT INTO itembank_frozencontent
        (pool_id, revision, item_id, version, kind, stem, options, {key}, content_reference, stimulus_key)
    SELECT %s, 1, id, version, kind, stem, options, item.key, content_reference, stimulus_id FROM itembank_item item
    WHERE id IN (SELECT item_id FROM itembank_poolitem WHERE pool_id = %s)
"""
COPY_STIMULI = """
    INSERT INTO itembank_frozenstimulus (pool_id, revision, stimulus_key, code, title, text)
    SELECT %s, 1, id, code, title, text FROM itembank_stimulus
    WHERE id IN (SELECT stimulus_key FROM itembank_frozencontent WHERE pool_id = %s)
"""
# Each new permission goes to those who hold the old one.
GRANTS = [
    ("bank", "export_bank", "Can export bank, with its keys", "export_pool"),
    ("assignment", "void_assignment", "Can void assignment", "publish_pool"),
    ("auditentry", "view_auditentry", "Can view audit log entry", "publish_pool"),
]


def rows_of(apps, editor):
    return lambda name, app="itembank": apps.get_model(app, name).objects.using(editor.connection.alias)


def freeze(apps, editor):
    rows = rows_of(apps, editor)
    gone_out = Q(status="published") | Q(published_at__isnull=False) | Q(used_count__gt=0)
    for pool in rows("Pool").filter(gone_out, revision=0).only("bank"):
        with editor.connection.cursor() as cursor:
            cursor.execute(COPY_ITEMS.format(key=editor.quote_name("key")), [pool.pk, pool.pk])
            cursor.execute(COPY_STIMULI, [pool.pk, pool.pk])
        freeze_images(rows, pool)
        rows("Pool").filter(pk=pool.pk).update(revision=1)


def freeze_images(rows, pool):
    """Every image whose name comes in a text, however escaped. That may be a few too many, and needs no parser."""
    texts = list(rows("FrozenStimulus").filter(pool=pool).values_list("text", flat=True))
    for stem, options, key in rows("FrozenContent").filter(pool=pool).values_list("stem", "options", "key"):
        texts += [stem, *options, *key]
    typed = "\n".join(text for text in texts if "![" in text)
    written = typed + unquote(html.unescape(typed.replace("\\", ""))) + unquote(typed)
    for pk, name in rows("Image").filter(bank=pool.bank_id).values_list("pk", "name"):
        if name in written:
            image = rows("Image").get(pk=pk)
            file, _ = rows("ImageFile").get_or_create(
                bank_id=pool.bank_id, digest=hashlib.sha256(image.data).hexdigest(), defaults={"data": image.data}
            )
            rows("FrozenImage").create(
                pool=pool, revision=1, image_key=pk, name=name, content_type=image.content_type, file=file
            )


def explain_withdrawals(apps, editor):
    rows = rows_of(apps, editor)
    withdrawn = rows("PoolItem").filter(withdrawn=True)
    withdrawn.update(cause="retired")
    for item_id in set(withdrawn.exclude(item__source_key="").values_list("item", flat=True)):
        history = list(
            rows("HistoricalItem").filter(id=item_id).order_by("history_id").values_list("status", "history_change_reason")
        )
        reasons = {now[1] for before, now in zip(history, history[1:]) if before[0] != now[0] == "retired"}
        if reasons == {VANISHED}:
            withdrawn.filter(item=item_id).update(cause="vanished")
    for pool in rows("Pool").all():
        cause = rows("Membership").filter(form=OuterRef("pk"), item__in=withdrawn.filter(pool=pool).values("item"))
        if pool.withdrawn_count:
            rows("Form").filter(~Exists(cause), pool=pool, withdrawn=True).update(withdrawn_alone=True)
        # Whatever extensions added beyond the first run may have been a top-up.
        runs = pool.summary.get("runs") or [{"forms": pool.form_count}]
        wanted = max(runs[0]["forms"], pool.form_count - pool.withdrawn_count)
        rows("Pool").filter(pk=pool.pk).update(wanted_count=wanted)


def grant_permissions(apps, editor):
    if not router.allow_migrate_model(editor.connection.alias, apps.get_model("auth", "Permission")):
        return
    rows = rows_of(apps, editor)
    permissions = rows("Permission", "auth")
    for model, codename, name, held in GRANTS:
        if not (old := permissions.filter(content_type__app_label="itembank", codename=held).first()):
            continue
        kind, _ = rows("ContentType", "contenttypes").get_or_create(app_label="itembank", model=model)
        new, _ = permissions.get_or_create(content_type=kind, codename=codename, defaults={"name": name})
        new.group_set.add(*old.group_set.all())
        # A host's own user model may have no permissions.
        if hasattr(old, "user_set"):
            new.user_set.add(*old.user_set.all())


class Migration(migrations.Migration):
    dependencies = [
        ("itembank", "0003_exam_day"),
        ("auth", "0012_alter_user_first_name_max_length"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop) for step in (freeze, explain_withdrawals, grant_permissions)
    ]
