"""Writes the audit log."""

import getpass
from datetime import timedelta
from typing import Any, NamedTuple

from django.utils import timezone

from itembank.models import AuditEntry, Bank, DeliveryToken, Pool

Action, Door = AuditEntry.Action, AuditEntry.Door
LONGEST_NAME = 200


class Actor(NamedTuple):
    """Who does a thing, and by which interface."""

    name: str
    door: str

    @classmethod
    def of_user(cls, user: Any, door: str = Door.ADMIN) -> "Actor":
        """Without a user, it is the account that this process runs under."""
        return cls(user.get_username(), door) if getattr(user, "pk", None) else cls.of_process(door)

    @classmethod
    def of_process(cls, door: str = Door.PROGRAM) -> "Actor":
        try:
            account = getpass.getuser().encode(errors="replace").decode()
        except (OSError, KeyError):
            # A container may run under a number that has no name.
            account = "unnamed"
        return cls(f"system account {account}", door)

    @classmethod
    def of_token(cls, token: DeliveryToken) -> "Actor":
        return cls(f"token {token.name} ({token.prefix}…)", Door.API)


def record(actor: Actor | None, action: str, subject: Pool | Bank | DeliveryToken, *details: str) -> None:
    """An entry for each of the details. Call it in the transaction that does the deed."""
    name, door = actor or Actor.of_process()
    shared = {"actor": name[:LONGEST_NAME], "door": door, "action": action, "subject": subject.name}
    links = {"pool_id": subject.pk if isinstance(subject, Pool) else None, "bank_id": _bank_of(subject)}
    AuditEntry.objects.bulk_create(AuditEntry(**shared, **links, detail=text) for text in details or [""])


def _bank_of(subject: Pool | Bank | DeliveryToken) -> int | None:
    if not isinstance(subject, DeliveryToken):
        return subject.bank_id if isinstance(subject, Pool) else subject.pk
    banks = set(subject.pools.values_list("bank", flat=True))
    return banks.pop() if len(banks) == 1 else None


def record_hourly(actor: Actor, action: str, subject: Bank | Pool, detail: str) -> None:
    """For what is done a page at a time."""
    recent = AuditEntry.objects.filter(created_at__gt=timezone.now() - timedelta(hours=1))
    about = {"pool" if isinstance(subject, Pool) else "bank": subject}
    if not recent.filter(actor=actor.name[:LONGEST_NAME], action=action, detail=detail, **about).exists():
        record(actor, action, subject, detail)
