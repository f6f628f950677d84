"""The view that every route builds on. It names each policy itself, so a host's defaults have no say."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import orjson
from django.core.handlers.wsgi import WSGIRequest
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from itembank.api.access import Caller, Tokens, authenticators, has_default_authentication
from itembank.api.errors import LengthRequired, TooLarge, error_response
from itembank.api.fields import LARGEST_KEY, Input, Reference
from itembank.api.paging import PAGE_SIZE, Paginator
from itembank.conf import classes, setting
from itembank.models import Pool
from itembank.pools.delivery.tokens import Grant

Row = TypeVar("Row", bound=Model)
Handler = TypeVar("Handler", bound=Callable[..., HttpResponseBase])
# A serializer, or the media types of a file.
Answer = type[Serializer] | tuple[str, ...]


@dataclass(frozen=True)
class Operation:
    """Declares a handler. The view enforces it, and the schema is made from it; the docstring describes it."""

    name: str
    answers: Mapping[int, Answer]
    # What a user needs. With none named, any permission in the two apps will do.
    permissions: tuple[str, ...] = ()
    tokens: Tokens = Tokens.NONE
    query: type[Input] = Input
    body: type[Input] | None = None
    # What the route's own failures mean, by status.
    errors: Mapping[int, str] = field(default_factory=dict)

    def __call__(self, handler: Handler) -> Handler:
        handler.operation = self  # type: ignore[attr-defined]
        return handler


class Json(JSONRenderer):
    ensure_ascii = compact = strict = True


class QuickJson(Json):
    """For answers of plain data, where writing them would otherwise be a quarter of a request's work."""

    def render(self, data: Any, *arguments: Any, **options: Any) -> bytes:
        try:
            text = orjson.dumps(data, option=orjson.OPT_PASSTHROUGH_DATETIME)
        except TypeError:
            return super().render(data, *arguments, **options)
        # As the usual renderer does, for those who put an answer into a script.
        return text.replace("\u2028".encode(), rb"\u2028").replace("\u2029".encode(), rb"\u2029")


class AlwaysJson(BaseContentNegotiation):
    """A client that accepts only images or CSV still needs to read an error."""

    def select_parser(self, request: Request, parsers: Any) -> None:
        return None

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class UnparsedRequest(Request):
    @property
    def POST(self) -> Any:
        """A session's CSRF check reads this. DRF would parse the body, whose size and type are yet to be checked."""
        return self._request.POST


