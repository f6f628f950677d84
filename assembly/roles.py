"""The ready-made groups: item writers, reviewers and coordinators."""

from typing import Any

from django.apps import apps as installed_apps
from django.contrib.auth.management import create_permissions
from django.db import DEFAULT_DB_ALIAS, router, transaction

WRITERS = "Item writers"
REVIEWERS = "Reviewers"
COORDINATORS = "Coordinators"


def _may(model: str, *actions: str) -> frozenset[str]:
    app, name = model.split(".")
    return frozenset(f"{app}.{action}_{name}" for action in actions)


_EDIT = ("view", "add", "change")
_WRITING = (
    _may("itembank.bank", "view")
    | _may("itembank.item", *_EDIT)
    | _may("itembank.stimulus", *_EDIT)
    | _may("itembank.image", *_EDIT)
)
_REVIEWING = _WRITING | _may("itembank.item", "activate", "retire")
_COORDINATING = (
    _REVIEWING
    | _may("itembank.bank", *_EDIT, "delete", "export")
    | _may("itembank.item", "delete")
    | _may("itembank.stimulus", "delete")
    | _may("itembank.image", "delete")
    | _may("itembank.pool", "view", "change", "delete", "publish", "export")
    | _may("itembank.form", "view")
    | _may("itembank.assignment", "view", "void")
    | _may("itembank.auditentry", "view")
    | _may("itembank.deliverytoken", *_EDIT)
    | _may("assembly.blueprint", *_EDIT, "delete")
    | _may("assembly.run", *_EDIT)
)
PERMISSIONS = {WRITERS: _WRITING, REVIEWERS: _REVIEWING, COORDINATORS: _COORDINATING}


def create_groups(*, using: str = DEFAULT_DB_ALIAS, apps: Any = installed_apps, **signal: Any) -> None:
    """Receives `post_migrate`. A group that exists is left alone, so that an administrator's changes to it last."""
    try:
        groups, permissions = apps.get_model("auth", "Group"), apps.get_model("auth", "Permission")
        apps.get_model("assembly", "Run")
    except LookupError:
        # Migrated only in part: the rest of `migrate` will send the signal again.
        return
    if not router.allow_migrate_model(using, groups):
        return
    # Apps get their permissions in the order in which they are installed, and a host chooses that order.
    for label in ("itembank", "assembly"):
        create_permissions(installed_apps.get_app_config(label), verbosity=0, using=using, apps=apps)
    ours = permissions.objects.using(using).filter(content_type__app_label__in=["itembank", "assembly"])
    keys = {f"{app}.{name}": pk for app, name, pk in ours.values_list("content_type__app_label", "codename", "pk")}
    for name, granted in PERMISSIONS.items():
        with transaction.atomic(using):
            group, created = groups.objects.using(using).get_or_create(name=name)
            if created:
                group.permissions.set(keys[permission] for permission in granted if permission in keys)
