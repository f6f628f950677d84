from argparse import ArgumentParser
from typing import Any

from assembly.pools.deleting import delete_pool, hide_pool
from itembank.management import base


class Command(base.Command):
    help = "Deletes a pool and its forms. Refused once a form has been assigned or reserved."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pool", help="The pool's name.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool = base.pool_named(options["pool"])
        hide_pool(pool, self.actor)
        delete_pool(pool=pool)
        self.stdout.write(f'Deleted the pool "{pool.name}".')
