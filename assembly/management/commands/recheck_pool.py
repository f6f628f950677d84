from argparse import ArgumentParser
from typing import Any

from assembly.pools import recheck_pool
from itembank.management import base


class Command(base.Command):
    help = "Says how many of a pool's forms would violate a bound or rule with the bank's current parameters."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")

    def handle(self, *args: Any, **options: Any) -> None:
        result = recheck_pool(pool=base.pool_named(options["pool"]))
        self.stdout.write(result.message)
        for limit in result.limits:
            self.stdout.write(f"  {limit['name']}: {limit['outside']:,} outside")
        if result.examples:
            self.stdout.write(f"  Such as forms {', '.join(map(str, result.examples))}.")
