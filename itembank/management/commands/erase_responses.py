from argparse import ArgumentParser
from typing import Any

from itembank.errors import UserError
from itembank.management import base
from itembank.models import Pool, PoolResults
from itembank.results.erasing import erase_responses


class Command(base.Command):
    help = "Erases stored responses and results, also in releases. This cannot be undone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--candidate", metavar="REFERENCE", help="Only this candidate's. Without --pool, in every pool.")
        add("--pool", metavar="POOL", help="Only in this pool.")
        add("--all", action="store_true", help="Those of every candidate of the pool.")
        add("--reason", required=True, metavar="TEXT", help="For the log.")

    def handle(self, *args: Any, **options: Any) -> None:
        candidate, name = options["candidate"], options["pool"]
        if options["all"] == (candidate is not None) or (options["all"] and name is None):
            raise UserError("Give either --candidate REFERENCE, or --pool POOL with --all.")
        pools = (
            Pool.objects.filter(pk__in=PoolResults.objects.values("pk")) if name is None else [base.pool_named(name)]
        )
        count = sum(
            erase_responses(pool=pool, candidate=candidate, reason=options["reason"], actor=self.actor)
            for pool in pools
        )
        if not count:
            raise UserError("No such responses are stored, so nothing was erased. A reference must match exactly.")
        self.stdout.write(f"Attempts erased: {count:,}.")
