from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.utils import timezone

from itembank.errors import UserError
from itembank.management import base
from itembank.models import DeliveryToken, Pool
from itembank.pools.delivery.tokens import describe_token, issue_token

LONGEST_NAME, MOST_DAYS = 100, 36_500


class Command(base.Command):
    help = "Creates a delivery token and prints it. It cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("name", metavar="NAME", help="The name of the system that will use the token.")
        add(
            "--pool",
            required=True,
            action="append",
            help="A pool that the token can use. Repeat this option for each pool.",
        )
        add("--keys", action="store_true", help="Let it see answer keys.")
        add("--results", action="store_true", help="Let it read candidates' results.")
        add("--days", type=float, metavar="N", help="Let it expire after N days. Default: never.")
        add("--assign-only", action="store_true", help="Let it see only forms that have been assigned.")

    def handle(self, *args: Any, **options: Any) -> None:
        name, days = options["name"].strip(), options["days"]
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise UserError(f"A token's name has 1 to {LONGEST_NAME} characters, on one line.")
        if days is not None and not 0 < days <= MOST_DAYS:
            raise UserError(f"--days takes a number above 0, up to {MOST_DAYS:,}. Leave it out for no expiry.")
        # call_command passes a single pool as it is.
        names = [options["pool"]] if isinstance(options["pool"], str) else options["pool"]
        pools = [base.pool_named(pool_name) for pool_name in names]
        token = DeliveryToken(name=name, sees_keys=options["keys"], assign_only=options["assign_only"])
        token.reads_results = options["results"]
        token.expires_at = timezone.now() + timedelta(days=days) if days else None
        self.stdout.write(issue_token(token=token, pools=pools, actor=self.actor))
        self.note(describe_token(token))
        for pool in pools:
            if pool.status not in Pool.DELIVERED:
                self.note(f'The token can use the pool "{pool.name}" only after you publish it with publish_pool.')
