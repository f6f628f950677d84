from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.contrib.auth import get_user_model

from itembank.management.base import Command as BaseCommand
from itembank.site import server
from itembank.site.cli import invocation
from itembank.site.compiler import compiling
from itembank.site.worker import Worker


class Command(BaseCommand):
    help = "Brings the database up to date, then runs the web server and a worker until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        server.add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with suppress(KeyboardInterrupt), server.interrupted_by_signals():
            listener = server.claim_port(host, port)
            server.prepare()
            if not get_user_model().objects.exists():
                self.note(f"Nobody can log in yet. Create the first account with: {invocation()} createsuperuser")
            with Worker() as worker, compiling():
                server.serve(listener, worker, self)
