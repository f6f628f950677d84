from argparse import ArgumentParser
from typing import Any

from itembank.management import base
from itembank.pools.delivery.overlap import compare_with_others
from itembank.pools.delivery.publishing import publish_pool, publishing_warnings


class Command(base.Command):
    help = "Freezes a pool's content, and makes the pool available to its delivery tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")
        parser.add_argument(
            "--compare-all",
            action="store_true",
            help="Compare every form with every form of the bank's other published pools, however long that takes.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        pool = base.pool_named(options["pool"])
        publish_pool(pool=pool, actor=self.actor)
        self.stdout.write(f'The pool "{pool.name}" is published. Forms left: {pool.left_count:,}.')
        for warning in publishing_warnings(pool):
            self.note(f"Warning: {warning}")
        for comparison in compare_with_others(pool, every_form=options["compare_all"]):
            remedy = " --compare-all compares the rest." * (comparison.holds is None)
            self.note(comparison.detail if comparison.holds else f"Warning: {comparison.detail}{remedy}")
