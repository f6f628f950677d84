"""Filters and search for the list of items."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.auth import get_user_model
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.text import smart_split
from django.utils.translation import gettext_lazy as _

from itembank import irt
from itembank.access import access_of
from itembank.admin.base import as_key
from itembank.attributes import holding, known_values
from itembank.conditions.table import sort_key
from itembank.content.fitness import unfit_items
from itembank.models import Item, Pool, PoolItem, Stimulus
from itembank.review import queue
from itembank.review.changes import changes_of

LISTED_VALUES = 40
# Each word or attribute deepens the query, and SQLite limits its depth.
MAX_WORDS = 20
PAIR = re.compile("(attribute|value)[0-9]*")


def search(items: QuerySet[Item], text: str) -> QuerySet[Item]:
    """Each word, or quoted phrase, must be somewhere in the item."""
    for quoted in list(smart_split(text))[:MAX_WORDS]:
        word = quoted.strip('"')
        found = Q(code__icontains=word) | Q(stem__icontains=word) | Q(content_reference__icontains=word)
        found |= Q(stimulus__in=Stimulus.objects.filter(Q(code__icontains=word) | Q(title__icontains=word)))
        # SQLite keeps JSON as it was written, with all but ASCII escaped.
        for spelling in {json.dumps(word, ensure_ascii=escaped)[1:-1] for escaped in (True, False)}:
            found |= Q(options__icontains=spelling) | Q(attributes__icontains=spelling)
        items = items.filter(found)
    return items


def last_version() -> Subquery:
    return Subquery(Item.history.filter(id=OuterRef("pk")).order_by("-history_id").values("history_id")[:1])


def add_review_and_history(items: list[Any]) -> None:
    """Gives the items of one page their `remark` and `last_version`."""
    keys, changes = [item.pk for item in items], changes_of(items)
    rows = Item.objects.filter(pk__in=keys).annotate(version_id=last_version())
    versions = Item.history.filter(history_id__in=rows.values("version_id"))
    by_item = {version.id: version for version in versions.select_related("history_user")}
    returned = set(queue.returned_items().filter(pk__in=keys).values_list("pk", flat=True))
    for item in items:
        item.last_version = by_item.get(item.pk)
        remarks = (_("Change returned"), _("Change waiting")) if item.pk in changes else (_("Returned"), "")
        item.remark = remarks[item.pk not in returned]


class ReviewFilter(admin.SimpleListFilter):
    title = _("review")
    parameter_name = "review"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        unfit = [("unfit", _("Active, but has faults"))] * (model_admin.model is Item)
        return [("waiting", _("Waiting for a reviewer")), ("returned", _("Returned")), *unfit]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        rows: QuerySet[Any]
        if queryset.model is Stimulus:
            rows = queue.waiting_stimuli() if self.value() == "waiting" else queue.returned_stimuli()
        elif self.value() == "unfit":
            unfit = unfit_items(queryset.filter(status=Item.Status.ACTIVE))
            return queryset.filter(pk__in=[item.pk for item, _fault in unfit])
        else:
            rows = queue.waiting_items() if self.value() == "waiting" else queue.returned_items()
        return queryset.filter(pk__in=rows.values("pk"))


class AuthorFilter(admin.SimpleListFilter):
    title = _("author")
    parameter_name = "writer"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        written = access_of(request).rows(Item).filter(author=OuterRef("pk"))
        users: Any = get_user_model()._default_manager.filter(Exists(written))
        others = users.exclude(pk=request.user.pk).order_by(get_user_model().USERNAME_FIELD)[:LISTED_VALUES]
        return [("me", _("Mine")), *((str(user.pk), user.get_username()) for user in others)]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Item]) -> QuerySet[Item]:
        if self.value() == "me":
            return queryset.filter(pk__in=queue.items_of(request.user).values("pk"))
        if self.value() not in dict(self.lookup_choices):
            return queryset.none() if self.value() else queryset
        return queryset.filter(Q(author=self.value()))


class ModelFilter(admin.SimpleListFilter):
    title = _("model")
    parameter_name = "model"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("none", _("Not calibrated")), *((name, name) for name in irt.MODELS)]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Item]) -> QuerySet[Item]:
        return queryset.filter(model="" if self.value() == "none" else self.value()) if self.value() else queryset


class ExposureFilter(admin.SimpleListFilter):
    title = _("exposure")
    parameter_name = "exposure"
    LEVELS = (1, 100, 1000, 10_000)

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        levels = ((str(level), _("Delivered %(times)s or more times") % {"times": level}) for level in self.LEVELS)
        return [("never", _("Never delivered")), *levels]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Item]) -> QuerySet[Item]:
        if self.value() == "never":
            return queryset.filter(exposure_count=0)
        return queryset.filter(exposure_count__gte=as_key(self.value()) or 0) if self.value() else queryset


class PoolFilter(admin.SimpleListFilter):
    title = _("pool")
    parameter_name = "pool"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        pools = access_of(request).rows(Pool).filter(status__in=Pool.FINISHED).order_by("-pk")
        if bank := as_key(request.GET.get("bank")):
            pools = pools.filter(bank=bank)
        named = [(str(pk), name) for pk, name in pools.values_list("pk", "name")[:LISTED_VALUES]]
        return [("none", _("In no form")), *named]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Item]) -> QuerySet[Item]:
        used = PoolItem.objects.filter(form_count__gt=0).values("item")
        if self.value() == "none":
            return queryset.exclude(pk__in=used)
        return queryset.filter(pk__in=used.filter(pool=as_key(self.value()) or 0)) if self.value() else queryset


class AttributeFilter(admin.ListFilter):
    """Pairs of `attribute` and `value`, all of which must hold. See `number_the_pairs`."""

    title = _("attribute")
    template = "itembank/admin/attribute_filter.html"

    def __init__(self, request: HttpRequest, params: dict[str, Any], model: Any, model_admin: Any) -> None:
        super().__init__(request, params, model, model_admin)
        self.names = [name for name in params if PAIR.fullmatch(name)]
        self.chosen = _pairs({name: params.pop(name) for name in self.names})
        bank, rows = as_key(request.GET.get("bank")), access_of(request).rows(model)
        self.rows = rows.filter(bank=bank) if bank else rows

    def has_output(self) -> bool:
        return True

    def expected_parameters(self) -> list[str | None]:
        return [*self.names]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if len(self.chosen) > MAX_WORDS:
            raise IncorrectLookupParameters
        for name, value in self.chosen.items():
            queryset = holding(queryset, name, value)
        return queryset

    def choices(self, changelist: Any) -> Iterator[Any]:
        known, is_sample = known_values(self.rows)
        for name in dict.fromkeys([*known, *self.chosen]):
            others = {other: value for other, value in self.chosen.items() if other != name}
            values = list(known.get(name, ()))
            listed = sorted(values, key=sort_key) if len(values) <= LISTED_VALUES else []
            if self.chosen.get(name) and self.chosen[name] not in listed:
                listed.append(self.chosen[name])
            links = [(_("All"), others), *((value, others | {name: value}) for value in listed)]
            links.append((_("Not set"), others | {name: ""}))
            kept = [(key, one) for key, held in changelist.filter_params.items() for one in held]
            kept = [(key, one) for key, one in kept if key not in self.expected_parameters()]
            yield {
                "name": name,
                "is_open": name in self.chosen,
                "links": [(label, self._address(changelist, pairs), pairs == self.chosen) for label, pairs in links],
                # Where not every value is listed, one can be typed.
                "may_type": is_sample or len(values) > LISTED_VALUES,
                "hidden": kept
                + [pair for one in others.items() for pair in zip(("attribute", "value"), one, strict=True)],
            }

    def _address(self, changelist: Any, pairs: dict[str, str]) -> str:
        return changelist.get_query_string({"attribute": list(pairs), "value": list(pairs.values())}, self.names)


def _pairs(parameters: dict[str, list[str]]) -> dict[str, str]:
    names = (name for name in parameters if name.startswith("attribute"))
    sides = ((parameters[name], parameters.get(name.replace("attribute", "value"), [])) for name in names)
    return {name: value for side in sides for name, value in zip(*side, strict=False)}


def number_the_pairs(request: HttpRequest) -> None:
    """Django's search box and its way back from a row keep one value of a parameter, so each pair gets its own name."""
    query = request.GET.copy()
    pairs = _pairs({name: query.pop(name) for name in list(query) if PAIR.fullmatch(name)})
    for place, pair in enumerate(pairs.items()):
        query[f"attribute{place or ''}"], query[f"value{place or ''}"] = pair
    request.GET = query  # type: ignore[assignment]
