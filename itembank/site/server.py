"""What `serve` and `demo` share: the port, the database, the signals and the web server."""

import errno
import gc
import ipaddress
import logging
import signal
import socket
import threading
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil
import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection
from django.urls import reverse
from django_q.brokers import get_broker
from waitress.channel import HTTPChannel

from itembank.conf import setting
from itembank.errors import UserError
from itembank.management.base import Command, needs_migrating
from itembank.site import environment
from itembank.site.worker import Worker

logger = logging.getLogger(__name__)

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8000
LAST_PORT = 65535
# Each keeps a connection to the database. Assignments that wait together share a transaction, so more are quicker.
WEB_THREADS = 16
# Between looks at the worker, so that one which dies at once is not restarted in a tight loop.
RESTART_PAUSE_SECONDS = 2
# Items, attributes, stimuli and enemies.
FILES_IN_AN_UPLOAD = 4


class Channel(HTTPChannel):
    def handle_write(self) -> None:
        # While a request's thread is sending, waitress would try this lock in a tight loop, and starve that thread.
        with self.outbuf_lock:
            super().handle_write()


def add_address_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default=DEFAULT_HOST, help="the address to listen on (default: only this machine)")
    parser.add_argument("--port", type=int, default=DEFAULT_PORT, help="default: %(default)s; 0 takes any free port")


def claim_port(host: str, port: int) -> socket.socket:
    """Bound but not yet listening: a busy port is reported before any work, and an open one means a ready site."""
    if not 0 <= port <= LAST_PORT:
        raise UserError(f"There is no port {port}. Give --port a number from 0 to {LAST_PORT}.")
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        # On Windows, SO_REUSEADDR would share a port that is in use.
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        listener.bind((host.strip("[]"), port))
    except (OSError, TypeError) as error:
        listener.close()
        raise _cannot_listen(host, port, error) from error
    return listener


def _cannot_listen(host: str, port: int, error: Exception) -> UserError:
    cause = getattr(error, "errno", None)
    if cause == errno.EADDRINUSE:
        return UserError(f"Port {port} is in use on {host}. Stop the program that uses it, or choose another --port.")
    if cause == errno.EACCES:
        return UserError(f"You may not listen on port {port}. Give --port a number above 1023.")
    return UserError(f'Cannot listen on "{host}" ({error}). Give --host an address of this machine, such as 127.0.0.1.')


def prepare() -> None:
    """Brings the database up to date, and makes sure that tasks can be queued."""
    if needs_migrating():
        call_command("migrate", interactive=False, verbosity=0)
    if "redis" in settings.Q_CLUSTER:
        from redis import RedisError

        try:
            get_broker().ping()
        except (RedisError, ValueError) as error:
            raise UserError(f"Redis does not answer ({error}). Start it, or correct ITEMBANK_REDIS_URL.") from error


@contextmanager
def interrupted_by_signals() -> Iterator[None]:
    """SIGTERM and a closed terminal raise KeyboardInterrupt, as Ctrl-C does."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    # Under nohup, a closed terminal is meant to be ignored.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def serve(listener: socket.socket, worker: Worker, command: Command) -> None:
    """Until interrupted."""
    if not (ipaddress.ip_address(listener.getsockname()[0]).is_loopback or settings.SECURE_SSL_REDIRECT):
        command.note(
            "Passwords and items will cross the network unencrypted. "
            "Put an https proxy in front, and set ITEMBANK_URL to its address."
        )
    connection.close()
    with suppress(KeyboardInterrupt):
        command.stdout.write(f"Serving {_start_web_server(listener)} until Ctrl-C.")
        command.stdout.flush()
        while True:
            time.sleep(RESTART_PAUSE_SECONDS)
            if not worker.alive:
                logger.error("The worker has ended; starting another.")
                worker.restart()


def _start_web_server(listener: socket.socket) -> str:
    """Answers requests on threads that end with the process. Returns where to find the site, in words."""
    host, port = listener.getsockname()[:2]
    everywhere = ipaddress.ip_address(host).is_unspecified
    public_url = environment.public_url()
    if not public_url:
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *_names_of(host, everywhere)]
    try:
        server = waitress.create_server(
            get_internal_wsgi_application(),
            sockets=[listener],
            threads=WEB_THREADS,
            ident=None,
            # Waitress takes in a whole body before Django sees it.
            max_request_body_size=FILES_IN_AN_UPLOAD * setting("MAX_FILE_BYTES") + setting("MAX_REQUEST_BYTES"),
            # Django believes X-Forwarded-Proto under an https ITEMBANK_URL, and no other header of a proxy.
            clear_untrusted_proxy_headers=False,
            asyncore_use_poll=True,
        )
    except OSError as error:
        raise _cannot_listen(host, port, error) from error
    server.channel_class = Channel
    # Load every view, then keep the collector off all that is loaded: scanning it would stall a request now and then.
    reverse("admin:index")
    gc.freeze()
    threading.Thread(target=server.run, daemon=True).start()
    address = f"http://{'localhost' if everywhere else _in_url(host)}:{port}/admin/"
    return f"{address} as {public_url.geturl()}/admin/" if public_url else address


def _in_url(address: str) -> str:
    return f"[{address}]" if ":" in address else address


def _names_of(host: str, everywhere: bool) -> list[str]:
    """What a browser may call this machine when it reaches it at the address listened on."""
    if ipaddress.ip_address(host).is_loopback:
        return [_in_url(host)]
    own = [entry for entries in psutil.net_if_addrs().values() for entry in entries] if everywhere else []
    addresses = [entry.address for entry in own if entry.family in (socket.AF_INET, socket.AF_INET6)]
    return [socket.gethostname(), *map(_in_url, [host, *addresses])]
