"""Lets threads that want the same lock share one transaction.

A thread that holds a database lock must acquire the GIL again after each statement, so separate transactions are slow.
"""

import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Request = TypeVar("Request", bound=Hashable)
Answer = TypeVar("Answer")


@dataclass
class _Waiting(Generic[Request, Answer]):
    request: Request
    answer: Answer | None = None
    leads: bool = False
    woken: threading.Event = field(default_factory=threading.Event)


class Combiner(Generic[Request, Answer]):
    def __init__(self) -> None:
        self._lock = threading.Lock()
        # A key is present while some thread leads for it.
        self._queues: dict[Hashable, list[_Waiting[Request, Answer]]] = {}

    def ask(
        self, key: Hashable, request: Request, answer_all: Callable[[list[Request]], Mapping[Request, Answer]]
    ) -> Answer | None:
        """One of the threads that wait with this key calls `answer_all` for them all.

        None if that left the request out, failed in another thread, or gave the answer to an equal request.
        """
        own: _Waiting[Request, Answer] = _Waiting(request)
        with self._lock:
            own.leads = key not in self._queues
            self._queues.setdefault(key, []).append(own)
        if not own.leads:
            own.woken.wait()
        if own.leads:
            self._lead(key, answer_all)
        return own.answer

    def _lead(self, key: Hashable, answer_all: Callable[[list[Request]], Mapping[Request, Answer]]) -> None:
        with self._lock:
            group, self._queues[key] = self._queues[key], []
        try:
            answers = dict(answer_all(list(dict.fromkeys(waiting.request for waiting in group))))
            for waiting in group:
                waiting.answer = answers.pop(waiting.request, None)
        finally:
            with self._lock:
                if later := self._queues[key]:
                    later[0].leads = True
                    later[0].woken.set()
                else:
                    del self._queues[key]
            for waiting in group:
                waiting.woken.set()
