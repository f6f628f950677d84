"""Who is calling, and what they may see."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.request import Request

from itembank.access import VIEW_ITEM, Access
from itembank.api.fields import LARGEST_KEY
from itembank.audit import Actor, Door
from itembank.conf import DEFAULTS, classes, setting
from itembank.models import DeliveryToken, Pool
from itembank.pools.delivery.tokens import SECRET_START, Grant, find_grant


class Tokens(IntEnum):
    """Which delivery tokens a route admits."""

    NONE = 0
    # Not those that are limited to assigning.
    UNLIMITED = 1
    ALL = 2


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Grant] | None:
        scheme, _space, secret = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        # The pool comes with the token, which saves an assignment one query.
        pool = request.parser_context["kwargs"].get("pool", 0)
        if grant := find_grant(secret.strip(), pool if pool <= LARGEST_KEY else 0):
            return AnonymousUser(), grant
        if not secret.strip().startswith(SECRET_START) and not has_default_authentication():
            # It may be a bearer token of the host's own.
            return None
        raise AuthenticationFailed(_("This token is unknown, expired or revoked. A coordinator can make a new one."))

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="itembank"'


class BasicAuthentication(authentication.BasicAuthentication):
    def authenticate_credentials(self, userid: str, password: str, request: Request | None = None) -> Any:
        # PostgreSQL fails on a query that holds one.
        if "\0" in userid:
            raise AuthenticationFailed(_("Invalid username/password."))
        # A backend that limits wrong passwords leaves its mark on the request that middleware sees.
        return super().authenticate_credentials(userid, password, request and request._request)


def has_default_authentication() -> bool:
    return setting("API_AUTHENTICATION") == DEFAULTS["API_AUTHENTICATION"]


def authenticators() -> list[Any]:
    chosen = classes("API_AUTHENTICATION")
    own = (BasicAuthentication if one is authentication.BasicAuthentication else one for one in chosen)
    return [one() for one in (TokenAuthentication, *own)]


@dataclass(frozen=True)
class Caller:
    """A delivery system with a token, or else a user."""

    user: Any
    token: DeliveryToken | None

    @cached_property
    def access(self) -> Access:
        """A user's. A token reaches the pools that it names, and nothing else."""
        return Access(self.user)

    @property
    def actor(self) -> Actor:
        return Actor.of_token(self.token) if self.token else Actor.of_user(self.user, Door.API)

    @property
    def sees_only_assigned(self) -> bool:
        return bool(self.token and self.token.assign_only)

    @property
    def sees_content(self) -> bool:
        return bool(self.token) or self.user.has_perm(VIEW_ITEM)

    @property
    def sees_keys(self) -> bool:
        return self.token.sees_keys if self.token else self.user.has_perm(VIEW_ITEM)

    def pools(self) -> QuerySet[Pool]:
        # The documents that are left out can run to megabytes.
        pools = Pool.objects.defer("blueprint", "verification", "summary", "recheck", "reference")
        if self.token:
            return pools.filter(tokens=self.token, status__in=Pool.DELIVERED)
        return self.access.rows(pools).filter(status__in=Pool.FINISHED)

    def is_admitted(self, permissions: tuple[str, ...], tokens: Tokens) -> bool:
        if self.token:
            return tokens >= (Tokens.ALL if self.token.assign_only else Tokens.UNLIMITED)
        if permissions:
            return all(self.user.has_perm(permission) for permission in permissions)
        # A host's users may include the candidates themselves.
        return self.user.has_module_perms("itembank") or self.user.has_module_perms("assembly")

    def require(self, permissions: tuple[str, ...], tokens: Tokens) -> None:
        if self.is_admitted(permissions, tokens):
            return
        if self.token and tokens:
            raise PermissionDenied(_("This token is limited to assigning, and to the forms that have been assigned."))
        if self.token:
            raise PermissionDenied(_("A delivery token cannot do this. It needs a staff user."))
        if permissions:
            raise PermissionDenied(_("You need these permissions: %s.") % ", ".join(permissions))
        raise PermissionDenied(_("You have no permission in the item bank. Ask an administrator for a role."))
