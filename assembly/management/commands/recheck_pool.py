from argparse import ArgumentParser
from typing import Any

from assembly.pools import recheck_pool
from assembly.pools.withdrawing import withdraw_outside
from itembank.audit import Actor, Door
from itembank.errors import UserError
from itembank.management import base
from itembank.pools.standing import Standing


class Command(base.Command):
    help = "Says how many of a pool's forms would violate a bound or rule with the bank's current values."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")
        parser.add_argument("--withdraw", action="store_true", help="Withdraw the forms that violate a bound or rule.")

    def handle(self, *args: Any, **options: Any) -> None:
        result = recheck_pool(pool=(pool := base.pool_named(options["pool"])))
        self.stdout.write(result.message)
        for limit in result.limits:
            self.stdout.write(f"  {limit['name']}: {limit['outside']:,} outside")
        if result.examples:
            self.stdout.write(f"  Such as forms {', '.join(map(str, result.examples))}.")
        if options["withdraw"] and result.outside:
            if not (standing := Standing(pool)).is_rechecked:
                raise UserError(
                    "The bank or the pool changed during the re-check, so nothing was withdrawn. Try again."
                )
            count = withdraw_outside(pool=pool, numbers=standing.outside, actor=Actor.of_process(Door.COMMAND))
            self.stdout.write(f"Forms withdrawn: {count:,}.")
        for warning in Standing(pool).warnings:
            self.stdout.write(f"Warning: {warning}")
