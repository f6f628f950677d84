"""Applies a form once, however often it is sent. A repeat gets the answer that the first got.

Django masks the CSRF token anew for each page that it renders. So two requests with the same token and the same values
come from one showing of one form: a double click, a reload, or Back and the same button.
"""

import hashlib
import json
import time
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.admin import AdminSite
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.html import conditional_escape
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from itembank.models import Submission

View = Callable[..., HttpResponseBase]
KEPT_FOR = timedelta(days=7)
# Within this time a repeat is a double click, and its user has not seen the first answer.
DOUBLE_CLICK = timedelta(seconds=10)
LONGEST_WAIT, POLL_SECONDS = 60, 0.1


def applied_once(view: View, site: AdminSite) -> View:
    # The claim must be committed before the view begins, also under a host's ATOMIC_REQUESTS.
    @transaction.non_atomic_requests
    @wraps(view)
    def respond(request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
        if request.method != "POST" or not request.POST.get("csrfmiddlewaretoken") or not site.has_permission(request):
            return view(request, *arguments, **options)
        rows = Submission.objects.filter(digest=(digest := _digest(request)))
        deadline = time.monotonic() + LONGEST_WAIT
        while not _claim(digest):
            first = rows.first()
            if first and (first.location or time.monotonic() > deadline):
                return _repeat_answer(request, first, site)
            time.sleep(POLL_SECONDS)
        answer, earlier = None, len(_waiting_messages(request))
        try:
            response = view(request, *arguments, **options)
            answer = _answer_to_keep(response, _waiting_messages(request)[earlier:])
        finally:
            # A form that was refused, or that only led to a question, may be sent again.
            if answer:
                rows.update(**answer)
            else:
                rows.delete()
        return response

    return respond


def never_shown_again(response: HttpResponseBase, location: str, warning: Any) -> None:
    """For a page that reports a deed itself, with no redirect. A repeat goes to `location` with the warning."""
    vars(response)["_repeat"] = {"location": location, "messages": [(messages.WARNING, conditional_escape(warning))]}


def _digest(request: HttpRequest) -> str:
    digest = hashlib.sha256(json.dumps([str(request.user.pk), request.get_full_path(), *request.POST.lists()]).encode())
    for _name, files in request.FILES.lists():
        for file in files:
            digest.update(json.dumps(file.name).encode())
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
    return digest.hexdigest()


def _claim(digest: str) -> bool:
    if Submission.objects.filter(digest=digest).exists():
        return False
    try:
        with transaction.atomic():
            Submission.objects.create(digest=digest)
    except IntegrityError:
        return False
    old = Submission.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).values_list("pk", flat=True)
    Submission.objects.filter(pk__in=list(old[:100])).delete()
    return True


def _waiting_messages(request: HttpRequest) -> list[tuple[int, str]]:
    """Without taking them away from the next page."""
    storage: Any = messages.get_messages(request)
    was_used = storage.used
    found = list(storage)
    storage.used = was_used
    for message in found:
        # Django translates lazy texts as it stores them, but not those that have been read.
        message.message = str(message.message)
    return [(message.level, str(conditional_escape(message.message))) for message in found]


def _answer_to_keep(response: HttpResponseBase, said: list[tuple[int, str]]) -> dict[str, Any] | None:
    levels = {level for level, _text in said}
    if response.has_header("Location") and levels != {messages.ERROR}:
        return {"location": response["Location"], "messages": said}
    return vars(response).get("_repeat")


def _repeat_answer(request: HttpRequest, first: Submission, site: AdminSite) -> HttpResponseBase:
    if not first.location:
        messages.warning(request, _("This form was sent before, and has not finished. Check the result in a while."))
        return HttpResponseRedirect(reverse(f"{site.name}:index"))
    said, unread = [(level, text) for level, text in first.messages], _waiting_messages(request)
    if timezone.now() - first.created_at > DOUBLE_CLICK:
        notice = conditional_escape(_("This form was sent before, so nothing was done now."))
        earlier = [conditional_escape(_("The result then was:")), *(text for _level, text in said)] if said else []
        said = [(messages.WARNING, " ".join([notice, *earlier]))]
    for level, text in said:
        if (level, text) not in unread:
            # It was escaped before it was stored.
            messages.add_message(request, level, mark_safe(text))
    return HttpResponseRedirect(first.location)
