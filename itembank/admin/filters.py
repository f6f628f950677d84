"""Filters that offer only the user's own banks and pools."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from itembank.access import access_of
from itembank.admin.base import as_key
from itembank.models import Bank, Pool


def named_pools(request: HttpRequest) -> QuerySet[Pool]:
    return access_of(request).rows(Pool).filter(status__in=Pool.FINISHED).only("name", "status").order_by("name")


class BankFilter(admin.SimpleListFilter):
    title = Bank._meta.verbose_name
    parameter_name = "bank"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(pk), name) for pk, name in access_of(request).rows(Bank).values_list("pk", "name")]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(bank=as_key(self.value()) or 0) if self.value() else queryset


class PoolFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return list(named_pools(request).values_list("pk", "name"))

    def has_output(self) -> bool:
        """Django does not apply a filter that it does not show."""
        return bool(self.lookup_val) or super().has_output()
