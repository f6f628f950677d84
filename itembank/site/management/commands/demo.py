"""Drives assembly through its commands, as a user's script would, since this package never imports it."""

import io
import os
import secrets
import shlex
import time
from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command
from rich.console import Console
from rich.markup import escape

from itembank.errors import UserError
from itembank.management.base import Command as BaseCommand
from itembank.models import Bank, Pool
from itembank.site import demo, server
from itembank.site.cli import invocation
from itembank.site.compiler import compiling
from itembank.site.demo.bank import is_simulated, simulate_bank
from itembank.site.demo.sitting import simulate_sitting
from itembank.site.worker import Worker

# Of the bank, the blueprint, the pool and the account.
NAME = "demo"
ACCOUNT_MARK = "Demo user"
BLUEPRINT_FILE = Path(demo.__file__).with_name("blueprint.toml")
FORMS = 10_000
# So that a slow machine gets a smaller pool, and not a long wait.
SEARCH_SECONDS = 15
POLL_SECONDS = 0.2
UNFINISHED = ("queued", "running")


class Command(BaseCommand):
    help = "Makes a simulated bank, assembles a pool from it through the queue, and simulates a sitting."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--serve", action="store_true", help="then serve the site until Ctrl-C")
        server.add_address_arguments(parser)

    def handle(self, *args: Any, serve: bool, host: str, port: int, **options: Any) -> None:
        try:
            with server.interrupted_by_signals(), ExitStack() as stack:
                listener = server.claim_port(host, port) if serve else None
                # The search takes longest to compile, so it starts on the second core while the bank is made.
                stack.enter_context(compiling("search", is_urgent=True))
                server.prepare()
                with Worker() as worker:
                    bank = self.bank()
                    stack.enter_context(compiling("checks", is_urgent=True))
                    self.pool(bank, worker)
                    self.stdout.write(f"\n{account()}")
                    if listener:
                        stack.enter_context(compiling())
                        server.serve(listener, worker, self)
                    else:
                        self.stdout.write(f"Start the site with: {serve_command()}")
                        self.stdout.write(f"Then open http://{server.DEFAULT_HOST}:{server.DEFAULT_PORT}/admin/")
        except KeyboardInterrupt:
            raise UserError("Interrupted. Run demo again to continue.") from None

    def bank(self) -> Bank:
        bank = Bank.objects.filter(name=NAME).first() or simulate_bank(name=NAME)
        if not is_simulated(bank):
            raise name_taken("bank")
        self.stdout.write(f'Bank "{NAME}": {bank.items.count():,} items and {bank.stimuli.count()} passages.')
        return bank

    def pool(self, bank: Bank, worker: Worker) -> None:
        blueprints = apps.get_model("assembly", "Blueprint").objects.filter(name=NAME)
        pools = Pool.objects.filter(name=NAME)
        for noun, namesakes in (("blueprint", blueprints), ("pool", pools)):
            if namesakes.exclude(bank=bank).exists():
                raise name_taken(noun)
        if not blueprints.exists():
            quietly("import_blueprint", str(BLUEPRINT_FILE), bank=NAME, name=NAME)
        blueprint = blueprints.get()
        self.stdout.write(
            f'Blueprint "{NAME}": {blueprint.length} items in a form, {blueprint.bounds.count()} bounds, '
            f"{blueprint.rules.count()} rules, and at most {blueprint.max_overlap} items shared by any two forms."
        )

        runs = apps.get_model("assembly", "Run").objects.filter(bank=bank, pool_name=NAME)
        # The run first: the worker may finish it between the two questions.
        run = runs.filter(state__in=UNFINISHED).first()
        if run is None and not pools.filter(status__in=Pool.FINISHED).exists():
            quietly("assemble", NAME, bank=NAME, pool=NAME, forms=FORMS, seconds=SEARCH_SECONDS, queue=True)
            run = runs.latest("pk")
        if run is not None:
            self.note("A worker is assembling the pool. The first time, it waits for the engine to be compiled.")
            self.follow(run, worker)
        call_command("verify_pool", NAME, stdout=self.stdout, stderr=self.stderr)
        self.stdout.write(f'The pool "{NAME}" is ready, with {pools.get().form_count:,} verified forms.')
        if count := simulate_sitting(pools.get(), self.actor):
            self.stdout.write(f"It is published, with the results of a simulated sitting of {count:,} candidates.")

    def follow(self, run: Any, worker: Worker) -> None:
        with Console(stderr=True).status("") as status:
            while run.state in UNFINISHED:
                if not worker.alive:
                    raise UserError("The worker ended before the pool was made. Run demo again to continue.")
                status.update(escape(f"{run.phase or run.get_state_display()}: {run.forms_found:,} forms"))
                time.sleep(POLL_SECONDS)
                run.refresh_from_db()
        if run.state != "done":
            raise UserError(run.error or "The run was cancelled. Run demo again to start another.")
        if run.forms_found < FORMS:
            self.note(f"The search ended with fewer than the {FORMS:,} forms asked for: {run.stop_reason}.")


def quietly(command: str, *arguments: str, **options: Any) -> None:
    call_command(command, *arguments, stdout=io.StringIO(), stderr=io.StringIO(), **options)


def name_taken(noun: str) -> UserError:
    return UserError(
        f'You already have a {noun} named "{NAME}", and the demo will not change it. Give the demo its own database: '
        "set ITEMBANK_HOME to a new folder, with no DATABASE_URL."
    )


def account() -> str:
    """Says how to log in. Only a password of the demo's own making, that nobody has used, is ever replaced."""
    user, _ = User.objects.get_or_create(
        username=NAME, defaults={"first_name": ACCOUNT_MARK, "is_staff": True, "is_superuser": True}
    )
    if user.last_login or user.first_name != ACCOUNT_MARK:
        return f'Log in as "{NAME}" with the same password as before, or set one: {invocation()} changepassword {NAME}'
    password = "-".join(secrets.token_hex(3) for _ in range(4))
    user.set_password(password)
    user.save()
    return f"Username: {NAME}\nPassword: {password}"


def serve_command() -> str:
    home = os.environ.get("ITEMBANK_HOME")
    return f"{f'ITEMBANK_HOME={shlex.quote(home)} ' if home else ''}{invocation()} serve"
