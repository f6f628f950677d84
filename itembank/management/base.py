"""What every command shares."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from itembank.errors import UserError
from itembank.models import Bank, Pool


class Command(BaseCommand):
    """Results go to standard output, notes to standard error, and a user's mistake shows no traceback."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except UserError as error:
            raise CommandError(str(error)) from error
        except OperationalError as error:
            raise CommandError(f"The database failed: {error}") from error

    def note(self, text: str) -> None:
        self.stderr.write(text, style_func=str)


def bank_named(name: str) -> Bank:
    if bank := Bank.objects.filter(name=name).first():
        return bank
    known = ", ".join(Bank.objects.values_list("name", flat=True)[:20]) or "none yet; import_bank makes one"
    raise UserError(f'There is no bank "{name}". Banks: {known}.')


def pool_named(name: str) -> Pool:
    if pool := Pool.objects.filter(name=name).first():
        return pool
    known = ", ".join(Pool.objects.values_list("name", flat=True)[:20]) or "none yet; assemble makes one"
    raise UserError(f'There is no pool "{name}". Pools: {known}.')
