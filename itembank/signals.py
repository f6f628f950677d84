"""Signals for host projects."""

from django.dispatch import Signal

__all__ = ["pool_ready"]

pool_ready = Signal()
"""Sent once a pool, or its extension, is stored, verified and committed, in the process that assembled it.

Args:
    sender: The class `Pool`.
    pool: The pool. `pool.forms` holds all its forms, the earlier ones too.
"""