class View(APIView):
    permission_classes = parser_classes = ()
    renderer_classes: tuple[type[Json], ...] = (Json,)
    content_negotiation_class = AlwaysJson
    versioning_class = metadata_class = None
    # Keeps these routes out of a host's own schema.
    schema = None
    http_method_names = ["get", "head", "post", "put"]

    caller: Caller
    query: dict[str, Any]
    body: dict[str, Any]

    @classmethod
    def as_view(cls, **options: Any) -> Any:
        # Under a host's ATOMIC_REQUESTS, locks would be held while the answer is rendered.
        return transaction.non_atomic_requests(super().as_view(**options))

    def initialize_request(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Request:
        context = self.get_parser_context(request)
        return UnparsedRequest(request, (), self.get_authenticators(), self.get_content_negotiator(), context)

    def get_authenticators(self) -> list[Any]:
        return authenticators()

    def get_throttles(self) -> list[Any]:
        """A limit that is meant for people must not keep candidates waiting."""
        return [] if self.grant else [throttle() for throttle in classes("API_THROTTLES")]

    @property
    def grant(self) -> Grant | None:
        """None unless the caller sent a delivery token."""
        return self.request.auth if isinstance(self.request.auth, Grant) else None

    def get_exception_handler(self) -> Any:
        return error_response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if not request.successful_authenticator:
            raise exceptions.NotAuthenticated(
                _('Send a delivery token as "Authorization: Bearer TOKEN", or a user name and password.')
                if has_default_authentication()
                else _('Send a delivery token as "Authorization: Bearer TOKEN", or a user’s credentials for this site.')
            )
        self.caller = Caller(request.user, self.grant.token if self.grant else None)
        method = request.method.lower()
        if method not in self.http_method_names or not hasattr(self, method):
            raise exceptions.MethodNotAllowed(request.method)
        operation: Operation = getattr(self, method).operation
        self.caller.require(operation.permissions, operation.tokens)
        if any(isinstance(value, int) and value > LARGEST_KEY for value in kwargs.values()):
            raise exceptions.NotFound
        self.query = _validated(operation.query, _query_of(request))
        self.body = _validated(operation.body, _json_of(request)) if operation.body else {}
        self._read_references(operation.body or Input)

    def _read_references(self, shape: Any) -> None:
        for name, part in shared(shape).fields.items():
            if isinstance(part, Reference) and part.source in self.body:
                try:
                    self.body[part.source] = found(self.rows(part.model), pk=self.body[part.source])
                except exceptions.NotFound as error:
                    raise exceptions.ValidationError({name: [error.detail]}) from None

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response["Cache-Control"] = "private, no-store"
        return super().finalize_response(request, response, *args, **kwargs)

    def path_to(self, name: str, *arguments: Any) -> str:
        return reverse(f"{self.request.resolver_match.namespace}:{name}", args=arguments)

    def rows(self, model: type[Row]) -> QuerySet[Row]:
        """Those of the user's banks. Any other row is answered like one that does not exist."""
        return self.caller.access.rows(model)

    def pool(self, pk: int) -> Pool:
        """A pool that a token does not reach is answered like one that does not exist."""
        hint = (
            _("A token sees only the pools that it was given, while they are published or closed.")
            if self.caller.token
            else ""
        )
        return found(self.caller.pools(), hint, pk=pk)

    def page(self, rows: QuerySet[Any], present: Callable[[list[Any]], Any], ordering: str = "pk") -> Response:
        """Applies the filters that are left in `self.query`."""
        filters = {name: value for name, value in self.query.items() if name not in ("cursor", "page_size")}
        paginator = Paginator(ordering, self.query.get("page_size", PAGE_SIZE))
        return paginator.get_paginated_response(
            present(paginator.paginate_queryset(rows.filter(**filters), self.request))
        )


@cache
def shared(shape: Any) -> Serializer:
    """Making a serializer costs more than using it, and one that is given no data keeps none."""
    return shape()


def each(serializer: type[Serializer]) -> Callable[[list[Any]], Any]:
    return lambda rows: serializer(rows, many=True).data


def found(rows: QuerySet[Row], hint: str = "", **lookups: Any) -> Row:
    try:
        return rows.get(**lookups)
    except rows.model.DoesNotExist:  # type: ignore[attr-defined]
        message = _("There is no such %s.") % rows.model._meta.verbose_name
        raise exceptions.NotFound(f"{message} {hint}".strip()) from None


def _validated(shape: Any, data: Any) -> dict[str, Any]:
    return dict(shared(shape).run_validation(data))


def _query_of(request: Request) -> dict[str, str]:
    for name, values in request.query_params.lists():
        if len(values) > 1:
            raise exceptions.ValidationError({name: [_("Give this only once.")]})
    return request.query_params.dict()


def _body_of(request: HttpRequest) -> Any:
    """Under WSGI, Django reads only the declared length, and a chunked request declares none."""
    meta = request.META
    if not isinstance(request, WSGIRequest) or meta.get("CONTENT_LENGTH") or not meta.get("HTTP_TRANSFER_ENCODING"):
        return request
    # The server's promise that it has joined the chunks, and that reading past their end will not hang.
    if meta.get("wsgi.input_terminated"):
        return meta["wsgi.input"]
    raise LengthRequired(_('This server cannot read a chunked request. Send it with a "Content-Length" header.'))


def _json_of(request: Request) -> Any:
    limit = setting("MAX_REQUEST_BYTES")
    too_large = TooLarge(_("The request is larger than %d bytes. Send it in parts.") % limit)
    declared = request.META.get("CONTENT_LENGTH") or "0"
    if str(declared).isdecimal() and int(declared) > limit:
        raise too_large
    media_type = request._request.content_type
    not_json = exceptions.UnsupportedMediaType(media_type, _('Send JSON, with "Content-Type: application/json".'))
    if media_type != "application/json" and str(declared) != "0":
        raise not_json
    if len(data := _body_of(request._request).read(limit + 1)) > limit:
        raise too_large
    if media_type != "application/json" and data:
        raise not_json
    try:
        return json.loads(data or b"{}")
    except RecursionError:
        raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None
    except ValueError as error:
        raise exceptions.ParseError(_("The request is not valid JSON: %s.") % error) from None
