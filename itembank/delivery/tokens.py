"""Delivery tokens. Only a digest is stored, so a copy of the database opens no pool."""

import hashlib
import secrets

from django.db.models import QuerySet
from django.utils import timezone

from itembank.models import DeliveryToken

PREFIX_LENGTH = 10


def issue_token(*, token: DeliveryToken) -> str:
    """Saves a new token and returns its secret, which cannot be had again."""
    secret = "itb_" + secrets.token_urlsafe(36)
    token.digest = _digest(secret)
    token.prefix = secret[:PREFIX_LENGTH]
    token.save()
    return secret


def find_token(secret: str) -> DeliveryToken | None:
    """None if the secret is unknown or revoked."""
    try:
        return DeliveryToken.objects.get(digest=_digest(secret), revoked_at=None)
    except DeliveryToken.DoesNotExist:
        return None


def revoke_tokens(*, tokens: QuerySet[DeliveryToken]) -> int:
    """Returns how many were still in force."""
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _digest(secret: str) -> str:
    # A secret is far too random to guess, so a slow password hash would only slow every request.
    return hashlib.sha256(secret.encode()).hexdigest()
