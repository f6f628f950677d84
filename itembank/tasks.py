"""Work that may be too long for a request. A worker does it if there is one, and otherwise the caller does.

`assembly` supplies the queue, and its workers come back through `run`.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, TypedDict

from django.utils import translation
from django.utils.module_loading import import_string

from itembank.errors import UserError
from itembank.models import Pool

# Waiting work is stored under these names, so they never change. Each function takes a `Task`, and plain data.
FUNCTIONS = {
    "examine_upload": "itembank.uploads.tasks.examine_upload",
    "examine_responses": "itembank.results.tasks.examine_responses",
    "examine_policy": "itembank.results.tasks.examine_policy",
    "update_results": "itembank.results.tasks.update_results",
    "update_statistics": "itembank.analysis.tasks.update_statistics",
    "calibrate_items": "itembank.analysis.tasks.calibrate_items",
    "trace_leak": "itembank.analysis.tasks.trace_leak",
    "refresh_banks": "itembank.linking.tasks.refresh_banks",
    "sweep_pool": "itembank.pools.delivery.sweeping.sweep_pool",
}


class Task(NamedTuple):
    """The user who asked for the work, or else the pool that it is about."""

    user: Any = None
    pool: Pool | None = None
    # Takes what is being done, and the share of that which is done.
    report: Callable[[str, float | None], None] = lambda phase, share: None
    in_worker: bool = False


class Outcome(TypedDict):
    """What to show the user who asked. It is plain data, since a worker stores it."""

    # Pairs of a level of `django.contrib.messages` and a text.
    messages: list[tuple[int, str]]
    # Where to go next: the name of a page of the admin, its arguments and its query.
    page: tuple[str, list[int], str]


class Queue(Protocol):
    def has_worker(self) -> bool: ...

    def add(self, name: str, stored: dict[str, Any], task: Task) -> str:
        """Has a worker call `run`. Returns the address of the page on which a user can follow it."""


_queues: list[Queue] = []


def set_queue(queue: Queue) -> None:
    _queues[:] = [queue]


def working_queue() -> Queue | None:
    """None where no worker would take the work."""
    return next((queue for queue in _queues if queue.has_worker()), None)


def start(name: str, task: Task, *, is_quick: bool = False, **arguments: Any) -> str | Mapping[str, Any]:
    """Returns the address of the page that follows the work if a worker has it, and otherwise its result."""
    stored = {"language": translation.get_language(), "arguments": arguments}
    queue = None if is_quick else working_queue()
    return queue.add(name, stored, task) if queue else run(name, stored, task)


def run(name: str, stored: Mapping[str, Any], task: Task) -> Mapping[str, Any]:
    if task.user is None and task.pool is None:
        raise UserError("The user who asked for this, or the pool that it is about, has been deleted.")
    with translation.override(stored.get("language") or translation.get_language()):
        return import_string(FUNCTIONS[name])(task, **stored.get("arguments", {}))
