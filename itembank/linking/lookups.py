"""Where a lookup such as "choices__text" leads among the host's models."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model


def fields_along(model: type[Model], lookup: object) -> Iterator[tuple[str, Any]]:
    """Each field that it passes, with the lookup so far. It stops before a transform, such as a key in JSON."""
    parts = lookup.split("__") if isinstance(lookup, str) else []
    for place, part in enumerate(parts, 1):
        try:
            field: Any = model._meta.pk if part == "pk" else model._meta.get_field(part)
        except FieldDoesNotExist:
            return
        yield "__".join(parts[:place]), field
        if not field.is_relation or not field.related_model:
            return
        model = field.related_model


def to_many(model: type[Model], lookup: object) -> dict[str, type[Model]]:
    """The relations on its way that can have several rows, nearest first, with their models."""
    along = fields_along(model, lookup)
    return {path: field.related_model for path, field in along if field.one_to_many or field.many_to_many}


def names_row_of(model: type[Model], lookup: object) -> type[Model] | None:
    """The model whose primary key the lookup gives, if it does."""
    fields = [field for _path, field in fields_along(model, lookup)]
    if fields and fields[-1].is_relation:
        return fields[-1].related_model
    return fields[-1].model if len(fields) > 1 and fields[-1].primary_key else None
