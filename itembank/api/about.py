"""The routes that describe the API."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import NoReverseMatch, URLPattern, reverse
from rest_framework import serializers
from rest_framework.exceptions import NotAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from itembank.admin.site import admin_site
from itembank.api.access import Tokens
from itembank.api.base import Operation, View
from itembank.api.schema import openapi, operations


class About(View):
    routes: Sequence[URLPattern] = ()


class IndexSerializer(serializers.Serializer):
    links = serializers.DictField(child=serializers.URLField())


class Index(About):
    @Operation("get_index", {200: IndexSerializer}, tokens=Tokens.ALL)
    def get(self, request: Request) -> Response:
        """List the routes that the caller can start from."""
        names = [
            str(route.name)
            for route, method, handler in operations(self.routes)
            if method == "get"
            and str(route.pattern).count("/") == 1
            and self.caller.is_admitted(handler.operation.permissions, handler.operation.tokens)
        ]
        return Response({"links": {name: request.build_absolute_uri(self.path_to(name)) for name in names}})


class OpenApiSerializer(serializers.Serializer):
    openapi = serializers.CharField()


class Schema(About):
    @Operation("get_schema", {200: OpenApiSerializer}, tokens=Tokens.ALL)
    def get(self, request: Request) -> Response:
        """Get this OpenAPI document."""
        return Response(openapi(self.routes, self.path_to("index")))


class Docs(About):
    @Operation("get_docs", {200: ("text/html",)}, tokens=Tokens.ALL)
    def get(self, request: Request) -> HttpResponse:
        """Read this document as a page, and try the routes."""
        return render(request._request, "itembank/api/docs.html", {"schema_url": self.path_to("schema")})

    def handle_exception(self, error: Exception) -> Any:
        if isinstance(error, NotAuthenticated) and "text/html" in self.request.headers.get("Accept", ""):
            with suppress(NoReverseMatch):
                return redirect_to_login(self.request.path, reverse(f"{admin_site().name}:login"))
        return super().handle_exception(error)
