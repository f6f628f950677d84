"""The standalone site's own middleware."""

import threading
import time
from collections.abc import Callable

from django.db import connection
from django.http import HttpRequest, HttpResponseBase

View = Callable[[HttpRequest], HttpResponseBase]

# Charts and printable pages carry their styles and images within them.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
# After a request that stored something.
TRUST_SECONDS = 0.25


def content_security_policy(get_response: View) -> View:
    """A second guard behind the cleaning of item text: the browser runs no script but the site's own files."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return respond


def trust_busy_connections(get_response: View) -> View:
    """Django tests its connection before each request, which in a busy sitting is a tenth of the work."""
    last = threading.local()

    def respond(request: HttpRequest) -> HttpResponseBase:
        if time.monotonic() < getattr(last, "trusted_until", 0):
            connection.health_check_done = True
        response = get_response(request)
        last.trusted_until = time.monotonic() + TRUST_SECONDS * (response.status_code == 201)
        return response

    return respond
