"""Where other apps add to pools: export formats, and panels and actions on a pool's pages.

Call these from an app's `ready()` or its `admin.py`, so that they come before the addresses are loaded.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from itembank.access import CHANGE_POOL
from itembank.errors import UserError
from itembank.exporting.custom import FormWriter, writer_of
from itembank.exporting.formats import FORMATS, Format
from itembank.models import Pool

__all__ = ["register_export_format", "register_pool_action", "register_pool_panel"]

# It takes the request and the page's pool or form. It returns HTML for the body, HTML by place, or nothing.
Panel = Callable[[HttpRequest, Any], str | Mapping[Any, str] | None]


class PoolAction(NamedTuple):
    view: Callable[..., HttpResponseBase | None]
    label: Any
    permissions: Sequence[str]
    methods: Sequence[str]
    statuses: Collection[str]
    path: str


ACTIONS: dict[str, PoolAction] = {}
PANELS: dict[str, list[Panel]] = {"pool": [], "form": [], "withdrawals": []}


def register_export_format(
    name: str, write: FormWriter, *, label: Any, suffix: str, content_type: str, with_content: bool = False
) -> None:
    """Offers a format on the pool's export page, in the API and in `export_pool`.

    Args:
        name: What `--format` and the API call it.
        write: Takes the pool and an iterator of `(number, items)`, one for each form. It yields text or bytes.
        label: Its description on the export page.
        suffix: The end of the file's name, such as ".txt".
        content_type: The media type of the download.
        with_content: The items also hold their questions, and their keys for a caller who may see keys.
    """
    # Hosts could take these two names before they were built in, and such a format keeps its name.
    _check_name(name, [one for one in FORMATS if one not in ("moodle", "qti12") or FORMATS[one].write])
    FORMATS[name] = Format(label, content_type, suffix, writer_of(write, with_content), with_content)


def register_pool_action(
    name: str,
    view: Callable[..., HttpResponseBase | None],
    *,
    label: Any = "",
    permissions: Sequence[str] = (CHANGE_POOL,),
    methods: Sequence[str] = ("POST",),
    statuses: Collection[str] = Pool.FINISHED,
    path: str = "",
) -> None:
    """Adds an address under each pool, and a button on the pool's page. Only users who may see the pool reach it.

    Args:
        name: The address is named `admin:itembank_pool_NAME`.
        view: Takes the request and the pool. If it returns nothing or raises `UserError`, the pool's page follows.
        label: The text of the button. Without it there is no button.
        permissions: All that the user needs, beside that to view pools.
        methods: With "GET" among them, the button is a link to a page.
        statuses: The statuses of the pools that it applies to.
        path: What follows the pool's id in the address. The default is `NAME/`. The view gets its parameters.
    """
    _check_name(name, ACTIONS)
    permissions = (permissions,) if isinstance(permissions, str) else permissions
    ACTIONS[name] = PoolAction(view, label, permissions, methods, statuses, path or f"{name}/")


def register_pool_panel(panel: Panel, *, page: str = "pool") -> None:
    """Adds a part to a page. Text that is not marked as safe HTML is escaped.

    Args:
        panel: Takes the request and the pool, or on a form's page the form. It returns HTML for the end of the page,
            None for nothing, or a dictionary of HTML by place: "top", "body", and on the pool's page "figures". On a
            form's page, an item's position is the place at the end of that item's row. A `UserError` is shown on top.
        page: "pool", "form" or "withdrawals".
    """
    if page not in PANELS:
        raise ImproperlyConfigured(f'A panel\'s page is one of {", ".join(PANELS)}, not "{page}".')
    if panel not in PANELS[page]:
        PANELS[page].append(panel)


def render_panels(page: str, request: HttpRequest, instance: Any) -> dict[Any, SafeString]:
    """The HTML for each place that some panel fills."""
    places: dict[Any, SafeString] = defaultdict(SafeString)
    for panel in PANELS[page]:
        try:
            parts = panel(request, instance) or {}
        except UserError as error:
            parts = {"top": format_html('<p class="as-note bad">{}</p>', error)}
        for place, html in parts.items() if isinstance(parts, Mapping) else [("body", parts)]:
            places[place] += conditional_escape(html or "")
    return dict(places)


def _check_name(name: str, taken: Collection[str]) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise ImproperlyConfigured(f'"{name}" cannot be a name. Use small letters, digits, "-" and "_".')
    if name in taken:
        raise ImproperlyConfigured(f'The name "{name}" is taken. Choose another.')
