"""Signals for host projects."""

from django.dispatch import Signal

__all__ = ["pool_ready"]

# Sent with `pool` once a pool, or its extension, is whole, verified and committed.
pool_ready = Signal()
