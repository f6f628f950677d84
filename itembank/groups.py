"""The ready-made groups: item writers, reviewers and coordinators."""

from typing import Any

from django.apps import apps as installed_apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Permission
from django.db import DEFAULT_DB_ALIAS, connections, router, transaction

WRITERS = "Item writers"
REVIEWERS = "Reviewers"
COORDINATORS = "Coordinators"
EDIT = ("view", "add", "change")


def permissions_for(model: str, *actions: str) -> set[str]:
    app, name = model.split(".")
    return {f"{app}.{action}_{name}" for action in actions}


_WRITING = (
    permissions_for("itembank.bank", "view")
    | permissions_for("itembank.item", *EDIT)
    | permissions_for("itembank.stimulus", *EDIT)
    | permissions_for("itembank.image", *EDIT)
)
_REVIEWING = _WRITING | permissions_for("itembank.item", "activate", "retire")
_COORDINATING = (
    _REVIEWING
    | permissions_for("itembank.bank", *EDIT, "delete", "export")
    | permissions_for("itembank.item", "delete")
    | permissions_for("itembank.stimulus", "delete")
    | permissions_for("itembank.image", "delete")
    | permissions_for("itembank.pool", "view", "change", "delete", "publish", "export")
    | permissions_for("itembank.form", "view")
    | permissions_for("itembank.scoring", "set")
    | permissions_for("itembank.leak", "trace")
    | permissions_for("itembank.responses", "import", "view", "erase")
    | permissions_for("itembank.results", "release")
    | permissions_for("itembank.assignment", "view", "void")
    | permissions_for("itembank.auditentry", "view")
    | permissions_for("itembank.deliverytoken", *EDIT)
)
# `assembly` adds its own.
PERMISSIONS = {WRITERS: _WRITING, REVIEWERS: _REVIEWING, COORDINATORS: _COORDINATING}

# By database, the permissions that there were before `migrate` began.
_known: dict[str, set[tuple[str, str]]] = {}


def note_known_permissions(*, using: str = DEFAULT_DB_ALIAS, **signal: Any) -> None:
    """Receives `pre_migrate`."""
    _known[using] = set()
    if Permission._meta.db_table in connections[using].introspection.table_names():
        _known[using].update(Permission.objects.using(using).values_list("content_type__app_label", "codename"))


def create_groups(*, using: str = DEFAULT_DB_ALIAS, apps: Any = installed_apps, **signal: Any) -> None:
    """Receives `post_migrate`.

    A group that exists gains only permissions that are new on the site, so an administrator's changes to it last.
    """
    try:
        groups, permissions = apps.get_model("auth", "Group"), apps.get_model("auth", "Permission")
        apps.get_model("itembank", "Pool")
    except LookupError:
        # Migrated only in part: the rest of `migrate` will send the signal again.
        return
    if not router.allow_migrate_model(using, groups):
        return
    labels = {name.partition(".")[0] for granted in PERMISSIONS.values() for name in granted}
    # Apps get their permissions in the order in which they are installed, and a host chooses that order.
    for label in labels:
        create_permissions(installed_apps.get_app_config(label), verbosity=0, using=using, apps=apps)
    ours = permissions.objects.using(using).filter(content_type__app_label__in=labels)
    rows = {(app, codename): pk for app, codename, pk in ours.values_list("content_type__app_label", "codename", "pk")}
    new = rows.keys() - _known.pop(using, rows.keys())
    for name, granted in PERMISSIONS.items():
        with transaction.atomic(using):
            group, created = groups.objects.using(using).get_or_create(name=name)
            group.permissions.add(*(rows[key] for key in (rows if created else new) if ".".join(key) in granted))
