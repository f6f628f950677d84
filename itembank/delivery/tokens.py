"""Delivery tokens. Only a digest is stored, so a copy of the database opens no pool."""

import hashlib
import secrets

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from itembank.models import DeliveryToken, Pool
from itembank.storage.sql import select

PREFIX_LENGTH = 10
IN_FORCE = "SELECT id, sees_keys FROM itembank_deliverytoken WHERE digest = %s AND revoked_at IS NULL"
# In the order of the model's fields, as `from_db` needs them.
POOL_COLUMNS = ("id", "name", "bank_id", "scale", "length", "form_count")
GRANTED = f"""
    SELECT {", ".join(POOL_COLUMNS)} FROM itembank_pool
    WHERE id = (SELECT pool_id FROM itembank_deliverytoken_pools WHERE deliverytoken_id = %s AND pool_id = %s)
    AND status = %s
"""


def issue_token(*, token: DeliveryToken) -> str:
    """Saves a new token and returns its secret, which cannot be had again."""
    secret = "itb_" + secrets.token_urlsafe(36)
    token.digest = _digest(secret)
    token.prefix = secret[:PREFIX_LENGTH]
    token.save()
    return secret


def find_token(secret: str) -> DeliveryToken | None:
    """With only what it takes to answer a request. None if the secret is unknown or revoked."""
    for pk, sees_keys in select(IN_FORCE, _digest(secret)):
        return DeliveryToken.from_db(connection.alias, ["id", "sees_keys"], [pk, bool(sees_keys)])
    return None


def granted_pool(token: DeliveryToken, pk: int) -> Pool | None:
    """With only what it takes to assign a form. None unless the pool is published and the token names it."""
    for row in select(GRANTED, token.pk, pk, Pool.Status.PUBLISHED.value):
        return Pool.from_db(connection.alias, POOL_COLUMNS, row)
    return None


def revoke_tokens(*, tokens: QuerySet[DeliveryToken]) -> int:
    """Returns how many were still in force."""
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _digest(secret: str) -> str:
    # A secret is far too random to guess, so a slow password hash would only slow every request.
    return hashlib.sha256(secret.encode()).hexdigest()
