"""Every failure as one shape of JSON."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from itembank.errors import UserError
from itembank.pools.delivery.refusals import Refusal
from itembank.pools.forms import DamagedPool

logger = logging.getLogger("itembank.api")
MOST_PROBLEMS = 20


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(help_text="Such as `records.3.form`, counting from 0. Empty for the whole request.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs: it never changes.")
    detail = serializers.CharField(help_text="For people: the cause and the remedy.")
    problems = ProblemSerializer(many=True, required=False)


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class LengthRequired(exceptions.APIException):
    status_code = 411
    default_code = "length_required"


class Withdrawn(exceptions.APIException):
    status_code = 410
    default_code = "form_withdrawn"


def error_response(error: Exception, context: Any) -> Response | None:
    """None for a crash, which is then Django's to log."""
    if isinstance(error, UserError) and (field := getattr(error, "field", "")):
        error = exceptions.ValidationError({field: [str(error)]})
    if isinstance(error, exceptions.ValidationError):
        found = islice(_flatten(error.detail), MOST_PROBLEMS)
        problems = [{"field": field, "message": message} for field, message in found]
        first = ": ".join(filter(None, problems[0].values()))
        return Response({"code": "invalid", "detail": first, "problems": problems}, 400)
    if isinstance(error, exceptions.APIException):
        headers = {"WWW-Authenticate": error.auth_header} if hasattr(error, "auth_header") else {}
        if wait := getattr(error, "wait", None):
            headers["Retry-After"] = str(wait)
        return Response({"code": error.default_code, "detail": str(error.detail)}, error.status_code, headers=headers)
    if isinstance(error, DamagedPool):
        logger.error("%s", error)
        return Response({"code": "pool_damaged", "detail": str(error)}, 409)
    if isinstance(error, UserError):
        return Response({"code": error.code if isinstance(error, Refusal) else "refused", "detail": str(error)}, 409)
    if isinstance(error, OperationalError | InterfaceError):
        logger.error("The database failed.", exc_info=error)
        detail = _("The database is busy or cannot be reached. Send the request again.")
        return Response({"code": "unavailable", "detail": detail}, 503, headers={"Retry-After": "1"})
    return None


def _flatten(detail: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(detail, str):
        yield ".".join(path), str(detail)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        is_place = key != api_settings.NON_FIELD_ERRORS_KEY and not (
            isinstance(detail, list) and isinstance(inner, str)
        )
        yield from _flatten(inner, (*path, str(key)) if is_place else path)
