"""Cursor paging, which costs the same on the last page as on the first."""

import re
from functools import cache
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import pagination, serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request

from itembank.api.fields import Input, Text, query_number

PAGE_SIZE = 50
LARGEST_PAGE = 100


class PageQuery(Input):
    """The other fields of a subclass are filters, and each one's `source` is its lookup."""

    cursor = Text(200, required=False, help_text="Comes in the links `next` and `previous`.")
    page_size = query_number(LARGEST_PAGE, help_text=f"{PAGE_SIZE} unless given.")


class Paginator(pagination.CursorPagination):
    invalid_cursor_message = _("This cursor is damaged. Follow the links next and previous as they are.")

    def __init__(self, ordering: str, page_size: int) -> None:
        self.ordering = ordering
        self.page_size = page_size

    def decode_cursor(self, request: Request) -> pagination.Cursor | None:
        cursor = super().decode_cursor(request)
        if cursor and cursor.position is not None and not re.fullmatch("[0-9]{1,18}", str(cursor.position)):
            raise NotFound(self.invalid_cursor_message)
        return cursor


@cache
def page_of(row: type[serializers.Serializer]) -> type[serializers.Serializer]:
    fields: dict[str, Any] = {name: serializers.URLField(allow_null=True) for name in ("next", "previous")}
    return type(
        row.__name__.replace("Serializer", "Page"), (serializers.Serializer,), fields | {"results": row(many=True)}
    )
