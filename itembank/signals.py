"""Signals for host projects.

Each is sent after its transaction commits, in the process that made the change. The sender is the class `Pool`, and
the argument `pool` is the pool as read after the commit. A receiver that raises is logged, and undoes nothing.
"""

from django.dispatch import Signal

__all__ = ["form_assigned", "forms_withdrawn", "pool_published", "pool_ready"]

pool_ready = Signal()
"""A pool, or its extension, has been stored and verified. `pool.forms` holds all its forms, the earlier ones too."""

pool_published = Signal()
"""A pool that was not open for delivery has been published.

Args:
    reopened: It had been published before, and was then closed or retired.
"""

form_assigned = Signal()
"""A new assignment has been recorded. A roster or a usage report sends one signal for each.

Args:
    candidate: The delivery system's reference for the candidate.
    attempt: From 1.
    form_number: The form's number in the pool.
    offline: It came in a usage report.
"""

forms_withdrawn = Signal()
"""Forms have been marked as withdrawn, for any reason. A large pool sends several signals, each for different forms.

Args:
    form_numbers: A list of their numbers, in rising order.
"""
