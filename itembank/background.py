"""Hands long work to a worker. `assembly` supplies the queue; without one, the caller does the work itself."""

from typing import Any, Protocol

from itembank.models import Pool


class Queue(Protocol):
    def has_worker(self) -> bool: ...

    def sweep(self, pool: Pool) -> None:
        """Has `itembank.pools.delivery.sweeping.sweep` called."""

    def start(self, task: str, arguments: dict[str, Any], user: Any) -> str:
        """Has one of `itembank.admin.tasks` done. Returns the address of the page that follows it."""


_queues: list[Queue] = []


def register(queue: Queue) -> None:
    _queues[:] = [queue]


def working_queue() -> Queue | None:
    """None where nothing would take the work up."""
    return next((queue for queue in _queues if queue.has_worker()), None)
