"""Delivery tokens. Only a digest is stored, so a copy of the database opens no pool."""

import hashlib
import json
import secrets
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from itembank import audit
from itembank.audit import Action, Actor
from itembank.models import DeliveryToken, Pool
from itembank.pools.delivery.combining import Combiner
from itembank.storage.sql import select

SECRET_START = "itb_"
PREFIX_LENGTH = 10
# Both are in the order of the model's fields, as `from_db` needs them.
TOKEN_COLUMNS = ("id", "name", "prefix", "sees_keys", "assign_only", "reads_results")
POOL_COLUMNS = (
    *("id", "name", "bank_id", "scale", "length", "versions", "shuffles_options", "order_seed", "sections"),
    *("form_count", "created_at"),
)
IN_FORCE = f"""
    SELECT {", ".join([*(f"token.{name}" for name in TOKEN_COLUMNS), *(f"pool.{name}" for name in POOL_COLUMNS)])}
    FROM itembank_deliverytoken token
    LEFT JOIN itembank_deliverytoken_pools named ON named.deliverytoken_id = token.id AND named.pool_id = {{pool:d}}
    LEFT JOIN itembank_pool pool ON pool.id = named.pool_id AND pool.status = '{Pool.Status.PUBLISHED.value}'
    WHERE digest = %s AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > %s)
"""


class Grant(NamedTuple):
    """Each with only what it takes to answer a request, or to assign a form."""

    token: DeliveryToken
    # The one that was asked about, if it is published and the token names it.
    pool: Pool | None


_combiner: Combiner[object, list[Any]] = Combiner()


@transaction.atomic
def issue_token(*, token: DeliveryToken, pools: Iterable[Pool] = (), actor: Actor | None = None) -> str:
    """Saves a new token and returns its secret, which cannot be had again."""
    secret = SECRET_START + secrets.token_urlsafe(36)
    token.digest = _digest(secret)
    token.prefix = secret[:PREFIX_LENGTH]
    token.save()
    token.pools.set(pools)
    audit.record(actor, Action.MAKE_TOKEN, token, describe_token(token))
    return secret


def describe_token(token: DeliveryToken) -> str:
    """For the log."""
    pools = ", ".join(token.pools.order_by("name").values_list("name", flat=True))
    said = [f"Starts with {token.prefix}.", f"Pools: {pools}."]
    said += ["Sees keys."] * token.sees_keys + ["Limited to assigning."] * token.assign_only
    said += ["Reads results."] * token.reads_results
    return " ".join(
        [*said, f"Expires {token.expires_at.isoformat(timespec='seconds') if token.expires_at else 'never'}."]
    )


def find_grant(secret: str, pool_id: int = 0) -> Grant | None:
    """None if the secret is unknown, revoked or expired."""
    for row in _rows_in_force(_digest(secret), pool_id):
        (pk, name, prefix, *rights), pool = row[: len(TOKEN_COLUMNS)], row[len(TOKEN_COLUMNS) :]
        token = DeliveryToken.from_db(connection.alias, TOKEN_COLUMNS, [pk, name, prefix, *map(bool, rights)])
        if not pool[0]:
            return Grant(token, None)
        found = Pool.from_db(connection.alias, POOL_COLUMNS, pool)
        found.sections = json.loads(found.sections)
        return Grant(token, found)
    return None


def _rows_in_force(digest: str, pool_id: int) -> list[Any]:
    """Threads that wait together share one query. It begins after each has asked, so a revoked token never passes."""

    def read(requests: list[object]) -> dict[object, list[Any]]:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        return dict.fromkeys(requests, select(IN_FORCE.format(pool=pool_id), digest, now))

    own = object()
    # What a caller's own transaction sees is not for other threads.
    shared = _combiner.ask((digest, pool_id), own, read) if connection.get_autocommit() else None
    return read([own])[own] if shared is None else shared


@transaction.atomic
def revoke_tokens(*, tokens: QuerySet[DeliveryToken], actor: Actor | None = None) -> int:
    """Returns how many were not revoked already."""
    for token in tokens.filter(revoked_at=None):
        audit.record(actor, Action.REVOKE_TOKEN, token, f"Starts with {token.prefix}.")
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


@transaction.atomic
def remove_pool(*, tokens: Iterable[DeliveryToken], pool: Pool, actor: Actor | None = None) -> None:
    """The tokens keep their other pools."""
    for token in tokens:
        token.pools.remove(pool)
        audit.record(actor, Action.CHANGE_TOKEN, pool, f"The token that starts with {token.prefix} lost this pool.")


@transaction.atomic
def delete_tokens(*, tokens: QuerySet[DeliveryToken], actor: Actor | None = None) -> None:
    for token in tokens:
        audit.record(actor, Action.DELETE_TOKEN, token, describe_token(token))
        token.delete()


def _digest(secret: str) -> str:
    # A secret is far too random to guess, so a slow password hash would only slow every request.
    return hashlib.sha256(secret.encode()).hexdigest()
