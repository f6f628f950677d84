"""The OpenAPI document, made from each route's `Operation`.

drf-spectacular describes the serializers. Its generator is not used: it would run a host's hooks and rename our paths.
"""

import inspect
import re
import threading
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from typing import Any

from django.urls import URLPattern
from drf_spectacular.hooks import postprocess_schema_enum_id_removal
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry, normalize_result_object
from drf_spectacular.settings import SPECTACULAR_DEFAULTS, patched_settings, spectacular_settings

from itembank import __version__
from itembank.api.access import Tokens
from itembank.api.base import Answer, Operation, View
from itembank.api.errors import ErrorSerializer
from itembank.api.fields import LARGEST_KEY, Input

PARAMETER = re.compile(r"<int:(\w+)>")
SECURITY_SCHEMES = {
    "token": {"type": "http", "scheme": "bearer", "description": "A delivery token, made in the admin."},
    "password": {
        "type": "http",
        "scheme": "basic",
        "description": "A user. A session of the admin works too. A site may ask for other credentials instead.",
    },
}
TOKENS = {
    Tokens.NONE: "",
    Tokens.UNLIMITED: "a delivery token that is not limited to assigning, or ",
    Tokens.ALL: "a delivery token, or ",
}
ERRORS = {
    400: "The request is malformed.",
    401: "Credentials are missing or wrong.",
    403: "The caller may not do this.",
    404: "It does not exist, or the caller has no access to it.",
    429: "Too many wrong passwords, or more requests than the site allows a user.",
    503: "The database is busy or cannot be reached.",
}
BODY_ERRORS = {
    411: "The request is chunked, and the server cannot read it so.",
    413: "The request is too large.",
    415: "The request is not JSON.",
}
# The settings that bear on how a serializer is described.
PINNED = (
    "OAS_VERSION",
    "COMPONENT_SPLIT_REQUEST",
    "COMPONENT_NO_READ_ONLY_REQUIRED",
    "ENFORCE_NON_BLANK_FIELDS",
    "ENUM_GENERATE_CHOICE_DESCRIPTION",
    "GENERIC_ADDITIONAL_PROPERTIES",
    "DISABLE_DOCSTRING_DESCRIPTIONS",
)
_pinning = threading.Lock()


def operations(routes: Sequence[URLPattern]) -> Iterator[tuple[URLPattern, str, Any]]:
    """Each route with each of its methods, and the handler of that."""
    for route in routes:
        view = route.callback.cls  # type: ignore[attr-defined]
        yield from ((route, name, getattr(view, name)) for name in view.http_method_names if hasattr(view, name))


def openapi(routes: Sequence[URLPattern], root: str) -> dict[str, Any]:
    """`root` is the path at which the host has put the API."""
    with _pinning:
        defaults = {name: SPECTACULAR_DEFAULTS[name] for name in PINNED}
        with patched_settings(
            {name: one for name, one in defaults.items() if getattr(spectacular_settings, name) != one}
        ):
            shapes = _Shapes()
            paths: dict[str, Any] = {}
            for route, method, handler in operations(routes):
                path = str(route.pattern)
                paths.setdefault(root + PARAMETER.sub(r"{\1}", path), {})[method] = _describe(shapes, path, handler)
            document = {
                "openapi": defaults["OAS_VERSION"],
                "info": {"title": "Item bank API", "version": __version__},
                "paths": paths,
                "components": shapes.registry.build({"securitySchemes": SECURITY_SCHEMES}),
            }
    return postprocess_schema_enum_id_removal(normalize_result_object(document), generator=None)


class _Shapes(AutoSchema):
    def __init__(self) -> None:
        super().__init__()
        self.registry = ComponentRegistry()
        self._view, self.method, self.path = View(request=None), "GET", ""

    def reference(self, serializer: Any) -> dict[str, Any]:
        return self.resolve_serializer(serializer, "response").ref

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> dict[str, Any]:
        schema = super()._map_basic_serializer(serializer, direction)
        # Docstrings of serializers are for those who read this code.
        schema.pop("description", None)
        return schema | {"additionalProperties": False} if isinstance(serializer, Input) else schema

    def query_parameters(self, query: type[Input]) -> Iterator[dict[str, Any]]:
        for name, field in query().fields.items():
            schema = self._map_serializer_field(field, "request")
            description = {"description": str(field.help_text)} if field.help_text else {}
            schema.pop("description", None)
            yield {"name": name, "in": "query", "required": field.required, "schema": schema, **description}

    def content(self, answer: Answer) -> dict[str, Any]:
        if isinstance(answer, tuple):
            return {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in answer}
        return {"application/json": {"schema": self.reference(answer)}}


def _describe(shapes: _Shapes, path: str, handler: Any) -> dict[str, Any]:
    operation: Operation = handler.operation
    summary, _blank, details = inspect.cleandoc(handler.__doc__ or "").partition("\n\n")
    users = " and ".join(f"`{name}`" for name in operation.permissions) or "any permission in the item bank"
    callers = f"For {TOKENS[operation.tokens]}a user with {users}."
    key = {"type": "integer", "format": "int64", "minimum": 1, "maximum": LARGEST_KEY}
    in_path = [{"name": name, "in": "path", "required": True, "schema": key} for name in PARAMETER.findall(path)]
    responses = {status: (HTTPStatus(status).phrase, answer) for status, answer in operation.answers.items()}
    errors = {**ERRORS, **(BODY_ERRORS if operation.body else {}), **operation.errors}
    responses |= {status: (meaning, ErrorSerializer) for status, meaning in errors.items()}
    described = {
        "operationId": operation.name,
        "summary": summary,
        "description": f"{' '.join(details.split())}\n\n{callers}".strip(),
        "tags": [handler.__module__.rpartition(".")[2]],
        "security": [{"token": []}, {"password": []}] if operation.tokens else [{"password": []}],
        "parameters": [*in_path, *shapes.query_parameters(operation.query)],
        "responses": {
            str(status): {"description": meaning, "content": shapes.content(answer)}
            for status, (meaning, answer) in sorted(responses.items())
        },
    }
    if operation.body:
        required = any(field.required for field in operation.body().fields.values())
        content = shapes.content(operation.body)
        content["application/json"]["example"] = operation.body.example
        described["requestBody"] = {"required": required, "content": content}
    return described
