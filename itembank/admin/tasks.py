"""What a page asks for that may be long: a worker does it if there is one, and otherwise the request itself."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypedDict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.defaultfilters import linebreaksbr
from django.urls import reverse
from django.utils import translation

from itembank import background
from itembank.admin.site import admin_site


class Outcome(TypedDict):
    """Plain data, since a worker stores it."""

    # Pairs of a level of `django.contrib.messages` and a text.
    messages: list[tuple[int, str]]
    # Where to go next: the name of a page of the admin, its arguments and its query.
    page: tuple[str, list[int], str]


class Asker(NamedTuple):
    user: Any
    # Takes what is being done, and the share of that which is done.
    report: Callable[[str, float | None], None] = lambda phase, share: None
    in_worker: bool = False


Task = Callable[..., Outcome]
TASKS: dict[str, Task] = {}


def task(function: Task) -> Task:
    """The function takes an `Asker`, and plain data by keyword."""
    TASKS[function.__name__] = function
    return function


def start(request: HttpRequest, function: Task, **arguments: Any) -> HttpResponse:
    if queue := background.working_queue():
        stored = {"language": translation.get_language(), "arguments": arguments}
        return HttpResponseRedirect(queue.start(function.__name__, stored, request.user))
    return conclude(request, function(Asker(request.user), **arguments))


def do_task(name: str, stored: dict[str, Any], asker: Asker) -> Outcome:
    with translation.override(stored["language"]):
        return TASKS[name](asker, **stored["arguments"])


def conclude(request: HttpRequest, outcome: Outcome) -> HttpResponse:
    for level, text in outcome["messages"]:
        messages.add_message(request, level, linebreaksbr(text, autoescape=True))
    name, arguments, query = outcome["page"]
    address = reverse(f"admin:{name}", args=arguments, current_app=admin_site().name)
    return HttpResponseRedirect(f"{address}?{query}" if query else address)
