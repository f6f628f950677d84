"""What django-axes needs from us to limit wrong passwords, in the admin and in Basic authentication alike."""

import math
from typing import Any

from axes.backends import AxesStandaloneBackend
from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import ngettext


class LockoutBackend(AxesStandaloneBackend):
    def authenticate(self, request: HttpRequest | None, *arguments: Any, **credentials: Any) -> None:
        """django-axes would raise for a program that checks a password with no request."""
        if request is not None:
            super().authenticate(request, *arguments, **credentials)


def address_of(request: HttpRequest) -> str | None:
    """Never from a header, which a caller could change with every guess."""
    return request.META.get("REMOTE_ADDR")


def username_of(request: HttpRequest, credentials: dict[str, Any] | None) -> str | None:
    """Never from the body, which the API has yet to check."""
    return (credentials or {}).get("username")


def refusal(request: HttpRequest, response: HttpResponse | None = None, credentials: Any = None) -> HttpResponse:
    seconds = math.ceil(settings.AXES_COOLOFF_TIME.total_seconds())
    minutes = math.ceil(seconds / 60)
    detail = ngettext(
        "Too many wrong passwords. Try again in %d minute, or ask an administrator to unlock the account.",
        "Too many wrong passwords. Try again in %d minutes, or ask an administrator to unlock the account.",
        minutes,
    )
    answer: HttpResponse
    if request.resolver_match and request.resolver_match.namespace == "itembank-api":
        answer = JsonResponse({"code": "too_many_attempts", "detail": detail % minutes}, status=429)
    else:
        answer = render(request, "itembank/admin/locked_out.html", {"detail": detail % minutes}, status=429)
    answer["Retry-After"], answer["Cache-Control"] = str(seconds), "private, no-store"
    return answer
