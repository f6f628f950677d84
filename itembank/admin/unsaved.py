"""Keeps what was typed in a long form when Save finds that the login has expired, until its writer is back.

The form includes `itembank/fragments/unsaved.html`, and its view binds it to `unsaved_text` without saving it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.admin import AdminSite
from django.core import signing
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase

FIELD, SESSION_KEY = "writer", "itembank_unsaved"
# For several tabs, each with its own page.
MOST_KEPT = 10


def signed_name(user: Any) -> str:
    """The form carries it, so that nobody but a user can store text, and nobody else gets that text."""
    return signing.Signer(salt=SESSION_KEY).sign(str(user.pk))


def keeping_unsaved(view: Callable[..., HttpResponseBase], site: AdminSite) -> Callable[..., HttpResponseBase]:
    @wraps(view)
    def respond(request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
        if request.method == "POST" and not site.has_permission(request) and _is_signed(request.POST.get(FIELD, "")):
            # Logging in keeps the data of an anonymous session.
            kept = [*request.session.get(SESSION_KEY, {}).items(), (request.path, request.POST.urlencode())]
            request.session[SESSION_KEY] = dict(kept[-MOST_KEPT:])
        return view(request, *arguments, **options)

    return respond


def _is_signed(name: str) -> bool:
    try:
        return bool(signing.Signer(salt=SESSION_KEY).unsign(name))
    except signing.BadSignature:
        return False


def unsaved_text(request: HttpRequest) -> QueryDict | None:
    """What this user last sent to this page while logged out. It is given for one request only."""
    if request.method == "GET" and request.path in getattr(request, "session", {}).get(SESSION_KEY, ()):
        data = QueryDict(request.session[SESSION_KEY].pop(request.path))
        request.session.modified = True
        if data.get(FIELD) == signed_name(request.user):
            vars(request)["_unsaved"] = data
    return vars(request).get("_unsaved")
