"""Who may do what, and where. Permissions say what a user may do, and `BANK_ACCESS` says in which banks."""

from collections.abc import Collection
from functools import cached_property
from typing import Any, TypeVar

from django.contrib.auth.models import Group
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from itembank.conf import DEFAULTS, setting
from itembank.groups import PERMISSIONS
from itembank.models import Assignment, AuditEntry, Bank, BankGroup, DeliveryToken

Row = TypeVar("Row", bound=Model)

# This permission shows an item's answer key, too.
VIEW_ITEM = "itembank.view_item"
VIEW_FORM = "itembank.view_form"
VIEW_POOL = "itembank.view_pool"
CHANGE_POOL = "itembank.change_pool"
PUBLISH_POOL = "itembank.publish_pool"
EXPORT_POOL = "itembank.export_pool"
SET_SCORING = "itembank.set_scoring"
TRACE_LEAK = "itembank.trace_leak"
IMPORT_RESPONSES = "itembank.import_responses"
VIEW_RESPONSES = "itembank.view_responses"
ERASE_RESPONSES = "itembank.erase_responses"
RELEASE_RESULTS = "itembank.release_results"
# What needs several permissions.
READ_FORM = (VIEW_FORM, VIEW_ITEM)
PRINT_FORMS = (*READ_FORM, EXPORT_POOL)
IMPORT_ITEMS = ("itembank.add_item", "itembank.change_item")
EXPORT_BANK = ("itembank.export_bank", "itembank.view_bank", VIEW_ITEM, "itembank.view_stimulus")

OUT_OF_REACH = _("This site's rule of access does not let you reach this bank. Ask an administrator for access.")


def may_approve(user: Any) -> bool:
    return user.has_perm("itembank.activate_item")


def may_retire(user: Any) -> bool:
    return user.has_perm("itembank.retire_item")


def may_see_images(user: Any) -> bool:
    """Whoever may read a text may see the images in it."""
    models, actions = ("image", "item", "stimulus"), ("view", "change", "add")
    return any(user.has_perm(f"itembank.{action}_{model}") for model in models for action in actions)


def banks_by_group(user: Any) -> QuerySet[Bank]:
    """The default `BANK_ACCESS`: banks that name no group, and banks that name a group of the user's."""
    if getattr(user, "is_superuser", False):
        return Bank.objects.all()
    named = BankGroup.objects.filter(bank=OuterRef("pk"))
    return Bank.objects.filter(~Exists(named) | Exists(named.filter(group__in=_groups_of(user))))


def follows_groups() -> bool:
    return setting("BANK_ACCESS") == DEFAULTS["BANK_ACCESS"]


def _groups_of(user: Any) -> QuerySet[Group]:
    """A host's own model of users may have no groups."""
    return user.groups.all() if hasattr(user, "groups") else Group.objects.none()


def teams_of(user: Any) -> QuerySet[Group]:
    """The user's groups that some bank names, other than their roles. A bank that the user makes starts with these."""
    named = _groups_of(user).filter(pk__in=BankGroup.objects.values("group"))
    return named.exclude(name__in=list(PERMISSIONS)).order_by("name")


def is_open_among_closed(groups: Collection[Group]) -> bool:
    """Whether a bank with these groups is open to everyone, on a site that restricts other banks."""
    return follows_groups() and not groups and BankGroup.objects.exists()


def is_in_any(user: Any, groups: Collection[Group]) -> bool:
    return _groups_of(user).filter(pk__in=[group.pk for group in groups]).exists()


class Access:
    """The banks that one user may reach, as they were when it was first asked. Make one for each request or task."""

    def __init__(self, user: Any) -> None:
        self.user = user

    @cached_property
    def bank_ids(self) -> frozenset[int]:
        return frozenset(import_string(setting("BANK_ACCESS"))(self.user).values_list("pk", flat=True))

    @cached_property
    def reaches_all(self) -> bool:
        return not Bank.objects.exclude(pk__in=self.bank_ids).exists()

    def rows(self, rows: type[Row] | QuerySet[Row]) -> QuerySet[Row]:
        """Only those that belong to the user's banks. A model with no link to a bank raises `FieldError`."""
        rows = rows if isinstance(rows, QuerySet) else rows._default_manager.all()
        if rows.model is AuditEntry:
            return rows.filter(self._readable_entries())
        # A needless condition would cost the lists of a million assignments their indexes.
        if self.reaches_all:
            return rows
        if rows.model is DeliveryToken:
            # Whoever changes a token changes the access to all of its pools.
            others = DeliveryToken.pools.through.objects.exclude(pool__bank__in=self.bank_ids)
            return rows.exclude(pk__in=others.values("deliverytoken"))
        paths: dict[Any, str] = {Bank: "pk", Assignment: "pool__bank"}
        return rows.filter(**{f"{paths.get(rows.model, 'bank')}__in": self.bank_ids})

    def _readable_entries(self) -> Q:
        """An entry outlives its bank, and nobody but a superuser can be said to reach a bank that is gone."""
        if not self.reaches_all:
            return Q(bank__in=self.bank_ids)
        return Q() if getattr(self.user, "is_superuser", False) else Q(bank__in=self.bank_ids) | Q(bank=None)


def access_of(request: HttpRequest) -> Access:
    if "_bank_access" not in vars(request):
        vars(request)["_bank_access"] = Access(request.user)
    return vars(request)["_bank_access"]
